using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Extensions;
using RoaCertify.Numerics;

namespace RoaCertify.Simulation.Confirming;

/// <summary>
/// Examines the edge of the dynamics' domain, where a guard g is 0, far more closely than floating point can.
/// </summary>
internal static class DomainEdge
{
    private const int Halvings = 100;
    private const int HalvingsPerLook = 4;

    /// <summary>Whether the dynamics are certainly undefined at these values.</summary>
    public static bool IsBroken(Domain.Guard guard, Interval[] variables) =>
        guard.Formula.Enclose(variables) is { } value && (guard.OneSided ? value.Sign < 0 : value.Magnitude.IsZero);

    /// <summary>
    /// Whether a solution that has come this near does reach the edge. Bisection closes in on the edge; all the way g
    /// must fall, and the braking g·g″/g′² must die away. It does not for a state that is turned back, or that only
    /// comes to rest there.
    /// </summary>
    public static bool IsCrossed(Simulator simulator, DomainExit exit)
    {
        Interval[] inside = simulator.Flow.ExactVariables(exit.Inside);
        Interval[] outside = simulator.Flow.ExactVariables(exit.Outside);
        if (simulator.Flow.Discrete)
        {
            return IsBroken(exit.Guard, outside);
        }

        int side = Side(inside);
        double braking = side == 0 || Side(outside) == side ? double.NaN : 0;
        for (int halving = 0; halving <= Halvings && braking < 0.1; halving++)
        {
            braking = halving % HalvingsPerLook == 0 ? Braking(simulator, exit.Guard, inside) : braking;
            Interval[] middle = [.. inside.Zip(outside, (a, b) => Interval.Constant((a.Low + b.Low) / 2))];
            (inside, outside) = Side(middle) == side ? (middle, outside) : (inside, middle);
        }

        return braking < 1e-9;

        int Side(Interval[] point) => exit.Guard.Formula.Enclose(point)?.Sign ?? 0;
    }

    // The share of g′ that would be lost in the time g/|g′|, from a short step along the motion. NaN unless g is
    // heading for 0.
    private static double Braking(Simulator simulator, Domain.Guard guard, Interval[] point)
    {
        if (Approach(simulator.Flow, guard, point) is not ({ } motion, { Sign: not 0 } speed)
            || guard.Formula.Enclose(point) is not { } value || value.Sign != -speed.Sign)
        {
            return double.NaN;
        }

        double timeLeft = -(value.Midpoint / speed).ToDouble();
        double fastest = motion.Zip(simulator.Scales, (rate, scale) => Math.Abs(rate.ToDouble()) / scale).Max();
        Rational step = Conversions.RoundToBits(1e-6 * Math.Min(timeLeft, 1 / fastest), 10);
        Interval[] ahead =
            [.. point.Select((x, i) => i < motion.Length ? Interval.Constant(x.Low + (step * motion[i])) : x)];
        return Approach(simulator.Flow, guard, ahead) is (_, Rational later)
            ? ((speed - later) / speed / step).ToDouble() * timeLeft
            : double.NaN;
    }

    // The motion f, and g′ = ∇g·f.
    private static (Rational[] Motion, Rational Speed)? Approach(Flow flow, Domain.Guard guard, Interval[] point)
    {
        Rational[] motion = [.. flow.System.Dynamics
            .Select(new Enclosures(point).Value)
            .Select(value => value?.Midpoint)
            .OfType<Rational>()];
        return motion.Length == flow.Size && guard.Formula.EncloseGradient(point, flow.Size) is { } gradient
            ? (motion, gradient.Zip(motion, (slope, rate) => slope.Midpoint * rate).Aggregate((sum, term) => sum + term))
            : null;
    }
}
