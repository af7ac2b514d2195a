using RoaCertify.Checker.Algebra;

namespace RoaCertify.Checker.Extensions;

/// <summary>A polynomial over a product of factors, each of them positive wherever the fraction is used. A factor may repeat.</summary>
internal sealed class Fraction(Polynomial numerator, IReadOnlyList<Polynomial> factors) : IRing<Fraction>
{
    public Polynomial Numerator => numerator;

    public IReadOnlyList<Polynomial> Factors => factors;

    public Polynomial Denominator => Product(factors);

    public static implicit operator Fraction(Polynomial polynomial) => new(polynomial, []);

    public static Fraction operator +(Fraction a, Fraction b)
    {
        Polynomial[] common = CommonFactors([a, b]);
        return new(a.NumeratorOver(common) + b.NumeratorOver(common), common);
    }

    public static Fraction operator -(Fraction a) => new(-a.Numerator, a.Factors);

    public static Fraction operator -(Fraction a, Fraction b) => a + -b;

    public static Fraction operator *(Fraction a, Fraction b)
    {
        Limits.Require(a.Factors.Count + b.Factors.Count, Limits.Degree, "the degree of a denominator");
        return new(a.Numerator * b.Numerator, [.. a.Factors, .. b.Factors]);
    }

    public static Fraction Constant(Rational value) => Polynomial.Constant(value);

    /// <summary>Each factor as often as the fraction that has most of it.</summary>
    public static Polynomial[] CommonFactors(IEnumerable<Fraction> fractions) =>
        fractions.Aggregate(Array.Empty<Polynomial>(), (common, fraction) => [.. common, .. Without(fraction.Factors, common)]);

    public static Polynomial Product(IEnumerable<Polynomial> factors) => factors.Aggregate(Polynomial.One, (product, factor) => product * factor);

    /// <summary>The numerator of the same value over factors that include this fraction's.</summary>
    public Polynomial NumeratorOver(IReadOnlyList<Polynomial> common) => Without(common, factors).Aggregate(numerator, (product, factor) => product * factor);

    public Fraction Pow(int exponent) =>
        Enumerable.Repeat(new Fraction(Polynomial.One, factors), exponent).Aggregate((Fraction)numerator.Pow(exponent), (product, factor) => product * factor);

    private static List<Polynomial> Without(IReadOnlyList<Polynomial> all, IReadOnlyList<Polynomial> some)
    {
        Budget.Spend((long)all.Count * some.Count);
        List<Polynomial> rest = [.. all];
        foreach (Polynomial factor in some)
        {
            rest.Remove(factor);
        }

        return rest;
    }
}
