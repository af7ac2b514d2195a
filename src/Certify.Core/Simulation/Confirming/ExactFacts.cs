using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Diagnosis;
using RoaCertify.Numerics;
using RoaCertify.Specs.Formulas;

namespace RoaCertify.Simulation.Confirming;

/// <summary>
/// Facts about the dynamics that rounding could fake. True is shown in exact or interval arithmetic; false means only
/// not shown.
/// </summary>
internal static class ExactFacts
{
    /// <summary>Whether the box of states is apart from x*.</summary>
    public static bool ExcludesEquilibrium(DynamicalSystem system, IEnumerable<Interval> states) =>
        EquilibriumBox.Enclose(system.Equilibrium)
            .Zip(states, (centre, range) => range - centre)
            .Any(offset => offset.Sign != 0);

    /// <summary>Whether the state is a rational point that rests, and is not x*.</summary>
    public static bool IsAnotherEquilibrium(DynamicalSystem system, Interval[] variables)
    {
        Rational[] point = [.. variables.Select(value => value.Low)];
        int n = system.States.Count;
        return variables.All(IsExact)
            && ExcludesEquilibrium(system, variables)
            && ExactValue.IsEquilibrium(system, point[..n], point[n..]);
    }

    /// <summary>Whether the linearisation at x* has a growing mode.</summary>
    public static bool IsUnstable(DynamicalSystem system, Start start) =>
        Slopes(system, [.. EquilibriumBox.Enclose(system.Equilibrium), .. start.ParameterValues]) is { } slopes
        && Constant(slopes) is { } jacobian
        && new Spectrum(jacobian, isExact: true, system.Discrete).Classify() == Stability.Unstable;

    /// <summary>
    /// Whether the system keeps volume throughout a box about x* that holds an orbit of this size. Then nothing in it
    /// attracts (Liouville).
    /// </summary>
    public static bool KeepsVolume(Simulator simulator, Start start, double size)
    {
        DynamicalSystem system = simulator.Flow.System;
        IEnumerable<Interval> box = system.Equilibrium.Anchor.Zip(
            simulator.Scales, (centre, scale) => Interval.Around(centre, Conversions.RoundToBits(1.1 * size * scale, 10)));
        if (Slopes(system, [.. box, .. start.ParameterValues]) is not { } slopes)
        {
            return false;
        }

        return system.Discrete
            ? Constant(slopes) is { } jacobian
                && new RationalMatrix(jacobian, jacobian.Length).CharacteristicPolynomial()[Monomial.One].Abs() == 1
            : slopes.Select((row, i) => row[i]).Aggregate((sum, slope) => sum + slope).Magnitude.IsZero;
    }

    /// <summary>
    /// Whether each state with a turn enters the dynamics only through sines, cosines and tangents of whole multiples
    /// of 2π·state/turn.
    /// </summary>
    public static bool IsPeriodic(DynamicalSystem system, Start start, IReadOnlyList<double> turns)
    {
        Interval[] everywhere =
            [.. turns.Select(_ => Interval.Around(0, Rational.Dyadic(1, 400))), .. start.ParameterValues];
        return Enumerable.Range(0, turns.Count).Where(state => turns[state] > 0).All(state =>
        {
            List<Interval> frequencies = [];
            return IsOnlyInAngles(system, state, new(everywhere, state + 1), frequencies)
                && frequencies.Any(first =>
                    HasTurn(first, turns[state]) && frequencies.All(other => IsMultiple(other, first)));
        });

        static bool HasTurn(Interval frequency, double turn) =>
            Math.Abs((frequency.Midpoint.ToDouble() * turn / Math.Tau) - 1) < 1e-12;

        static bool IsMultiple(Interval other, Interval first) =>
            other == first || (IsExact(other) && IsExact(first) && (other.Low / first.Low).IsInteger);
    }

    // Collects the constant slope of each angle in the state.
    private static bool IsOnlyInAngles(DynamicalSystem system, int state, Enclosures everywhere, List<Interval> frequencies)
    {
        return system.Dynamics.All(formula => formula.Pieces(OutsideAngles).Count == 0);

        Expression[]? OutsideAngles(Expression part)
        {
            if (part is Expression.Call { Function: Function.Sin or Function.Cos or Function.Tan } call
                && everywhere.Slopes(call.Argument)?[state] is { } slope
                && slope.Radius <= Rational.Dyadic(1, -150) * slope.Magnitude)
            {
                frequencies.Add(slope.Abs());
                return [];
            }

            return part == new Expression.Variable(state) ? null : part.Operands();
        }
    }

    private static bool IsExact(Interval value) => value.Low == value.High;

    private static Rational[][]? Constant(Interval[][] slopes) =>
        slopes.All(row => row.All(IsExact)) ? [.. slopes.Select(row => row.Select(slope => slope.Low).ToArray())] : null;

    private static Interval[][]? Slopes(DynamicalSystem system, Interval[] box)
    {
        Interval[][] rows =
            [.. system.Dynamics.Select(new Enclosures(box, system.States.Count).Slopes).OfType<Interval[]>()];
        return rows.Length == system.States.Count ? rows : null;
    }
}
