using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;

namespace RoaCertify.Specs.Inequalities;

/// <summary>Regions and sets as polynomials that are all ≥ 0 on them.</summary>
internal static class Sets
{
    public static ContainedSet.Where AsSet(this Region region, string name = "the region") =>
        new(name, [.. region.Pieces.Select(piece => Polynomial.Constant(region.Level) - piece)]);

    /// <summary>A point gives two for each coordinate.</summary>
    public static IReadOnlyList<Polynomial> AsInequalities(this ContainedSet set) => set is ContainedSet.Point point
        ? [.. point.State.SelectMany((value, i) => Box.Sides(i, value, value))]
        : ((ContainedSet.Where)set).Inequalities;
}
