using RoaCertify.Checker;
using RoaCertify.Checker.Algebra;

namespace RoaCertify.Specs.Inequalities;

/// <summary>Whether some point makes every one of some polynomials ≥ 0. With neither a point nor emptiness, it is not known.</summary>
/// <param name="Point">Such a point.</param>
/// <param name="IsEmpty">Whether it is proved that there is none.</param>
internal sealed record Feasibility(Rational[]? Point, bool IsEmpty)
{
    private const long Steps = 2_000_000;
    private const int MostRows = 2000;
    private const int MostBoxes = 2000;

    private static readonly Feasibility Empty = new(null, true);
    private static readonly Feasibility Unknown = new(null, false);

    /// <summary>Decides with a fixed allowance of exact arithmetic.</summary>
    /// <param name="inequalities">The polynomials.</param>
    /// <param name="count">The number of variables.</param>
    public static Feasibility Of(IReadOnlyList<Polynomial> inequalities, int count)
    {
        try
        {
            using Budget budget = new(Steps);
            Feasibility linear = Eliminate([.. inequalities.Where(g => g.Degree <= 1)], count);
            return linear.IsEmpty || (linear.Point is Rational[] point && Holds(inequalities, point)) ? linear
                : Contradict(inequalities) ? Empty
                : Subdivide(inequalities, count);
        }
        catch (LimitException)
        {
            return Unknown;
        }
    }

    public static bool Holds(IReadOnlyList<Polynomial> inequalities, Rational[] point) => inequalities.All(g => g.Evaluate(point).Sign >= 0);

    // Fourier-Motzkin elimination of the last variable, then the middle of the range that is left for it.
    private static Feasibility Eliminate(Polynomial[] rows, int count)
    {
        if (count == 0)
        {
            return rows.All(row => row.Leading().Sign >= 0) ? new([], false) : Empty;
        }

        Monomial last = Monomial.Of(count - 1);
        ILookup<int, Polynomial> bySign = rows.ToLookup(row => row[last].Sign, row => row[last].IsZero ? row : 1 / row[last].Abs() * row);
        if (bySign[1].Count() * bySign[-1].Count() > MostRows)
        {
            return Unknown;
        }

        Feasibility rest = Eliminate(
            [.. bySign[0].Concat(bySign[1].SelectMany(low => bySign[-1].Select(high => (low + high).Normalized()))).Distinct()],
            count - 1);
        if (rest.Point is null)
        {
            return rest;
        }

        Rational? least = bySign[1].Max(row => (Rational?)-row.Evaluate([.. rest.Point, 0]));
        Rational? most = bySign[-1].Min(row => (Rational?)row.Evaluate([.. rest.Point, 0]));
        return new([.. rest.Point, ((least + most) / 2) ?? least ?? most ?? 0], false);
    }

    // One inequality fails, by a little at least, wherever the others hold.
    private static bool Contradict(IReadOnlyList<Polynomial> inequalities) => inequalities.Where((g, i) =>
        Implication.Holds([.. inequalities.Where((_, j) => j != i)], -g.Normalized() - Polynomial.Constant(Rational.Dyadic(1, -200)))).Any();

    // Halves the bounding box, side after side, and drops each part on which an inequality fails throughout.
    private static Feasibility Subdivide(IReadOnlyList<Polynomial> inequalities, int count)
    {
        Box whole = Box.Of(inequalities);
        int[] variables = [.. inequalities.Where(g => g.Degree > 1 || g.Variables().Length > 1).SelectMany(g => g.Variables()).Distinct()];
        if (variables.Length == 0 || inequalities.Any(g => whole.LowerBound(g) is null))
        {
            return Unknown;
        }

        if (whole.Corners(count).FirstOrDefault(corner => Holds(inequalities, corner)) is Rational[] found)
        {
            return new(found, false);
        }

        Queue<(Box Box, int Depth)> open = new([(whole, 0)]);
        for (int visited = 0; visited < MostBoxes && open.TryDequeue(out (Box Box, int Depth) next); visited++)
        {
            if (Holds(inequalities, next.Box.Centre(count)))
            {
                return new(next.Box.Centre(count), false);
            }

            if (!inequalities.Any(g => next.Box.LowerBound(-g) > 0))
            {
                Array.ForEach(next.Box.Halves(variables[next.Depth % variables.Length]), half => open.Enqueue((half, next.Depth + 1)));
            }
        }

        return open.Count == 0 ? Empty : Unknown;
    }
}
