using RoaCertify.Tests.Support;

namespace RoaCertify.Tests.Pipeline;

public sealed class ReuseTests : IDisposable
{
    private const string Loop = """
        states: [x]
        parameters: {k: [1, 2]}
        dynamics: {x: -k*x + x^3}
        require: {contains: [ball: {radius: 0.4}], within: [x^2 <= 0.25]}
        search: {region_degree: 2}
        """;

    private readonly Scratch _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(Goal.Margin, "radius: 0.4", "radius: 0.2", false)]
    [InlineData(Goal.Margin, "ball: {radius: 0.4}", "{name: near, set: 25*x*x <= 4}", true)]
    [InlineData(Goal.Volume, "<= 0.25", "<= 0.64", false)]
    [InlineData(Goal.Volume, "[1, 2]", "[1.5, 2]", false)]
    [InlineData(Goal.Volume, "degree: 2", "degree: 4", false)]
    [InlineData(Goal.Volume, "x^2 <= 0.25", "1 >= (2*x)^2", true)]
    [InlineData(Goal.Require, "radius: 0.4", "radius: 0.2", true)]
    public void A_best_region_is_sought_again_when_a_better_one_may_exist(Goal goal, string old, string replacement, bool reused)
    {
        (string spec, ProveOptions options) = (_folder.Write("loop.yaml", Loop), new() { ProofDirectory = _folder["proofs"], Goal = goal });
        Assert.Equal(Verdict.Proved, Prover.Prove(spec, options).Verdict);
        _folder.Replace("loop.yaml", old, replacement);

        Assert.True(Prover.Prove(spec, options with { Locked = true }).Reused);
        ProveResult result = Prover.Prove(spec, options);
        Assert.Equal((Verdict.Proved, reused), (result.Verdict, result.Reused));
        Assert.True(Prover.Prove(spec, options).Reused);
    }
}
