using System.Text;
using System.Text.Json.Nodes;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;

namespace RoaCertify.Checker.Tests;

/// <summary>The frozen proof files, and short ways to write test data.</summary>
internal static class Samples
{
    private static readonly string[] Names = ["x", "y", "k"];

    public static string Folder(string name) => Path.Combine(AppContext.BaseDirectory, "proofs", name);

    public static string[] Files(string folder) => [.. Directory.GetFiles(Folder(folder), "*.json").Select(path => Path.GetFileName(path)).Order(StringComparer.Ordinal)];

    public static byte[] Valid(string file) => File.ReadAllBytes(Path.Combine(Folder("valid"), file));

    public static CheckResult CheckEdited(string file, Action<JsonNode> edit)
    {
        JsonNode proof = JsonNode.Parse(Valid(file))!;
        edit(proof);
        return ProofChecker.Check(Encoding.UTF8.GetBytes(proof.ToJsonString()));
    }

    /// <summary>A formula in x, y and k.</summary>
    public static Expression Formula(string text) => ExpressionParser.Parse(text, Names);

    public static Polynomial Expand(string text) => Formula(text).ToPolynomial()!;

    public static string Text(Expression formula) => ExpressionText.Format(formula, Names);

    public static Rational Number(string text) => ExpressionParser.ParseNumber(text);

    public static Rational Exactly(double value) => value == 0 ? 0 : Rational.Dyadic((long)Math.ScaleB(value, 52 - Math.ILogB(value)), Math.ILogB(value) - 52);

    public static double Approximately(Rational value) => Math.ScaleB((double)(value * Rational.Dyadic(1, 200)).Floor(), -200);

    /// <summary>A system in x and y, with the parameter k in [1, 2].</summary>
    public static DynamicalSystem Plant(string rateOfX, string rateOfY = "-y", Equilibrium? equilibrium = null, bool discrete = false) =>
        new(["x", "y"], [new("k", 1, 2)], [], [Formula(rateOfX), Formula(rateOfY)], equilibrium ?? new([0, 0]), discrete);

    /// <summary>The value by the base library's floating point, which shares no code with the checker.</summary>
    public static double Evaluate(Expression formula, params double[] point) => (formula, formula.Operands().Select(operand => Evaluate(operand, point)).ToArray()) switch
    {
        (Expression.Number number, _) => Approximately(number.Value),
        (Expression.Variable variable, _) => point[variable.Index],
        (Expression.Negation, [double a]) => -a,
        (Expression.Power power, [double a]) => Math.Pow(a, power.Exponent),
        (Expression.Call call, [double a]) => new Func<double, double>[] { Math.Sin, Math.Cos, Math.Tan, Math.Atan, Math.Tanh, Math.Exp, Math.Log, Math.Sqrt, Math.Abs }[(int)call.Function](a),
        (Expression.Binary binary, [double a, double b]) => new[] { a + b, a - b, a * b, a / b, Math.Min(a, b), Math.Max(a, b) }[(int)binary.Operator],
        (Expression.Saturation, [double u, double low, double high]) => Math.Min(Math.Max(u, low), high),
        _ => Math.PI,
    };

    /// <summary>A random formula in x, y and k that is defined everywhere.</summary>
    public static string RandomFormula(Random random, int depth)
    {
        string[] leaves = ["x", "y", "k", "x", "y", "0.5", "-2", "1/3", "pi"];
        string[] shapes =
        [
            "A + B", "A - B", "(A)*(B)", "-(A)", "(A)^2", "(A)/(2 + (B)^2)", "(A)/(-3*k)", "min(A, B)", "max(A, B)", "abs(A)", "sat(A, 0.5)",
            "sin(A)", "cos(A)", "atan(A)", "tanh(A)", "exp(sat(A, 1))", "log(k + (A)^2)", "sqrt(1 + abs(A))", "tan(sat(A, 1))",
        ];
        return depth == 0 ? leaves[random.Next(leaves.Length)] : shapes[random.Next(shapes.Length)]
            .Replace("A", RandomFormula(random, depth - 1), StringComparison.Ordinal)
            .Replace("B", RandomFormula(random, random.Next(depth)), StringComparison.Ordinal);
    }
}
