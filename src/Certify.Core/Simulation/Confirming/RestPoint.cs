using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Extensions;
using RoaCertify.Numerics;

namespace RoaCertify.Simulation.Confirming;

/// <summary>
/// An equilibrium other than x* that Krawczyk's test has shown to exist, and whose linearisation is stable.
/// </summary>
/// <param name="Deviation">Where it is.</param>
/// <param name="Sizes">The size of each state there.</param>
internal sealed record RestPoint(double[] Deviation, double[] Sizes)
{
    private const double Nearness = 1e-3;

    // The test needs a box wider than the error of its centre, and too narrow for the slopes to vary.
    private static readonly double[] Radii = [1e-8, 1e-11, 1e-5];

    /// <summary>The one that a solution has come near, or null.</summary>
    public static RestPoint? Near(Simulator simulator, Start start, double[] end)
    {
        Flow flow = simulator.Flow;
        if (new Linearisation(flow, simulator.Scales).StableRestNear(end) is not { } rest)
        {
            return null;
        }

        double[] sizes = [.. rest.Zip(simulator.Scales, (value, scale) => Math.Abs(value) + (Nearness * scale))];
        Rational[] centre = [.. flow.ExactVariables(rest)[..flow.Size].Select(value => value.Low)];
        Parameter[] parameters = [.. flow.System.Parameters
            .Zip(start.Parameters, (parameter, value) => parameter with { Min = value, Max = value })];
        return Radii.Any(HoldsAnother) ? new(rest, sizes) : null;

        bool HoldsAnother(double radius)
        {
            Equilibrium box = new(centre, Radius: [.. sizes.Select(size => Conversions.RoundToBits(radius * size, 10))]);
            return ExactFacts.ExcludesEquilibrium(flow.System, EquilibriumBox.Enclose(box))
                && EquilibriumBox.Holds(flow.System with { Parameters = parameters, Equilibrium = box });
        }
    }

    public bool IsNear(double[] end) =>
        Enumerable.Range(0, end.Length).All(i => Math.Abs(end[i] - Deviation[i]) <= Nearness * Sizes[i]);
}
