using System.Xml.Linq;

namespace RoaCertify.Cli.Tests;

public sealed class ReportCommandTests : IDisposable
{
    private readonly Scratch _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("valid/van-der-pol.json", 0, "x2' = x1 + (x1^2 - 1)*x2")]
    [InlineData("forged/zero-pivot.json", 1, "proves nothing")]
    [InlineData("missing.json", 2, "no such file")]
    public void Explain_checks_first(string proof, int code, string says) => Tool.Run("explain", Path.Combine(Checkout.Root, "tests", "proofs", proof)).Expect(code, says);

    [Fact]
    public void A_failing_spec_gets_its_page_and_a_failing_exit_code()
    {
        Tool.Run("report", _folder.Write("loop.yaml", Scratch.Cubic()), "--set", "k=0.2", "--out", _folder["pages/loop.html"]).Expect(1, "loop.yaml: refuted", "ROA0101");

        Assert.Contains("the failing solution", _folder.Read("pages/loop.html"));
    }

    [Fact]
    public void A_picture_can_be_written_alone()
    {
        Tool.Run("report", _folder.Write("loop.yaml", Scratch.Cubic()), "--out", _folder["loop.svg"]).Expect(0, "provable");

        Assert.Equal("{http://www.w3.org/2000/svg}svg", XDocument.Load(_folder["loop.svg"]).Root!.Name.ToString());
    }

    [Theory]
    [InlineData("states: [x]\ndynamics: {x: -x}", "loop.proof.json", "--out must name")]
    [InlineData("states: [x]\ndynamics: {x: -y}", "loop.html", "loop.yaml(2,")]
    public void Bad_input_replaces_no_file(string spec, string output, string says)
    {
        Tool.Run("report", _folder.Write("loop.yaml", spec), "--out", _folder.Write(output, "precious")).Expect(2, says);

        Assert.Equal("precious", _folder.Read(output));
    }

    [UnixFact]
    public void The_commands_on_the_reports_page_run() =>
        Tool.Shell(_folder, "set -e\n" + string.Concat(Checkout.Examples("docs/reports.md", "console"))).Expect(0, "SHA-256", "loop.yaml: proved", "Wrote loop.html");
}
