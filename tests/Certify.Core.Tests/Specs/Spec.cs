using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Expressions;
using RoaCertify.Diagnosis;
using RoaCertify.Specs;

namespace RoaCertify.Tests.Specs;

/// <summary>Short ways to write a spec in a test.</summary>
internal static class Spec
{
    /// <summary>A stable system in x and y, to add sections to.</summary>
    public const string Plane = "states: [x, y]\ndynamics: {x: -x, y: -y}\n";

    public static SpecResult Parse(string text) => SpecLoader.Parse(text, "loop.yaml", SpecOverrides.None);

    public static Problem Valid(string text) => Valid(Parse(text));

    public static Problem Valid(SpecResult result)
    {
        Assert.Empty(result.Diagnostics);
        return result.Problem!;
    }

    /// <summary>Asserts that the text gives one error, at the place of the marker ‸.</summary>
    public static void AssertError(string marked, string code, string words, Func<string, IReadOnlyList<Diagnostic>>? diagnose = null)
    {
        string[] before = marked[..marked.IndexOf('‸', StringComparison.Ordinal)].Split('\n');
        Diagnostic error = Assert.Single((diagnose ?? Refusal)(marked.Replace("‸", "", StringComparison.Ordinal)));
        Assert.StartsWith($"loop.yaml({before.Length},{before[^1].Length + 1}): error {code}: ", error.ToString(), StringComparison.Ordinal);
        Assert.Contains(words, error.Message, StringComparison.Ordinal);
    }

    /// <summary>The faults of the reading, or else those of the diagnosis.</summary>
    public static IReadOnlyList<Diagnostic> Diagnose(string text)
    {
        SpecResult result = Parse(text);
        return result.Problem is null ? result.Diagnostics : ProblemDiagnosis.Check(result.Problem);
    }

    /// <summary>The constants that are rational numbers.</summary>
    public static IEnumerable<(string Name, Rational Value)> Numbers(this Problem problem) =>
        from constant in problem.Constants
        where constant.Value is { Entries: [{ Value: not null }] }
        select (constant.Name, constant.Value.Entries[0].Value!.Value);

    public static void AssertBetween(Rational value, Rational low, Rational high) => Assert.InRange(value, low, high, Comparer<Rational>.Default);

    /// <summary>A polynomial in x, y, a and b, read by the checker's own parser.</summary>
    public static Polynomial Polynomial(string text) => ExpressionParser.Parse(text, ["x", "y", "a", "b"]).ToPolynomial()!;

    public static Rational Number(string text) => ExpressionParser.ParseNumber(text);

    private static IReadOnlyList<Diagnostic> Refusal(string text)
    {
        SpecResult result = Parse(text);
        Assert.Null(result.Problem);
        return result.Diagnostics;
    }
}
