using System.Numerics;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Obligations;
using RoaCertify.Numerics;
using RoaCertify.Sdp;
using RoaCertify.Search.Models;
using RoaCertify.Search.Proofs;
using RoaCertify.Search.Regions;
using RoaCertify.Simulation;
using RoaCertify.Specs;
using static System.FormattableString;

namespace RoaCertify.Search;

/// <summary>
/// Tells the user what ended a search, and what to try. It names a cause only if the run has shown it.
/// </summary>
internal static class Advice
{
    // Double precision cannot hold a margin between time scales further apart than this.
    private const double Stiffest = 1e7;

    // An error in a function's slope that is worth telling of.
    private const double CoarseSlope = 0.1;

    private const string NoCause = " The search is local, so this does not show that the requirement is false.";

    public static string For(StopReason stop, SearchRun run, ProvedRegion? best)
    {
        string cause = Cause(stop, run) + LowerDegrees(run, best);
        if (best?.Fractions.All(fraction => fraction >= 1) == true)
        {
            return cause;
        }

        bool blamesRational = run.Settings.RationalLyapunov && stop is not (StopReason.Cancelled or StopReason.TimeLimit);
        string rational = blamesRational
            ? " The rational Lyapunov function was required throughout; try without rational_lyapunov."
            : "";
        return cause + Remedy(stop, run, best) + rational;
    }

    /// <summary>
    /// For a search that was cancelled, or ran out of time, before it had the system in polynomial form.
    /// </summary>
    public static string ForEarlyEnd(StopReason stop, SearchSettings settings) =>
        Interruption(stop, settings) + (stop == StopReason.TimeLimit ? " Raise search.time_limit." : "");

    public static string TooLarge(Relaxation relaxation, SearchRun run)
    {
        (double rows, double copies) = run.Costs.Size(relaxation);
        int degree = Math.Max(relaxation.RegionDegree, relaxation.LyapunovDegree);
        double gigabytes = SdpSolver.BytesPerPair * run.Costs.PairsOfRows(relaxation) / 1e9;
        double minutes = run.Costs.StepCost(relaxation) / 60;
        string remedy = degree > 2
            ? "Lower region_degree and lyapunov_degree, or leave them out."
            : CostliestFormula(run.BaseForm.Analysis.System);
        return Invariant($"The problem is too large: with {run.BaseForm.States} states at degree {degree}, ")
            + Invariant($"a programme has about {rows * copies:N0} equations, ")
            + Invariant($"and needs about {gigabytes:N1} GB and {minutes:N0} minutes a step. {remedy}");
    }

    private static string Cause(StopReason stop, SearchRun run) => stop switch
    {
        StopReason.NoRegion when run.DegreeReached > 0 => "No region survived exact checking.",
        StopReason.GoalMet => "The search stopped once the requirements were proved.",
        StopReason.Converged when run.Settings.Pieces is not null || run.Settings.Lyapunov is not null =>
            "No higher level of the given shape could be proved.",
        StopReason.Converged => Invariant($"The region stopped growing at degree {run.DegreeReached}."),
        StopReason.Unbounded => "The result was still growing far beyond the problem's own scale, so it may have no bound.",
        StopReason.Budget when run.WorkBudget.Iterations >= run.Settings.MaxIterations =>
            Invariant($"The search reached its limit of iterations, {run.Settings.MaxIterations}."),
        StopReason.Budget => Invariant($"The search used its allowance of work at degree {run.DegreeReached}."),
        StopReason.TimeLimit or StopReason.Cancelled => Interruption(stop, run.Settings),
        StopReason.TooLarge => "The search ended at a programme that is too large for memory.",
        StopReason.NumericalFailure => "A numerical failure ended the search.",
        _ => "The search found nowhere to start.",
    };

    private static string Interruption(StopReason stop, SearchSettings settings) => stop == StopReason.Cancelled
        ? "The search was cancelled."
        : Invariant($"The time limit of {settings.TimeLimit?.TotalSeconds:0.###} s ended the search, ")
            + "so another run or machine may get a different result.";

    private static string LowerDegrees(SearchRun run, ProvedRegion? best) =>
        best?.Candidate is { Region.Fixed: null, Relaxation: Relaxation relaxation } && !run.Hierarchy.IsWanted(relaxation)
            ? Invariant($" The proof has a region of degree {relaxation.RegionDegree}")
                + Invariant($" and a Lyapunov function of degree {relaxation.LyapunovDegree},")
                + " as the search did not reach the degrees that the spec asks for."
            : "";

    private static string Remedy(StopReason stop, SearchRun run, ProvedRegion? best) => (stop, run.Settings) switch
    {
        (StopReason.Cancelled, _) => "",
        (StopReason.TimeLimit, _) => " Raise search.time_limit.",
        (StopReason.Budget, SearchSettings settings) when run.WorkBudget.Iterations >= settings.MaxIterations =>
            " Raise search.max_iterations.",
        _ when best is not null && TouchedLimit(best.Candidate) is string limit =>
            $" The region reaches the limit {SafeText.Quote(limit)}, "
                + "which must leave room for the required states and for the solutions from them.",
        (StopReason.NoRegion, { Lyapunov: not null }) when run.DegreeReached == 0 =>
            " The given 'lyapunov' must be positive and strictly decrease near the equilibrium,"
                + " and have a bounded level set. That was shown at no level. Try another, or leave it out.",
        (StopReason.NoRegion, { Pieces: not null } or { Initial: not null }) when run.DegreeReached == 0 =>
            " At no level was the given shape shown to be bounded with the flow pointing strictly inward"
                + " on all of its edge. Try another, or leave it out.",
        (StopReason.TooLarge, _) => " " + CostliestFormula(run.BaseForm.Analysis.System),
        (StopReason.Budget, _) => " A long search.time_limit allows more work and higher degrees; or require less.",
        (_, { Pieces: not null } or { Lyapunov: not null } or { Initial: not null }) =>
            " Try another shape, or leave the shape to the search.",
        (_, { RegionDegree: not null } or { LyapunovDegree: not null } or { Method: not SearchMethod.Auto }) =>
            " Leave the method and the degrees to the search, or raise the degrees.",
        (StopReason.NoRegion, _) when run.DegreeReached == 0 => WhyNoStart(run.BaseForm),
        _ => CoarseFunction(best) + NoCause,
    };

    // A limit that has less than a hundredth of its value at the equilibrium left, somewhere on the boundary.
    private static string? TouchedLimit(Candidate candidate)
    {
        Problem problem = candidate.Form.Analysis.Problem;
        double[][] parameters = SetSampler.TypicalParameters(problem.System);
        return problem.Within.Select(limit => limit.Value).FirstOrDefault(IsTouched)?.Name;

        bool IsTouched(Limit limit)
        {
            CompiledExpression holds = CompiledExpression.From(limit.Holds);
            double least = candidate.Region.Probe!.AllPoints.Min(point => Room(holds, point));
            return least > 0 && least < Room(holds, new double[candidate.Form.States]) / 100;
        }

        double Room(CompiledExpression holds, double[] point) =>
            parameters.Min(values => holds.Evaluate([.. candidate.Form.Frame.ToUser(point), .. values]));
    }

    private static string CoarseFunction(ProvedRegion? best)
    {
        Approximation? coarsest = best?.Proof.Witness.Approximations
            .Where(each => each.Order <= 1)
            .MaxBy(each => each.Remainder);
        if (coarsest is null || coarsest.Remainder.ToDouble() < CoarseSlope)
        {
            return "";
        }

        string call = best!.Candidate.Form.Analysis.System.Notation().Format(coarsest.Term);
        double error = coarsest.Remainder.ToDouble();
        return Invariant($" Over that region, the slope of {SafeText.Quote(call)} was followed only to within {error:G2}.");
    }

    private static string WhyNoStart(PolynomialForm baseForm)
    {
        SystemAnalysis analysis = baseForm.Analysis;
        if (!analysis.Converges)
        {
            return analysis.Settling is null
                ? " No invariant set was found about the equilibrium, in the target or in any larger copy of it."
                : " A set in the target is invariant, but no region about it was shown to be drawn in.";
        }

        if (analysis.System.Jump is not null)
        {
            return " No Lyapunov function was found that falls both between the samples and at them.";
        }

        Complex[] modes = [.. analysis.Jacobian.Evd().EigenValues];
        double fastest = modes.Max(value => (analysis.System.Discrete ? value - 1 : value).Magnitude);
        double slowest = modes.Min(value => analysis.System.Discrete ? 1 - value.Magnitude : -value.Real);
        if (analysis.LocalModel.SideConditions.FirstOrDefault(HasNoRoom)?.Limit is int limit)
        {
            string name = analysis.Problem.Within[limit].Value.Name;
            return $" The limit {SafeText.Quote(name)} leaves no room at the equilibrium.";
        }

        if (analysis.LocalModel.Cases.Any(branch => branch.Guards.Any(guard => guard.Value[Monomial.One].IsZero)))
        {
            return " A kink lies at the equilibrium, and no one smooth Lyapunov function was found for all of its sides.";
        }

        if (analysis.Centre is not null || slowest <= 0)
        {
            return " The linearisation does not decay in every direction,"
                + " and the higher terms were not shown to make up for it.";
        }

        if (fastest > Stiffest * slowest)
        {
            return Invariant($" The fastest mode is {fastest / slowest:G2} times as fast as the slowest decay, ")
                + "which is beyond double precision. Replace the fastest states by their steady values.";
        }

        return baseForm.Parameters.Any()
            ? " The linearisation is stable in the middle of the ranges, but no region was found that is invariant for"
                + " all their values at once."
            : " The linearisation is stable, so a small region exists.";

        static bool HasNoRoom(SideCondition<Polynomial> side) => side.Limit is not null
            && side.Target[Monomial.One].Sign <= 0
            && side.Guards.All(guard => guard.Value[Monomial.One].Sign >= 0);
    }

    // Each call and kink multiplies the copies of an identity, so they count before a polynomial's degree.
    private static string CostliestFormula(DynamicalSystem system)
    {
        (int state, Expression formula) = system.Dynamics.Index()
            .MaxBy(each => (Bends(each.Item), each.Item.ToPolynomial()?.Degree ?? 0));
        string cost = formula.ToPolynomial() is Polynomial polynomial
            ? Invariant($"has degree {polynomial.Degree}")
            : Invariant($"has {Bends(formula)} different functions, kinks and divisions");
        return $"The costliest formula is that of {SafeText.Quote(system.States[state])}, which {cost}. "
            + "Simplify it, or use fewer states or parameters.";

        static int Bends(Expression formula) => formula.Nodes().Distinct().Count(node => node switch
        {
            Expression.Binary { Operator: BinaryOperator.Divide } quotient => quotient.Right.NamesVariable(),
            Expression.Binary { Operator: BinaryOperator.Min or BinaryOperator.Max } => node.NamesVariable(),
            Expression.Call or Expression.Saturation or Expression.Conditional => node.NamesVariable(),
            _ => false,
        });
    }
}
