using RoaCertify.Checker.Claims;
using RoaCertify.Search;
using RoaCertify.Simulation;
using RoaCertify.Specs;
using RoaCertify.Tests.Specs;
using RoaCertify.Tests.Support;
using static RoaCertify.Tests.Search.Searches;

namespace RoaCertify.Tests.Search;

/// <summary>Loops that jump, and loops with tables.</summary>
public class ConditionalTests
{
    [Theory]
    [InlineData("x - sign(x)", "0.95", "1")]
    [InlineData("if(x < 2, -x, x - 3)", "2.9", "3")]
    [InlineData("if(x > 1, x, -x)", "0.98", "1.001")]
    [InlineData("if(x > 1, 1/x - 1, if(x < -2, x, x/2))", "1.9", "2.001", "time: discrete")]
    public void A_known_region_is_nearly_filled_and_never_passed(string dynamics, string inside, string beyond, string more = "")
    {
        Assert.Contains(Uses.Conditionals, Uses.Of(Proved(Line(dynamics, inside, more)).Proof!));
        Assert.False(Run(Line(dynamics, beyond, more + "\nsearch: {max_iterations: 8}")).Succeeded);
    }

    [Theory]
    [InlineData("dynamics: {x: v, v: -sign(x + v)}")]
    [InlineData("parameters: {k: [2, 3]}\ndynamics: {x: v, v: 'sin(x) + if(2*x + v > 0, -k, k)'}")]
    [InlineData("dynamics: {x: -sign(x) + v/2, v: -sign(v)}")]
    [InlineData("dynamics: {x: v, v: 'sin(x) - if(abs(x) < 0.2, 4, 2)*x - 2*v'}")]
    [InlineData("dynamics: {x: v, v: 'sin(x)*cos(v/4) - if(x < 0.2, 4, 3)*tanh(x) - 3*atan(v)'}")]
    [InlineData("equilibrium: {near: {x: 0.3}}\ndynamics: {x: v, v: 'if(v > 0.1, 0.2, 0.3) - sin(x) - v'}")]
    public void A_loop_with_a_jump_is_proved_and_not_refuted(string system)
    {
        string spec = $"states: [x, v]\n{system}\nrequire: {{contains: [ball: {{radius: 0.3}}]}}";
        Assert.Empty(Spec.Diagnose(spec));
        Assert.Contains(Uses.Conditionals, Uses.Of(Proved(spec).Proof!));
        Assert.Null(Refuter.Find(Spec.Valid(spec)));
    }

    [Theory]
    [InlineData("‸dynamics: {x: v, v: -x - v - 0.1*sign(v)}", "every nearby value of 'x'")]
    [InlineData("‸dynamics: {x: v, v: sign(x + v)}", "leaves that surface")]
    [InlineData("‸dynamics: {x: 1 - x, v: -sign(v)}", "without resting")]
    [InlineData("time: discrete\n‸dynamics: {x: x/2, v: v - sign(v)/10}", "thrown a fixed distance")]
    public void A_jump_that_keeps_the_point_from_attracting_is_explained(string system, string words) =>
        Spec.AssertError($"states: [x, v]\n{system}", Codes.JumpAtEquilibrium, words, Spec.Diagnose);

    [Fact]
    public void A_branch_that_is_not_taken_may_be_undefined() =>
        Assert.Null(Refuter.Find(Spec.Valid(Line("if(x > 0.5, -log(2*x + 1), -x)", "3"))));

    [Fact]
    public void A_proof_does_not_cover_a_spec_with_another_side_or_a_smaller_domain()
    {
        Claim claim = Proved(Line("if(x > 1, -2/x, -x)", "2")).Proof!.Claim;
        Assert.Empty(ClaimMatch.Compare(Spec.Valid(Line("if(x <= 1, -x, -2/x)", "2")), claim));
        Assert.NotEmpty(ClaimMatch.Compare(Spec.Valid(Line("if(x >= 1, -2/x, -x)", "2")), claim));
        Assert.NotEmpty(ClaimMatch.Compare(Spec.Valid(Line("if(x > 1, -2/x, -x) + 1/(x - 1) - 1/(x - 1)", "2")), claim));
    }

    [Fact]
    public void A_table_has_one_case_for_each_segment()
    {
        SearchResult result = Proved(File.ReadAllText(Path.Combine(Checkout.Root, "specs", "lookup-table.yaml")));
        Assert.Equal(21, result.Proof!.Witness.Obligations.Count(each => each.Id.StartsWith("decreasing", StringComparison.Ordinal)));
    }
}
