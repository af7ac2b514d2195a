using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Diagnosis;
using RoaCertify.Numerics;
using RoaCertify.Simulation.Digital;

namespace RoaCertify.Simulation;

/// <summary>Puts a failed run into words.</summary>
internal static class Evidence
{
    /// <summary>A confirmed failure as a fact, and any other as a suspicion.</summary>
    public static string Describe(DynamicalSystem system, FailedRun run, ContainedSet? set, Limit? limit, Target? target)
    {
        string parameters = Circumstances(system, run.Drive ?? new([[.. run.Parameters]], 1, []));
        string state = Wording.Assignments(system.States, run.State.Select(Exact));
        if (!run.IsConfirmed)
        {
            return $"A suspect is the state {state}: in one simulation, {parameters}{Story(system, run, limit, target)}. "
                + "That could not be confirmed, so the requirement may still be true.";
        }

        string finding = set is null
            ? $"{parameters}{Breach(system, run, limit!)} at the equilibrium itself"
            : $"the state {state} is in {SafeText.Quote(set.Name)}, but {parameters}{Story(system, run, limit, target)}";
        return $"{char.ToUpperInvariant(finding[0])}{finding[1..]} (numerical evidence, from simulation).";
    }

    // All that is needed to replay the run, with a space at the end; or nothing.
    private static string Circumstances(DynamicalSystem system, Drive drive)
    {
        string[] levels = [.. drive.Levels.Select(level => Values(level, varying: true))];
        string unit = system.Sampling is not null ? "sample" : system.Discrete ? "step" : "time unit";
        string dwell = $"{Exact(drive.Dwell)} {unit}{(drive.Dwell == 1 ? "" : "s")}";
        string signal = levels switch
        {
            [""] => "",
            [string only] => $"{only} throughout",
            _ => $"{string.Join(" then ", levels)} in turn for {dwell} each",
        };
        string samples = drive.Intervals switch
        {
            [] => "",
            [Rational only] => $"samples {Exact(only)} apart",
            _ => $"samples {string.Join(" then ", drive.Intervals.Select(Exact))} apart in turn",
        };
        string[] parts = [.. new[] { Values(drive.Levels[0], varying: false), signal, samples }.Where(part => part != "")];
        bool isPlain = signal + samples == "";
        return parts.Length == 0 ? "" : $"with {string.Join(", and ", parts)}{(isPlain ? "" : ",")} ";

        string Values(Rational[] level, bool varying)
        {
            int[] chosen = [.. Enumerable.Range(0, level.Length).Where(k => system.Parameters[k].Varies == varying)];
            return Wording.Assignments(chosen.Select(k => system.Parameters[k].Name), chosen.Select(k => Exact(level[k])));
        }
    }

    private static string Story(DynamicalSystem system, FailedRun run, Limit? limit, Target? target)
    {
        Outcome outcome = run.Outcome;
        double[] end = End(system, run);
        double noise = 1e-7 * outcome.End.Max(Math.Abs);
        string place = Wording.Assignments(
            system.States,
            end.Select(value => Wording.Number(outcome.Fate == Fate.Settles && Math.Abs(value) < noise ? 0 : value)));
        string time = system.Discrete ? $"step {Wording.Number(outcome.Time)}" : $"t = {Wording.Number(outcome.Time)}";
        string period = Wording.Number(outcome.Period) + (system.Discrete ? " steps" : "");
        int largest = Array.IndexOf(end, end.MaxBy(Math.Abs));
        string outside = target is null ? "" : $"outside {SafeText.Quote(target.Name)}";
        string story = outcome.Fate switch
        {
            Fate.Late => $"its solution is {outside} at {time}, where {place}",
            Fate.Stays when target is not null => $"it is at rest {outside}, so it never gets there",
            Fate.Undecided when target is not null => $"its solution is still at {place} by {time}, and is not closing in",
            Fate.Settles when target is not null && run.IsConfirmed => $"its solution comes to rest at {place}",
            Fate.Undecided => $"its solution is still far away by {time}, at {place}",
            Fate.Escapes when !run.IsConfirmed =>
                $"its solution grows until {system.States[largest]} is {Wording.Number(end[largest], 2)}, at {time}",
            Fate.Settles when !run.IsConfirmed => $"its solution all but stops at {place}",
            Fate.Cycles or Fate.Spins or Fate.Oscillates when !run.IsConfirmed =>
                $"its motion seems to repeat with period {period}",
            Fate.Trapped => Trapped(system, outcome.Barrier, outcome.Time > 0 ? $"from {time} on, near {place}, " : ""),
            Fate.Escapes =>
                $"its solution diverges, with {system.States[largest]} at {Wording.Number(end[largest], 2)} by {time}",
            Fate.Stays => "it is an equilibrium itself, so it never moves",
            Fate.Settles => $"its solution settles at another equilibrium, {place}",
            Fate.Cycles => $"its solution settles on a cycle of period {period}, through {place}",
            Fate.Spins => $"its solution slips for ever, with an angle that turns once in every {period} units of time",
            Fate.Oscillates => $"its solution repeats with period {period} and never settles, as the system has no damping",
            Fate.Repelled => $"the equilibrium is unstable, and by {time} the solution is at {place} and is not closing in",
            Fate.LeavesDomain when outcome.Time == 0 => $"the dynamics are undefined there, as {outcome.Exit!.Guard.Cause}",
            Fate.LeavesDomain =>
                $"at {time} its solution reaches {place}, and cannot go on, as {outcome.Exit!.Guard.Cause}"
                + (system.Discrete ? "" : " just ahead"),
            Fate.BreaksLimit when outcome.Time == 0 => $"{Breach(system, run, limit!)} there",
            _ => $"{Breach(system, run, limit!)} at {time}, where {place}",
        };
        bool endsAstray = outcome.Fate is Fate.Settles or Fate.Cycles or Fate.Trapped;
        return target is not null && endsAstray ? $"{story}, {outside}" : story;
    }

    private static string Trapped(DynamicalSystem system, (int State, double Value) barrier, string when)
    {
        string side = barrier.Value > Flow.EquilibriumOf(system)[barrier.State] ? "above" : "below";
        return "its solution never returns: "
            + $"{when}{system.States[barrier.State]} stays at or {side} about {Wording.Number(barrier.Value)}";
    }

    private static string Breach(DynamicalSystem system, FailedRun run, Limit limit) =>
        $"the limit {SafeText.Quote(limit.Name)} is broken by "
        + Wording.Number(run.Drive is not null
            ? run.Outcome.Breach
            : -CompiledExpression.From(limit.Holds).Evaluate([.. End(system, run), .. run.Parameters.ToDoubles()]));

    private static double[] End(DynamicalSystem system, FailedRun run) =>
        [.. Flow.EquilibriumOf(system).Zip(run.Outcome.End, (centre, deviation) => centre + deviation)];

    // The shortest decimal, if it is the exact value.
    private static string Exact(Rational value)
    {
        string shortest = Wording.Number(value.ToDouble(), 15);
        bool isExact = double.IsFinite(value.ToDouble()) && ExpressionParser.ParseNumber(shortest) == value;
        return isExact ? shortest : ExpressionText.Format(value);
    }
}
