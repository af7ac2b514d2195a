using System.Text;
using RoaCertify.Checker.Expressions;
using RoaCertify.Diagnosis;
using RoaCertify.Specs;

namespace RoaCertify.Tests.Specs;

public sealed class SpecFileTests : IDisposable
{
    private const string Text = "# Régulateur\nstates: [θ]\nconstants_from: ..\\gains.json\ndynamics:\n  θ:\t>-\n    -k*θ\n    +\u00A0θ^3\n\t\n";

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("roa spec ");

    private string SpecPath => Path.Combine(_folder.CreateSubdirectory("specs").FullName, "loop.yaml");

    private string GainsPath => Path.Combine(_folder.FullName, "gains.json");

    public void Dispose() => _folder.Delete(recursive: true);

    [Theory]
    [InlineData("utf-8", false, "\n")]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-8", false, "\r")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16", false, "\n")]
    [InlineData("utf-16BE", true, "\n")]
    [InlineData("utf-16BE", false, "\n")]
    [InlineData("utf-32", true, "\n")]
    [InlineData("utf-32BE", true, "\n")]
    public void Encodings_and_line_ends_change_nothing(string name, bool withMark, string lineEnd)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        byte[] mark = withMark ? encoding.GetPreamble() : [];
        File.WriteAllBytes(SpecPath, [.. mark, .. encoding.GetBytes(Text.ReplaceLineEndings(lineEnd))]);
        File.WriteAllBytes(GainsPath, [.. mark, .. encoding.GetBytes("{\n\t\"k\":0.1\n}".ReplaceLineEndings(lineEnd))]);
        Problem problem = Spec.Valid(Read());
        Assert.Equal(Spec.Polynomial("x^3 - 1/10*x"), problem.System.Dynamics[0].ToPolynomial());
        Assert.Equal(4, problem.Position.Line);
        Assert.Equal([SpecPath, GainsPath], Read().Sources.Select(Path.GetFullPath));
    }

    [Fact]
    public void A_legacy_code_page_is_fine_in_a_comment_and_named_elsewhere()
    {
        File.WriteAllText(SpecPath, "# 20 °C, Régulateur\n" + Spec.Plane, Encoding.Latin1);
        Spec.Valid(Read());
        File.WriteAllText(SpecPath, Spec.Plane + "constants: {kµ: 1}", Encoding.Latin1);
        Assert.Contains("(3,14): error ROA0002", Assert.Single(Read().Diagnostics).ToString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("{\"$schema\": \"s.json\", \"note\": \"tuned by eye\", \"notch\": {\"hz\": [50]}, \"on\": true, \"k\": 1e-1}")]
    [InlineData("// gains\n{\"url\": \"a\\\"//b\", /* \"j\": 1, \"k\": 2,\n */ \"k\": 0.1 // tuned\n}")]
    [InlineData("# gains\nhalf: 1/20\nk: 2*half")]
    [InlineData("{\"k\": \"0.10\"}")]
    [InlineData("{\"taps\": [1,2,3, 4,5,6], \"table\": [[1,2],\n[3,4,\n5]], \"k\": 0.1,}")]
    [InlineData("taps: [1,2,3, 4,5,6]\nk: 0.1")]
    [InlineData("{\"θ\": \"angle\", \"//\": \"a\", \"//\": \"b\", \"é\": 1, \"é\": 2, \"k\": 0.1}")]
    [InlineData("{\"top\": 1.7976931348623157E+308, \"tiny\": 5E-324, \"pi\": 0.5, \"max\": 3, \"k\": 0.1}")]
    public void A_constants_file_may_hold_other_settings(string gains)
    {
        File.WriteAllText(SpecPath, Text);
        File.WriteAllText(GainsPath, gains);
        Assert.Contains(("k", Spec.Number("1/10")), Spec.Valid(Read()).Numbers());
    }

    [Theory]
    [InlineData("{\"k\": 1,\n \"k\": 2}", "gains.json(2,2): error ROA0004")]
    [InlineData("k: 1\nnotch: {hz: 50}\nk: 2", "gains.json(3,1): error ROA0004")]
    [InlineData("{\"é\": 1, \"k\": 1e308}", "gains.json(1,15): error ROA0008")]
    [InlineData("{\n<<<<<<< HEAD\n\"k\": 1\n=======\n\"k\": 2\n>>>>>>> other\n}", "gains.json(2,1): error ROA0003: This is a git conflict")]
    [InlineData("{\"k\": 0,5}", "gains.json(1,8): error ROA0009")]
    [InlineData("{\"k\": \"0,5\"}", "gains.json(1,9): error ROA0009")]
    [InlineData("{\"k\": {\"value\": 1}}", "gains.json(1,7): error ROA0007")]
    [InlineData("{\"k\": null}", "gains.json(1,7): error ROA0007")]
    [InlineData("[1]", "gains.json(1,1): error ROA0007")]
    [InlineData("{\"K\": 1}", "loop.yaml(6,6): error ROA0011")]
    [InlineData("", "loop.yaml(3,17): error ROA0007")]
    public void A_fault_in_a_constants_file_is_shown_there(string gains, string expected)
    {
        File.WriteAllText(SpecPath, Text);
        File.WriteAllText(GainsPath, gains);
        Assert.Contains(expected, Assert.Single(Read().Diagnostics).ToString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("Control.Pitch", null)]
    [InlineData("control:pitch", null)]
    [InlineData("A.B.C", null)]
    [InlineData("Control.Pich", "Did you mean 'Pitch'?")]
    [InlineData("k", "is a value, not a section")]
    public void A_section_of_a_settings_file_is_read_alone(string section, string? fault)
    {
        File.WriteAllText(SpecPath, Text.Replace("..\\gains.json", $"{{file: ../gains.json, section: \"{section}\"}}", StringComparison.Ordinal));
        File.WriteAllText(GainsPath, """{"k": 7, "Control": {"Roll": {"k": 8}, "Pitch": {"k": 0.1}}, "A.B": {"C": {"k": 0.1}}}""");
        if (fault is null)
        {
            Assert.Equal([("k", Spec.Number("1/10"))], Spec.Valid(Read()).Numbers());
        }
        else
        {
            Assert.Contains(fault, Assert.Single(Read().Diagnostics).Message, StringComparison.Ordinal);
        }
    }

    [Theory]
    [InlineData("0.5", false)]
    [InlineData("\"1/2\"", false)]
    [InlineData("3.141592653589793", true)]
    [InlineData("{\"kp\": 2}", true)]
    [InlineData("\"loop 2 of the cascade\"", true)]
    public void A_file_never_changes_pi(string value, bool isAccepted)
    {
        const string Loop = "states: [x]\ndynamics: {x: \"(pi - 1)*max(x, 0)\"}\n";
        File.WriteAllText(SpecPath, Loop + "constants_from: ../gains.json");
        File.WriteAllText(GainsPath, $"{{\"pi\": {value}, \"max\": 1}}");
        if (isAccepted)
        {
            Assert.Equal(Spec.Valid(Loop).System.Dynamics, Spec.Valid(Read()).System.Dynamics);
        }
        else
        {
            Assert.Contains("gains.json(1,2): error ROA0012", Assert.Single(Read().Diagnostics).ToString(), StringComparison.Ordinal);
        }
    }

    [Fact]
    public void A_spec_cannot_shadow_a_gain_that_ships()
    {
        File.WriteAllText(SpecPath, Text + "constants: {k: 2}");
        File.WriteAllText(GainsPath, "{\"k\": 1}");
        Assert.Contains("line 1 of gains.json", Assert.Single(Read().Diagnostics).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_file_that_is_missing_binary_or_huge_is_named_as_such()
    {
        Assert.Equal("ROA0001", Assert.Single(Read().Diagnostics).Code);
        Assert.Contains("folder", Assert.Single(SpecLoader.Read(_folder.FullName, SpecOverrides.None).Diagnostics).Message, StringComparison.Ordinal);
        File.WriteAllBytes(SpecPath, "PK\u0003\u0004"u8);
        Assert.Equal("ROA0002", Assert.Single(Read().Diagnostics).Code);
        File.WriteAllText(SpecPath, Spec.Plane + new string('#', SpecLimits.FileBytes));
        Assert.Equal("ROA0008", Assert.Single(Read().Diagnostics).Code);
    }

    private SpecResult Read() => SpecLoader.Read(SpecPath, SpecOverrides.None);
}
