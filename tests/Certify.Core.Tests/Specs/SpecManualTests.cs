using System.Reflection;
using RoaCertify.Diagnosis;
using RoaCertify.Tests.Support;

namespace RoaCertify.Tests.Specs;

public class SpecManualTests
{
    private static readonly string[] Pages = ["spec", "formulas", "ranges", "digital"];

    public static TheoryData<string> Examples => [.. Pages.SelectMany(page => Checkout.Examples($"docs/{page}.md", "yaml"))];

    [Theory]
    [MemberData(nameof(Examples))]
    public void An_example_is_a_good_spec(string example) => Assert.Empty(ProblemDiagnosis.Check(Spec.Valid(example)));

    [Fact]
    public void Every_code_has_an_entry()
    {
        string page = File.ReadAllText(Path.Combine(Checkout.Root, "docs", "diagnostics.md"));
        FieldInfo[] codes = typeof(Codes).GetFields();
        Assert.NotEmpty(codes);
        Assert.All(codes, code => Assert.Contains((string)code.GetRawConstantValue()!, page, StringComparison.Ordinal));
    }
}
