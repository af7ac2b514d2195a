using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Numerics;

namespace RoaCertify.Simulation.Confirming;

/// <summary>
/// Grows a box about a state until interval arithmetic shows that no solution leaves it. If one state, the captive, is
/// then still apart from its value at x*, nothing in the box converges. Only the states that act on the captive are
/// bounded. In a sampled loop the state is that at a sample, and a held value may come from anywhere in the box.
/// </summary>
internal sealed class Trap(DynamicalSystem system, double[] scales)
{
    private const int MostCaptives = 3;
    private const int MostRounds = 26;

    private readonly Interval[] _equilibrium = EquilibriumBox.Enclose(system.Equilibrium);

    private readonly HeldLoop _loop = new(system, []);

    private readonly HashSet<int>[] _reads = Reads(system);

    /// <summary>If there is a target, formulas that are ≥ 0 on it. One must then be negative on the whole box.</summary>
    public IReadOnlyList<Expression> Walls { get; init; } = [];

    /// <summary>These states, and all that act on them.</summary>
    public static int[] ActingOn(DynamicalSystem system, IEnumerable<int> states) => ActingOn(Reads(system), states);

    /// <summary>A state, and the value that it never passes on the way to x*; or null.</summary>
    public (int State, double Value)? Around(Interval[] variables)
    {
        double[] offsets = [.. _equilibrium.Select((centre, i) => (variables[i] - centre).Midpoint.ToDouble())];
        return Enumerable.Range(0, offsets.Length)
            .OrderByDescending(i => Math.Abs(offsets[i]) / scales[i])
            .Take(MostCaptives)
            .Select(captive => Grow([.. variables], captive, offsets))
            .FirstOrDefault(barrier => barrier is not null);
    }

    private static HashSet<int>[] Reads(DynamicalSystem system) =>
    [
        .. system.Dynamics.Select(formula => Flow.Parts([formula])
            .OfType<Expression.Variable>()
            .Select(variable => variable.Index)
            .Where(index => index < system.States.Count)
            .ToHashSet()),
    ];

    private static Interval Widened(Interval range, int side, double distance) =>
        range.Hull(Interval.Constant(End(range, side) + Conversions.RoundToBits(side * distance, 8)));

    private static Rational End(Interval range, int side) => side < 0 ? range.Low : range.High;

    // Each face through which a solution may leave moves out, twice as far each time.
    private (int State, double Value)? Grow(Interval[] box, int captive, double[] offsets)
    {
        int[] bounded = ActingOn(_reads, [captive]);
        int away = (box[captive] - _equilibrium[captive]).Sign;
        Dictionary<(int State, int Side), double> strides = bounded
            .SelectMany(state => new[] { (State: state, Side: -1), (State: state, Side: 1) })
            .ToDictionary(face => face, face => 1e-6 * Math.Max(Math.Abs(offsets[face.State]), 1e-3 * scales[face.State]));

        // A captive that acts on no other bounded state needs no far face. A map can jump, and a sample recalls the
        // past, so there it is held as far as any simulation goes.
        if (away != 0 && bounded.All(state => state == captive || !_reads[state].Contains(captive)))
        {
            strides.Remove((captive, away));
            box[captive] = system.Discrete || system.Sampling is not null ? Opened(box, captive, away) : box[captive];
        }

        for (int round = 0; round < MostRounds && away != 0 && (box[captive] - _equilibrium[captive]).Sign == away; round++)
        {
            if (WithHeld(box) is not Interval[] variables)
            {
                return null;
            }

            (int State, int Side)[] leaks = [.. strides.Keys.Where(face => !Holds(variables, face.State, face.Side))];
            if (leaks.Length == 0)
            {
                // Bounded slopes make solutions unique, so that one cannot leave through a face along which the motion runs.
                bool isLipschitz = bounded.All(state =>
                    _loop.Between.Dynamics[state].EncloseGradient(variables, scales.Length) is not null);
                return isLipschitz && MissesTarget(box, [.. strides.Keys])
                    ? (captive, End(box[captive], -away).ToDouble())
                    : null;
            }

            foreach ((int State, int Side) face in leaks)
            {
                box[face.State] = Widened(box[face.State], face.Side, strides[face] *= 2);
            }
        }

        return null;
    }

    private Interval Opened(Interval[] box, int state, int side) =>
        Widened(box[state], side, Effort.Careful.Horizon * scales[state]);

    // Where the box has no face, a state may be anywhere.
    private bool MissesTarget(Interval[] box, List<(int State, int Side)> faces)
    {
        Interval[] whole = [.. box];
        for (int state = 0; state < scales.Length; state++)
        {
            whole[state] = faces.Contains((state, -1)) ? whole[state] : Opened(whole, state, -1);
            whole[state] = faces.Contains((state, 1)) ? whole[state] : Opened(whole, state, 1);
        }

        return Walls.Count == 0 || Walls.Any(wall => wall.Enclose(whole)?.Sign < 0);
    }

    // The box with the held values, or null if one may be undefined.
    private Interval[]? WithHeld(Interval[] box)
    {
        Interval[] held = [.. _loop.Held.Select(new Enclosures(box).Value).OfType<Interval>()];
        return held.Length == _loop.Held.Count ? [.. box, .. held] : null;
    }

    private Expression Formula(int state) => system.Steps(state) ? _loop.Next[state] : _loop.Between.Dynamics[state];

    // A flow must not point out on the face. A map must not pass it from anywhere, and if it rises with the state, the
    // face is the worst place.
    private bool Holds(Interval[] box, int state, int side)
    {
        Expression formula = Formula(state);
        Interval edge = Interval.Constant(End(box[state], side));
        Interval[] worst = [.. box];
        if (!system.Steps(state) || formula.EncloseGradient(box, state + 1)?[state].Low.Sign >= 0)
        {
            worst[state] = edge;
        }

        return formula.Enclose(worst) is { } value && side * End(system.Steps(state) ? value - edge : value, side).Sign <= 0;
    }

    private static int[] ActingOn(HashSet<int>[] reads, IEnumerable<int> first)
    {
        List<int> states = [.. first];
        for (int k = 0; k < states.Count; k++)
        {
            states.AddRange([.. reads[states[k]].Except(states)]);
        }

        return [.. states];
    }
}
