using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Specs;
using RoaCertify.Tests.Search;

namespace RoaCertify.Tests.Specs;

public class IrrationalEquilibriumTests
{
    private const string Upright = "states: [x, y]\ndynamics: [y, -sin(x) - 3*(x - pi) - 2*y]\n";
    private const string Cost = "search: {lyapunov: 3*(x - pi)^2 + (x - pi)*y + y^2}\n";

    [Theory]
    [InlineData("[-2*(x - sqrt(2)) - abs(x - sqrt(2)), -y]", "[1.414, 0]", "sqrt(2)", "0")]
    [InlineData("[-tanh(x - sqrt(2)), -y]", "[1.414, 0.1]", "sqrt(2)", "0")]
    [InlineData("[y, '-y - (x - pi) - sat(x, pi, 4) + pi']", "[3.1, 0]", "pi", "0")]
    [InlineData("[-atan(x + y - pi), 'min(x - 2*y, 2*x - 4*y)']", "[2, 1]", "2*pi/3", "pi/3")]
    [InlineData("[-tanh(sin(x*x - 3) + abs(x^2 - 3)/2), exp(x) - y]", "[1.7, 5]", "sqrt(3)", "exp(sqrt(3))")]
    [InlineData("['max(0.5 - sin(x), 1 - 2*sin(x))', 2 - exp(y)]", "[0.5, 0.7]", "pi/6", "log(2)")]
    [InlineData("[-a*tanh(x - sqrt(2)), a*(x - y)]\nparameters: {a: [1, 2]}", "[1.4, 1.4]", "sqrt(2)", "sqrt(2)")]
    [InlineData("[x - tanh(x - exp(1))/2, y/2 + 1/3]\ntime: discrete", "[2.7, 1]", "exp(1)", "2/3")]
    public void Near_finds_a_formula_where_an_argument_vanishes(string dynamics, string guess, string x, string y)
    {
        DynamicalSystem system = Spec.Valid($"states: [x, y]\nequilibrium: {{near: {guess}}}\ndynamics: {dynamics}").System;
        Assert.Null(system.Equilibrium.Radius);
        Assert.True(Lifting.VanishesAtEquilibrium(system));
        foreach ((Interval found, string truth) in EquilibriumBox.Enclose(system.Equilibrium).Zip([x, y]))
        {
            Spec.AssertBetween((found - ExpressionParser.Parse(truth, []).Enclose([])!.Value).Magnitude, 0, Spec.Number("1e-40"));
        }
    }

    [Theory]
    [InlineData("-2*(x - sqrt(2)) - abs(x - sqrt(2))")]
    [InlineData("-tanh(x - sqrt(2))")]
    public void Near_with_a_vanishing_argument_is_proved(string dynamics) => Assert.NotNull(
        Searches.Proved($"states: [x]\nequilibrium: {{near: [1.414]}}\ndynamics: [{dynamics}]\nrequire: {{contains: [ball: {{radius: 0.1}}]}}").Proof!.Claim.System.Equilibrium.Exact);

    [Fact]
    public void A_kink_with_no_formula_for_the_point_is_explained_and_the_advice_works()
    {
        const string Rest = "\ndynamics: ['-2*e - abs(e)/2', cos(y) - y]\nrequire: {contains: [ball: {radius: 0.1}]}";
        Spec.AssertError(
            "states: [x, y]\nsignals: {e: x - sqrt(2)}\n‸equilibrium: {near: [1.4, 0.7]}" + Rest,
            "ROA0024",
            "kink",
            Spec.Diagnose);
        Assert.NotNull(Searches.Proved("states: [e, y]\nequilibrium: {near: [0, 0.7]}" + Rest).Proof!.Claim.System.Equilibrium.Radius);
    }

    [Theory]
    [InlineData("max")]
    [InlineData("min")]
    public void A_rational_coordinate_on_a_kink_stays_exact_beside_a_boxed_one(string kink)
    {
        string dynamics = $"dynamics: ['1.3 - x - 3*{kink}(x - 1.3, 0)', cos(y) - y]";
        Equilibrium found = Spec.Valid($"states: [x, y]\nequilibrium: {{near: [1.4, 0.7]}}\n{dynamics}").System.Equilibrium;
        Assert.Equal((Spec.Number("1.3"), Rational.Zero), (found.Anchor[0], found.Radius![0]));
    }

    // A second checker is mimicked by moving one constant in its 100th bit.
    [Theory]
    [InlineData("sqrt(2 - y) - sqrt(2)")]
    [InlineData("sin(pi/3) - sin(y + pi/3)")]
    [InlineData("1e6*(exp(1) - exp(1 + y))/1e6")]
    public void A_box_passes_with_room(string rate)
    {
        string spec = $"states: [x, y]\nequilibrium: {{near: {{x: 1.4}}}}\ndynamics: [2 - x^2, {rate}";
        Equilibrium box = Spec.Valid(spec + "]").System.Equilibrium;
        Assert.All(["+", "-"], sign => Assert.True(EquilibriumBox.Holds(Spec.Valid($"{spec} {sign} 2^-99]").System with { Equilibrium = box })));
        Spec.AssertBetween(box.Radius![1], 0, Rational.Dyadic(1, -80));
    }

    [Theory]
    [InlineData("equilibrium: {x: pi}\n")]
    [InlineData("equilibrium: {near: {x: 3.1}}\n")]
    public void A_fixed_lyapunov_function_about_pi_is_proved_and_matched(string equilibrium)
    {
        Claim claim = Searches.Proved(Upright + equilibrium + Cost + "require: {contains: [ball: {radius: 0.2}]}").Proof!.Claim;
        Polynomial[] aboutAnchor = [Polynomial.Variable(0) + Polynomial.Constant(claim.System.Equilibrium.Anchor[0])];
        Assert.Equal(Spec.Polynomial("3*x^2 + x*y + y^2"), claim.Lyapunov.Substitute(aboutAnchor));
        Problem other = Spec.Valid(Upright + equilibrium + "search: {lyapunov: 3*(x - pi)^2 + y^2}");
        Assert.Equal("ROA0042", Assert.Single(ClaimMatch.Compare(other, claim)).Code);
    }

    [Fact]
    public void A_fixed_lyapunov_function_moves_with_the_near_point()
    {
        const string Text = "states: [x]\ndynamics: [cos(x) - x]\nequilibrium: {near: [0.74]}\nsearch: {lyapunov: (x - 0.74)^2}\n";
        Claim claim = Searches.Proved(Text + "require: {contains: [ball: {radius: 0.2}]}").Proof!.Claim;
        Assert.Equal((Polynomial.Variable(0) - Polynomial.Constant(claim.System.Equilibrium.Anchor[0])).Pow(2), claim.Lyapunov);
    }

    [Theory]
    [InlineData("pieces: [3*(x - pi)^2 + (x - pi)*y + y^2]")]
    [InlineData("initial: 3*(x - pi)^2 + (x - pi)*y + y^2")]
    public void Other_shapes_about_pi_are_proved(string shape) => Assert.NotNull(
        Searches.Proved($"{Upright}equilibrium: {{x: pi}}\nsearch: {{{shape}}}\nrequire: {{contains: [ball: {{radius: 0.2}}]}}").Proof);

    [Theory]
    [InlineData("‸lyapunov: (x - 3.14159)^2 + y^2", "ROA0021", "deviations")]
    [InlineData("‸lyapunov: (x - pi)^2 + y", "ROA0021", "slope")]
    [InlineData("lyapunov: ‸pi*(x - pi)^2 + y^2", "ROA0016", "rational coefficients")]
    [InlineData("pieces: [‸(x - pi)^2/(1 + y^2)]", "ROA0016", "polynomial")]
    public void A_shape_that_cannot_be_honoured_is_refused(string shape, string code, string words) =>
        Spec.AssertError($"{Upright}equilibrium: {{x: pi}}\nsearch: {{{shape}}}", code, words);

    [Fact]
    public void A_proof_with_a_box_matches_the_exact_equilibrium_only()
    {
        const string Text = "states: [x]\ndynamics: [2 - x^2]\nequilibrium: ";
        Claim claim = Searches.Proved(Text + "{near: [1.4]}\nrequire: {contains: [ball: {radius: 0.2}]}").Proof!.Claim;
        Assert.Empty(ClaimMatch.Compare(Spec.Valid(Text + "[sqrt(2)]"), claim));
        Assert.All(["[-sqrt(2)]", "[sqrt(2.01)]"], point => Assert.Equal("ROA0040", Assert.Single(ClaimMatch.Compare(Spec.Valid(Text + point), claim)).Code));
    }
}
