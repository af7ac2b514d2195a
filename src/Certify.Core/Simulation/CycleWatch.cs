using System.Runtime.CompilerServices;
using RoaCertify.Checker.Expressions;
using RoaCertify.Numerics;

namespace RoaCertify.Simulation;

/// <summary>
/// Notices when a solution comes back to a marked state, by its crossings of the plane there (a Poincaré section).
/// </summary>
/// <param name="flow">The system.</param>
/// <param name="scales">A typical size for each state.</param>
/// <param name="turns">For each state, the shift that leaves the dynamics as they are (2π for an angle), or 0.</param>
/// <param name="marked">The solution, at the state to mark.</param>
internal sealed class CycleWatch(Flow flow, double[] scales, double[] turns, Integrator marked)
{
    private readonly double[] _normal = [.. marked.Rate.Select((rate, i) => rate / scales[i] / scales[i])];
    private readonly double[] _sizes =
        [.. marked.State.Select((value, i) => turns[i] > 0 ? turns[i] : Math.Abs(value) + (1e-3 * scales[i]))];
    private readonly double[] _crossing = new double[flow.Size];
    private readonly double _markTime = marked.Time;

    public double[] Mark { get; } = [.. marked.State];

    /// <summary>The farthest that the solution has been from the mark, relative to the size of each state.</summary>
    public double Swing { get; private set; }

    /// <summary>The time from the mark to the last return.</summary>
    public double Period { get; private set; }

    /// <summary>The turn of each angle that had made whole turns at the last return, and 0 for the other states.</summary>
    public double[] Turned => [.. turns.Select((turn, i) => Math.Abs(_crossing[i] - Mark[i]) > turn / 2 ? turn : 0)];

    /// <summary>The arguments of sin and cos.</summary>
    public static CompiledExpression[] Angles(Flow flow) =>
    [
        .. Flow.Parts(flow.System.Dynamics).OfType<Expression.Call>()
            .Where(call => call.Function is Function.Sin or Function.Cos)
            .Select(call => CompiledExpression.From(call.Argument)),
    ];

    /// <summary>
    /// For each state, a shift that turns one of the angles once and seems to leave the dynamics as they are, or 0.
    /// </summary>
    public static double[] Turns(Flow flow, double[] scales, CompiledExpression[] angles)
    {
        (double[] turns, double[] slopes) = (new double[flow.Size], new double[flow.Size]);
        foreach (CompiledExpression angle in angles)
        {
            angle.Gradient(flow.Variables(scales), slopes);
            for (int i = 0; i < turns.Length && !flow.Discrete; i++)
            {
                double turn = Math.Tau / Math.Abs(slopes[i]);
                bool isNewTurn = turns[i] == 0 && double.IsFinite(turn)
                    && Repeats(i, turn) && Repeats(i, -1e6 * turn) && Repeats(i, 1e6 * turn);
                turns[i] = isNewTurn ? turn : turns[i];
            }
        }

        return turns;

        bool Repeats(int state, double shift)
        {
            double[] here = [.. scales.Select((scale, i) => scale / (1.3 + (0.1 * i)))];
            double[] before = flow.Motion(here).Motion;
            here[state] += shift;
            (double[] after, double[] error) = flow.Motion(here);
            return after.Select((value, i) => Math.Abs(value - before[i]) <= 10 * error[i]).All(same => same);
        }
    }

    /// <summary>
    /// How far from the mark the last step crossed the plane, relative to the size of each state; infinite if it did
    /// not.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Gap(Integrator solution)
    {
        (double after, double travel) = (0, 0);
        for (int i = 0; i < _sizes.Length; i++)
        {
            _sizes[i] = turns[i] > 0 ? turns[i] : Math.Max(_sizes[i], Math.Abs(solution.State[i]));
            after += _normal[i] * Offset(solution.State, i);
            travel += _normal[i] * (solution.State[i] - solution.Previous[i]);
        }

        double distance = Distance(solution.State);
        Swing = Math.Max(Swing, distance);
        if (flow.Discrete)
        {
            Period = solution.Time - _markTime;
            return distance;
        }

        return after >= 0 && after < travel && distance < Swing / 2
            ? Locate(solution, after - travel, travel)
            : double.PositiveInfinity;
    }

    // The secant method on the fraction of the step.
    private double Locate(Integrator solution, double before, double slope)
    {
        (double fraction, double side) = (0, before);
        for (int iteration = 0; iteration < 5 && Math.Abs(side) > 1e-9 * Math.Abs(slope); iteration++)
        {
            double next = Math.Clamp(fraction - (side / slope), 1e-12, 1);
            solution.Interpolate(next, _crossing);
            double nextSide = _normal.Select((weight, i) => weight * Offset(_crossing, i)).Sum();
            (slope, fraction, side) = ((nextSide - side) / (next - fraction), next, nextSide);
        }

        Period = solution.Time - ((1 - fraction) * solution.Step) - _markTime;
        return Distance(fraction > 0 ? _crossing : solution.Previous);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Offset(double[] state, int i) =>
        turns[i] > 0 ? Math.IEEERemainder(state[i] - Mark[i], turns[i]) : state[i] - Mark[i];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Distance(double[] state)
    {
        double distance = 0;
        for (int i = 0; i < state.Length; i++)
        {
            distance = Math.Max(distance, Math.Abs(Offset(state, i)) / _sizes[i]);
        }

        return distance;
    }
}
