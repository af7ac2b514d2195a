using RoaCertify.Checker;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Extensions;
using RoaCertify.Numerics;
using RoaCertify.Sdp;
using RoaCertify.Search.Models;
using RoaCertify.Search.Proofs;
using RoaCertify.Search.Regions;
using RoaCertify.Search.Schedule;
using RoaCertify.Sos;
using RoaCertify.Specs;

namespace RoaCertify.Search;

/// <summary>Finds and exactly checks a region of attraction.</summary>
internal static class RegionSearch
{
    // One step of this many nominal seconds makes any search hopeless.
    private const double HopelessStep = 3600;
    private const double LongestSecondStep = 5;

    /// <summary>Searches until the goal is met or something stops it, and gives the best result so far.</summary>
    public static SearchResult Run(Problem problem, SearchContext context, CancellationToken cancellation)
    {
        if (problem.System.Sampling is not null)
        {
            LaggedProblem lagged = new(problem);
            problem = lagged.Flowing;
            context = context with { Restated = lagged.Restated, WarmStart = lagged.Start(context.WarmStart) };
        }
        else if (context.WarmStart?.System.Jump is not null)
        {
            context = context with { WarmStart = null };
        }

        using Deadline deadline = new(problem.Search.TimeLimit - context.Elapsed, cancellation);
        SearchResult? best = null;
        Func<IApproximator>[] approximators = Approximators.For(problem);
        foreach (Func<IApproximator> approximator in approximators)
        {
            // After a first result, another form is worth trying only if its steps are short.
            double longestStep = best?.Proof is null
                ? HopelessStep
                : Math.Min(LongestSecondStep, context.Ceiling?.Seconds ?? LongestSecondStep);
            SearchResult result = RunWith(approximator, longestStep, problem, context, deadline, cancellation);
            best = best is null ? result : Better(best, result) with { Work = best.Work + result.Work };
            bool isLast = approximator == approximators[^1];
            if (isLast || best.Succeeded || deadline.Token.IsCancellationRequested || context.IsHopeless?.Invoke() == true)
            {
                break;
            }
        }

        return best!;
    }

    /// <summary>Whether floating point or a size limit broke down.</summary>
    /// <remarks>MathNet calls a matrix that rounding made indefinite a bad argument.</remarks>
    public static bool IsNumericalFailure(Exception error) => error
        is ArithmeticException or ArgumentException or MathNet.Numerics.NonConvergenceException
        or LiftingException or LimitException or InsufficientMemoryException;

    // An interruption is what ended the search, whichever form had come further.
    private static SearchResult Better(SearchResult first, SearchResult second)
    {
        bool isBetter = second.Proof is not null
            && (first.Proof is null || second.Share > first.Share);
        bool wasInterrupted = second.Stop is StopReason.TimeLimit or StopReason.Cancelled;
        return isBetter ? second
            : wasInterrupted ? first with { Stop = second.Stop, Explanation = second.Explanation }
            : first;
    }

    private static SearchResult RunWith(
        Func<IApproximator> approximator,
        double longestStep,
        Problem problem,
        SearchContext context,
        Deadline deadline,
        CancellationToken cancellation)
    {
        SearchRun run;
        try
        {
            using IDisposable interruption = Interruption.By(deadline.Token);
            run = new(problem, approximator(), context, deadline.Token);
            if (TooLarge(run, longestStep) is string size)
            {
                return Nothing(problem, StopReason.TooLarge, size);
            }
        }
        catch (Exception error) when (error is LiftingException or LimitException)
        {
            return Nothing(problem, StopReason.NoRegion, $"The system cannot be put into polynomial form: {error.Message}");
        }
        catch (OperationCanceledException)
        {
            StopReason reason = Interrupted(cancellation);
            return Nothing(problem, reason, Advice.ForEarlyEnd(reason, problem.Search));
        }

        using Checkpoints checkpoints = new(run.Incumbent);
        run.Recorded += checkpoints.Update;
        StopReason stop = Search(run, context, cancellation);
        if (!TryProveBest(run, context.Grace, deadline))
        {
            stop = Interrupted(cancellation);
            run.Incumbent.Offer(checkpoints.Latest);
        }

        if (run.Incumbent.Best is not ProvedRegion best)
        {
            stop = stop is StopReason.TimeLimit or StopReason.Cancelled or StopReason.TooLarge ? stop : StopReason.NoRegion;
            return Nothing(problem, stop, Advice.For(stop, run, null)) with { Work = run.Runner.Work };
        }

        return new(best.Proof, best.Fractions, VolumeOf(best.Candidate.Region), stop, Advice.For(stop, run, best))
        {
            Work = run.Runner.Work,
            Relaxation = best.Candidate.Relaxation,
            TargetScale = run.BaseForm.Analysis.TargetScale.ToDouble(),
            Lateness = best.Lateness,
        };
    }

    private static StopReason Search(SearchRun run, SearchContext context, CancellationToken cancellation)
    {
        try
        {
            using IDisposable interruption = Interruption.By(run.Runner.Cancellation);
            SearchSettings settings = run.Settings;
            IReadOnlyList<Polynomial>? shape = settings.Lyapunov is Polynomial lyapunov ? [lyapunov] : settings.Pieces;
            return shape is null
                ? new GrowthSearch(run, context.IsHopeless ?? (() => false)).Run(context.WarmStart, context.KeepsWarmStart)
                : new FixedShapeSearch(run, shape).Run();
        }
        catch (OperationCanceledException)
        {
            return Interrupted(cancellation);
        }
        catch (InsufficientMemoryException)
        {
            return StopReason.TooLarge;
        }
        catch (Exception error) when (IsNumericalFailure(error))
        {
            return StopReason.NumericalFailure;
        }
    }

    // False if the work ran past the deadline by more than the grace.
    private static bool TryProveBest(SearchRun run, TimeSpan grace, Deadline deadline)
    {
        using Deadline last = deadline.Extended(grace);
        try
        {
            using IDisposable interruption = Interruption.By(last.Token);
            run.Incumbent.ProveBest(run.Runner.With(last.Token));
            return true;
        }
        catch (OperationCanceledException)
        {
            return false;
        }
    }

    private static VolumeEstimate VolumeOf(TrialRegion region)
    {
        RegionShape fine = new(region.StartSlacks, region.Form.OwnStates, detail: 8);
        RegionShape shape = fine.IsBounded ? fine : region.StartShape;
        double unit = region.Form.Frame.UnitVolume(region.Form.OwnStates);
        return new(shape.Volume * unit, shape.VolumeError * unit);
    }

    private static string? TooLarge(SearchRun run, double longestStep)
    {
        SearchSettings settings = run.Settings;
        int ofShapes = settings.GivenShapes().Select(shape => shape.Degree).DefaultIfEmpty().Max();
        int degree = Math.Max(settings.RegionDegree ?? 2, ofShapes);
        Relaxation least = new(degree, settings.LyapunovDegree ?? degree) { ApproximationDegree = 1 };
        bool fitsMemory = SdpSolver.Fits(run.Costs.PairsOfRows(least));
        return fitsMemory && run.Costs.StepCost(least) <= longestStep ? null : Advice.TooLarge(least, run);
    }

    private static StopReason Interrupted(CancellationToken cancellation) =>
        cancellation.IsCancellationRequested ? StopReason.Cancelled : StopReason.TimeLimit;

    private static SearchResult Nothing(Problem problem, StopReason stop, string explanation) =>
        new(null, [.. problem.Contains.Select(_ => 0.0)], null, stop, explanation);
}
