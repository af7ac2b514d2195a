using System.Text.Json.Nodes;

namespace RoaCertify.Cli.Tests;

public sealed class VerifyCommandTests
{
    private static string Proof(string name) => Path.Combine(Checkout.Root, "tests", "proofs", name);

    [Fact]
    public void A_valid_proof_is_put_into_words() => Tool.Run("verify", Proof("valid/van-der-pol.json")).Expect(0, ": valid", "converges to (0, 0)");

    [Fact]
    public void A_forged_proof_exits_with_1_and_names_the_obligation()
    {
        JsonNode results = JsonNode.Parse(Tool.Run("verify", Proof("valid/van-der-pol.json"), Proof("forged/zero-pivot.json"), "--json").Expect(1, "ROA0110").Out)!;

        Assert.Equal(["valid", "invalid"], results.AsArray().Select(result => (string?)result!["verdict"]));
        Assert.Equal("within.0", (string?)results[1]!["failedObligation"]);
    }

    [Fact]
    public void A_missing_file_exits_with_2() => Tool.Run("verify", Proof("absent.json")).Expect(2, "no such file");

    [Theory]
    [InlineData("verify")]
    [InlineData("explain")]
    public void A_spec_in_place_of_a_proof_is_named_as_such(string command) =>
        Tool.Run(command, Path.Combine(Checkout.Root, "specs", "van-der-pol.yaml")).Expect(1, "looks like a spec");

    [Theory]
    [InlineData("1", "2.25", "", 0)]
    [InlineData("1.01", "2.25", "", 1)]
    [InlineData("1", "2.26", "", 1)]
    [InlineData("1", "2.25", "no_shrink: {baseline: absent.json, tolerance: 0.02}", 2)]
    public void With_a_spec_the_claim_must_cover_it(string mu, string size, string more, int exitCode)
    {
        using Scratch folder = new();
        string spec = folder.Write("spec.yaml", $$"""
            states: [x1, x2]
            constants: {mu: 7}
            dynamics: {x1: -x2, x2: x1 + mu*(x1^2 - 1)*x2}
            require:
              contains: [set: x1^2 + x2^2 <= {{size}}]
              {{more}}
            """);

        Tool.Run("verify", Proof("valid/van-der-pol.json"), "--spec", spec, "--set", $"mu={mu}").Expect(exitCode);
    }
}
