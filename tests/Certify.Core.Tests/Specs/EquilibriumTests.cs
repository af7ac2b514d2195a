using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Extensions;

namespace RoaCertify.Tests.Specs;

public class EquilibriumTests
{
    private const string SixthOfPi = "0.52359877559829887307710723054658381403";

    private static readonly Rational Close = Rational.Dyadic(1, -80);

    [Theory]
    [InlineData("dynamics: [y, 0.5 - sin(x) - y]", "0.5", SixthOfPi)]
    [InlineData("dynamics: [y, 0.5 - sin(x) - b*y]\nparameters: {b: [0.1, 10]}", "0.5", SixthOfPi)]
    [InlineData("dynamics: [y, (0.5 - sin(x) - y)/m]\nparameters: {m: [1, 1.2]}", "0", SixthOfPi)]
    [InlineData("dynamics: [y, 2e12 - x^2 - y]", "1e6", "1414213.5623730950488016887242096980785697")]
    [InlineData("dynamics: [y, sat(2 - x^2, 1) - y]", "1.3", "1.4142135623730950488016887242096980785697")]
    [InlineData("dynamics: [cos(x), y/2]\ntime: discrete", "0.7", "0.73908513321516064165531208767387340401")]
    public void Near_gives_a_tiny_box_that_holds_the_equilibrium_and_passes_the_checker(string system, string guess, string truth)
    {
        DynamicalSystem read = Spec.Valid($"states: [x, y]\nequilibrium: {{near: {{x: {guess}}}}}\n{system}").System;
        Assert.True(EquilibriumBox.Holds(read));
        Spec.AssertBetween(read.Equilibrium.Radius![0], (read.Equilibrium.Anchor[0] - Spec.Number(truth)).Abs(), Close);
        Assert.Equal((Rational.Zero, Rational.Zero), (read.Equilibrium.Anchor[1], read.Equilibrium.Radius[1]));
    }

    [Theory]
    [InlineData("1 - 3*x", "0.33", "1/3")]
    [InlineData("-sin(x)", "0.1", "0")]
    [InlineData("-sin(x)", "1.5", "0")]
    [InlineData("-x^3", "0.01", "0")]
    [InlineData("-(x - 0.3)^3", "0.29", "0.3")]
    [InlineData("3.1416^3 - x^3", "3", "3.1416")]
    public void Near_a_rational_equilibrium_needs_no_box(string dynamics, string guess, string exact)
    {
        Equilibrium found = Spec.Valid($"states: [x]\nequilibrium: {{near: {{x: {guess}}}}}\ndynamics: {{x: {dynamics}}}").System.Equilibrium;
        Assert.Equal([Spec.Number(exact)], found.Anchor);
        Assert.Null(found.Radius);
    }

    [Theory]
    [InlineData("‸equilibrium: {near: {x: 0.5}}\ndynamics: {x: 1 + x^2}", "ROA0024", "found no equilibrium")]
    [InlineData("‸equilibrium: {near: {x: 1.4}}\ndynamics: {x: (2 - x^2)^3}", "ROA0024", "singular")]
    public void Near_is_refused_where_no_one_point_can_be_proved(string spec, string code, string words) => Spec.AssertError("states: [x]\n" + spec, code, words);

    [Fact]
    public void An_irrational_equilibrium_stays_exact_beside_its_anchor()
    {
        Equilibrium given = Spec.Valid("states: [x, y]\nequilibrium: {x: 1e6*pi/6}\ndynamics: [y, -y]").System.Equilibrium;
        Spec.AssertBetween((given.Anchor[0] - (1_000_000 * Spec.Number(SixthOfPi))).Abs(), 0, Close);
        Spec.AssertBetween((given.Exact![0].Enclose([])!.Value.Midpoint - (1_000_000 * Spec.Number(SixthOfPi))).Abs(), 0, Spec.Number("1e-31"));
    }

    [Fact]
    public void An_irrational_range_is_widened()
    {
        Parameter range = Assert.Single(Spec.Valid(Spec.Plane + "parameters: {a: [-pi/6, pi/6]}").System.Parameters);
        Assert.All(new[] { -range.Min, range.Max }, end => Spec.AssertBetween(end - Spec.Number(SixthOfPi), 0, Spec.Number("1e-28")));
    }
}
