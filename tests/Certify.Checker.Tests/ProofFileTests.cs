using System.Text;
using System.Text.Json.Nodes;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Files;
using RoaCertify.Checker.Verifying;

namespace RoaCertify.Checker.Tests;

public sealed class ProofFileTests
{
    public static TheoryData<string> ValidFiles => [.. Samples.Files("valid")];

    public static TheoryData<string> ForgedFiles => [.. Samples.Files("forged")];

    private static IEnumerable<string[]> Reasons => File.ReadLines(Path.Combine(Samples.Folder("forged"), "reasons.tsv")).Skip(1).Select(line => line.Split('\t'));

    [Theory]
    [MemberData(nameof(ValidFiles))]
    public void A_valid_proof_is_accepted_and_survives_rewriting(string file)
    {
        CheckResult result = ProofChecker.CheckFile(Path.Combine(Samples.Folder("valid"), file));
        Assert.True(result.IsValid, result.Summary);

        byte[] written = ProofWriter.Write(result.Cover!, [new("tool", "test")]);
        CheckResult again = ProofChecker.Check(written);
        Assert.Equal(result.Summary, again.Summary);
        Assert.Equal(written, ProofWriter.Write(again.Cover!, [new("tool", "test")]));
    }

    [Theory]
    [MemberData(nameof(ForgedFiles))]
    public void A_forged_proof_is_rejected_for_its_reason(string file)
    {
        string[] expected = Reasons.Single(row => row[0] == file);
        CheckResult result = ProofChecker.CheckFile(Path.Combine(Samples.Folder("forged"), file));
        Assert.False(result.IsValid);
        Assert.Equal((expected[1], expected[2]), (result.Verification?.Failure?.Rule.ToString() ?? result.Status.ToString(), result.FailedObligation ?? "-"));
    }

    [Fact]
    public void Every_rule_has_a_forged_proof() =>
        Assert.Empty(Enum.GetNames<Rule>().Except([nameof(Rule.Limit), .. Reasons.Select(row => row[1])]));

    [Fact]
    public void The_example_in_the_manual_is_valid()
    {
        string page = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "proof-format.md"));
        Assert.True(ProofChecker.Check(Encoding.UTF8.GetBytes(page.Split("```json")[1].Split("```")[0])).IsValid);
    }

    [Theory]
    [InlineData("van-der-pol.json")]
    [InlineData("paper-example-3.json")]
    [InlineData("uncertain-shifted.json")]
    [InlineData("saturation.json")]
    [InlineData("discrete-division.json")]
    public void Changing_one_number_of_a_Gram_matrix_or_the_dynamics_breaks_a_proof(string file)
    {
        Random random = new(1);
        for (int trial = 0; trial < 16; trial++)
        {
            Rational change = (random.Next(2) == 0 ? 1 : -1) * ((Rational)10).Pow(-random.Next(60));
            CheckResult result = Samples.CheckEdited(file, proof =>
            {
                if (trial % 4 == 0)
                {
                    JsonNode rate = Pick(proof["claim"]!["dynamics"]!.AsArray());
                    rate.ReplaceWith($"{rate} + {change}*({Pick(proof["claim"]!["states"]!.AsArray())} - {Pick(proof["claim"]!["equilibrium"]!.AsArray())})");
                    return;
                }

                // Both mirror cells change, so that symmetry cannot be the reason.
                JsonArray gram = Pick([.. proof["witness"]!["obligations"]!.AsObject().SelectMany(member => member.Value!["terms"]!.AsArray())])["gram"]!.AsArray();
                (int i, int j) = (random.Next(gram.Count), random.Next(gram.Count));
                string value = (Samples.Number(gram[i]![j]!.ToString()) + change).ToString();
                (gram[i]![j], gram[j]![i]) = (value, value);
            });
            Assert.Equal(CheckStatus.Invalid, result.Status);
        }

        JsonNode Pick(IList<JsonNode?> nodes) => nodes[random.Next(nodes.Count)]!;
    }

    [Theory]
    [InlineData("1", "invariant.0")]
    [InlineData("0", "positive")]
    public void The_first_obligation_to_fail_the_cheapest_rules_is_the_one_reported(string margin, string failed) => Assert.Equal(
        failed,
        Samples.CheckEdited("van-der-pol.json", proof =>
        {
            proof["witness"]!["obligations"]!["invariant.0"]!["margin"] = "1";
            proof["witness"]!["obligations"]!["positive"]!["margin"] = margin;
        }).FailedObligation);

    [Fact]
    public void The_summary_states_the_theorem() => Assert.Equal(
        """
        Every solution (x) that starts in the region stays in it and converges to (2).
        This holds for all a in [0.75, 1.5].
        The region contains "start-up", where -1.5 + x >= 0 and 2.5 - x >= 0.
        The region contains "corner", the point (2.75).
        The region keeps "limit", that is 3 - x >= 0.
        All 6 obligations hold in exact arithmetic.
        """,
        ProofChecker.Check(Samples.Valid("uncertain-shifted.json")).Summary);

    [Theory]
    [InlineData("2*k - 1", false)]
    [InlineData("k - 2", true)]
    public void The_summary_warns_unless_some_parameter_values_are_allowed(string constraint, bool warns)
    {
        CheckResult result = Samples.CheckEdited("constrained-parameter.json", proof => proof["claim"]!["parameterConstraints"]!.AsArray().Add(constraint));
        Assert.Equal((true, warns), (result.IsValid, result.Summary.Contains("If none do", StringComparison.Ordinal)));
    }

    [Fact]
    public void The_summary_spells_a_name_that_may_look_like_another()
    {
        CheckResult result = Samples.CheckEdited("constrained-parameter.json", proof =>
            proof["claim"]!["parameters"]!.AsArray().Add(JsonNode.Parse("""{"name": "\u04451", "min": "0", "max": "0"}""")));
        Assert.Contains("\u04451 is <U+0445>1.", result.Summary, StringComparison.Ordinal);
    }

    [Fact]
    public void The_summary_gives_the_radius_of_a_box_for_each_coordinate() =>
        Assert.Contains(") in each coordinate.", ProofChecker.Check(Samples.Valid("equilibrium-box.json")).Summary, StringComparison.Ordinal);

    [Fact]
    public void A_check_can_be_cancelled()
    {
        Cover proof = ProofReader.Read(Samples.Valid("sine.json"));
        Assert.ThrowsAny<OperationCanceledException>(() => Verifier.Check(proof, new CancellationToken(canceled: true)));
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    public void A_proof_saved_by_an_editor_is_still_valid(string name, bool withMark)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        string text = Encoding.UTF8.GetString(Samples.Valid("discrete.json")).Replace("x", "θ₁", StringComparison.Ordinal).ReplaceLineEndings("\r\n");
        Assert.True(ProofChecker.Check([.. withMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)]).IsValid);
    }

    [Theory]
    [InlineData("", 1, 1, "not valid JSON")]
    [InlineData("[]", 1, 1, "expected an object")]
    [InlineData("{\"θ\": 1,\n \"θ\": 2}", 2, 2, "duplicate key")]
    [InlineData("{\"format\": \"roa-proof/1\",\n\"about\": \"θ\", \"extra\": 1}", 2, 24, "unknown key \"extra\"")]
    [InlineData("{\"format\": \"\\ud800\"}", 1, 12, "surrogate")]
    [InlineData("{\"format\": \"roa-proof/1\",\n  \"claim\": {}}", 2, 12, "\"states\" is missing")]
    public void A_fault_of_form_has_a_position(string text, int line, int column, string message)
    {
        CheckResult result = ProofChecker.Check(Encoding.UTF8.GetBytes(text));
        Assert.Equal((CheckStatus.Malformed, line, column), (result.Status, result.Line, result.Column));
        Assert.Contains(message, result.Summary, StringComparison.Ordinal);
    }
}
