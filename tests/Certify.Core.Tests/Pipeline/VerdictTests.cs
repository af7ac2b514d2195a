using RoaCertify.Tests.Support;

namespace RoaCertify.Tests.Pipeline;

public sealed class VerdictTests : IDisposable
{
    private readonly Scratch _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("states: [x]\ndynamics: {x: -x + x^3}", "set: [sqrt(x) <= 0.5, x >= -2]")]
    [InlineData("states: [x]\ndynamics: {x: -x + x^3}", "set: sqrt(x + 0.5) <= 1")]
    [InlineData("states: [x]\nequilibrium: {x: pi}\ndynamics: {x: pi - x}", "box: {x: [pi - 1, pi + 1]}")]
    [InlineData("states: [x]\ntime: discrete\ndynamics:\n  x: x - 5e-7*x - 0.01*(x - sat(x, 1))", "ball: {radius: 2}")]
    [InlineData("states: [x, y]\ntime: discrete\ndynamics: {x: 0.999999*x + 0.001*y, y: 0.999999*y}", "point: {x: cos(pi/2), y: sin(pi/2)}")]
    public void A_true_requirement_that_misleads_simulation_or_rounding_is_proved(string system, string set) =>
        Assert.Equal(Verdict.Proved, Prove(system, set).Verdict);

    [Fact]
    public void A_failure_that_is_not_confirmed_is_a_hint_beside_what_the_search_proved()
    {
        ProveResult result = Prove("states: [x, y]\ndynamics: {x: -x + x*y, y: -0.001*y}\nsearch: {region_degree: 2}", "ball: {radius: 2}");

        Assert.Equal((Verdict.Unproved, null), (result.Verdict, result.Counterexample));
        Assert.InRange(result.Requirements[0].Fraction, 0.1, 0.99);
        Assert.Contains("A suspect is the state x = ", Assert.Single(result.Diagnostics).Message, StringComparison.Ordinal);
    }

    // x + y is conserved, so the states rest wherever they are equal.
    [Fact]
    public void A_refutation_gives_no_advice_on_damping()
    {
        ProveResult result = Prove("states: [x, y]\ndynamics: {x: y - x, y: x - y}", "ball: {radius: 1}");

        Assert.Equal(Verdict.Refuted, result.Verdict);
        Assert.DoesNotContain("damping", Assert.Single(result.Diagnostics).Message, StringComparison.Ordinal);
    }

    private ProveResult Prove(string system, string set) =>
        Prover.Prove(_folder.Write("loop.yaml", $"{system}\nrequire:\n  contains:\n    - {set}\n"), new() { ProofDirectory = _folder["proofs"] });
}
