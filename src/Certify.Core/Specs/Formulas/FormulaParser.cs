using RoaCertify.Specs.Documents;

namespace RoaCertify.Specs.Formulas;

/// <summary>
/// Reads one formula by recursive descent. A wrong name or value is reported and reading goes on;
/// wrong syntax throws an <see cref="InputException"/>.
/// <code>
/// chain   = sum { ("&lt;=" | "&gt;=" | "&lt;" | "&gt;") sum }
/// sum     = product { ("+" | "-") product }
/// product = signed { ("*" | "/") signed }
/// signed  = { "+" | "-" } primary [ "^" { "+" | "-" } primary ]
/// primary = number | name | name "(" sum { "," sum } ")" | "(" sum ")"
/// </code>
/// </summary>
internal sealed class FormulaParser
{
    // Longer sums are bracketed in runs of this many terms, which keeps their trees shallow.
    private const int LongestRun = 40;

    private readonly Scalar _source;
    private readonly Scope _scope;
    private readonly Dependence _allowed;
    private readonly DiagnosticList _diagnostics;
    private readonly Tokenizer _tokens;
    private Token _previous;
    private Token _next;

    public FormulaParser(Scalar source, Scope scope, Dependence allowed, DiagnosticList diagnostics)
    {
        (_source, _scope, _allowed, _diagnostics) = (source, scope, allowed, diagnostics);
        _tokens = new(source);
        _previous = _next = _tokens.Next();
    }

    private bool AtComparison => _next.Kind is TokenKind.AtMost or TokenKind.AtLeast or TokenKind.Below or TokenKind.Above;

    public Formula ReadFormula()
    {
        Formula formula = Sum();
        return _next.Kind == TokenKind.End ? formula : throw Unexpected();
    }

    /// <summary>One inequality for each link of a chain such as -2 &lt;= u &lt;= 2.</summary>
    public List<Inequality> ReadChain()
    {
        List<Inequality> chain = [];
        int start = _next.Start;
        Formula left = Sum();
        Token first = _next;
        while (AtComparison && chain.Count < SpecLimits.Nesting)
        {
            Token sign = Take();
            bool rises = Rises(sign);
            if (sign != first && _source.IsPlain && _source.PositionOf(sign.Start).Line != _source.PositionOf(first.Start).Line)
            {
                // YAML folds a list entry that is indented too far into the one above, and its '-' becomes a minus sign.
                throw Fault(
                    sign,
                    "This inequality runs on from the line above. Start each one with '- ', at the same indentation, or fold a long chain with '>-'.");
            }

            if (rises != Rises(first))
            {
                throw Fault(sign, "The signs of a chain must all point the same way.");
            }

            int rightStart = _next.Start;
            Formula right = Sum();
            SourcePosition? strict = sign.Kind is TokenKind.Below or TokenKind.Above ? _source.PositionOf(sign.Start) : null;
            chain.Add(new(rises ? left : right, rises ? right : left, SafeText.Shorten(_source.Text[start.._previous.End]), strict));
            (left, start) = (right, rightStart);
        }

        return _next.Kind != TokenKind.End ? throw Unexpected()
            : chain.Count == 0 ? throw new InputException(Codes.Formula, "An inequality is expected here, such as x^2 <= 1.", _source.Position)
            : chain;
    }

    private static bool Rises(Token sign) => sign.Kind is TokenKind.AtMost or TokenKind.Below;

    private Formula Sum()
    {
        _scope.Enter();
        try
        {
            List<Formula> runs = [Product()];
            for (int count = 1; _next.Kind is TokenKind.Plus or TokenKind.Minus; count++)
            {
                Token sign = Take();
                if (count % LongestRun == 0)
                {
                    runs.Add(Formula.Of(0));
                }

                runs[^1] = Apply(sign, sign.Kind == TokenKind.Plus ? Arithmetic.Add : Arithmetic.Subtract, runs[^1], Product());
            }

            while (runs.Count > 1)
            {
                runs = [.. runs.Chunk(LongestRun).Select(chunk => chunk.Aggregate(Arithmetic.Add))];
            }

            return runs[0];
        }
        finally
        {
            _scope.Leave();
        }
    }

    private Formula Product()
    {
        Formula product = Signed(Power);
        while (_next.Kind is TokenKind.Times or TokenKind.Divide)
        {
            Token sign = Take();
            product = Apply(sign, sign.Kind == TokenKind.Times ? Arithmetic.Multiply : Arithmetic.Divide, product, Signed(Power));
        }

        return product;
    }

    private Formula Signed(Func<Formula> operand)
    {
        bool negative = false;
        while (_next.Kind is TokenKind.Plus or TokenKind.Minus)
        {
            negative ^= Take().Kind == TokenKind.Minus;
        }

        return negative ? Arithmetic.Negate(operand()) : operand();
    }

    private Formula Power()
    {
        Formula value = Primary();
        if (_next.Kind is not (TokenKind.Power or TokenKind.Superscript))
        {
            return value;
        }

        Token sign = Take();
        Formula exponent = sign.Kind == TokenKind.Power ? Signed(Primary) : Formula.Of(sign.Value);
        return _next.Kind is TokenKind.Power or TokenKind.Superscript
            ? throw Fault(_next, "MATLAB and Python read a^b^c in different ways. Write (a^b)^c or a^(b^c).")
            : Apply(sign, Arithmetic.Power, value, exponent);
    }

    private Formula Primary()
    {
        if (_next.Kind is not (TokenKind.Number or TokenKind.Name or TokenKind.Open))
        {
            throw Fault(_next, _next.Kind == TokenKind.End
                ? "The formula ends where a number, a name or '(' should follow."
                : $"A number, a name or '(' should stand before {SafeText.Quote(TextOf(_next))}.");
        }

        Token token = Take();
        if (token.Kind == TokenKind.Open)
        {
            Formula inner = Sum();
            Close(token);
            return inner;
        }

        return token.Kind == TokenKind.Number ? Formula.Of(token.Value)
            : _next.Kind == TokenKind.Open ? Call(token)
            : _scope.Resolve(Names.Normalize(TextOf(token)), _allowed, _source, token.Start);
    }

    private Formula Call(Token function)
    {
        string name = TextOf(function);
        Token open = Take();
        List<Formula> arguments = [Sum()];
        (Token? tight, bool spaced) = (null, false);
        while (_next.Kind == TokenKind.Comma)
        {
            tight ??= IsBetweenDigits(_next) ? _next : null;
            spaced |= Take().End < _next.Start;
            arguments.Add(Sum());
        }

        Close(open);
        if (tight is not null && spaced)
        {
            // sat(u, 0,5) would otherwise be read as sat(u, 0, 5).
            throw DecimalComma(tight);
        }

        if (Functions.Exists(name))
        {
            return Apply(function, (_, _) => Functions.Apply(name, arguments), Formula.Invalid, Formula.Invalid);
        }

        string advice = _scope.Defines(name) ? $" To multiply, write {name}*(...)." : Functions.Advice(name);
        Report(function, new(Codes.UnknownName, $"{SafeText.Quote(name)} is not a function.{advice}"));
        return Formula.Invalid;
    }

    private void Close(Token open)
    {
        if (_next.Kind != TokenKind.Close)
        {
            throw _next.Kind == TokenKind.End ? Fault(open, "This '(' is never closed.") : Unexpected();
        }

        Take();
    }

    private Formula Apply(Token at, Func<Formula, Formula, Formula> operation, Formula left, Formula right)
    {
        try
        {
            return operation(left, right);
        }
        catch (InputException fault)
        {
            Report(at, fault);
            return Formula.Invalid;
        }
    }

    // A file full of faults ends here, and not after a costly search for each one's column.
    private void Report(Token at, InputException fault) => _diagnostics.Add(_diagnostics.IsFull ? throw fault : fault.At(_source.PositionOf(at.Start)));

    private Token Take()
    {
        (_previous, _next) = (_next, _tokens.Next());
        return _previous;
    }

    private string TextOf(Token token) => _source.Text[token.Start..token.End];

    private bool IsBetweenDigits(Token comma) =>
        _previous.Kind == TokenKind.Number && _previous.End == comma.Start && comma.End < _source.Text.Length && char.IsAsciiDigit(_source.Text[comma.End]);

    // The next token follows a complete operand.
    private InputException Unexpected() => _next.Kind switch
    {
        TokenKind.Comma when IsBetweenDigits(_next) => DecimalComma(_next),
        TokenKind.Comma => Fault(_next, "A comma only separates the arguments of a function. Write several values as a list in [ ]."),
        TokenKind.Close => Fault(_next, "This ')' closes nothing."),
        TokenKind.Number or TokenKind.Name when _previous.Kind == TokenKind.Number && (_next.Kind == TokenKind.Number || TextOf(_next)[0] == '_') =>
            Fault(_next, "Two numbers follow each other. Write a number with one decimal point and no thousands separator."),
        TokenKind.Number or TokenKind.Name or TokenKind.Open => Fault(
            _next, $"An operator is missing. To multiply, write {SafeText.Shorten(TextOf(_previous))}*{SafeText.Shorten(TextOf(_next))}."),
        _ => Fault(_next, $"{SafeText.Quote(TextOf(_next))} cannot stand here: a value is expected, not an inequality."),
    };

    private InputException DecimalComma(Token comma) => new(Codes.DecimalComma, FlowCommas.DecimalAdvice, _source.PositionOf(comma.Start));

    private InputException Fault(Token at, string message) => new(Codes.Formula, message, _source.PositionOf(at.Start));
}
