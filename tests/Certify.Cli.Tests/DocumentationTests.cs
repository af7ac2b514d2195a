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
        string[] options = [.. Matches(Tool.Run(command, "--help").Expect(0).Out, "^  (?:-[a-z], )?(--[a-z-]+)")];

        Assert.NotEmpty(options);
        Assert.All(options, option => Assert.Contains($"| `{option}", Page("cli.md")));
    }

    [UnixFact]
    public void The_commands_on_the_command_line_page_run()
    {
        using Scratch folder = new();

        Tool.Shell(folder, "set -e\n" + string.Concat(Checkout.Examples("docs/cli.md", "console"))).Expect(0, "Recorded the baseline", ": valid");
    }

    [Fact]
    public void The_readme_shows_the_sample_and_the_error_that_a_weaker_gain_gives()
    {
        string sample = File.ReadAllText(Path.Combine(Checkout.Root, "samples", "PitchController", "specs", "pitch-loop.yaml"));
        Assert.EndsWith(Assert.Single(Checkout.Examples("README.md", "yaml")), sample, StringComparison.Ordinal);

        string code = File.ReadAllText(Path.Combine(Checkout.Root, "samples", "PitchController", "Controller.cs"));
        Assert.All(Assert.Single(Checkout.Examples("README.md", "csharp")).Split('\n'), line => Assert.Contains(line, code, StringComparison.Ordinal));

        using Scratch folder = new();
        folder.Write("Controller.cs", code.Replace("AngleGain = 10", "AngleGain = 4.5", StringComparison.Ordinal));
        string spec = folder.Write("specs/pitch-loop.yaml", sample);
        Tool.Run("prove", spec, "--out", folder["proofs"]).Expect(1, Assert.Single(Checkout.Examples("README.md", "text")).TrimEnd('\n', '.', ' '));
    }

    [Fact]
    public void The_tutorial_leads_to_the_sample_and_the_error_that_windup_gives()
    {
        using Scratch folder = new();
        string sample = Path.Combine(Checkout.Root, "samples", "SpeedLoop");
        string[] specs = [.. Checkout.Examples("docs/tutorial.md", "yaml")];
        Assert.All(specs[..^1], spec => Tool.Run("prove", folder.Write("loop.yaml", spec), "--out", folder["proofs"]).Expect(0, "proved"));
        Assert.EndsWith(specs[^1], File.ReadAllText(Path.Combine(sample, "specs", "speed-loop.yaml")), StringComparison.Ordinal);

        string[] code = File.ReadAllLines(Path.Combine(sample, "PiController.cs"));
        string shown = Assert.Single(Checkout.Examples("docs/tutorial.md", "csharp"));
        Assert.All(shown.Split('\n'), line => Assert.Contains(line.Trim(), code.Select(each => each.Trim())));

        folder.Write("PiController.cs", string.Join('\n', code.Where(line => !line.Contains("anti-windup", StringComparison.Ordinal))));
        string error = Assert.Single(Checkout.Examples("docs/tutorial.md", "text")).TrimEnd('\n', '.', ' ');
        Tool.Run("prove", folder.Write("specs/speed-loop.yaml", specs[^1]), "--out", folder["proofs"]).Expect(1, error);
    }

    [Fact]
    public void Every_link_in_the_manual_leads_to_a_file()
    {
        string[] pages = [Path.Combine(Checkout.Root, "README.md"), .. Directory.GetFiles(Path.Combine(Checkout.Root, "docs"), "*.md")];
        string[] targets = [.. pages.SelectMany(page => Matches(File.ReadAllText(page), @"\]\(([\w./-]+)(#[\w-]+)?\)").Select(link => Path.Combine(Path.GetDirectoryName(page)!, link)))];

        Assert.NotEmpty(targets);
        Assert.All(targets, target => Assert.True(Path.Exists(target), target));
    }

    private static string Page(string name) => File.ReadAllText(Path.Combine(Checkout.Root, "docs", name));

    private static IEnumerable<string> Matches(string text, string pattern) => Regex.Matches(text, pattern, RegexOptions.Multiline).Select(match => match.Groups[1].Value);
}
