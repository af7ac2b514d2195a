using RoaCertify.Bench.Specs;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Search;
using RoaCertify.Search.Models;
using RoaCertify.Tests.Specs;
using RoaCertify.Tests.Support;
using static RoaCertify.Tests.Search.Searches;

namespace RoaCertify.Tests.Search;

/// <summary>Loops with too many terms to expand. Each proof is checked from its bytes and held against simulation.</summary>
public class SurrogateSearchTests
{
    // The first factor has the sign of x and the last is positive, so the region is |x| < 1.
    private const string Nested = "-sin(atan(atan(x)))*(1 - x^2)*exp(cos(x))";

    [Theory]
    [InlineData("tyres")]
    [InlineData("tanh-network")]
    [InlineData("two-link-arm")]
    [InlineData("tanks")]
    public void An_industrial_loop_is_proved(string name)
    {
        string spec = File.ReadAllText(Path.Combine(Checkout.Root, "bench", "specs", "loops", $"{name}.yaml"));
        Assert.NotEmpty(Proved(spec).Proof!.Witness.Surrogates);
    }

    [Theory]
    [InlineData("tanh")]
    [InlineData("relu")]
    public void A_network_needs_one_surrogate_however_many_neurons_it_has(string neuron) =>
        Assert.InRange(Proved(ManyTerms.Network(neuron, 24)).Proof!.Witness.Surrogates.Count, 1, 2);

    [Fact]
    public void A_known_region_is_nearly_filled_and_never_passed()
    {
        Assert.NotEmpty(Proved(Line(Nested, "0.97")).Proof!.Witness.Surrogates);
        SearchResult beyond = Run(Line(Nested, "1.001", "search: {max_iterations: 12}"));
        Assert.InRange(beyond.Fractions[0], 0.5, 1 / 1.001);
    }

    [Theory]
    [InlineData("time: discrete\ndynamics: {x: x + y/10, y: \"y + (sin(x)*cos(y/4) - sat(4*tanh(x) + 3*atan(y), 2))/10\"}")]
    [InlineData("equilibrium: {near: {x: 0.3}}\ndynamics: {x: y, y: \"sin(x)*cos(y/4) - sat(4*tanh(x) + 3*atan(y) - 1, 2)\"}")]
    [InlineData("equilibrium: {x: pi}\ndynamics: {x: y, y: \"-sin(x)*cos(y/4) - sat(4*tanh(x - pi) + 3*atan(y), 2)\"}")]
    [InlineData("parameters: {m: [0.9, 1.1]}\ndynamics: {x: y, y: \"(sin(m*x)*cos(y/4) - sat(4*tanh(x) + 3*atan(y), 2))/m\"}")]
    public void Surrogates_combine_with_the_other_extensions(string system)
    {
        string spec = $"states: [x, y]\n{system}\nrequire: {{contains: [{{ball: {{radius: 0.3}}}}], within: [exp(y) <= 9]}}";
        Assert.NotEmpty(Proved(spec).Proof!.Witness.Surrogates);
    }

    [Fact]
    public void Names_of_signals_do_not_clash_with_those_of_the_witness()
    {
        Proof proof = Proved(Line("z1*q1", "0.5", "signals: {z1: -sin(atan(atan(x))), q1: exp(cos(x))}")).Proof!;
        Assert.Equal("qq1", proof.Witness.Surrogates[0].Name);
    }

    [Fact]
    public void A_long_chain_is_proved_with_no_programme_of_degree_four()
    {
        string[] states = [.. Enumerable.Range(0, 16).Select(j => $"x{j}")];
        IEnumerable<string> dynamics = states.Select((x, j) => j % 4 == 0 ? $"-{x} + {x}^2*{states[j + 1]}" : $"{states[j - 1]}/2 - {x}");
        string spec = $"states: [{string.Join(", ", states)}]\ndynamics: [{string.Join(", ", dynamics)}]\n"
            + "require: {contains: [{ball: {radius: 0.5}}]}";
        int rows = 0;
        Proved(spec, new() { Threads = 1, OnProgramme = programme => rows = Math.Max(rows, programme.Constraints.Count) });
        Assert.InRange(rows, 1, 2000);
    }

    [Theory]
    [InlineData("sin(x)*cos(y) + y", "sat(x, 1) + sin(x)*cos(y)", "sin(x)*cos(y)")]
    [InlineData("y", "sin(x) + tanh(y) + atan(x + y)", "sin(x) + tanh(y) + atan(x + y)")]
    [InlineData("sin(x)/(2 + cos(y))", "sin(y)/(2 + cos(y))", "sin(x); cos(y); sin(y)")]
    public void Terms_are_shared_where_they_can_be_and_joined_where_not(string first, string second, string expected)
    {
        Expression[] formulas = [.. new[] { first, second }.Select(text => ExpressionParser.Parse(text, ["x", "y"]))];
        PlannedTerm[] terms = SurrogatePlan.For(formulas, Spec.Valid(Spec.Plane).System, degree: 3, mostCases: 27, _ => 0);
        Assert.Equal(expected, string.Join("; ", terms.Select(term => ExpressionText.Format(term.Term, ["x", "y"]))));
    }

    [Theory]
    [InlineData("sat(sin(p*x), 2)", "y", "sin(p*x)")]
    [InlineData("sat(cos(p + x), 2)", "y", "sat(cos(p + x), 2)")]
    [InlineData("x/(2 + cos(p + y))", "y/(2 + cos(p + y))", "x/(2 + cos(p + y)); y/(2 + cos(p + y))")]
    public void No_kink_or_divisor_is_left_with_an_unsteady_value_at_rest(string first, string second, string expected)
    {
        string[] names = ["x", "y", "p"];
        Expression[] formulas = [.. new[] { first, second }.Select(text => ExpressionParser.Parse(text, names))];
        DynamicalSystem system = Spec.Valid(Spec.Plane + "parameters: {p: [1, 2]}").System;
        PlannedTerm[] terms = SurrogatePlan.For(formulas, system, degree: 3, mostCases: 27, _ => 0);
        Assert.Equal(expected, string.Join("; ", terms.Select(term => ExpressionText.Format(term.Term, names))));
    }

    // At rest the sine changes with the parameter. A surrogate can take in a kink about it, but not a limit on it.
    [Theory]
    [InlineData("", false)]
    [InlineData(", within: [sin(k + x) <= 0.9]", true)]
    public void A_loop_that_surrogates_cannot_state_is_expanded(string limit, bool isExpanded)
    {
        string loop = "states: [x, y, z]\nparameters: {k: [0.2, 0.4]}\n"
            + "dynamics: {x: \"sin(k) - sat(sin(k + x), 0.9)\", y: x - y, z: y - z}\n"
            + $"require: {{contains: [{{ball: {{radius: 0.1}}}}]{limit}}}";
        Assert.Equal(2, Approximators.For(Spec.Valid(loop)).Length);
        Assert.Equal(isExpanded, Proved(loop).Proof!.Witness.Approximations.Count > 0);
    }
}
