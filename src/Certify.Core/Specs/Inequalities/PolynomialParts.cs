using RoaCertify.Checker.Algebra;

namespace RoaCertify.Specs.Inequalities;

/// <summary>Takes polynomials apart.</summary>
internal static class PolynomialParts
{
    /// <summary>One more than the highest variable that occurs.</summary>
    public static int Reach(this Polynomial p)
    {
        int reach = 0;
        foreach (Monomial monomial in p.Monomials)
        {
            reach = Math.Max(reach, monomial.Length);
        }

        return reach;
    }

    /// <summary>The variables that occur, in order.</summary>
    public static int[] Variables(this Polynomial p) => [.. Enumerable.Range(0, p.Reach()).Where(j => p.PowerOf(j) > 0)];

    /// <summary>The highest power of one variable.</summary>
    public static int PowerOf(this Polynomial p, int variable) => p.IsZero ? 0 : p.Monomials.Max(monomial => monomial[variable]);

    /// <summary>The coefficient of the last term, or 0.</summary>
    public static Rational Leading(this Polynomial p) => p.IsZero ? 0 : p[p.Monomials.Max()!];

    /// <summary>One form for all positive multiples of a polynomial.</summary>
    public static Polynomial Normalized(this Polynomial p) => p.IsZero ? p : 1 / p.Leading().Abs() * p;

    /// <summary>The polynomial that multiplies one power of one variable.</summary>
    public static Polynomial Coefficient(this Polynomial p, int variable, int power) =>
        Polynomial.FromTerms(p.Monomials.Where(monomial => monomial[variable] == power).Select(monomial => (monomial.With(variable, 0), p[monomial])));

    public static bool IsSquare(this Monomial monomial) => Enumerable.Range(0, monomial.Length).All(j => monomial[j] % 2 == 0);

    /// <summary>The quotient, or null if the divisor does not divide the monomial.</summary>
    public static Monomial? Over(this Monomial monomial, Monomial divisor) => Enumerable.Range(0, divisor.Length).All(j => divisor[j] <= monomial[j])
        ? Enumerable.Range(0, divisor.Length).Aggregate(monomial, (quotient, j) => quotient.With(j, monomial[j] - divisor[j]))
        : null;

    /// <summary>Whether a polynomial that is not zero divides another, by long division.</summary>
    public static bool Divides(this Polynomial divisor, Polynomial p)
    {
        Monomial last = divisor.Monomials.Max()!;
        while (p.Monomials.Max()?.Over(last) is Monomial quotient)
        {
            p -= Polynomial.Term(quotient, p.Leading() / divisor[last]) * divisor;
        }

        return p.IsZero;
    }
}
