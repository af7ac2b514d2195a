using RoaCertify.Specs;
using static System.FormattableString;

namespace RoaCertify.Search;

/// <summary>Tells the user what ended a search, and what to try.</summary>
internal static class Advice
{
    public static string For(StopReason stop, SearchRun run, bool met)
    {
        SearchSettings settings = run.Settings;
        string cause = stop switch
        {
            StopReason.GoalMet => "The search stopped once the requirements were proved.",
            StopReason.Converged when settings.Pieces is not null || settings.Lyapunov is not null => "No higher level of the given shape could be proved.",
            StopReason.Converged => Invariant($"The region stopped growing at degree {run.DegreeReached}."),
            StopReason.Unbounded => "The region was still growing far beyond the problem's own scale, so the true region may be unbounded.",
            StopReason.Budget when run.Allowance.Iterations >= settings.MaxIterations => Invariant($"The search used its {settings.MaxIterations} iterations."),
            StopReason.Budget => Invariant($"The search used its allowance of work at degree {run.DegreeReached}."),
            StopReason.TimeLimit =>
                Invariant($"The time limit of {settings.TimeLimit?.TotalSeconds} s ended the search, so another run or machine may get a different result."),
            StopReason.Cancelled => "The search was cancelled.",
            StopReason.NumericalFailure => "A numerical failure ended the search.",
            _ => "No region could be proved, not even a small one.",
        };
        string rational = settings.RationalLyapunov
            ? " The rational Lyapunov function was required throughout, and may be what could not be had; try without rational_lyapunov."
            : "";
        return met ? cause : cause + Remedy(stop, run) + (stop is StopReason.Cancelled or StopReason.TimeLimit ? "" : rational);
    }

    public static string TooLarge(Rung rung, SearchRun run)
    {
        (double rows, double copies) = run.Ladder.Size(rung);
        string lower = rung.RegionDegree > 2 || rung.LyapunovDegree > 2
            ? "Lower region_degree and lyapunov_degree, or leave them out."
            : "Use fewer states, parameters or functions, or dynamics of lower degree.";
        return Invariant($"The problem is too large: with {run.Home.States} states at degree {Math.Max(rung.RegionDegree, rung.LyapunovDegree)}, a programme has about ")
            + Invariant($"{rows * copies:N0} equations, and needs about {run.Ladder.Memory(rung) / 1e9:N1} GB and {run.Ladder.StepCost(rung) / 60:N0} minutes a step. {lower}");
    }

    private static string Remedy(StopReason stop, SearchRun run) => (stop, run.Settings) switch
    {
        (StopReason.Cancelled, _) => "",
        (StopReason.TimeLimit, _) => " Raise search.time_limit.",
        (StopReason.Budget, SearchSettings settings) when run.Allowance.Iterations >= settings.MaxIterations => " Raise search.max_iterations.",
        (StopReason.Budget, _) => " A long search.time_limit allows more work and higher degrees; or require less.",
        (_, { Pieces: not null } or { Lyapunov: not null } or { Initial: not null }) => " Try another shape, or leave the shape to the search.",
        (_, { RegionDegree: not null } or { LyapunovDegree: not null } or { Method: not SearchMethod.Auto }) =>
            " Leave the method and the degrees to the search, or raise the degrees.",
        (StopReason.NoRegion, _) => " Check that the equilibrium is asymptotically stable for every value of the parameters, and that each limit holds strictly there.",
        _ => " The requirement may lie too near the edge of the true region: require a little less, or improve the controller.",
    };
}
