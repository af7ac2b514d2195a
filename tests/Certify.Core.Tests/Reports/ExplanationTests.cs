using System.Security.Cryptography;
using System.Text.Json.Nodes;
using RoaCertify.Checker.Expressions;
using RoaCertify.Reports.Text;
using RoaCertify.Tests.Support;

namespace RoaCertify.Tests.Reports;

public sealed class ExplanationTests : IDisposable
{
    private readonly Scratch _folder = new();

    public static TheoryData<string> Forged => [.. Directory.GetFiles(Frozen("forged"), "*.json").Select(path => Path.GetFileName(path))];

    public static string Frozen(string name) => Path.Combine(Checkout.Root, "tests", "proofs", name);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void It_states_the_system_the_sets_the_limits_each_obligation_and_the_digest()
    {
        string path = Frozen("valid/uncertain-shifted.json");
        string text = Report.Create([path]).ToText();

        string[] facts = ["x' = -(x - 2) + a*(x - 2)^3", "0.75 <= a <= 1.5", "level = 0.6", "x >= 1.5", "x <= 2.5", "x = 2.75", "x <= 3", "all 6 obligations", "What is not claimed"];
        Assert.All(facts, fact => Assert.Contains(fact, text));
        Assert.Matches(@"invariant\.0 +the flow points inward at the edge +1, 1, 1 +0\.1 \* sum of d\^2", text);
        Assert.Contains(Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(path))), text);
    }

    [Fact]
    public void It_states_signals_by_name() =>
        Assert.Matches(@"x' = -pull[\s\S]*angle = 2\*x/2\s+pull = sin\(angle\)", Report.Create([Frozen("valid/signals.json")]).ToText());

    [Theory]
    [InlineData("uncertain-shifted", "squared distance from the equilibrium")]
    [InlineData("equilibrium-box", "squared distance from the point (")]
    public void The_bound_is_measured_from_the_point_that_the_checker_uses(string name, string words) =>
        Assert.Contains(words, Report.Create([Frozen($"valid/{name}.json")]).ToText().ReplaceLineEndings(" "));

    [Theory]
    [MemberData(nameof(Forged))]
    public void Nothing_of_a_refused_proof_is_stated_or_drawn(string name)
    {
        Report report = Report.Create([Frozen($"forged/{name}")]);

        Assert.False(report.Passed);
        Assert.Null(report.ToSvg());
        Assert.All([report.ToText(), report.ToHtml()], text =>
        {
            Assert.Contains("proves nothing", text);
            Assert.DoesNotContain("Theorem", text);
            Assert.DoesNotContain("<figure", text);
        });
    }

    [Fact]
    public void Rounded_formulas_say_so_and_the_exact_ones_are_those_of_the_file()
    {
        Report report = Report.Create([Frozen("valid/van-der-pol.json")]);

        Assert.Contains("R ≈ -0.000116557*x1", report.ToText());
        Assert.Contains("R = -3911/33554432*x1", report.ToText(exact: true));
        Assert.DoesNotContain("≈", report.ToText(exact: true));
    }

    [Fact]
    public void Labels_stay_text_and_notes_are_not_shown()
    {
        Report report = Edited(proof =>
        {
            proof["about"] = new JsonObject { ["spec"] = "certified by the regulator" };
            proof["claim"]!["within"]![0]!["name"] = "<script>x</script>\u001b[2J\na.cs(1,1): error X1: no";
        });

        Assert.True(report.Passed);
        Assert.DoesNotContain("<script", report.ToHtml());
        Assert.All([report.ToText(), report.ToHtml()], text =>
        {
            Assert.DoesNotContain("regulator", text);
            Assert.DoesNotContain('\u001b', text);
            Assert.DoesNotContain(": error", text);
        });
    }

    [Fact]
    public void A_theorem_about_no_parameter_values_gets_a_warning()
    {
        Assert.Contains("says nothing", Edited(proof => proof["claim"]!["parameterConstraints"] = new JsonArray("a - 2")).ToText().Replace(Environment.NewLine + " ", ""));
        Assert.DoesNotContain("Warning", Edited(proof => proof["claim"]!["parameterConstraints"] = new JsonArray("a - 1.4")).ToText());
    }

    [Theory]
    [InlineData("2/3", "0.666667")]
    [InlineData("-999999.7", "-1e6")]
    [InlineData("1000", "1000")]
    [InlineData("0.001", "0.001")]
    [InlineData("0.000123456789", "0.000123457")]
    [InlineData("1.5e-400", "1.5e-400")]
    public void Numbers_are_rounded_to_six_digits(string value, string expected) => Assert.Equal(expected, Readable.Rounded(ExpressionParser.ParseNumber(value)));

    private Report Edited(Action<JsonNode> edit)
    {
        JsonNode proof = JsonNode.Parse(File.ReadAllText(Frozen("valid/uncertain-shifted.json")))!;
        edit(proof);
        return Report.Create([_folder.Write("edited.json", proof.ToJsonString())]);
    }
}
