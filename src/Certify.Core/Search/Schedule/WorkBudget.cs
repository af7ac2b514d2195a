using RoaCertify.Sos;
using RoaCertify.Specs;

namespace RoaCertify.Search.Schedule;

/// <summary>
/// How much work a search may do. Work is counted in the runner's nominal seconds and never by the clock,
/// so that a search takes the same course on every run.
/// </summary>
internal sealed class WorkBudget(SearchSettings settings, SdpRunner runner)
{
    // Enlarging a region that already meets its requirements is worth less than meeting them.
    private const double ForGrowth = 16;
    private const double ForRequirements = 700;
    private const double ForStartingADegree = 200;

    // A degree is worth starting if this many of its steps fit.
    private const double StepsOfARelaxation = 12;

    public int Iterations { get; private set; }

    public void CountIteration() => Iterations++;

    public bool IsSpent(bool requirementsMet) =>
        Iterations >= (settings.MaxIterations ?? int.MaxValue)
        || runner.Work >= Extended(requirementsMet ? ForGrowth : ForRequirements);

    public bool CanStart(double stepCost, bool requirementsMet) =>
        runner.Work + (StepsOfARelaxation * stepCost) <= Extended(requirementsMet ? ForGrowth : ForStartingADegree);

    // A time limit says how long the user will wait.
    private double Extended(double allowance) => Math.Max(allowance, settings.TimeLimit?.TotalSeconds ?? 0);
}
