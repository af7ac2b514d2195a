using System.Text.RegularExpressions;

namespace RoaCertify.Cli.Tests;

public sealed class DocumentationTests
{
    [Fact]
    public void The_diagnostics_page_has_exactly_the_codes_in_the_source()
    {
        IEnumerable<string> raised = Directory.GetFiles(Path.Combine(Checkout.Root, "src"), "*.cs", SearchOption.AllDirectories)
            .SelectMany(file => Matches(File.ReadAllText(file), "\"(ROA[0-9]{4})\""));

        Assert.Equal(raised.Distinct().Order(StringComparer.Ordinal), Matches(Page("diagnostics.md"), @"^\| `?(ROA[0-9]{4})`? \|"));
    }

    [Theory]
    [InlineData("prove")]
    [InlineData("verify")]
    [InlineData("baseline")]
    [InlineData("explain")]
    [InlineData("report")]
    public void Every_option_is_on_the_command_line_page(string command)
    {
        string[] options = [.. Matches(Tool.Run(command, "--help").Expect(0).Out, "^  (--[a-z-]+)")];

        Assert.NotEmpty(options);
        Assert.All(options, option => Assert.Contains($"| `{option}", Page("cli.md")));
    }

    [UnixFact]
    public void The_commands_on_the_command_line_page_run()
    {
        using Scratch folder = new();

        Tool.Shell(folder, "set -e\n" + string.Concat(Checkout.Examples("docs/cli.md", "console"))).Expect(0, "Recorded the baseline", ": valid");
    }

    [UnixFact]
    public void The_pipeline_on_the_command_line_page_runs_in_every_shard()
    {
        using Scratch folder = new();
        Tool.Run("prove", folder.Write("specs/loop.yaml", Scratch.Cubic()), "--out", folder["proofs"]).Expect(0);
        string step = Matches(Assert.Single(Checkout.Examples("docs/cli.md", "yaml")), "run: (roa-certify .*)").Single();

        Tool.Shell(folder, $"set -e; for shard in 1 2 3 4; do {step.Replace("${{ matrix.shard }}", "$shard", StringComparison.Ordinal)}; done").Expect(0, "specs/loop.yaml: proved");
    }

    private static string Page(string name) => File.ReadAllText(Path.Combine(Checkout.Root, "docs", name));

    private static IEnumerable<string> Matches(string text, string pattern) => Regex.Matches(text, pattern, RegexOptions.Multiline).Select(match => match.Groups[1].Value);
}
