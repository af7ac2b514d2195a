using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.RegularExpressions;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Expressions;

namespace RoaCertify.Reports.Text;

/// <summary>Writes a claim's formulas for a person. Whatever is not exact says so.</summary>
/// <param name="notation">The names of the variables and the signals.</param>
/// <param name="exact">Whether to write everything exactly, however long.</param>
internal sealed partial class Readable(Notation notation, bool exact)
{
    private const int LongestExact = 400;
    private const int MostTerms = 48;
    private const int Digits = 6;

    /// <summary>Whether any formula so far was rounded or cut short.</summary>
    public bool Abridged { get; private set; }

    /// <summary>A formula in the pieces between which a line may break: before each plus or minus.</summary>
    public static string[] Terms(string formula) => BeforeSign().Split(formula);

    /// <summary>The number to a few significant digits, at any magnitude.</summary>
    public static string Rounded(Rational value, int digits = Digits)
    {
        if (value.IsZero)
        {
            return "0";
        }

        int exponent = (int)Math.Floor(BigInteger.Log10(BigInteger.Abs(value.Numerator)) - BigInteger.Log10(value.Denominator));
        string figures = ((value.Abs() * ((Rational)10).Pow(digits - 1 - exponent)) + new Rational(1, 2)).Floor().ToString(CultureInfo.InvariantCulture);
        exponent += figures.Length - digits;
        bool plain = exponent >= -4 && exponent < digits;
        decimal mantissa = decimal.Parse(
            $"{figures[0]}.{figures[1..]}0e{(plain ? exponent : 0).ToString(CultureInfo.InvariantCulture)}",
            NumberStyles.Float,
            CultureInfo.InvariantCulture);
        return (value.Sign * mantissa).ToString("0.############", CultureInfo.InvariantCulture)
            + (plain ? "" : "e" + exponent.ToString(CultureInfo.InvariantCulture));
    }

    public string Formula(Expression expression) => notation.Format(expression);

    /// <summary>"left = value", or "left ≈ value" if the exact value is long.</summary>
    public string Value(string left, Rational value)
    {
        string text = ExpressionText.Format(value);
        Abridged |= !exact && text.Length > 16;
        return exact || text.Length <= 16 ? $"{left} = {text}" : $"{left} ≈ {Rounded(value, 10)}";
    }

    /// <summary>"left = polynomial", or "left ≈ polynomial" if the exact one is long.</summary>
    public string Definition(string left, Polynomial polynomial)
    {
        (string text, bool rounded) = Write(polynomial, 100);
        return $"{left} {(rounded ? "≈" : "=")} {text}";
    }

    /// <summary>g ≥ 0 with the constant on the right, and the highest term positive.</summary>
    public string Inequality(Polynomial g)
    {
        bool flip = !g.IsConstant && g.Terms.First(term => term.Monomial.Degree == g.Degree).Coefficient.Sign < 0;
        Rational constant = g[Monomial.One];
        Polynomial left = g - Polynomial.Constant(constant);
        (string text, bool rounded) = Write(flip ? -left : left, LongestExact);
        Rational right = flip ? constant : -constant;
        return $"{text} {(flip ? "<=" : ">=")} {(rounded ? $"{Rounded(right)} (rounded)" : ExpressionText.Format(right))}";
    }

    /// <summary>A limit, exactly: a − b ≥ 0 reads as b ≤ a.</summary>
    public string Inequality(Expression holds) => holds switch
    {
        _ when notation.NameOf(holds) is { } signal => $"{signal} >= 0",
        Expression.Binary { Operator: BinaryOperator.Subtract, Right: Expression.Number } difference =>
            $"{Formula(difference.Left)} >= {Formula(difference.Right)}",
        Expression.Binary { Operator: BinaryOperator.Subtract } difference => $"{Formula(difference.Right)} <= {Formula(difference.Left)}",
        _ => $"{Formula(holds)} >= 0",
    };

    [GeneratedRegex(" (?=[-+] )")]
    private static partial Regex BeforeSign();

    private (string Text, bool Rounded) Write(Polynomial polynomial, int longest)
    {
        string full = ExpressionText.Format(polynomial, notation.Variables);
        if (exact || full.Length <= longest)
        {
            return (full, false);
        }

        Abridged = true;
        StringBuilder text = new();
        foreach ((Monomial monomial, Rational coefficient) in polynomial.Terms.Take(MostTerms))
        {
            text.Append(text.Length == 0 ? (coefficient.Sign < 0 ? "-" : "") : coefficient.Sign < 0 ? " - " : " + ")
                .Append(Rounded(coefficient.Abs()))
                .Append(monomial.Degree == 0 ? "" : "*" + Formula(Expansion.Term(monomial, 1)));
        }

        return (polynomial.Count > MostTerms ? $"{text} + ({polynomial.Count - MostTerms} more terms, up to degree {polynomial.Degree})" : text.ToString(), true);
    }
}
