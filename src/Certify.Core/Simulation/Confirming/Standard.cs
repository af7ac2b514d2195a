using RoaCertify.Checker;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Extensions;

namespace RoaCertify.Simulation.Confirming;

/// <summary>
/// The one standard for calling a requirement refuted (docs/refutation.md).
/// <list type="number">
/// <item>The start and the parameters are in their sets as the user wrote them. No other <see cref="Start"/> exists.</item>
/// <item>
/// The failure is shown again without the run that suggested it: by exact or interval arithmetic from the start itself,
/// or else by every replay. A replay uses another integrator, and is pushed after each step by more than the step's
/// error.
/// </item>
/// <item>What a run of finite length says of all later time is backed by an argument that suits the failure.</item>
/// </list>
/// </summary>
internal sealed class Standard(Simulator simulator, IReadOnlyList<Limit> limits, Start start)
{
    // For each exact argument: about a tenth of a second.
    private const long Steps = 500_000;

    private readonly Flow _flow = simulator.Flow;

    private DynamicalSystem System => _flow.System;

    /// <summary>The failure that meets the standard, given what a careful run from the start saw; or null.</summary>
    public Outcome? Confirm(Outcome seen) =>
        seen.Fate == Fate.Converges ? null
        : seen.Fails && (seen.Time == 0 ? Exactly(() => FailsAtOnce(seen)) : FailsAgain(seen)) ? seen
        : Trapped(start.Variables, new(Fate.Trapped, 0, start.Deviation)) ?? TrappedLater(seen);

    private bool FailsAtOnce(Outcome seen) => seen.Fate switch
    {
        Fate.BreaksLimit => limits[seen.Limit].Holds.Enclose(start.Variables)?.Sign < 0,
        Fate.LeavesDomain => DomainEdge.IsBroken(seen.Exit!.Guard, start.Variables),
        Fate.Stays => ExactFacts.IsAnotherEquilibrium(System, start.Variables),
        _ => false,
    };

    private bool FailsAgain(Outcome seen) => seen.Fate switch
    {
        Fate.BreaksLimit or Fate.Cycles => InEveryReplay(again => again.Fate == seen.Fate),
        Fate.Escapes => Effort.Replays.All(effort => new Escape(simulator, effort).GoesOnFrom(start.Deviation)),
        Fate.Settles => Exactly(() => RestPoint.Near(simulator, start, seen.End)) is { } rest
            && InEveryReplay(again => rest.IsNear(again.End)),
        Fate.Spins => InEveryReplay(again =>
            again.Fate == Fate.Spins && Exactly(() => ExactFacts.IsPeriodic(System, start, again.Turns))),
        Fate.Oscillates => Exactly(() => ExactFacts.KeepsVolume(simulator, start, seen.Peak)),
        Fate.Repelled => Exactly(() => ExactFacts.IsUnstable(System, start))
            && InEveryReplay(again => again.Fate != Fate.Converges),
        Fate.LeavesDomain => InEveryReplay(again =>
            again.Exit is { } exit && Exactly(() => DomainEdge.IsCrossed(simulator, exit))),
        _ => false,
    };

    private Outcome? TrappedLater(Outcome seen) =>
        TrappedAtEnd(seen) is { } trapped && InEveryReplay(again => TrappedAtEnd(again) is not null) ? trapped : null;

    private Outcome? TrappedAtEnd(Outcome run) =>
        run.Fate is Fate.Converges or Fate.LeavesDomain || run.Time == 0 || !run.End.All(double.IsFinite)
            ? null
            : Trapped([.. _flow.ExactVariables(run.End)[.._flow.Size], .. start.ParameterValues], run);

    private Outcome? Trapped(Interval[] variables, Outcome run) =>
        Exactly(() => new Trap(System, simulator.Scales).Around(variables)) is { } barrier
            ? run with { Fate = Fate.Trapped, Barrier = barrier }
            : null;

    private bool InEveryReplay(Func<Outcome, bool> fails) =>
        Effort.Replays.All(effort => fails(simulator.Run(start.Deviation, _flow.Parameters, effort)));

    private T? Exactly<T>(Func<T> argument) => Exactly(_flow, argument);

    /// <summary>The result of an exact argument, at the flow's cost. One that is too costly shows nothing.</summary>
    public static T? Exactly<T>(Flow flow, Func<T> argument)
    {
        try
        {
            using Budget budget = new(Steps, flow.Cancellation);
            flow.Work += 4 * Steps;
            return argument();
        }
        catch (Exception fault)
            when (fault is LimitException or ArithmeticException or MathNet.Numerics.NonConvergenceException)
        {
            return default;
        }
    }
}
