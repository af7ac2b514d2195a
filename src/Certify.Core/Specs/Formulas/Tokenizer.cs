using System.Globalization;
using System.Numerics;
using RoaCertify.Checker.Algebra;
using RoaCertify.Specs.Documents;

namespace RoaCertify.Specs.Formulas;

internal enum TokenKind
{
    Number,
    Name,
    Plus,
    Minus,
    Times,
    Divide,
    Power,

    /// <summary>.*, ./ and .^, which go entry by entry.</summary>
    EntryTimes,
    EntryDivide,
    EntryPower,

    /// <summary>An exponent in raised digits, as in x².</summary>
    Superscript,
    Open,
    Close,
    OpenList,
    CloseList,
    Comma,
    AtMost,
    AtLeast,
    Below,
    Above,
    End,
}

/// <summary>One token, from Start up to End in the formula's text.</summary>
internal sealed record Token(TokenKind Kind, int Start, int End, Rational Value = default);

/// <summary>Splits a formula into tokens, reading the spellings of MATLAB, Python and typeset text alike.</summary>
internal sealed class Tokenizer(Scalar source)
{
    private const string RaisedDigits = "⁰¹²³⁴⁵⁶⁷⁸⁹";

    private readonly string _text = source.Text;
    private int _index;

    /// <exception cref="InputException">A character or number cannot be read.</exception>
    public Token Next()
    {
        while (char.IsWhiteSpace(At(_index)))
        {
            _index++;
        }

        Token token = Read(_index);
        _index = token.End;
        return token;
    }

    /// <summary>The value of a text that is one number with an optional sign, or null.</summary>
    /// <exception cref="InputException">The number is too long.</exception>
    public static Rational? NumberIn(Scalar text)
    {
        Tokenizer tokens = new(text);
        int start = tokens.At(0) == '+' || IsMinus(tokens.At(0)) ? 1 : 0;
        bool startsNumber = char.IsAsciiDigit(tokens.At(tokens.At(start) == '.' ? start + 1 : start));
        return startsNumber && tokens.ReadNumber(start) is Token number && number.End == text.Text.Length
            ? (IsMinus(tokens.At(0)) ? -number.Value : number.Value)
            : null;
    }

    private static bool IsMinus(char c) => c is '-' or '−' or '–' or '‐' or '‑';

    private char At(int index) => index < _text.Length ? _text[index] : '\0';

    private Token Read(int start)
    {
        char c = At(start);
        if (start == _text.Length)
        {
            return new(TokenKind.End, start, start);
        }

        if (char.IsAsciiDigit(c) || (c == '.' && char.IsAsciiDigit(At(start + 1))))
        {
            return ReadNumber(start);
        }

        if (Names.CanStart(c))
        {
            return new(TokenKind.Name, start, Skip(start, Names.CanContinue));
        }

        if (c == '⁻' || RaisedDigits.Contains(c, StringComparison.Ordinal))
        {
            return ReadSuperscript(start);
        }

        if (c is '·' or '⋅' or '∙' && start > 0 && char.IsAsciiDigit(At(start - 1)) && char.IsAsciiDigit(At(start + 1)))
        {
            throw new InputException(
                Codes.Formula,
                "A raised dot between two digits can be a decimal point or a product. Write '.' or '*'.",
                source.PositionOf(start));
        }

        (TokenKind kind, int length) = (c, At(start + 1)) switch
        {
            ('*', '*') => (TokenKind.Power, 2),
            ('.', '^') => (TokenKind.EntryPower, 2),
            ('.', '*') => (TokenKind.EntryTimes, 2),
            ('.', '/') => (TokenKind.EntryDivide, 2),
            ('<', '=') => (TokenKind.AtMost, 2),
            ('>', '=') => (TokenKind.AtLeast, 2),
            ('+', _) => (TokenKind.Plus, 1),
            ('*' or '×' or '·' or '⋅' or '∙' or '∗', _) => (TokenKind.Times, 1),
            ('/' or '÷' or '∕' or '⁄', _) => (TokenKind.Divide, 1),
            ('^', _) => (TokenKind.Power, 1),
            ('(', _) => (TokenKind.Open, 1),
            (')', _) => (TokenKind.Close, 1),
            ('[', _) => (TokenKind.OpenList, 1),
            (']', _) => (TokenKind.CloseList, 1),
            (',', _) => (TokenKind.Comma, 1),
            ('≤' or '⩽', _) => (TokenKind.AtMost, 1),
            ('≥' or '⩾', _) => (TokenKind.AtLeast, 1),
            ('<', _) => (TokenKind.Below, 1),
            ('>', _) => (TokenKind.Above, 1),
            _ when IsMinus(c) => (TokenKind.Minus, 1),
            _ => throw Unexpected(start),
        };
        return new(kind, start, start + length);
    }

    private int Skip(int index, Func<char, bool> belongs)
    {
        while (belongs(At(index)))
        {
            index++;
        }

        return index;
    }

    private Token ReadNumber(int start)
    {
        int point = Skip(start, char.IsAsciiDigit);

        // In 2./v the point belongs to the operator.
        bool hasPoint = At(point) == '.' && At(point + 1) is not ('/' or '^');
        int end = hasPoint ? Skip(point + 1, char.IsAsciiDigit) : point;
        string fraction = end > point ? _text[(point + 1)..end] : "";
        string digits = _text[start..point] + fraction;
        int exponent = 0;
        int exponentStart = end + (At(end + 1) == '+' || IsMinus(At(end + 1)) ? 2 : 1);
        if (At(end) is 'e' or 'E' && char.IsAsciiDigit(At(exponentStart)))
        {
            int sign = IsMinus(At(end + 1)) ? -1 : 1;
            end = Skip(exponentStart, char.IsAsciiDigit);
            bool fits = int.TryParse(_text.AsSpan(exponentStart..end), CultureInfo.InvariantCulture, out int size);
            exponent = sign * (fits ? size : int.MaxValue);
        }

        if (digits.Length > SpecLimits.Digits || Math.Abs(exponent) > SpecLimits.Digits)
        {
            throw new InputException(
                Codes.TooLarge,
                $"A number may have at most {SpecLimits.Digits} digits, and an exponent of at most {SpecLimits.Digits}.",
                source.PositionOf(start));
        }

        Rational value = BigInteger.Parse(digits, CultureInfo.InvariantCulture);
        return new(TokenKind.Number, start, end, value * ((Rational)10).Pow(exponent - fraction.Length));
    }

    private Token ReadSuperscript(int start)
    {
        int first = At(start) == '⁻' ? start + 1 : start;
        int end = Skip(first, c => RaisedDigits.Contains(c, StringComparison.Ordinal));
        if (end - first is 0 or > 3)
        {
            throw Unexpected(start);
        }

        int value = _text[first..end]
            .Aggregate(0, (sum, c) => (10 * sum) + RaisedDigits.IndexOf(c, StringComparison.Ordinal));
        return new(TokenKind.Superscript, start, end, first > start ? -value : value);
    }

    private InputException Unexpected(int index)
    {
        char c = At(index);
        string advice = c switch
        {
            '=' => " Give only the right-hand side of an equation, and write an inequality with <= or >=.",
            '|' => " Write abs(x) for |x|.",
            '{' or '}' => " Group with round brackets, and write a vector in square ones.",
            '\'' or '′' or '’' => " A formula cannot use a derivative, a transpose is transpose(M), "
                + "and a number has no thousands separator.",
            '%' => " A comment starts with '#', and 5% is written 0.05.",
            '#' => " A comment needs a space before its '#', and cannot stand inside a quoted or folded formula.",
            ';' => " Remove it. A matrix is a list of rows, such as [[1, 2], [3, 4]].",
            '@' => " The matrix product is *.",
            '?' => " Write if(a <= b, then, else).",
            '°' => " Angles are in radians: write 30*deg.",
            '√' => " Write sqrt(x).",
            '&' => " Write inequalities that must all hold as a list.",
            '.' => " Remove it: a function has a plain name, such as sin(x), "
                + "and a long formula continues on an indented line with no dots.",
            '“' or '”' or '‘' => " Use straight quotes, or none.",
            _ => "",
        };
        string shown = char.IsAscii(c) ? SafeText.Quote(c.ToString()) : $"{SafeText.Quote(c.ToString())} (U+{(int)c:X4})";
        return new(Codes.Formula, $"The character {shown} has no meaning in a formula.{advice}", source.PositionOf(index));
    }
}
