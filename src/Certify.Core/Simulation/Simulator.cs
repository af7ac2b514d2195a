using System.Runtime.CompilerServices;
using RoaCertify.Numerics;

namespace RoaCertify.Simulation;

/// <summary>
/// Follows solutions until their fate is clear. A failure needs positive evidence: a run that merely ends is undecided.
/// </summary>
internal sealed class Simulator : ISimulator
{
    // A solution has converged once every state is within this share of its scale.
    private const double Home = 1e-3;
    private const int StepsPerCheck = 16;

    private readonly IReadOnlyList<CompiledExpression> _limits;
    private readonly CompiledExpression[] _angles;
    private readonly Domain _domain;
    private readonly Linearisation _linearisation;

    /// <param name="flow">The system.</param>
    /// <param name="extents">
    /// How far the states of interest are from the equilibrium, in each coordinate; 0 if unknown.
    /// </param>
    /// <param name="limits">Formulas that must stay ≥ 0.</param>
    public Simulator(Flow flow, IReadOnlyList<double> extents, IReadOnlyList<CompiledExpression> limits)
    {
        (Flow, Scales, _limits) = (flow, flow.Scales(extents), limits);
        (_domain, _linearisation, _angles) = (new(flow, Scales), new(flow, Scales), CycleWatch.Angles(flow));
    }

    public Flow Flow { get; }

    public double[] Scales { get; }

    int ISimulator.Knobs => 0;

    double[] ISimulator.RandomKnobs(Random random, int trial) => [];

    Outcome ISimulator.Run(double[] start, double[] parameters, double[] knobs, Effort effort) =>
        Run(start, parameters, effort);

    /// <summary>Follows the solution from a deviation. The observer is shown it after each step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Outcome Run(double[] start, ReadOnlySpan<double> parameters, Effort effort, Action<Integrator>? observer = null)
    {
        parameters.CopyTo(Flow.Parameters);
        long deadline = Flow.Work + effort.Work;
        Integrator solution = new(Flow, Scales, effort.Tolerance, start, effort.Push);
        LimitWatch limits = new(Flow, _limits);
        Envelope envelope = new(Math.Max(1, Size(start)));
        double[] turns = CycleWatch.Turns(Flow, Scales, _angles);
        double[] checkpoint = [.. start];
        CycleWatch? cycle = null;
        DomainExit? exit = _domain.Start(start);
        Fate? fate = exit is not null ? Fate.LeavesDomain : !IsHome(start) && IsAtRest(start) ? Fate.Stays : null;
        limits.Watch(solution);
        for (int steps = 1; fate is null && !limits.Broken; steps++)
        {
            if (IsHome(solution.State))
            {
                fate = Fate.Converges;
                break;
            }

            if (Flow.Work > deadline || !solution.Advance())
            {
                bool repelled = !envelope.Shrinking
                    && effort.Tolerance <= Effort.Careful.Tolerance
                    && _linearisation.IsUnstable(solution.Time);
                bool overflows = Flow.Discrete && solution.Rate.Any(double.IsInfinity);
                fate = envelope.RunsAway || overflows ? Fate.Escapes : repelled ? Fate.Repelled : Fate.Undecided;
                break;
            }

            observer?.Invoke(solution);
            limits.Watch(solution);
            envelope.Add(Size(solution.State), solution.Step);
            if ((exit = _domain.Check(solution)) is not null)
            {
                fate = Fate.LeavesDomain;
            }
            else if (envelope.Growth > effort.Horizon || envelope.BlowsUp)
            {
                fate = Fate.Escapes;
            }
            else if (cycle is not null && cycle.Gap(solution) < 100 * effort.Tolerance * cycle.Swing && cycle.Swing > 1e-2)
            {
                fate = Classify(cycle, turns, effort);
            }
            else if (steps % StepsPerCheck == 0)
            {
                bool settles = HasStopped(solution.State, checkpoint, effort)
                    && _linearisation.IsAtStableEquilibrium(solution.State);
                fate = settles ? Fate.Settles : null;
                solution.State.CopyTo(checkpoint, 0);

                // Marks at doubling intervals find a cycle of any length, after any transient (Brent's method).
                cycle = int.IsPow2(steps) ? new(Flow, Scales, turns, solution) : cycle;
            }
        }

        // The worst of a breach says more than its beginning.
        for (double before = 0;
            limits.Broken && limits.Time > 0 && limits.Slack < before && limits.Slack > -1
                && Flow.Work < deadline && solution.Advance();)
        {
            before = limits.Slack;
            observer?.Invoke(solution);
            limits.Watch(solution);
        }

        Outcome outcome = limits.Broken
            ? new(Fate.BreaksLimit, limits.Time, limits.State)
            : new(fate!.Value, solution.Time, [.. solution.State]);
        return outcome with
        {
            Detour = envelope.Detour,
            Peak = envelope.Record,
            Shrinking = envelope.Shrinking,
            Slack = limits.Slack,
            Limit = limits.Limit,
            Period = cycle?.Period ?? 0,
            Turns = cycle?.Turned ?? [],
            Exit = exit,
        };
    }

    /// <summary>The length of a deviation, in units of the scales.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Size(double[] state)
    {
        double sum = 0;
        for (int i = 0; i < state.Length; i++)
        {
            sum += state[i] / Scales[i] * (state[i] / Scales[i]);
        }

        return Math.Sqrt(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsHome(double[] state)
    {
        for (int i = 0; i < state.Length; i++)
        {
            if (!(Math.Abs(state[i]) <= (Home * Scales[i]) + Flow.Blur[i]))
            {
                return false;
            }
        }

        return true;
    }

    // So near an equilibrium that rounding would decide where the solution goes.
    private bool IsAtRest(double[] state)
    {
        (double[] motion, double[] error) = Flow.Motion(state);
        return motion.Select((value, i) => double.IsFinite(value) && Math.Abs(value) <= 1e4 * error[i]).All(still => still);
    }

    private bool HasStopped(double[] state, double[] checkpoint, Effort effort)
    {
        for (int i = 0; i < state.Length; i++)
        {
            double allowed = Math.Max(1e-5, 10 * effort.Tolerance) * (Math.Abs(state[i]) + (Home * Scales[i]));
            if (Math.Abs(state[i] - checkpoint[i]) > allowed)
            {
                return false;
            }
        }

        return true;
    }

    // An orbit that seems closed may be a very slow spiral. It is a cycle only if it draws in its neighbours on both sides.
    private Fate Classify(CycleWatch cycle, double[] turns, Effort effort)
    {
        Fate fate = cycle.Turned.Any(turn => turn > 0) ? Fate.Spins : Fate.Cycles;
        return _linearisation.SeemsToKeepVolume() ? Fate.Oscillates : Returns(0.98) && Returns(1.02) ? fate : Fate.Undecided;

        bool Returns(double factor)
        {
            CycleWatch watch = new(Flow, Scales, turns, new Integrator(Flow, Scales, effort.Tolerance, cycle.Mark));
            double[] start = [.. cycle.Mark.Select((value, i) =>
                turns[i] > 0 ? value + ((factor - 1) * Math.IEEERemainder(value, turns[i])) : factor * value)];
            Integrator neighbour = new(Flow, Scales, effort.Tolerance, start);
            for (long deadline = Flow.Work + (effort.Work / 2); Flow.Work < deadline && neighbour.Advance();)
            {
                if (watch.Gap(neighbour) < Math.Min(1e-3, 1e3 * effort.Tolerance))
                {
                    return true;
                }
            }

            return false;
        }
    }
}
