using RoaCertify.Checker.Algebra;

namespace RoaCertify.Specs.Inequalities;

/// <summary>Exact and sound, but not complete: true is a proof, and false only means that none of a few short ones works.</summary>
internal static class Implication
{
    private const int MostMultipliers = 8;

    /// <summary>True only if the target is ≥ 0 wherever every given polynomial is.</summary>
    public static bool Holds(IReadOnlyList<Polynomial> given, Polynomial target)
    {
        if (given.Contains(target))
        {
            return true;
        }

        Box box = Box.Of(given);
        return IsNonnegative(target, box)
            || given.Any(h => Multipliers(target, h).Any(multiplier => IsNonnegative(target - (multiplier * h), box)))
            || (target.Degree <= 2 && given.Any(h => h.Degree == 2 && Quadratic.Follows(target, h)));
    }

    // Those that cancel a term of the target.
    private static IEnumerable<Rational> Multipliers(Polynomial target, Polynomial h) =>
        h.Monomials.OrderDescending().Select(monomial => target[monomial] / h[monomial]).Where(ratio => ratio.Sign > 0).Distinct().Take(MostMultipliers);

    private static bool IsNonnegative(Polynomial p, Box box) =>
        p.Terms.All(term => term.Coefficient.Sign > 0 && term.Monomial.IsSquare()) || (p.Degree == 2 && Quadratic.IsNonnegative(p)) || box.Satisfies(p);
}
