using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace RoaCertify.Cli.Tests;

public sealed class ProveCommandTests : IDisposable
{
    private readonly Scratch _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Results_go_to_standard_output_and_diagnostics_to_standard_error()
    {
        string spec = _folder.Write("loop.yaml", Scratch.Cubic());

        Finished passed = Prove(spec).Expect(0);
        Finished failed = Prove(spec, "--set", "k=0.1").Expect(1);

        Assert.StartsWith($"{spec}: proved", passed.Out);
        Assert.Empty(passed.Error);
        Assert.StartsWith($"{spec}: refuted", failed.Out);
        Assert.Matches("roa-certify report .*loop.yaml.* --set k=0.1 --proofs .* --out loop.html", failed.Out);
        Assert.StartsWith($"{spec}(6,7): error ROA0101: ", failed.Error);
    }

    [Fact]
    public void Every_spec_gets_its_verdict_in_json_and_in_junit()
    {
        string[] specs = [_folder.Write("good.yaml", Scratch.Cubic()), _folder["absent.yaml"], _folder.Write("false.yaml", Scratch.Cubic(radius: "2"))];

        JsonArray results = Json(Prove([.. specs, "--json", "--junit", _folder["out/junit.xml"]]).Expect(2));

        Assert.Equal(specs, results.Select(result => (string?)result!["input"]));
        Assert.Equal(["proved", "error", "refuted"], results.Select(result => (string?)result!["verdict"]));
        Assert.Equal(_folder["proofs/good.proof.json"], (string?)results[0]!["proof"]);
        Assert.InRange(Math.Abs((double)results[2]!["counterexample"]!["x"]!), 1, 2);
        Assert.Equal(6, (int)results[2]!["diagnostics"]![0]!["line"]!);

        XElement suite = XDocument.Load(_folder["out/junit.xml"]).Root!.Element("testsuite")!;
        Assert.Equal((3, 1, 1), ((int)suite.Attribute("tests")!, (int)suite.Attribute("failures")!, (int)suite.Attribute("errors")!));
        Assert.Equal(["system-out", "error", "failure"], suite.Elements("testcase").Select(test => test.Elements().First().Name.LocalName));
    }

    [Fact]
    public void Shards_cover_every_spec_once_in_whatever_order_they_are_listed()
    {
        string[] specs = [.. Enumerable.Range(0, 7).Select(i => _folder.Write($"{i}.yaml", Scratch.Cubic()))];

        string[][] shards = [.. Enumerable.Range(1, 3).Select(i =>
            Json(Prove([.. specs[i..], .. specs[..i], "--locked", "--json", "--shard", $"{i}/3"])).Select(result => (string)result!["input"]!).ToArray())];

        Assert.Equal([3, 2, 2], shards.Select(shard => shard.Length));
        Assert.Equal(specs, shards.SelectMany(shard => shard).Order(StringComparer.Ordinal));
        Assert.Empty(Json(Prove(specs[0], "--json", "--shard", "2/2").Expect(0)));
    }

    [Fact]
    public void An_empty_shard_reports_one_skipped_case()
    {
        Prove(_folder.Write("loop.yaml", Scratch.Cubic()), "--shard", "2/2", "--junit", _folder["junit.xml"]).Expect(0);

        XElement suite = XDocument.Load(_folder["junit.xml"]).Root!.Element("testsuite")!;
        Assert.NotNull(Assert.Single(suite.Elements("testcase")).Element("skipped"));
        Assert.Equal((1, 1), ((int)suite.Attribute("tests")!, (int)suite.Attribute("skipped")!));
    }

    [Fact]
    public void Two_specs_with_one_stem_are_refused_even_in_different_shards()
    {
        Prove(_folder.Write("a/loop.yaml", Scratch.Cubic()), _folder.Write("b/Loop.yaml", Scratch.Cubic()), "--shard", "1/2").Expect(2, "ROA0114");

        Assert.False(Directory.Exists(_folder["proofs"]));
    }

    [Fact]
    public void Wildcards_are_expanded_and_a_file_named_twice_runs_once()
    {
        string spec = _folder.Write("loop.yaml", Scratch.Cubic());

        Assert.Single(Json(Prove(_folder["*.yaml"], spec, "--json").Expect(0)));
        Prove(_folder["*.yml"]).Expect(2, "No file matches");
    }

    [Theory]
    [InlineData("--goal biggest", "require, margin or volume")]
    [InlineData("--set k", "NAME=VALUE")]
    [InlineData("--set k=1 --set k=2", "set twice")]
    [InlineData("--set gain=2", "gain")]
    [InlineData("--shard 0/2", "I/N")]
    [InlineData("--shard 3/2", "I/N")]
    [InlineData("--force --locked", "only one")]
    [InlineData("--froce", "no option '--froce'")]
    [InlineData("--junit", "--junit")]
    [InlineData("--junit --locked", "--junit needs a value")]
    [InlineData("--junit --lokced", "--junit needs a value")]
    [InlineData("--junit= --locked", "--junit")]
    [InlineData("--proof-name --shard=1/2", "--proof-name")]
    [InlineData("-p:Gain=2", "--property needs a project")]
    [InlineData("App.csproj", "--out is for specs")]
    public void A_wrong_command_line_exits_with_2_and_writes_nothing(string options, string reason)
    {
        Prove([_folder.Write("loop.yaml", Scratch.Cubic()), .. options.Split(' ')]).Expect(2, reason, "error ROA");

        Assert.False(Directory.Exists(_folder["proofs"]));
    }

    [Theory]
    [InlineData("prove", "states: [x]", 2)]
    [InlineData("prove", "{\"k\": 1}", 2)]
    [InlineData("verify", "<Project />", 2)]
    [InlineData("prove", "", 0)]
    [InlineData("prove", "<?xml version=\"1.0\"?>\n<testsuites />", 0)]
    public void A_junit_report_replaces_only_an_earlier_one(string command, string contents, int exitCode)
    {
        string[] arguments = [_folder.Write("loop.yaml", Scratch.Cubic()), "--junit", _folder.Write("old", contents)];

        (command == "prove" ? Prove(arguments) : Tool.Run([command, .. arguments])).Expect(exitCode);

        Assert.Equal(exitCode == 2, _folder.Read("old") == contents);
    }

    [Fact]
    public void A_hostile_name_stays_text()
    {
        string spec = _folder.Write("loop.yaml", Scratch.Cubic(radius: "2", more: "      name: \"\\e[2J<b>\\nx.cs(1,1): error CS1: no\""));

        Finished run = Prove(spec, "--junit", _folder["junit.xml"]).Expect(1, "<b>");

        Assert.DoesNotContain('\e', run.All);
        Assert.DoesNotContain("\nx.cs", run.All);
        Assert.Empty(XDocument.Load(_folder["junit.xml"]).Descendants("b"));
    }

    [Fact]
    public void The_starter_spec_is_proved_as_it_stands_and_is_never_overwritten()
    {
        Tool.Run("init", _folder["new/first.yaml"]).Expect(0);
        Prove(_folder["new/first.yaml"]).Expect(0);

        _folder.Write("new/first.yaml", "mine");
        Tool.Run("init", _folder["new/first.yaml"]).Expect(2, "never overwrites");
        Assert.Equal("mine", _folder.Read("new/first.yaml"));
    }

    private static JsonArray Json(Finished run) => JsonNode.Parse(run.Out)!.AsArray();

    private Finished Prove(params string[] args) => Tool.Run(["prove", "--out", _folder["proofs"], .. args]);
}
