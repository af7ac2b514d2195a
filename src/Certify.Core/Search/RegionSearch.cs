using RoaCertify.Checker;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Extensions;
using RoaCertify.Specs;

namespace RoaCertify.Search;

/// <summary>Finds and exactly checks a region of attraction.</summary>
internal static class RegionSearch
{
    // One step of this many nominal seconds makes any search hopeless.
    private const double HopelessStep = 3600;

    /// <summary>Searches until the goal is met or something stops it. Cancellation ends the search with the best result so far.</summary>
    public static SearchResult Run(Problem problem, SearchContext context, CancellationToken cancellation)
    {
        using Deadline deadline = new(problem.Search.TimeLimit, cancellation);
        SearchRun run;
        try
        {
            run = new(problem, context, deadline.Token);
        }
        catch (Exception error) when (error is LiftingException or LimitException)
        {
            return Nothing(problem, StopReason.NoRegion, $"The system cannot be put into polynomial form: {error.Message}");
        }

        if (TooLarge(run) is string size)
        {
            return Nothing(problem, StopReason.TooLarge, size);
        }

        StopReason stop = Search(run, context, cancellation);
        if (run.Leaderboard.Best(run.Runner.Uncancellable()) is not ProvedRegion best)
        {
            stop = stop is StopReason.TimeLimit or StopReason.Cancelled ? stop : StopReason.NoRegion;
            return Nothing(problem, stop, Advice.For(stop, run, null));
        }

        Sketch sketch = best.Candidate.Sketch;
        RegionShape fine = new(sketch.Slacks, sketch.Space.States, detail: 8);
        RegionShape shape = fine.IsBounded ? fine : sketch.Shape;
        VolumeEstimate volume = new(shape.Volume * sketch.Space.Frame.UnitVolume, shape.VolumeError * sketch.Space.Frame.UnitVolume);
        return new(best.Proof, best.Fractions, volume, stop, Advice.For(stop, run, best));
    }

    private static StopReason Search(SearchRun run, SearchContext context, CancellationToken cancellation)
    {
        try
        {
            IReadOnlyList<Polynomial>? shape = run.Settings.Lyapunov is Polynomial lyapunov ? [lyapunov] : run.Settings.Pieces;
            return shape is null ? new GrowthSearch(run, context.IsHopeless ?? (() => false)).Run(context.WarmStart) : new FixedShapeSearch(run, shape).Run();
        }
        catch (OperationCanceledException)
        {
            return cancellation.IsCancellationRequested ? StopReason.Cancelled : StopReason.TimeLimit;
        }
        catch (Exception error) when (error is ArithmeticException or ArgumentException or MathNet.Numerics.NonConvergenceException or LiftingException or LimitException)
        {
            // MathNet reports a matrix that rounding has made indefinite as a bad argument.
            return StopReason.NumericalFailure;
        }
    }

    private static string? TooLarge(SearchRun run)
    {
        SearchSettings settings = run.Settings;
        Polynomial[] shapes = [.. settings.Pieces ?? [], .. new[] { settings.Initial, settings.Lyapunov }.OfType<Polynomial>()];
        int degree = Math.Max(settings.RegionDegree ?? 2, shapes.Select(shape => shape.Degree).DefaultIfEmpty().Max());
        Rung least = new(degree, settings.LyapunovDegree ?? degree) { ApproximationDegree = 1 };
        return run.Ladder.Memory(least) > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes * 0.8 || run.Ladder.StepCost(least) > HopelessStep ? Advice.TooLarge(least, run) : null;
    }

    private static SearchResult Nothing(Problem problem, StopReason stop, string explanation) => new(null, [.. problem.Contains.Select(_ => 0.0)], null, stop, explanation);
}
