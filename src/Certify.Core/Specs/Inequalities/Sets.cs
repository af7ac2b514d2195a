using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Specs.Formulas;

namespace RoaCertify.Specs.Inequalities;

/// <summary>Regions and sets as polynomials that are all ≥ 0 on them.</summary>
internal static class Sets
{
    public static ContainedSet.Where AsSet(this Region region, string name = "the region") =>
        new(name, [.. region.Pieces.Select(piece => Polynomial.Constant(region.Level) - piece)]);

    /// <summary>The set in the states themselves, with the equilibrium at a point.</summary>
    public static ContainedSet About(this ContainedSet set, IReadOnlyList<Rational> equilibrium)
    {
        IEnumerable<Rational> origin = equilibrium.Select((x, j) => set.Relative.Contains(j) ? x : 0);
        return set.Relative.Count == 0 ? set
            : new ContainedSet.Where(set.Name, [.. set.AsInequalities().Select(g => g.About(origin))]) { By = set.By };
    }
}
