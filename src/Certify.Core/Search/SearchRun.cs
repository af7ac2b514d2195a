using System.Diagnostics;
using RoaCertify.Sos;
using RoaCertify.Specs;

namespace RoaCertify.Search;

/// <summary>What the stages of one search share.</summary>
internal sealed class SearchRun
{
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Action<SearchProgress>? _progress;

    public SearchRun(Problem problem, SearchContext context, CancellationToken cancellation)
    {
        Plant plant = new(problem);
        _progress = context.Progress;
        Runner = new(context.Threads, context.OnProgramme, cancellation);
        Home = new(plant, plant.BaseFrame, plant.LocalApproximations, Approximator.LocalDegree);
        Ladder = new(Home);
        Allowance = new(problem.Search, Runner);
        Leaderboard = new(problem.Search);
    }

    /// <summary>Raised when the leaderboard has a new candidate.</summary>
    public event Action? Recorded;

    public SdpRunner Runner { get; }

    /// <summary>The workspace of the base frame.</summary>
    public Workspace Home { get; }

    public Ladder Ladder { get; }

    public Allowance Allowance { get; }

    public Leaderboard Leaderboard { get; }

    public SearchSettings Settings => Home.Plant.Problem.Search;

    /// <summary>The highest degree of R that was certified.</summary>
    public int DegreeReached { get; private set; }

    /// <summary>Keeps a measured candidate and reports it.</summary>
    public void Record(Candidate candidate)
    {
        Leaderboard.Add(candidate, Ladder.IsWanted(candidate.Rung) || candidate.Sketch.Fixed is not null);
        Recorded?.Invoke();
        DegreeReached = Math.Max(DegreeReached, candidate.Rung.RegionDegree);
        _progress?.Invoke(new(candidate.Rung.RegionDegree, Allowance.Iterations, candidate.Scales.Count > 0 ? candidate.Scale : null, candidate.Sketch.Volume, _clock.Elapsed));
    }
}
