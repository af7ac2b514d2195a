using System.Globalization;
using System.Numerics;
using System.Text;
using RoaCertify.Checker.Algebra;

namespace RoaCertify.Checker.Expressions;

/// <summary>Reads the formulas of a proof file, by recursive descent on the grammar in docs/proof-format.md.</summary>
internal sealed class ExpressionParser
{
    /// <summary>A long sum is built from runs of this many terms, so that its tree stays shallow.</summary>
    public const int Run = 64;

    private static readonly Dictionary<string, Function> Functions =
        Enum.GetValues<Function>().ToDictionary(ExpressionText.Name);

    private static readonly Notation NoNames = new([]);

    private readonly string _text;
    private readonly Notation _notation;
    private int _position;
    private int _nesting;
    private int _operands;
    private int _operations;

    private ExpressionParser(string text, Notation notation) => (_text, _notation) = (text, notation);

    /// <inheritdoc cref="Parse(string, Notation, out int)"/>
    public static Expression Parse(string text, IReadOnlyList<string> names) => Parse(text, new(names), out _);

    /// <summary>
    /// The formula, with each variable replaced by its index and each signal by its tree. A negated number and a
    /// quotient of numbers become numbers. The parts are the operands and operations that the text itself has.
    /// </summary>
    /// <exception cref="FormatException">The text is not a formula in these names.</exception>
    /// <exception cref="LimitException">The formula is too large.</exception>
    public static Expression Parse(string text, Notation notation, out int parts)
    {
        ExpressionParser parser = new(text, notation);
        Expression expression = parser.Sum();
        parts = parser._operands + parser._operations;
        return parser.AtEnd() ? expression : throw parser.Expected("an operator");
    }

    /// <summary>An integer, a decimal or a fraction, with an optional sign.</summary>
    /// <inheritdoc cref="Parse(string, Notation, out int)" path="/exception"/>
    public static Rational ParseNumber(string text)
    {
        ExpressionParser parser = new(text, NoNames);
        bool negative = !parser.Take('+') && parser.Take('-');
        Rational value = parser.Number();
        if (parser.Take('/'))
        {
            Rational divisor = parser.Number();
            value = divisor.IsZero ? throw new FormatException("division by zero") : value / divisor;
        }

        return !parser.AtEnd() ? throw parser.Expected("the end of the number") : negative ? -value : value;
    }

    /// <summary>Whether the text can name a variable.</summary>
    public static bool IsName(string text) => text.Length is > 0 and <= Limits.NameLength && NameLength(text) == text.Length;

    // A letter or an underscore, then also digits, subscript digits and combining marks.
    private static int NameLength(ReadOnlySpan<char> text)
    {
        int length = 0;
        foreach (Rune rune in text.EnumerateRunes())
        {
            bool follows = rune.Value is (>= '0' and <= '9') or (>= '₀' and <= '₉')
                || Rune.GetUnicodeCategory(rune) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;
            if (IsInvisible(rune) || !(Rune.IsLetter(rune) || rune.Value == '_' || (follows && length > 0)))
            {
                break;
            }

            length += rune.Utf16SequenceLength;
        }

        return length;
    }

    // Unicode's default-ignorable letters and marks, and two blank hieroglyphs. With them a name could look like
    // another, or like a number.
    private static bool IsInvisible(Rune rune) =>
        rune.Value is 0x34F or 0x115F or 0x1160 or 0x17B4 or 0x17B5 or (>= 0x180B and <= 0x180F)
        or 0x3164 or (>= 0xFE00 and <= 0xFE0F) or 0xFFA0 or 0x13441 or 0x13442 or (>= 0xE0100 and <= 0xE01EF);

    private Expression Counted(Expression operation)
    {
        _operations++;
        Limits.Require(operation.Depth, Limits.TreeDepth, "the depth of a formula");
        return operation;
    }

    private Expression Join(BinaryOperator operation, Expression left, Expression right) =>
        Expansion.Quotient(operation, left, right) ?? Counted(new Expression.Binary(operation, left, right));

    private Expression Negate(Expression node) =>
        node is Expression.Number number ? new Expression.Number(-number.Value) : Counted(new Expression.Negation(node));

    private Expression Sum()
    {
        List<(bool Minus, Expression Term)> terms = [(false, Product())];
        while (Take('+') || Take('-'))
        {
            terms.Add((_text[_position - 1] == '-', Product()));
        }

        while (terms.Count > 1)
        {
            terms = [.. terms.Chunk(Run).Select(run => (false, run.Skip(1).Aggregate(
                run[0].Minus ? Negate(run[0].Term) : run[0].Term,
                (sum, next) => Join(next.Minus ? BinaryOperator.Subtract : BinaryOperator.Add, sum, next.Term))))];
        }

        return terms[0].Term;
    }

    private Expression Product()
    {
        Expression product = Signed();
        while (Take('*') || Take('/'))
        {
            product = Join(_text[_position - 1] == '*' ? BinaryOperator.Multiply : BinaryOperator.Divide, product, Signed());
        }

        return product;
    }

    // Every cycle of the grammar passes through here.
    private Expression Signed()
    {
        Limits.Require(++_nesting, Limits.Nesting, "the nesting of a formula");
        Limits.Require(++_operands, Limits.Operands, "the number of operands in a formula");
        Expression node = Take('-') ? Negate(Signed()) : Take('+') ? Signed() : Power();
        _nesting--;
        return node;
    }

    private Expression Power()
    {
        Expression atom = Atom();
        if (!Take('^'))
        {
            return atom;
        }

        SkipSpace();
        return Counted(new Expression.Power(atom, SmallInteger(Limits.Exponent, "an exponent")));
    }

    private Expression Atom()
    {
        if (Take('('))
        {
            Expression inner = Sum();
            return Take(')') ? inner : throw Expected("')'");
        }

        int length = NameLength(_text.AsSpan(_position));
        if (length == 0)
        {
            return new Expression.Number(Number());
        }

        Limits.Require(length, Limits.NameLength, "the length of a name");
        string name = _text.Substring(_position, length);
        _position += length;
        if (Take('('))
        {
            return Call(name);
        }

        for (int index = 0; index < _notation.Variables.Count; index++)
        {
            if (_notation.Variables[index] == name)
            {
                return new Expression.Variable(index);
            }
        }

        return _notation.ValueOf(name)
            ?? (name == "pi" ? new Expression.Pi() : throw new FormatException($"the name '{name}' is not known here"));
    }

    private Expression Call(string name)
    {
        List<Expression> arguments = [Sum()];
        if (name == "if")
        {
            arguments.Add(Take('<') ? Sum() : throw Expected("'<'"));
        }

        while (Take(','))
        {
            arguments.Add(Sum());
        }

        return !Take(')') ? throw Expected("')'") : (name, arguments) switch
        {
            ("min", [Expression a, Expression b]) => Join(BinaryOperator.Min, a, b),
            ("max", [Expression a, Expression b]) => Join(BinaryOperator.Max, a, b),
            ("sat", [Expression u, Expression limit]) => Counted(new Expression.Saturation(u, Negate(limit), limit)),
            ("sat", [Expression u, Expression low, Expression high]) => Counted(new Expression.Saturation(u, low, high)),
            ("if", [Expression a, Expression b, Expression then, Expression otherwise]) =>
                Counted(new Expression.Conditional(a, b, then, otherwise)),
            (_, [Expression u]) when Functions.TryGetValue(name, out Function function)
                && (function != Function.Hold || _notation.HasHold) =>
                Counted(new Expression.Call(function, u)),
            _ => throw new FormatException($"there is no function '{name}' of {arguments.Count} argument(s)"),
        };
    }

    private Rational Number()
    {
        SkipSpace();
        ReadOnlySpan<char> whole = Digits();
        ReadOnlySpan<char> fraction = TakeHere('.') ? Digits() : [];
        if (whole.IsEmpty && fraction.IsEmpty)
        {
            throw Expected("a number");
        }

        Limits.Require(whole.Length + fraction.Length, Limits.Digits, "the number of digits");
        int exponent = -fraction.Length;
        if (TakeHere('e') || TakeHere('E'))
        {
            int sign = !TakeHere('+') && TakeHere('-') ? -1 : 1;
            exponent += sign * SmallInteger(Limits.DecimalExponent, "a decimal exponent");
        }

        long bits = 4L * (whole.Length + fraction.Length + Math.Abs(exponent));
        Budget.Spend(1, bits, bits);
        BigInteger mantissa =
            BigInteger.Parse(string.Concat(whole, fraction), NumberStyles.None, CultureInfo.InvariantCulture);
        return exponent >= 0
            ? mantissa * BigInteger.Pow(10, exponent)
            : new Rational(mantissa, BigInteger.Pow(10, -exponent));
    }

    private int SmallInteger(int limit, string what)
    {
        ReadOnlySpan<char> digits = Digits();
        int value = digits.IsEmpty ? throw Expected("a whole number")
            : int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int parsed) ? parsed : int.MaxValue;
        Limits.Require(value, limit, what);
        return value;
    }

    private ReadOnlySpan<char> Digits()
    {
        int start = _position;
        while (_position < _text.Length && char.IsAsciiDigit(_text[_position]))
        {
            _position++;
        }

        return _text.AsSpan(start.._position);
    }

    private void SkipSpace()
    {
        while (_position < _text.Length && _text[_position] is ' ' or '\t' or '\r' or '\n')
        {
            _position++;
        }
    }

    private bool AtEnd()
    {
        SkipSpace();
        return _position == _text.Length;
    }

    private bool Take(char symbol) => !AtEnd() && TakeHere(symbol);

    private bool TakeHere(char symbol)
    {
        bool found = _position < _text.Length && _text[_position] == symbol;
        _position += found ? 1 : 0;
        return found;
    }

    private FormatException Expected(string what) => new($"expected {what} at character {_position + 1}");
}
