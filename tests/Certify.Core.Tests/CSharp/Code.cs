using System.Globalization;
using System.Reflection;
using System.Runtime.Loader;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using RoaCertify.Diagnosis;
using RoaCertify.Numerics;
using RoaCertify.Specs;
using RoaCertify.Tests.Specs;
using RoaCertify.Tests.Support;

namespace RoaCertify.Tests.CSharp;

/// <summary>Reads C# through a spec, and holds the formulas against the compiled code.</summary>
internal static class Code
{
    public static string Class(string members) => $"static class C {{ {members} }}";

    public static string Method(string body, string others = "") => Class($"public static double F(double x, double y) {{ {body} }} {others}");

    /// <summary>A spec whose first equation is the call.</summary>
    public static SpecResult Read(string source, string call = "f(x, y)", string more = "", string method = "C.F", string? second = null)
    {
        using Scratch files = new();
        files.Write("C.cs", source);
        files.Write("D.cs", second ?? "");
        string spec = $"states: [x, y]\nfunctions:\n  f: {{csharp: [C.cs, D.cs], method: {method}}}\ndynamics:\n  x: {call}\n  y: -y\n{more}";
        return SpecLoader.Read(files.Write("loop.yaml", spec), SpecOverrides.None);
    }

    public static string Formula(SpecResult result) =>
        Checker.Expressions.ExpressionText.Format(Spec.Valid(result).System.Dynamics[0], ["x", "y"]);

    public static Type Compile(string source) => CompileAll(source).GetType("C")!;

    public static Assembly CompileAll(string source)
    {
        CSharpCompilation compilation = CSharpCompilation.Create(
            "methods",
            [CSharpSyntaxTree.ParseText($"using System; using System.Collections.Generic; {source}")],
            [MetadataReference.CreateFromFile(typeof(object).Assembly.Location)],
            new(OutputKind.DynamicallyLinkedLibrary));
        using MemoryStream image = new();
        Assert.DoesNotContain(compilation.Emit(image).Diagnostics, each => each.Severity == Microsoft.CodeAnalysis.DiagnosticSeverity.Error);
        image.Position = 0;
        return new AssemblyLoadContext(null).LoadFromStream(image);
    }

    /// <summary>Compares at random points, and at whole ones, where tests are ties.</summary>
    public static void AssertSameValues(string source, Type compiled, string method = "F", bool atTies = true)
    {
        SpecResult result = Read(source, method: $"C.{method}");
        Assert.True(result.Diagnostics.Count == 0, $"{string.Join('\n', result.Diagnostics)}\n{source}");
        CompiledExpression formula = CompiledExpression.From(result.Problem!.System.Dynamics[0]);
        MethodInfo code = compiled.GetMethod(method)!;
        object? owner = code.IsStatic ? null : Activator.CreateInstance(compiled);
        Random random = new(7);
        for (int k = 0; k < 100; k++)
        {
            double[] point = [.. Enumerable.Range(0, 2).Select(_ => atTies && k % 2 == 0 ? random.Next(-3, 4) : (6 * random.NextDouble()) - 3)];
            double expected = Convert.ToDouble(code.Invoke(owner, [point[0], point[1]]), CultureInfo.InvariantCulture);
            double tolerance = (source.Contains("float", StringComparison.Ordinal) ? 1e-5 : 1e-9) * (1 + Math.Abs(expected));
            double found = formula.Evaluate(point);
            Assert.True(Math.Abs(found - expected) <= tolerance, $"At ({point[0]}, {point[1]}): {found}, not {expected}.\n{source}");
        }
    }

    /// <summary>Asserts that the source gives one error, at the place of the marker ‸.</summary>
    public static void AssertRefused(string marked, string words, string code = Codes.UnsupportedCode)
    {
        string[] before = marked[..marked.IndexOf('‸', StringComparison.Ordinal)].Split('\n');
        Diagnostic error = Assert.Single(Read(marked.Replace("‸", "", StringComparison.Ordinal)).Diagnostics);
        Assert.Contains($"C.cs({before.Length},{before[^1].Length + 1}): error {code}: ", error.ToString(), StringComparison.Ordinal);
        Assert.Contains(words, error.Message, StringComparison.Ordinal);
    }
}
