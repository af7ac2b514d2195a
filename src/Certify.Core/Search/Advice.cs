using System.Numerics;
using RoaCertify.Numerics;
using RoaCertify.Specs;
using static System.FormattableString;

namespace RoaCertify.Search;

/// <summary>Tells the user what ended a search, and what to try.</summary>
internal static class Advice
{
    private const double Stiffest = 1e7;

    public static string For(StopReason stop, SearchRun run, ProvedRegion? best)
    {
        bool met = best?.Fractions.All(fraction => fraction >= 1) == true;
        SearchSettings settings = run.Settings;
        string cause = stop switch
        {
            StopReason.NoRegion when run.DegreeReached > 0 => "No region survived exact checking.",
            StopReason.GoalMet => "The search stopped once the requirements were proved.",
            StopReason.Converged when settings.Pieces is not null || settings.Lyapunov is not null => "No higher level of the given shape could be proved.",
            StopReason.Converged => Invariant($"The region stopped growing at degree {run.DegreeReached}."),
            StopReason.Unbounded => "The result was still growing far beyond the problem's own scale, so it may have no bound.",
            StopReason.Budget when run.Allowance.Iterations >= settings.MaxIterations => Invariant($"The search reached its limit of iterations, {settings.MaxIterations}."),
            StopReason.Budget => Invariant($"The search used its allowance of work at degree {run.DegreeReached}."),
            StopReason.TimeLimit =>
                Invariant($"The time limit of {settings.TimeLimit?.TotalSeconds:0.###} s ended the search, so another run or machine may get a different result."),
            StopReason.Cancelled => "The search was cancelled.",
            StopReason.NumericalFailure => "A numerical failure ended the search.",
            _ => "The search found nowhere to start.",
        };
        if (best?.Candidate is { Sketch.Fixed: null, Rung: Rung rung } && !run.Ladder.IsWanted(rung))
        {
            cause += Invariant($" The proof has a region of degree {rung.RegionDegree} and a Lyapunov function of degree {rung.LyapunovDegree},")
                + " as the search did not reach the degrees that the spec asks for.";
        }

        string rational = settings.RationalLyapunov
            ? " The rational Lyapunov function was required throughout, and may be what could not be had; try without rational_lyapunov."
            : "";
        return met ? cause : cause + Remedy(stop, run, best) + (stop is StopReason.Cancelled or StopReason.TimeLimit ? "" : rational);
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

    private static string Remedy(StopReason stop, SearchRun run, ProvedRegion? best) => (stop, run.Settings) switch
    {
        (StopReason.Cancelled, _) => "",
        (StopReason.TimeLimit, _) => " Raise search.time_limit.",
        (StopReason.Budget, SearchSettings settings) when run.Allowance.Iterations >= settings.MaxIterations => " Raise search.max_iterations.",
        _ when best is not null && TouchedLimit(best.Candidate) is string limit =>
            $" The region reaches the limit {SafeText.Quote(limit)}, which must leave room for the required states and for the solutions from them.",
        (StopReason.NoRegion, { Lyapunov: not null }) when run.DegreeReached == 0 =>
            " The given 'lyapunov' must be positive and strictly decrease near the equilibrium, and have a bounded level set. Try another, or leave it out.",
        (StopReason.NoRegion, { Pieces: not null } or { Initial: not null }) when run.DegreeReached == 0 =>
            " At no level is the given shape bounded with the flow pointing strictly inward on all of its edge. Try another, or leave it out.",
        (StopReason.Budget, _) => " A long search.time_limit allows more work and higher degrees; or require less.",
        (_, { Pieces: not null } or { Lyapunov: not null } or { Initial: not null }) => " Try another shape, or leave the shape to the search.",
        (_, { RegionDegree: not null } or { LyapunovDegree: not null } or { Method: not SearchMethod.Auto }) =>
            " Leave the method and the degrees to the search, or raise the degrees.",
        (StopReason.NoRegion, _) => WhyNoRegion(run),
        _ when run.Home.Plant.Approximator.HasTerms =>
            " The requirement may lie too near the edge of the true region, or a function may bend too sharply over it for a polynomial to follow.",
        _ => " The requirement may lie too near the edge of the true region: require a little less, or improve the controller.",
    };

    // A limit that has less than a hundredth of its value at the equilibrium left, somewhere on the boundary.
    private static string? TouchedLimit(Candidate candidate)
    {
        Problem problem = candidate.Space.Plant.Problem;
        double[][] parameters = ParameterSamples.Of(problem.System);
        return problem.Within.Select(limit => limit.Value).FirstOrDefault(limit =>
        {
            CompiledExpression holds = CompiledExpression.From(limit.Holds);
            double At(double[] point) => parameters.Min(values => holds.Evaluate([.. candidate.Space.Frame.ToUser(point), .. values]));
            return candidate.Sketch.Shape.Crossings.Min(crossing => At(crossing.Point)) is double least && least > 0 && least < At(new double[candidate.Space.States]) / 100;
        })?.Name;
    }

    private static string WhyNoRegion(SearchRun run)
    {
        Plant plant = run.Home.Plant;
        Complex[] modes = [.. plant.Jacobian.Evd().EigenValues];
        double fastest = modes.Max(value => (plant.System.Discrete ? value - 1 : value).Magnitude);
        double slowest = modes.Min(value => plant.System.Discrete ? 1 - value.Magnitude : -value.Real);
        return run.DegreeReached > 0 ? " Those found in floating point had too little margin; a lower region_degree may help."
            : plant.Centre is not null || slowest <= 0 ? " Check that the equilibrium is asymptotically stable."
            : fastest > Stiffest * slowest
                ? Invariant($" The fastest mode is {fastest / slowest:G2} times as fast as the slowest decay, which is beyond double precision.")
                    + " Replace the fastest states by their steady values."
            : plant.System.Parameters.Count > 0
                ? " One region must be invariant for all values of the parameters at once, and a lightly damped loop with a wide range of frequencies has none,"
                    + " even if each value is stable. Narrow the ranges, or split them over several specs."
            : " The linearisation is stable, so check that each limit holds strictly at the equilibrium, and that no kink or pole lies at it.";
    }
}
