using System.Collections.Concurrent;
using System.Diagnostics;
using RoaCertify.Checker;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Diagnosis;
using RoaCertify.Search.Cells;
using RoaCertify.Search.Models;
using RoaCertify.Specs;
using RoaCertify.Specs.Formulas;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Search;

/// <summary>
/// Proves a problem over its parameters' ranges: with one region if that suffices, and otherwise with one for each cell of
/// a cover. A cell that falls short is halved while that pays, and given more work when it does not.
/// </summary>
internal sealed class RangeSearch
{
    // The ceiling of a cell's search at each effort.
    private static readonly (double Seconds, double Factor)[] Efforts =
        [(0.2, 1), (1, 3), (5, 10), (double.PositiveInfinity, 1)];

    // Nominal seconds for all cells together.
    private const double AllowanceInAll = 1500;

    // A split pays if it closes this share of what a half still lacked.
    private const double WorthwhileGain = 0.2;

    // For each parameter, and once more: the splits to try while nothing at all is proved.
    private const int MostBlindSplits = 3;

    // A region that holds less of the required sets has a shape that the wider range forced on it, and is a poor start.
    private const double LeastScaleOfAStart = 0.4;

    private readonly Problem _problem;
    private readonly SearchContext _context;
    private readonly CancellationToken _cancellation;
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Lock _reporting = new();
    private double _work;
    private SearchResult? _nominal;

    private RangeSearch(Problem problem, SearchContext context, CancellationToken cancellation) =>
        (_problem, _context, _cancellation) = (problem, context, cancellation);

    private bool IsInterrupted =>
        _cancellation.IsCancellationRequested || _context.Elapsed + _clock.Elapsed >= _problem.Search.TimeLimit;

    private Claim? NominalGuess => _nominal is null ? null : Guess(_nominal.Proof!.Claim);

    /// <param name="problem">The spec.</param>
    /// <param name="context">As for one region.</param>
    /// <param name="earlier">A proof about a similar system, whose cells and regions are only a start.</param>
    /// <param name="cancellation">Ends the search with what is proved so far.</param>
    public static SearchResult Run(Problem problem, SearchContext context, Cover? earlier, CancellationToken cancellation)
    {
        // These options describe one search for one region.
        bool isPrescribed = problem.Search
            is not { Method: SearchMethod.Auto, MaxIterations: null, Pieces: null, Lyapunov: null, Initial: null };
        bool needsCells = problem.Branch is not null || problem.BaselineCells.Count > 0;
        return needsCells || (problem.System.Parameters.Any(parameter => !parameter.Varies) && !isPrescribed)
            ? new RangeSearch(problem, context, cancellation).Run(earlier)
            : RegionSearch.Run(problem, context, cancellation);
    }

    private SearchResult Run(Cover? earlier)
    {
        // A tube needs higher relaxations even for fixed parameters, so no split can pay before those are tried.
        int effort = _problem.System.Sampling is null ? 0 : 2;
        Cell[] first = [.. FirstCells(earlier).Select(cell => cell with { Effort = effort })];
        _nominal = first is [{ Start: null }] && _problem is { Contains.Count: > 0, IsDigital: false } ? Nominal() : null;
        List<Cell> cells = _nominal is null
            ? Search(first)
            : Search([first[0] with { Start = NominalGuess }], continues: true);
        StopReason? stop = null;
        while (stop is null && cells.Exists(cell => !cell.IsProved))
        {
            stop = IsInterrupted ? (_cancellation.IsCancellationRequested ? StopReason.Cancelled : StopReason.TimeLimit)
                : IsSpent() ? StopReason.Budget
                : _context.IsHopeless?.Invoke() == true || !Improve(cells) ? StopReason.Converged
                : null;
        }

        return CoverResult.Of(_problem, cells, stop);

        bool IsSpent() => _work >= Math.Max(AllowanceInAll, 2 * _problem.Search.TimeLimit?.TotalSeconds ?? 0)
            || 2 * cells.Count > Limits.Cells;
    }

    // A search for central parameters is cheap beside one for a range. It shows which degrees are needed, and gives a
    // start.
    private SearchResult? Nominal()
    {
        Rational[]? central = new ParameterSet(_problem.System).Samples().FirstOrDefault();
        if (central is null || (_problem.Branch is null ? _problem : _problem.At(central)) is not Problem instance)
        {
            return null;
        }

        Problem fixedProblem = instance with
        {
            System = instance.System.At(central) with { Parameters = [], ParameterConstraints = [] },
            Within = [.. instance.Within.Select(limit =>
                limit with { Value = limit.Value with { Holds = Fixed(limit.Value.Holds) } })],
            Search = instance.Search with { Goal = Goal.Require },
        };
        SearchContext context = _context with { Ceiling = new(Efforts[^2].Seconds, null, 1), Progress = null };
        SearchResult result = RegionSearch.Run(fixedProblem, context, _cancellation);
        return result.Succeeded ? result : null;

        Expression Fixed(Expression formula) => (instance.System with { Dynamics = [formula] }).At(central).Dynamics[0];
    }

    // A moving equilibrium's regions are in the deviations.
    private Claim Guess(Claim nominal)
    {
        IEnumerable<Rational> origin = nominal.System.Equilibrium.Anchor.Select(x => _problem.Branch is null ? 0 : -x);
        IEnumerable<Polynomial> pieces = nominal.Region.Pieces.Select(piece => piece.About(origin));
        return nominal with { Region = nominal.Region with { Pieces = [.. pieces] } };
    }

    private IEnumerable<Cell> FirstCells(Cover? earlier)
    {
        bool fits = earlier?.Parameters.SequenceEqual(_problem.System.Parameters) == true
            && earlier.Cells.All(cell => (cell.Claim.System.Equilibrium.Moving is null) == (_problem.Branch is null));
        return fits
            ? CoverMatch.Shares(_problem, earlier!)
                .Select(share => new Cell(share.Problem, LaggedProblem.Guess(share.Cell)))
            : _problem.Parts().Select(part => new Cell(part, _problem.Branch is null ? _context.WarmStart : null));
    }

    // One round over the cells that fall short. False if one of them has nothing left to try.
    private bool Improve(List<Cell> cells)
    {
        Cell[] open = [.. cells.Where(cell => !cell.IsProved)];
        Cell[][] plans = [.. open.Select(Next)];
        if (plans.Any(plan => plan.Length == 0))
        {
            return false;
        }

        Queue<Cell> searched = new(Search([.. plans.SelectMany(plan => plan)], continues: true));
        foreach ((Cell cell, Cell[] plan) in open.Zip(plans))
        {
            int index = cells.IndexOf(cell);
            cells.RemoveAt(index);
            cells.InsertRange(index, Outcome(cell, [.. plan.Select(_ => searched.Dequeue())]));
        }

        return true;
    }

    private Cell[] Next(Cell cell)
    {
        Claim? region = cell.Result?.Proof is Proof proof ? LaggedProblem.Guess(proof) : null;
        bool maySplit = cell.SplitsNext
            && cell.BlindSplits <= MostBlindSplits * cell.Ranges.Count
            && cell.Result?.Stop != StopReason.TooLarge;
        if (maySplit && Splitter.Halves(cell.Problem, isForced: cell.Result is null) is Problem[] halves)
        {
            int blindSplits = region is null ? cell.BlindSplits + 1 : 0;
            Claim? start = cell.Scale >= LeastScaleOfAStart ? region : NominalGuess;
            return [.. halves.Select(half => new Cell(half, start) { Effort = cell.Effort, BlindSplits = blindSplits })];
        }

        bool wantsWork = cell.Result?.Stop is StopReason.Budget or StopReason.NoRegion && cell.Effort + 1 < Efforts.Length;
        return wantsWork ? [new(cell.Problem, region) { Effort = cell.Effort + 1, BlindSplits = cell.BlindSplits }] : [];
    }

    // A split that pays in neither half is undone, and a search that was cut short may have lost ground.
    private static Cell[] Outcome(Cell cell, Cell[] next)
    {
        if (next is [Cell again])
        {
            return [again.Scale >= cell.Scale ? again : cell with { Effort = again.Effort, SplitsNext = false }];
        }

        return next.Any(Pays)
            ? [.. next.Select(half => half with { SplitsNext = Pays(half) })]
            : [cell with { SplitsNext = false }];

        bool Pays(Cell half) => cell.Scale == 0
            || half.Scale - cell.Scale >= WorthwhileGain * (1 - cell.Scale) / Math.Sqrt(cell.Ranges.Count);
    }

    private List<Cell> Search(Cell[] cells, bool continues = false)
    {
        int threads = Math.Max(1, _context.Threads / cells.Length);
        Cell[] searched = new Cell[cells.Length];
        try
        {
            Parallel.ForEach(
                Partitioner.Create(Enumerable.Range(0, cells.Length), EnumerablePartitionerOptions.NoBuffering),
                new ParallelOptions { MaxDegreeOfParallelism = _context.Threads },
                k => searched[k] = cells[k] with { Result = Search(cells[k], threads, continues) });
        }
        catch (AggregateException faults)
        {
            System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(faults.InnerExceptions[0]);
        }

        _work += searched.Sum(cell => cell.Result?.Work ?? 0);
        return [.. searched];
    }

    private SearchResult? Search(Cell cell, int threads, bool continues)
    {
        // A cell that the constraints rule out needs a proof all the same, and that has no use for them.
        DynamicalSystem system = cell.Problem.System;
        bool isRuledOut = !new ParameterSet(system).Samples().Any();
        Problem posed = isRuledOut
            ? cell.Problem with { System = system with { ParameterConstraints = [] } }
            : cell.Problem;
        if (CellProblem.Of(posed) is not CellProblem problem)
        {
            return null;
        }

        SearchContext context = _context with
        {
            WarmStart = cell.Start,
            KeepsWarmStart = continues,
            Ceiling = new(Efforts[cell.Effort].Seconds, _nominal?.Relaxation, Efforts[cell.Effort].Factor),
            Threads = threads,
            Elapsed = _context.Elapsed + _clock.Elapsed,
            Progress = Report,
        };
        SearchResult result = RegionSearch.Run(problem.Fixed, context, _cancellation);
        if (result.Proof is null)
        {
            return result;
        }

        (Claim claim, Witness witness) = problem.Restated(result.Proof);
        DynamicalSystem constrained = claim.System with { ParameterConstraints = system.ParameterConstraints };
        return result with { Proof = new(claim with { System = constrained }, witness) };
    }

    private void Report(SearchProgress progress)
    {
        lock (_reporting)
        {
            _context.Progress?.Invoke(progress with { Elapsed = _clock.Elapsed });
        }
    }
}
