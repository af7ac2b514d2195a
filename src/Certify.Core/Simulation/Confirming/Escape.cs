using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;

namespace RoaCertify.Simulation.Confirming;

/// <summary>
/// Tells an escape from a huge transient, in one replay. Size alone cannot: x′ = −x + xy, y′ = −εy passes any bound and
/// returns. Growth that outruns time itself is an escape. Any slower growth must go on once the states that do not
/// share in it have come to rest.
/// </summary>
/// <param name="simulator">It measures sizes.</param>
/// <param name="effort">The replay.</param>
/// <param name="flow">The flow that is followed, if it is not the simulator's.</param>
internal class Escape(Simulator simulator, Effort effort, Flow? flow = null)
{
    private const double Forever = 1e60;

    // With steps this much shorter than the time, the rates are about to overflow, and further steps would only creep.
    private const double Instant = 1e-180;

    private readonly Flow _flow = flow ?? simulator.Flow;

    public bool GoesOnFrom(double[] start)
    {
        Leg leg = Follow(start, effort.Horizon);
        if (_flow.Discrete ? SquaresOnAndOn(leg) : BlowsUp(leg))
        {
            return Matters(leg.Path);
        }

        // Halfway, on a logarithmic scale, there is room left to grow.
        double halfway = Math.Sqrt(Math.Max(1, simulator.Size(start))) * Math.Sqrt(leg.Path.Max(simulator.Size));
        int middle = leg.Path.FindIndex(state => simulator.Size(state) >= halfway);
        if (!leg.RunsAway || middle < 0 || middle == leg.Path.Count - 1)
        {
            return false;
        }

        bool[] runaway = Runaways(leg.Path, middle);
        return Matters(leg.Path)
            && (runaway.All(grows => grows) || (AtRest(leg.Path[middle], runaway) is { } later && GoesOn(later)));

        bool GoesOn(double[] later) => Follow(later, 1e30) is { RunsAway: true } again && Matters(again.Path);
    }

    protected virtual Integrator Solve(double[] start) =>
        new(_flow, simulator.Scales, effort.Tolerance, start, effort.Push);

    protected virtual bool HasArrived(double[] state) => simulator.IsHome(state);

    /// <summary>Whether an escape along this path breaks the requirement.</summary>
    protected virtual bool Matters(List<double[]> path) => true;

    private Leg Follow(double[] start, double horizon)
    {
        Integrator solution = Solve(start);
        Envelope envelope = new(Math.Max(1, simulator.Size(start)));
        (List<double[]> path, List<double> steps) = ([start], []);
        long deadline = _flow.Work + effort.Work;
        while (envelope.Growth <= horizon && _flow.Work < deadline && !HasArrived(solution.State) && solution.Advance())
        {
            envelope.Add(simulator.Size(solution.State), solution.Step);
            path.Add([.. solution.State]);
            steps.Add(solution.Step);
            if (solution.Step > 0 && solution.Step < Instant * solution.Time)
            {
                break;
            }
        }

        bool keepsGrowing = envelope.Growth > horizon || envelope.RunsAway;
        return new(path, steps, envelope, keepsGrowing, solution.Rate.Any(double.IsInfinity));
    }

    // To the end the clock stands still and the steps go on shrinking. They stop shrinking if the growth is only very fast.
    private bool BlowsUp(Leg leg) => leg.Envelope.BlowsUp
        && leg.Steps.TakeLast(leg.Steps.Count / 16).Max()
            < 0.01 * leg.Steps.SkipLast(leg.Steps.Count / 4).TakeLast(leg.Steps.Count / 16).Max()
        && simulator.Size(leg.Path[^1]) >= leg.Envelope.Record / 2;

    // A map's counterpart: the logarithm of the size multiplies. That overflows at once, so the state is brought back
    // and must do it again, more often than a signal can pass down a chain of all the states.
    private bool SquaresOnAndOn(Leg leg)
    {
        for (int repeat = 0; repeat <= _flow.Size; repeat++)
        {
            double last = Logarithm(leg.Path[^1]);
            if (!leg.Overflows && !(leg.RunsAway && last > 1.4 * Logarithm(leg.Path[Math.Max(0, leg.Path.Count - 3)])))
            {
                return false;
            }

            double power = Math.Min(1, Math.Log(1e20) / Math.Max(1, last));
            double[] shrunk = [.. leg.Path[^1].Zip(simulator.Scales, (value, scale) => Shrunk(value, scale, power))];
            leg = Follow(shrunk, effort.Horizon);
        }

        return leg.Overflows || leg.RunsAway;

        static double Shrunk(double value, double scale, double power) =>
            Math.Abs(value) <= scale ? value : Math.CopySign(scale * Math.Pow(Math.Abs(value) / scale, power), value);
    }

    private double Logarithm(double[] state) =>
        Math.Log(state.Zip(simulator.Scales, (value, scale) => Math.Abs(value) / scale).Max());

    // The states whose logarithm rose, after the middle, by a fair share of the greatest rise.
    private bool[] Runaways(List<double[]> path, int middle)
    {
        double[] rises = [.. simulator.Scales.Select((scale, i) =>
            Math.Log(Peak(path, i, scale) / Peak(path.Take(middle + 1), i, scale)))];
        return [.. rises.Select(rise => rise >= 0.1 * rises.Max())];

        static double Peak(IEnumerable<double[]> states, int i, double least) =>
            Math.Max(least, states.Max(state => Math.Abs(state[i])));
    }

    // Where the other states end while the runaways are held still, or null. A map's rest points are those of the flow
    // x′ = f(x) − x.
    protected virtual double[]? AtRest(double[] state, bool[] runaway)
    {
        DynamicalSystem system = _flow.System;
        IEnumerable<Expression> motions = system.Dynamics.Select((formula, i) =>
            runaway[i] ? new Expression.Number(0)
            : system.Discrete ? new Expression.Binary(BinaryOperator.Subtract, formula, new Expression.Variable(i))
            : formula);
        Flow held = new(system with { Dynamics = [.. motions], Discrete = false }, _flow.Cancellation);
        _flow.Parameters.CopyTo(held.Parameters);
        Integrator solution = new(held, simulator.Scales, Effort.Quick.Tolerance, state);
        bool hasEnded = false;
        while (!hasEnded && held.Work < Effort.Careful.Work && solution.Advance())
        {
            hasEnded = solution.Time > Forever || simulator.Size(solution.State) > 1e3 * simulator.Size(state);
        }

        _flow.Work += held.Work;
        return hasEnded ? solution.State : null;
    }

    /// <summary>A stretch of a solution, up to a horizon or as far as it could be followed.</summary>
    private sealed record Leg(List<double[]> Path, List<double> Steps, Envelope Envelope, bool RunsAway, bool Overflows);
}
