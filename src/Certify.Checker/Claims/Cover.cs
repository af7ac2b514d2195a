using RoaCertify.Checker.Algebra;

namespace RoaCertify.Checker.Claims;

/// <summary>
/// All that a file holds: proofs about one system, each for a box of its parameters. They differ in nothing else but the
/// equilibrium, the region, V, and any further sets. A file without cells has one, for the whole ranges.
/// </summary>
/// <param name="Parameters">The whole ranges, which the cells must cover.</param>
/// <param name="Cells">The proofs.</param>
internal sealed record Cover(IReadOnlyList<Parameter> Parameters, IReadOnlyList<Proof> Cells)
{
    /// <summary>Whether one proof serves all values, so that the file has no cells.</summary>
    public bool IsWhole => Cells is [Proof only] && only.Claim.System.Parameters.SequenceEqual(Parameters);

    /// <summary>The sets that every cell states first.</summary>
    public IReadOnlyList<ContainedSet> SharedSets => [.. Cells[0].Claim.Contains.TakeWhile((set, k) =>
        Cells.All(cell => cell.Claim.Contains.ElementAtOrDefault(k)?.StatesTheSameAs(set) == true))];

    public static implicit operator Cover(Proof proof) => new(proof.Claim.System.Parameters, [proof]);

    /// <summary>
    /// The part of a box that is in a cell, or null if that has no width in a parameter in which the box has some.
    /// </summary>
    public static Parameter[]? Overlap(IReadOnlyList<Parameter> box, IReadOnlyList<Parameter> cell)
    {
        Parameter[] common =
            [.. box.Zip(cell, (a, b) => a with { Min = Rational.Max(a.Min, b.Min), Max = Rational.Min(a.Max, b.Max) })];
        return box.Zip(common, (whole, part) => part.Min < part.Max || part == whole).All(isWide => isWide) ? common : null;
    }

    /// <summary>
    /// Whether every value in the ranges is in some cell. Each cell is cut out of the boxes that are left.
    /// </summary>
    public static bool HaveNoGap(IReadOnlyList<Parameter> ranges, IEnumerable<IReadOnlyList<Parameter>> cells)
    {
        List<IReadOnlyList<Parameter>> left = [ranges];
        foreach (IReadOnlyList<Parameter> cell in cells)
        {
            Budget.Spend((long)left.Count * ranges.Count * ranges.Count);
            left = [.. left.SelectMany(box => Without(box, cell))];
        }

        return left.Count == 0;
    }

    // Closed boxes that, with the cell, cover the box.
    private static IEnumerable<IReadOnlyList<Parameter>> Without(IReadOnlyList<Parameter> box, IReadOnlyList<Parameter> cell)
    {
        if (Overlap(box, cell) is not Parameter[] common)
        {
            return [box];
        }

        return
            from k in Enumerable.Range(0, box.Count)
            from slice in new[] { box[k] with { Max = common[k].Min }, box[k] with { Min = common[k].Max } }
            where slice.Min < slice.Max
            select (IReadOnlyList<Parameter>)[.. common[..k], slice, .. box.Skip(k + 1)];
    }
}
