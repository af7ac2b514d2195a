using RoaCertify.Specs.Documents;

namespace RoaCertify.Specs.Formulas;

/// <summary>
/// Reads one formula by recursive descent. A wrong name or value is reported and reading goes on;
/// wrong syntax throws an <see cref="InputException"/>.
/// <code>
/// chain   = sum { ("&lt;=" | "&gt;=" | "&lt;" | "&gt;") sum }
/// sum     = product { ("+" | "-") product }
/// product = signed { ("*" | "/" | ".*" | "./") signed }
/// signed  = { "+" | "-" } indexed [ ("^" | ".^") { "+" | "-" } indexed ]
/// indexed = primary { "[" list "]" }
/// primary = number | name | name "(" list ")" | "if" "(" chain "," sum "," sum ")" | "(" sum ")" | "[" list "]"
/// list    = sum { "," sum }
/// </code>
/// </summary>
internal sealed class FormulaParser
{
    private readonly Scalar _source;
    private readonly Scope _scope;
    private readonly Dependence _allowed;
    private readonly IReadOnlyDictionary<string, FormulaArray> _arguments;
    private readonly DiagnosticList _diagnostics;
    private readonly Tokenizer _tokens;
    private Token _previous;
    private Token _next;

    // In a branch that a constant test rules out, which needs no value.
    private bool _isUntaken;

    public FormulaParser(
        Scalar source,
        Scope scope,
        Dependence allowed,
        IReadOnlyDictionary<string, FormulaArray> arguments,
        DiagnosticList diagnostics)
    {
        (_source, _scope, _allowed, _arguments, _diagnostics) = (source, scope, allowed, arguments, diagnostics);
        _tokens = new(source);
        _previous = _next = _tokens.Next();
    }

    private bool AtComparison => _next.Kind is TokenKind.AtMost or TokenKind.AtLeast or TokenKind.Below or TokenKind.Above;

    private bool AtPower => _next.Kind is TokenKind.Power or TokenKind.EntryPower or TokenKind.Superscript;

    public FormulaArray ReadFormula()
    {
        FormulaArray formula = Sum();
        return _next.Kind == TokenKind.End ? formula : throw Unexpected();
    }

    /// <summary>
    /// One inequality for each link of a chain such as -2 &lt;= u &lt;= 2, and for each entry of an array.
    /// </summary>
    public List<Inequality> ReadChain()
    {
        List<Link> chain = Chain();
        return _next.Kind != TokenKind.End ? throw Unexpected()
            : chain.Count == 0 ? throw new InputException(
                Codes.Formula, "An inequality is expected here, such as x^2 <= 1.", _source.Position)
            : [.. chain.SelectMany(Entries)];

        static IEnumerable<Inequality> Entries(Link link)
        {
            FormulaArray smaller = FormulaArray.Map(sides => sides[0], link.Smaller, link.Larger);
            FormulaArray larger = FormulaArray.Map(sides => sides[1], link.Smaller, link.Larger);
            return smaller.Entries.Select((entry, k) =>
                new Inequality(entry, larger.Entries[k], smaller.IsNumber ? link.Text : $"{link.Text} [{k}]", link.Strict));
        }
    }

    private static bool Rises(Token sign) => sign.Kind is TokenKind.AtMost or TokenKind.Below;

    // The outcome of a test on rational numbers, or null for any other.
    private static bool? Decide(List<Link> chain) => chain.Aggregate((bool?)true, (all, link) => all & link switch
    {
        { Smaller.Entries: [{ Value: { } a }], Larger.Entries: [{ Value: { } b }] } => link.Strict is null ? a <= b : a < b,
        _ => null,
    });

    private List<Link> Chain()
    {
        List<Link> chain = [];
        int start = _next.Start;
        FormulaArray left = Sum();
        Token first = _next;
        while (AtComparison && chain.Count < SpecLimits.Nesting)
        {
            Token sign = Take();
            bool rises = Rises(sign);
            bool runsOn = sign != first
                && _source.IsPlain
                && _source.PositionOf(sign.Start).Line != _source.PositionOf(first.Start).Line;
            if (runsOn)
            {
                // YAML folds a list entry that is indented too far into the one above, and its '-' becomes a minus sign.
                throw Fault(
                    sign,
                    "This inequality runs on from the line above. Start each one with '- ', at the same indentation, "
                        + "or fold a long chain with '>-'.");
            }

            if (rises != Rises(first))
            {
                throw Fault(sign, "The signs of a chain must all point the same way.");
            }

            int rightStart = _next.Start;
            FormulaArray right = Sum();
            SourcePosition? strict = sign.Kind is TokenKind.Below or TokenKind.Above ? _source.PositionOf(sign.Start) : null;
            string text = SafeText.Shorten(_source.Text[start.._previous.End]);
            chain.Add(new(rises ? left : right, rises ? right : left, text, strict));
            (left, start) = (right, rightStart);
        }

        return chain;
    }

    private FormulaArray Sum()
    {
        _scope.Enter();
        try
        {
            List<FormulaArray> runs = [Product()];
            for (int count = 1; _next.Kind is TokenKind.Plus or TokenKind.Minus; count++)
            {
                Token sign = Take();
                if (count % Arithmetic.LongestRun == 0)
                {
                    runs.Add(runs[^1].Select(_ => Formula.Of(0)));
                }

                FormulaArray term = Product();
                Func<Formula, Formula, Formula> join = sign.Kind == TokenKind.Plus ? Arithmetic.Add : Arithmetic.Subtract;
                runs[^1] = Apply(sign, () => LinearAlgebra.Add(join, runs[^1], term));
            }

            return runs.Count == 1 ? runs[0] : FormulaArray.Map(Arithmetic.Sum, runs);
        }
        finally
        {
            _scope.Leave();
        }
    }

    private FormulaArray Product()
    {
        FormulaArray product = Signed(Power);
        while (_next.Kind is TokenKind.Times or TokenKind.Divide or TokenKind.EntryTimes or TokenKind.EntryDivide)
        {
            (Token sign, FormulaArray left, FormulaArray right) = (Take(), product, Signed(Power));
            product = Apply(sign, () => sign.Kind switch
            {
                TokenKind.Times => new LinearAlgebra(_scope.Signals).Multiply(left, right),
                TokenKind.EntryTimes => FormulaArray.Map(x => Arithmetic.Multiply(x[0], x[1]), left, right),
                TokenKind.Divide when !right.IsNumber => throw new InputException(
                    Codes.Shape, $"This divides by {right.Shape}. Write ./ to go entry by entry, or solve(M, b)."),
                _ => FormulaArray.Map(x => Arithmetic.Divide(x[0], x[1]), left, right),
            });
        }

        return product;
    }

    private FormulaArray Signed(Func<FormulaArray> operand)
    {
        bool negative = false;
        while (_next.Kind is TokenKind.Plus or TokenKind.Minus)
        {
            negative ^= Take().Kind == TokenKind.Minus;
        }

        return negative ? operand().Select(Arithmetic.Negate) : operand();
    }

    private FormulaArray Power()
    {
        FormulaArray value = Indexed();
        if (!AtPower)
        {
            return value;
        }

        Token sign = Take();
        FormulaArray exponent = sign.Kind == TokenKind.Superscript ? Formula.Of(sign.Value) : Signed(Indexed);
        return AtPower ? throw Fault(_next, "MATLAB and Python read a^b^c in different ways. Write (a^b)^c or a^(b^c).")
            : Apply(sign, () => sign.Kind == TokenKind.EntryPower || (value.IsNumber && exponent.IsNumber)
                ? FormulaArray.Map(x => Arithmetic.Power(x[0], x[1]), value, exponent)
                : throw FormulaArray.Mismatch(value, exponent, "have no power. Write .^ to go entry by entry"));
    }

    private FormulaArray Indexed()
    {
        FormulaArray value = Primary();
        List<(Token At, FormulaArray Index)> indices = [];
        while (_next.Kind == TokenKind.OpenList)
        {
            if (_previous.Kind == TokenKind.Number)
            {
                throw Unexpected();
            }

            Token open = Take();
            indices.AddRange(List(open).Select(index => (open, index)));
        }

        // A row takes one index as a vector, or two as a matrix.
        value = indices.Count > 1 ? value with { IsLying = false } : value;
        return indices.Aggregate(value, (array, each) => Apply(each.At, () => array.At(each.Index.AsNumber())));
    }

    private FormulaArray Primary()
    {
        if (_next.Kind is not (TokenKind.Number or TokenKind.Name or TokenKind.Open or TokenKind.OpenList))
        {
            throw Fault(_next, _next.Kind == TokenKind.End
                ? "The formula ends where a number, a name or '(' should follow."
                : $"A number, a name or '(' should stand before {SafeText.Quote(TextOf(_next))}.");
        }

        Token token = Take();
        string name = token.Kind == TokenKind.Name ? Names.Normalize(TextOf(token)) : "";
        switch (token.Kind)
        {
            case TokenKind.Open:
                FormulaArray inner = Sum();
                Close(token);
                return inner;
            case TokenKind.OpenList:
                List<FormulaArray> items = List(token);
                return Apply(token, () => FormulaArray.List(items));
            case TokenKind.Number:
                return Formula.Of(token.Value);
            case TokenKind.Name when _next.Kind == TokenKind.Open:
                return name == "if" && !_scope.Defines(name) ? Conditional(token) : Call(token, name);
            default:
                return _arguments.GetValueOrDefault(name) ?? _scope.Resolve(name, _allowed, _source, token.Start);
        }
    }

    private FormulaArray Call(Token function, string name)
    {
        List<FormulaArray> arguments = List(Take());
        return Apply(function, () => _arguments.ContainsKey(name)
            ? throw Scope.NotAFunction(name)
            : _scope.Call(name, arguments, _allowed));
    }

    private FormulaArray Conditional(Token function)
    {
        Token open = Take();
        List<Link> chain = Chain();
        bool? holds = Decide(chain);
        bool hasTest = chain.Count > 0 && Take().Kind == TokenKind.Comma;
        if (!hasTest || List(open, Branch) is not [FormulaArray then, FormulaArray otherwise])
        {
            throw Fault(function, "Write if(a <= b, then, else), with one of < <= > >=.");
        }

        then = holds == false && !then.IsValid ? otherwise : then;
        otherwise = holds == true && !otherwise.IsValid ? then : otherwise;

        // a ≤ b is the opposite of b < a.
        Conditionals conditionals = new(_scope.Signals);
        return Apply(function, () => Enumerable.Reverse(chain).Aggregate(then, (inner, link) => FormulaArray.Map(
            x => link.Strict is null ? conditionals.If(x[1], x[0], x[3], x[2]) : conditionals.If(x[0], x[1], x[2], x[3]),
            link.Smaller,
            link.Larger,
            inner,
            otherwise)));

        FormulaArray Branch(int index)
        {
            bool wasUntaken = _isUntaken;
            _isUntaken |= holds == (index != 0);
            FormulaArray branch = Sum();
            _isUntaken = wasUntaken;
            return branch;
        }
    }

    // The items up to the bracket that closes this one.
    private List<FormulaArray> List(Token open) => List(open, _ => Sum());

    private List<FormulaArray> List(Token open, Func<int, FormulaArray> readItem)
    {
        List<FormulaArray> items = [readItem(0)];
        (Token? tight, bool spaced) = (null, false);
        while (_next.Kind == TokenKind.Comma)
        {
            tight ??= IsBetweenDigits(_next) ? _next : null;
            spaced |= Take().End < _next.Start;
            items.Add(readItem(items.Count));
        }

        Close(open);

        // sat(u, 0,5) would otherwise be read as sat(u, 0, 5).
        return tight is not null && spaced ? throw DecimalComma(tight) : items;
    }

    private void Close(Token open)
    {
        if (_next.Kind != (open.Kind == TokenKind.Open ? TokenKind.Close : TokenKind.CloseList))
        {
            bool isUnclosed = _next.Kind is TokenKind.End or TokenKind.Close or TokenKind.CloseList;
            bool lacksComma = open.Kind == TokenKind.OpenList && _previous.End < _next.Start
                && _next.Kind is TokenKind.Number or TokenKind.Name;
            throw isUnclosed ? Fault(open, $"This '{TextOf(open)}' is never closed.")
                : lacksComma ? Fault(_next, "Put a comma between the entries of a list, or an operator between these.")
                : Unexpected();
        }

        Take();
    }

    private FormulaArray Apply(Token at, Func<FormulaArray> operation)
    {
        try
        {
            return operation();
        }
        catch (InputException fault) when (_isUntaken && fault.At(_source.Position).Code == Codes.Undefined)
        {
            return FormulaArray.Invalid;
        }
        catch (InputException fault)
        {
            Report(at, fault);
            return FormulaArray.Invalid;
        }
    }

    // A file full of faults ends here, and not after a costly search for each one's column.
    private void Report(Token at, InputException fault) =>
        _diagnostics.Add(_diagnostics.IsFull ? throw fault : fault.At(_source.PositionOf(at.Start)));

    private Token Take()
    {
        (_previous, _next) = (_next, _tokens.Next());
        return _previous;
    }

    private string TextOf(Token token) => _source.Text[token.Start..token.End];

    private bool IsBetweenDigits(Token comma) =>
        _previous.Kind == TokenKind.Number && _previous.End == comma.Start
        && comma.End < _source.Text.Length && char.IsAsciiDigit(_source.Text[comma.End]);

    // The next token follows a complete operand.
    private InputException Unexpected() => _next.Kind switch
    {
        TokenKind.Comma when IsBetweenDigits(_next) => DecimalComma(_next),
        TokenKind.Comma =>
            Fault(_next, "A comma only separates the arguments of a function. Write several values as a list in [ ]."),
        TokenKind.Close or TokenKind.CloseList => Fault(_next, $"This '{TextOf(_next)}' closes nothing."),
        TokenKind.Number or TokenKind.Name
            when _previous.Kind == TokenKind.Number && (_next.Kind == TokenKind.Number || TextOf(_next)[0] == '_') =>
            Fault(_next, "Two numbers follow each other. Write a number with one decimal point and no thousands separator."),
        TokenKind.Number or TokenKind.Name or TokenKind.Open or TokenKind.OpenList => Fault(
            _next,
            "An operator is missing. "
                + $"To multiply, write {SafeText.Shorten(TextOf(_previous))}*{SafeText.Shorten(TextOf(_next))}."),
        _ => Fault(_next, $"{SafeText.Quote(TextOf(_next))} cannot stand here: a value is expected, not an inequality."),
    };

    private InputException DecimalComma(Token comma) =>
        new(Codes.DecimalComma, FlowCommas.DecimalAdvice, _source.PositionOf(comma.Start));

    private InputException Fault(Token at, string message) => new(Codes.Formula, message, _source.PositionOf(at.Start));

    private sealed record Link(FormulaArray Smaller, FormulaArray Larger, string Text, SourcePosition? Strict);
}
