using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Diagnosis;
using RoaCertify.Numerics;
using RoaCertify.Specs;
using static System.FormattableString;

namespace RoaCertify.Search.Cells;

/// <summary>What the searches of all cells come to.</summary>
internal static class CoverResult
{
    private const int MostCellsNamed = 3;

    /// <param name="problem">The spec.</param>
    /// <param name="cells">They cover its ranges.</param>
    /// <param name="stop">Why no more was tried, or null if all are proved.</param>
    public static SearchResult Of(Problem problem, IReadOnlyList<Cell> cells, StopReason? stop)
    {
        Cell worst = cells
            .OrderBy(cell => cell.Scale)
            .ThenBy(cell => cell.Result?.Fractions.DefaultIfEmpty(1).Min())
            .First();
        double[] fractions = [.. problem.Contains.Select((_, k) => cells.Min(cell => cell.Result?.Fractions[k] ?? 0))];
        SearchResult result = worst.Result
            ?? new(null, fractions, null, StopReason.NoRegion, "No equilibrium could be enclosed on so wide a range.");
        if (stop is StopReason.TimeLimit or StopReason.Cancelled && result.Stop != stop)
        {
            result = result with { Stop = stop.Value, Explanation = Advice.ForEarlyEnd(stop.Value, problem.Search) };
        }

        Cover? cover = result.Proof is null
            ? null
            : new(problem.System.Parameters, [.. cells.Select(cell => cell.Result!.Proof!)]);
        if (cells.Count == 1)
        {
            return result with { Cover = cover };
        }

        // Each cell states its own margin, and a larger copy of a set need not hold a smaller one.
        bool hasMargin = stop is null && fractions.Any(fraction => fraction > 1);
        if (hasMargin && !CoverMatch.HoldsScaled(problem, cover!, [.. fractions.Select(AsWritten)]))
        {
            Array.Fill(fractions, 1);
        }

        return result with
        {
            Cover = cover,
            Fractions = fractions,
            Volume = cover is null ? null : cells.Select(cell => cell.Result!.Volume).MinBy(volume => volume!.Value),
            Stop = cells.Any(cell => cell.Result?.Stop == StopReason.Cancelled) ? StopReason.Cancelled : result.Stop,
            Explanation = stop is null
                ? $"Each of {cells.Count} cells of the parameters has its own region; the figures are the least. "
                    + result.Explanation
                : $"That is for {Describe(worst.Ranges, problem)}, the worst of {cells.Count} cells. "
                    + $"{Proved(problem, cells)} {result.Explanation}",
        };
    }

    private static Rational AsWritten(double scale) => ExpressionParser.ParseNumber(Invariant($"{scale:R}"));

    private static string Proved(Problem problem, IReadOnlyList<Cell> cells)
    {
        List<IReadOnlyList<Parameter>> boxes = [];
        foreach (Cell cell in cells.Where(each => each.IsProved))
        {
            boxes.Add(cell.Ranges);
            while (boxes is [.., var first, var second] && Joined(first, second) is Parameter[] both)
            {
                boxes = [.. boxes[..^2], both];
            }
        }

        IEnumerable<IReadOnlyList<Parameter>> largest = boxes.OrderByDescending(Share).Take(MostCellsNamed);
        string named = string.Join(", and for ", largest.Select(box => Describe(box, problem)));
        string more = boxes.Count > MostCellsNamed ? ", and more" : "";
        return boxes.Count == 0 ? "No part of the ranges is proved in full."
            : Invariant($"Everything is proved on {Math.Floor(100 * boxes.Sum(Share))}% of the ranges: ")
                + $"for {named}{more}.";

        double Share(IReadOnlyList<Parameter> box) => box
            .Zip(problem.System.Parameters, (part, whole) => part.Range.Radius / whole.Range.Radius)
            .Aggregate((a, b) => a * b)
            .ToDouble();
    }

    private static Parameter[]? Joined(IReadOnlyList<Parameter> first, IReadOnlyList<Parameter> second) =>
        first.Zip(second).Where(pair => pair.First != pair.Second).ToArray() is [var (low, high)] && low.Max == high.Min
            ? [.. first.Select(range => range == low ? low with { Max = high.Max } : range)]
            : null;

    // Only the parameters that have been split.
    private static string Describe(IReadOnlyList<Parameter> box, Problem problem) => string.Join(" with ", box
        .Except(problem.System.Parameters)
        .Select(range =>
            $"{range.Name} in [{Wording.Number(range.Min.ToDouble(), 8)}, {Wording.Number(range.Max.ToDouble(), 8)}]"));
}
