using System.Diagnostics;
using RoaCertify.Search.Models;
using RoaCertify.Search.Proofs;
using RoaCertify.Search.Regions;
using RoaCertify.Search.Schedule;
using RoaCertify.Sos;
using RoaCertify.Specs;

namespace RoaCertify.Search;

/// <summary>What the stages of one search share.</summary>
internal sealed class SearchRun
{
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Action<SearchProgress>? _progress;
    private readonly Ceiling? _ceiling;

    public SearchRun(Problem problem, IApproximator approximator, SearchContext context, CancellationToken cancellation)
    {
        SystemAnalysis analysis = new(problem, approximator) { Restated = context.Restated };
        _progress = context.Progress;
        Runner = new(context.Threads, context.OnProgramme, cancellation);
        BaseForm = new(analysis, analysis.BaseFrame, analysis.LocalStandIns, CallApproximator.LocalDegree);
        Costs = new(BaseForm);
        Hierarchy = new(BaseForm, Costs);
        _ceiling = context.Ceiling;
        WorkBudget = new(problem.Search, Runner);
        Incumbent = new(problem.Search);
    }

    /// <summary>Raised when the incumbent has a new candidate.</summary>
    public event Action? Recorded;

    public SdpRunner Runner { get; }

    /// <summary>The polynomial form of the base frame.</summary>
    public PolynomialForm BaseForm { get; }

    public CostModel Costs { get; }

    public Hierarchy Hierarchy { get; }

    public WorkBudget WorkBudget { get; }

    public Incumbent Incumbent { get; }

    /// <summary>A relaxation that met the requirements for fixed parameters, if that is known.</summary>
    public Relaxation? Enough => _ceiling?.Enough;

    public SearchSettings Settings => BaseForm.Analysis.Problem.Search;

    /// <summary>The highest degree of R that was certified.</summary>
    public int DegreeReached { get; private set; }

    /// <summary>Whether the budget and the ceiling allow a relaxation.</summary>
    /// <param name="relaxation">The one to start.</param>
    /// <param name="requirementsMet">Whether the region only grows beyond them.</param>
    /// <param name="correction">How much more the last steps cost than was estimated.</param>
    public bool CanStart(Relaxation relaxation, bool requirementsMet, double correction = 1)
    {
        double cost = Costs.StepCost(relaxation);
        bool isUnderCeiling = requirementsMet || _ceiling is null || correction * cost <= _ceiling.Seconds
            || (Enough is not null && cost <= _ceiling.Factor * Costs.StepCost(Enough));
        return isUnderCeiling && WorkBudget.CanStart(correction * cost, requirementsMet);
    }

    /// <summary>Keeps a measured candidate, in case the search is stopped.</summary>
    public void Keep(Candidate candidate)
    {
        Incumbent.Add(candidate, Hierarchy.IsWanted(candidate.Relaxation) || candidate.Region.Fixed is not null);
        Recorded?.Invoke();
    }

    /// <summary>Keeps a measured candidate and reports it.</summary>
    public void Record(Candidate candidate)
    {
        Keep(candidate);
        DegreeReached = Math.Max(DegreeReached, candidate.Relaxation.RegionDegree);
        double? fraction = candidate.Scales.Count > 0 ? candidate.Scale : null;
        int degree = candidate.Relaxation.RegionDegree;
        _progress?.Invoke(new(degree, WorkBudget.Iterations, fraction, candidate.Region.Volume, _clock.Elapsed));
    }
}
