using System.Reflection;
using System.Text.RegularExpressions;
using RoaCertify.Specs;

namespace RoaCertify.Tests.Specs;

public partial class SpecManualTests
{
    public static TheoryData<string> Examples => [.. Example().Matches(Page("spec.md")).Select(match => match.Groups[1].Value)];

    [Theory]
    [MemberData(nameof(Examples))]
    public void An_example_is_a_good_spec(string example) => Assert.Empty(ProblemDiagnosis.Check(Spec.Valid(example)));

    [Fact]
    public void Every_code_has_an_entry()
    {
        string pages = string.Concat(Directory.GetFiles(Path.Combine(Spec.Repository, "docs"), "diagnostics*.md").Select(File.ReadAllText));
        FieldInfo[] codes = typeof(InputCodes).GetFields();
        Assert.NotEmpty(codes);
        Assert.All(codes, code => Assert.Contains((string)code.GetRawConstantValue()!, pages, StringComparison.Ordinal));
    }

    private static string Page(string name) => File.ReadAllText(Path.Combine(Spec.Repository, "docs", name)).ReplaceLineEndings("\n");

    [GeneratedRegex("```yaml\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Example();
}
