using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Diagnosis;
using RoaCertify.Exact;
using RoaCertify.Numerics;
using RoaCertify.Specs;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Search.Cells;

/// <summary>Halves a cell in the parameter that changes the problem most.</summary>
internal static class Splitter
{
    private const int Probes = 64;

    /// <param name="cell">The problem on the cell.</param>
    /// <param name="isForced">Whether a half may be one that the constraints rule out.</param>
    /// <returns>The halves, or null if there is no such split.</returns>
    public static Problem[]? Halves(Problem cell, bool isForced)
    {
        IReadOnlyList<Parameter> ranges = cell.System.Parameters;
        double[] extents = CellProblem.Extents(cell);
        return Enumerable.Range(0, ranges.Count)
            .Where(k => !ranges[k].Varies)
            .Select(k => (Parameter: k, Change: Change(cell, k, extents)))
            .Where(each => each.Change != 0)
            .OrderByDescending(each => double.IsNaN(each.Change) ? double.PositiveInfinity : each.Change)
            .Select(each => Along(each.Parameter))
            .FirstOrDefault(halves => isForced || !HasValues(cell) || halves.All(HasValues));

        static bool HasValues(Problem part) => new ParameterSet(part.System).Samples().Any();

        Problem[] Along(int k)
        {
            Rational cut = Shortest(ranges[k].Range);
            Parameter[] halves = [ranges[k] with { Max = cut }, ranges[k] with { Min = cut }];
            return [.. halves.Select(half => cell.On([.. ranges.Select((range, i) => i == k ? half : range)]))];
        }
    }

    // A decimal with few digits near the middle.
    private static Rational Shortest(Interval range) => range.Midpoint.Abs() <= range.Radius / 10
        ? 0
        : Enumerable.Range(0, 100)
            .Select(digits => Decimals.Down(range.Midpoint, digits))
            .First(cut => range.Midpoint - cut <= range.Radius / 10);

    // From one end of the parameter's range to the other: the relative change of the motion about the equilibrium, and the
    // shift of that against the sets that do not move with it. All lengths are in units of the sets.
    private static double Change(Problem cell, int k, double[] extents)
    {
        DynamicalSystem system = cell.System.Ideal();
        Rational[] middle = system.Parameters.Middle();
        Continuation? path = cell.Branch is null ? null : new(cell);
        if (Rest(system.Parameters[k].Min) is not double[] low || Rest(system.Parameters[k].Max) is not double[] high)
        {
            return double.NaN;
        }

        Newton motion = new(system);
        Random random = new(1);
        (double[] changes, double[] sizes) = (new double[extents.Length], new double[extents.Length]);
        for (int probe = 0; probe < Probes; probe++)
        {
            double[] step =
                [.. extents.Select(extent => extent * (random.NextDouble() - 0.5)), .. new double[middle.Length]];
            double[] first = motion.Residual([.. low.Zip(step, (x, d) => x + d)]);
            double[] second = motion.Residual([.. high.Zip(step, (x, d) => x + d)]);
            for (int j = 0; j < extents.Length && double.IsFinite(first[j] + second[j]); j++)
            {
                changes[j] += Math.Abs(second[j] - first[j]);
                sizes[j] += Math.Abs(second[j]) + Math.Abs(first[j]);
            }
        }

        double shift = extents.Select((extent, j) =>
            cell.Contains.All(set => set.Value.Relative.Contains(j)) ? 0 : Math.Abs(high[j] - low[j]) / extent / 2).Max();
        return shift + changes.Zip(sizes, (change, size) => size > 0 ? change / size : 0).Sum();

        double[]? Rest(Rational value)
        {
            double[] parameters = [.. middle.Select((other, i) => i == k ? value : other).ToDoubles()];
            return path is null ? [.. system.Equilibrium.Anchor.ToDoubles(), .. parameters] : path.To(parameters);
        }
    }
}
