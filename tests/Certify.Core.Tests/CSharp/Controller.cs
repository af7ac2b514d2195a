using System.Reflection;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Diagnosis;
using RoaCertify.Numerics;
using RoaCertify.Specs;
using RoaCertify.Tests.Support;

namespace RoaCertify.Tests.CSharp;

/// <summary>Reads a class C as the controller of a spec, and holds the formulas against the compiled object.</summary>
internal static class Controller
{
    public const string Call = "arguments: [x], returns: u";

    /// <summary>A loop in which x' = u, and z is a field.</summary>
    public static string Loop(string keys, string states = "x, z", string dynamics = "x: u", string sampled = "") => $$"""
        states: [{{states}}]
        constants: {kp: 2, ki: 3, K: [1, 4]}
        sampled:
          period: 0.1
          controller: {csharp: C.cs, method: C.F, {{keys}}}
          {{sampled}}
        dynamics: {{{dynamics}}}

        """;

    public static SpecResult Read(string source, string spec)
    {
        using Scratch files = new();
        files.Write("C.cs", source);
        return SpecLoader.Read(files.Write("loop.yaml", spec), SpecOverrides.None);
    }

    /// <summary>Asserts one error, at the marker ‸ in the source or in the spec.</summary>
    public static void AssertRefused(string source, string spec, string code, string words)
    {
        (string file, string marked) = source.Contains('‸', StringComparison.Ordinal) ? ("C.cs", source) : ("loop.yaml", spec);
        string[] before = marked[..marked.IndexOf('‸', StringComparison.Ordinal)].Split('\n');
        SpecResult result = Read(Unmarked(source), Unmarked(spec));
        Diagnostic error = Assert.Single(result.Diagnostics);
        Assert.Null(result.Problem);
        Assert.Contains($"{file}({before.Length},{before[^1].Length + 1}): error {code}: ", error.ToString(), StringComparison.Ordinal);
        Assert.True(error.Message.Contains(words, StringComparison.Ordinal), error.Message);

        static string Unmarked(string text) => text.Replace("‸", "", StringComparison.Ordinal);
    }

    /// <summary>
    /// Calls F(x, y) again and again on one object, and compares its result and its fields with the formulas each time.
    /// </summary>
    /// <param name="source">The class.</param>
    /// <param name="compiled">The same, compiled.</param>
    /// <param name="fields">The members that are states, each a double or an array of two.</param>
    public static void AssertSameRun(string source, Type compiled, params string[] fields)
    {
        object owner = Activator.CreateInstance(compiled)!;
        string[][] states = [.. fields.Select((field, k) => Values(field).Select((_, j) => $"z{k}_{j}").ToArray())];
        string mapping = string.Join(", ", fields.Zip(states, (field, names) => $"{field}: [{string.Join(", ", names)}]"));
        string all = string.Join(", ", states.SelectMany(names => names));
        SpecResult result = Read(source, Loop($"arguments: [x, y], returns: u, fields: {{{mapping}}}", $"x, y, {all}", "x: u, y: -y"));
        Assert.True(result.Diagnostics.Count == 0, $"{string.Join('\n', result.Diagnostics)}\n{source}");

        DynamicalSystem system = result.Problem!.System;
        Func<Expression, Expression> atSample = Idealisations.WithoutHolds();
        CompiledExpression[] formulas = [.. system.Dynamics.Where((_, j) => j != 1).Select(atSample).Select(each => CompiledExpression.From(each))];
        Random random = new(7);
        for (int call = 0; call < 12; call++)
        {
            double[] point = [(6 * random.NextDouble()) - 3, (6 * random.NextDouble()) - 3, .. fields.SelectMany(Values)];
            double returned = (double)compiled.GetMethod("F")!.Invoke(owner, [point[0], point[1]])!;
            double[] expected = [returned, .. fields.SelectMany(Values)];
            double[] found = [.. formulas.Select(formula => formula.Evaluate(point))];
            double tolerance = 1e-9 * (1 + expected.Concat(point).Max(Math.Abs));
            Assert.True(
                found.Length == expected.Length && found.Zip(expected).All(pair => Math.Abs(pair.First - pair.Second) <= tolerance),
                $"At {string.Join(", ", point)}: {string.Join(", ", found)}, not {string.Join(", ", expected)}.\n{source}");
        }

        double[] Values(string name)
        {
            const BindingFlags Any = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;
            object value = compiled.GetField(name, Any)?.GetValue(owner) ?? compiled.GetProperty(name, Any)!.GetValue(owner)!;
            return value as double[] ?? [(double)value];
        }
    }
}
