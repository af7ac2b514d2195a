using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Numerics;
using RoaCertify.Simulation.Confirming;
using RoaCertify.Specs.Formulas;

namespace RoaCertify.Simulation.Digital;

/// <summary>
/// A loop with samples, disturbances or a target, in floating point, as the spec defines it. It shares nothing with the
/// lags and the clock of a proof. It keeps buffers, so each thread needs its own.
/// </summary>
internal sealed class DigitalLoop
{
    private readonly CompiledExpression _sample;
    private readonly double[] _sampled;

    /// <param name="system">The system.</param>
    /// <param name="extents">How far the states of interest are from the centre, in each coordinate; 0 if unknown.</param>
    /// <param name="limits">What must hold at all times.</param>
    /// <param name="target">Null if solutions must converge.</param>
    /// <param name="cancellation">Ends any solution at its next step.</param>
    public DigitalLoop(
        DynamicalSystem system,
        IReadOnlyList<double> extents,
        IReadOnlyList<Limit> limits,
        Target? target,
        CancellationToken cancellation)
    {
        (System, Target) = (system, target);
        Flow instantaneous = new(system.Instantaneous());
        double[] scales = instantaneous.Scales(extents);
        Pace = Pace.Of(instantaneous, scales);
        Drives = new(system, Pace);

        HeldLoop held = new(system, limits);
        Flow = new(held.Between, scales, Pace.Fast, cancellation);
        Autonomous = new(new(held.Between, cancellation), scales, []);
        Limits = [.. held.Limits.Select(CompiledExpression.From)];
        Walls = [.. (target?.Walls ?? []).Select(CompiledExpression.From)];
        _sample = CompiledExpression.From(system.Sampling is null ? (Expression[])[] : [.. held.Next, .. held.Held]);
        _sampled = new double[_sample.Count];

        IEnumerable<int> states = Enumerable.Range(0, Flow.Size);
        IEnumerable<Expression> required = limits.Select(limit => limit.Holds).Concat(target?.Walls ?? []);
        Watched = Trap.ActingOn(system, target is null ? states : states.Intersect(required.SelectMany(Parts.NamedVariables)));
    }

    public DynamicalSystem System { get; }

    public Target? Target { get; }

    /// <summary>The motion between samples. Its last parameters are the held values.</summary>
    public SlidingFlow Flow { get; }

    /// <summary>
    /// The same motion as an ordinary system, which is the whole loop under an autonomous drive. It also measures
    /// sizes.
    /// </summary>
    public Simulator Autonomous { get; }

    public double[] Scales => Autonomous.Scales;

    public Pace Pace { get; }

    public Drives Drives { get; }

    public CompiledExpression[] Limits { get; }

    public CompiledExpression[] Walls { get; }

    /// <summary>The states that bear on the requirement. A target leaves the others free to drift.</summary>
    public int[] Watched { get; init; }

    /// <summary>
    /// Takes a sample, if the loop has them: sets the held values and the updated states, all from the states before
    /// it.
    /// </summary>
    public void Sample(double[] state)
    {
        if (_sampled.Length == 0)
        {
            return;
        }

        Flow.Work += _sample.Cost + 100;
        _sample.Evaluate(Flow.Variables(state), _sampled);
        _sampled.AsSpan(Flow.Size).CopyTo(Flow.Parameters[System.Parameters.Count..]);
        foreach (int j in System.Sampling!.Updated)
        {
            state[j] = _sampled[j] - Flow.Equilibrium[j];
        }
    }

    /// <summary>The greatest difference in a watched state, in units of the scales.</summary>
    public double Distance(double[] first, double[] second)
    {
        double distance = 0;
        foreach (int i in Watched)
        {
            distance = Math.Max(distance, Math.Abs(first[i] - second[i]) / Scales[i]);
        }

        return distance;
    }

    /// <summary>The size against which such a distance from this state is small or not.</summary>
    public double Magnitude(double[] state) => 1e-3 + Distance(state, new double[state.Length]);

    /// <summary>
    /// Whether the state is outside the target, to first order, however it is moved by up to these amounts.
    /// </summary>
    public bool IsOutside(double[] state, IReadOnlyList<double> blur) => Walls.Any(wall =>
    {
        double[] slopes = new double[state.Length];
        double value = wall.Gradient(Flow.Variables(state), slopes);
        return value + slopes.Zip(blur, (slope, move) => Math.Abs(slope * move)).Sum() < 0;
    });
}
