using System.Text.RegularExpressions;

namespace RoaCertify.Cli.Tests;

public sealed class ArgumentTests : IDisposable
{
    private readonly Scratch _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("prove", "--locked")]
    [InlineData("verify", "--json")]
    [InlineData("baseline", "--force")]
    [InlineData("report", "--help")]
    public void No_option_takes_the_next_option_for_its_value(string command, string next)
    {
        string[] options = [.. Regex.Matches(Tool.Run(command, "--help").Out, "(--[a-z-]+) <").Select(match => match.Groups[1].Value)];

        Assert.NotEmpty(options);
        Assert.All(options, option => Tool.Run(command, _folder["loop.yaml"], option, next).Expect(2, $"{option} needs a value"));
    }

    [Fact]
    public void A_value_that_starts_with_a_dash_can_be_joined_to_its_option()
    {
        Tool.Run("prove", _folder.Write("loop.yaml", Scratch.Cubic()), "--out", _folder.Root, "--proof-name=-5deg").Expect(0);

        Assert.True(File.Exists(_folder["-5deg.proof.json"]));
    }

    [Fact]
    public void A_missing_project_is_named() => Tool.Run("prove", _folder["App.slnx"]).Expect(2, "no project or solution", "App.slnx");

    [UnixFact]
    public void A_project_needs_an_sdk()
    {
        _folder.Write("App.fsproj", "<Project />");
        _folder.Write("global.json", """{"sdk": {"version": "99.0.100"}}""");

        Tool.Shell(_folder, "roa-certify prove App.fsproj").Expect(2, "needs the .NET SDK");
        Tool.Shell(_folder, "tool=$(command -v roa-certify); PATH=/nowhere $tool prove App.fsproj").Expect(2, "no 'dotnet' on the path");
    }
}
