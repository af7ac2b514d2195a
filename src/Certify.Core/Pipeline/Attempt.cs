using System.Diagnostics;
using RoaCertify.Checker.Claims;
using RoaCertify.Search;
using RoaCertify.Search.Models;
using RoaCertify.Simulation;
using RoaCertify.Specs;

namespace RoaCertify.Pipeline;

/// <summary>One try at refuting a spec by simulation and at proving it by search. It touches no file.</summary>
internal sealed class Attempt
{
    // A timer of 2³¹ ms lasts under 25 days. A longer time limit is as good as none.
    private const int LongestTimerDays = 20;

    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Job _job;
    private readonly bool _refute;
    private readonly CancellationToken _stopSimulating;
    private Counterexample? _suspect;

    private Attempt(Job job, bool refute, CancellationToken stopSimulating) =>
        (_job, _refute, _stopSimulating) = (job, refute, stopSimulating);

    /// <summary>
    /// Simulates briefly while the search starts, and at length if the search falls short.
    /// A refuted baseline is searched all the same, to show how much of it is left.
    /// </summary>
    public static Findings Run(Job job, Cover? stored, bool refute)
    {
        using CancellationTokenSource simulating = CancellationTokenSource.CreateLinkedTokenSource(job.Cancellation);
        if (job.Problem.Search.TimeLimit is { TotalDays: < LongestTimerDays } limit)
        {
            simulating.CancelAfter(limit);
        }

        return new Attempt(job, refute, simulating.Token).SimulateAndSearch(stored);
    }

    private Findings SimulateAndSearch(Cover? stored)
    {
        using CancellationTokenSource searching = CancellationTokenSource.CreateLinkedTokenSource(_job.Cancellation);
        Task<Counterexample?> simulation = Task.Factory.StartNew(
            () => SimulateBriefly(searching), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        Lazy<Counterexample?> thorough = new(() => Quick() ?? Simulate(thoroughly: true));
        Cover? earlier = Earlier(stored);
        SearchContext context = new()
        {
            WarmStart = earlier?.Cells is [{ Claim.System.Equilibrium.Moving: null } only] ? LaggedProblem.Guess(only) : null,
            Progress = Report,
            IsHopeless = () => thorough.Value is not null,
            Elapsed = _clock.Elapsed,
        };

        // A task holds the search's fault, if any, which matters only if the spec is not refuted.
        Task<SearchResult> searched = new(() => RangeSearch.Run(_job.Problem, context, earlier, searching.Token));
        searched.RunSynchronously(TaskScheduler.Default);
        Counterexample? quick = Quick();
        if (RefutesOwnSet(quick))
        {
            return new(null, quick, _suspect);
        }

        SearchResult search = searched.GetAwaiter().GetResult();
        if (search.Succeeded)
        {
            return new(search, null, _suspect);
        }

        bool isOverBudget = search.Stop is StopReason.TimeLimit or StopReason.TooLarge;
        Counterexample? found = isOverBudget ? quick : thorough.Value;
        return new(RefutesOwnSet(found) ? null : search, found, _suspect);

        Counterexample? Quick() => simulation.GetAwaiter().GetResult();

        // The search waits here for the brief simulation, so nothing that it shows depends on which of them is faster.
        void Report(SearchProgress progress)
        {
            if (!RefutesOwnSet(Quick()))
            {
                _job.Options.Progress?.Invoke(progress);
            }
        }
    }

    private Counterexample? SimulateBriefly(CancellationTokenSource searching)
    {
        Counterexample? found = Simulate(thoroughly: false);
        _job.Cancellation.ThrowIfCancellationRequested();
        if (RefutesOwnSet(found))
        {
            searching.Cancel();
        }

        return found;
    }

    // Whether a set that the spec itself lists fails, as opposed to the baseline.
    private bool RefutesOwnSet(Counterexample? found)
    {
        bool isAboutBaseline = _job.Baseline is not null && ReferenceEquals(found?.Set, _job.Problem.Contains[^1]);
        return found is not null && !isAboutBaseline;
    }

    // Returns a confirmed failure, and keeps the first other one as the suspect.
    private Counterexample? Simulate(bool thoroughly)
    {
        try
        {
            Counterexample? found = _refute ? Refuter.Examine(_job.Problem, thoroughly, _stopSimulating) : null;
            if (found is { IsConfirmed: true })
            {
                return found;
            }

            _suspect ??= found;
            return null;
        }
        catch (OperationCanceledException)
        {
            // What the search proves is still worth reporting.
            return null;
        }
    }

    private Cover? Earlier(Cover? stored)
    {
        if (_job.Start is { } start)
        {
            return start;
        }

        return stored is not null && stored.Cells.All(cell => Fits(cell.Claim)) ? stored : _job.Baseline?.AsGuess(_job.Problem);
    }

    // A stored region is of use if it has the same states, and was made to hold the baseline, if there is one.
    private bool Fits(Claim stored)
    {
        bool hasSameStates = stored.System.States.SequenceEqual(_job.Problem.System.States);
        return hasSameStates && (_job.Baseline is null || stored.Contains.OfType<ContainedSet.Where>().Any(IsBaseline));

        bool IsBaseline(ContainedSet.Where set) =>
            _job.Problem.Parts().Any(part => set.Inequalities.SequenceEqual(part.Contains[^1].Value.AsInequalities()));
    }
}
