using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Numerics;

namespace RoaCertify.Simulation.Confirming;

/// <summary>
/// Grows a box about a state until interval arithmetic shows that no solution leaves it. If one state, the captive, is then still
/// apart from its value at x*, nothing in the box converges. Only the states that act on the captive are bounded.
/// </summary>
internal sealed class Trap(DynamicalSystem system, double[] scales)
{
    private const int MostCaptives = 3;
    private const int MostRounds = 26;

    private readonly Interval[] _equilibrium = EquilibriumBox.Enclose(system.Equilibrium);

    private readonly HashSet<int>[] _reads = [.. system.Dynamics.Select(formula => Flow.Parts([formula])
        .OfType<Expression.Variable>().Select(variable => variable.Index).Where(index => index < system.States.Count).ToHashSet())];

    /// <summary>A state, and the value that it never passes on the way to x*; or null.</summary>
    public (int State, double Value)? Around(Interval[] variables)
    {
        double[] offsets = [.. _equilibrium.Select((centre, i) => (variables[i] - centre).Midpoint.ToDouble())];
        return Enumerable.Range(0, offsets.Length).OrderByDescending(i => Math.Abs(offsets[i]) / scales[i]).Take(MostCaptives)
            .Select(captive => Grow([.. variables], captive, offsets)).FirstOrDefault(barrier => barrier is not null);
    }

    private static Rational End(Interval range, int side) => side < 0 ? range.Low : range.High;

    // Each face through which a solution may leave moves out, twice as far each time.
    private (int State, double Value)? Grow(Interval[] box, int captive, double[] offsets)
    {
        int[] bounded = ActingOn(captive);
        int away = (box[captive] - _equilibrium[captive]).Sign;
        Dictionary<(int State, int Side), double> strides = bounded.SelectMany(state => new[] { (State: state, Side: -1), (State: state, Side: 1) })
            .ToDictionary(face => face, face => 1e-6 * Math.Max(Math.Abs(offsets[face.State]), 1e-3 * scales[face.State]));

        // A captive that acts on no other bounded state needs no far face. A map can jump, so it is held as far as any simulation goes.
        if (away != 0 && bounded.All(state => state == captive || !_reads[state].Contains(captive)))
        {
            strides.Remove((captive, away));
            box[captive] = system.Discrete ? Widened(box[captive], away, Effort.Careful.Horizon * scales[captive]) : box[captive];
        }

        for (int round = 0; round < MostRounds && away != 0 && (box[captive] - _equilibrium[captive]).Sign == away; round++)
        {
            (int State, int Side)[] leaks = [.. strides.Keys.Where(face => !Holds(box, face.State, face.Side))];
            if (leaks.Length == 0)
            {
                // Bounded slopes make solutions unique, so that one cannot leave through a face along which the motion runs.
                bool isLipschitz = bounded.All(state => system.Dynamics[state].EncloseGradient(box, scales.Length) is not null);
                return isLipschitz ? (captive, End(box[captive], -away).ToDouble()) : null;
            }

            foreach ((int State, int Side) face in leaks)
            {
                box[face.State] = Widened(box[face.State], face.Side, strides[face] *= 2);
            }
        }

        return null;

        static Interval Widened(Interval range, int side, double distance) =>
            range.Hull(Interval.Constant(End(range, side) + Conversions.RoundToBits(side * distance, 8)));
    }

    // A flow must not point out on the face. A map must not pass it from anywhere, and if it rises with the state, the face is the worst place.
    private bool Holds(Interval[] box, int state, int side)
    {
        Expression formula = system.Dynamics[state];
        Interval edge = Interval.Constant(End(box[state], side));
        Interval[] worst = [.. box];
        if (!system.Discrete || formula.EncloseGradient(box, state + 1)?[state].Low.Sign >= 0)
        {
            worst[state] = edge;
        }

        return formula.Enclose(worst) is { } value && side * End(system.Discrete ? value - edge : value, side).Sign <= 0;
    }

    private int[] ActingOn(int captive)
    {
        List<int> states = [captive];
        for (int k = 0; k < states.Count; k++)
        {
            states.AddRange([.. _reads[states[k]].Except(states)]);
        }

        return [.. states];
    }
}
