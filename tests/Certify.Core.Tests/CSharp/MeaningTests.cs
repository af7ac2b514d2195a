using RoaCertify.Specs;
using RoaCertify.Tests.Specs;
using static RoaCertify.Tests.CSharp.Code;

namespace RoaCertify.Tests.CSharp;

public class MeaningTests
{
    [Theory]
    [InlineData("int n = 3; return x * (n / 4) + y * (3 / 4) + -n / 2 + -n % 2 + n / 2.0;")]
    [InlineData("float a = (float)x * 0.1f; return MathF.Sin(a) + MathF.PI * float.Clamp((float)y, -1f, 1_0e-1F);")]
    [InlineData("if (double.IsNaN(x)) throw new ArgumentException(); return x > y ? x : x >= -1 && y != 2 ? 3 : -y;")]
    [InlineData("if (x > 1 || y <= -1) return 5; if (x == y) return 7; x += 2; return x * y;")]
    [InlineData("return x switch { < -1 => -1, >= -1 and <= 1 => x * y, > 1 => 2 };")]
    [InlineData("return (x, y > 0) switch { (0, _) => 9, ( > 1, true) => x, var (a, b) when b => a * a, _ => y };")]
    [InlineData("switch (Math.Sign(x)) { default: y = 4; break; case 1: if (y > 0) break; y = -y; break; case -1 when y > 1: return 8; } return y;")]
    [InlineData("double s = 0; for (int i = 0; i < 6; i++) { if (i % 2 == 1) continue; if (s > 2) break; s += x + i; } return s;")]
    [InlineData("int i = 0; do { x = x / 2 + i; } while (++i < 3); return x + i++ + i;")]
    [InlineData("double[] a = { x, y, 1 }; var b = a; if (x > 0) b[1] = 4; foreach (var v in a) { a[2] += v; } return a[1] + b[2];")]
    [InlineData("Span<double> a = stackalloc double[2]; a[0] = x; a[1] = a[0] * y; ReadOnlySpan<double> b = [1, 2]; return a[1] * b[1] + b.Length;")]
    [InlineData("var (s, c) = Math.SinCos(x); (s, c) = (c, s); var t = (gain: 2, s); return t.gain * t.Item2 - c;")]
    [InlineData("int i = 0; while (i < 2 && x > Xs[i]) i++; return Ys[i] * y;", "static readonly double[] Xs = [-1, 1], Ys = { 1, 2, 4 };")]
    [InlineData("return M[1, 0] * x + J[0][1] * M.GetLength(1) + J.Length;", "static readonly double[,] M = { { 1, 2, 3 }, { 4, 5, 6 } }; static readonly double[][] J = [[7, 8]];")]
    [InlineData("Split(x, out var p, ref y); return p + G(b: y, a: x) + G(y);", "static void Split(double a, out double p, ref double q) { p = a; if (a < 0) return; q *= a; } static double G(double a, double b = 0.25) => a - b;")]
    [InlineData("double Twice() => x *= 2; const double K = 0.1 * 3; return x + Twice() + x * K;")]
    [InlineData("double G(in double v) { x = 5; return v; } return G(x) + y;")]
    [InlineData("return (x > 0 ? Mode.High : Mode.Low) == Mode.High ? P * Q : Sum(x, y, 2);", "enum Mode { Low, High } static double P { get; } = 3; static double Q => 1 / 8d; static double Sum(params double[] v) => v[0] + v[1] * v[2];")]
    [InlineData("return Math.Pow(2, x) + Math.Pow(4 + y, 1.3) + Math.Log(5 + x, 3) + Math.Log10(4 + y) + Math.Atan2(y, 4 + x) + Math.CopySign(2, x);")]
    [InlineData("return Math.Asin(x / 4) * Math.Acos(y / 4) + Math.Sinh(x) - Math.Cosh(y) + double.Hypot(x, 2) + double.Lerp(x, y, 0.3) + Math.E;")]
    [InlineData("if (Math.Abs(x) < 1) return 0; return Math.Sign(x) * Math.Sqrt(2 * Math.Abs(x) - 1) + (y > 0 ? 1 / (y + 1) : 0);")]
    [InlineData("return Dot(K, [x, y]) + Gains[1];", "static readonly double[] K = [1, 2]; static double[] Gains => K; static double Dot(double[] a, double[] b) => a[0] * b[0] + a[1] * b[1]; static double Log() => K is null ? 0 : Dot(b: K, a: Gains);")]
    [InlineData("double[][] rows = [A, B]; foreach (var row in rows) x = x * row[0] + y; var k = y > 0 ? A : B; k = x > 0 ? k : A; return x * k[0];", "static readonly double[] A = [2], B = [3];")]
    [InlineData("var (w, b) = Layer; double[] copy = new double[1]; copy[0] = w[0]; return copy[0] * x + b * Layer.W.Length;", "static readonly (double[] W, double B) Layer = ([2], 3);")]
    [InlineData("foreach (var (a, b) in Points) x += a * y + b; (double p, (int q, _)) = (x, (2, y)); return p * q;", "static readonly (double, double)[] Points = [(1, 2), (3, 4)];")]
    [InlineData("var m = new double[2][]; m[1] = [x, y]; return m[1][1] * (int)Mode.High * N;", "enum Mode { Low = N, High } const int N = 2 * M, M = 3;")]
    [InlineData("return K * x;", "const double K = 2; static void Log() {\n#if DEBUG\nTrace(K);\n#endif\n}")]
    public void A_formula_has_the_values_of_the_compiled_method(string body, string others = "") =>
        AssertSameValues(Method(body, others), Compile(Method(body, others)));

    [Fact]
    public void An_instance_method_reads_its_readonly_fields()
    {
        const string Source = "class C { readonly double _k = 2 * Base; static readonly double Base = 1.5; public double F(double x, double y) => _k * x; }";
        AssertSameValues(Source, Compile(Source));
    }

    [Theory]
    [InlineData("return 0.1f * x;", "0.1*x")]
    [InlineData("if (x > 2) return 2; if (x < -2) return -2; return x;", "sat(x, 2)")]
    [InlineData("if (x >= 2) x = 2; if (x <= -1) x = -1; return x;", "sat(x, -1, 2)")]
    [InlineData("return Math.Abs(x) > 2 ? 2 * Math.Sign(x) : x;", "sat(x, 2)")]
    [InlineData("return x < y ? x : y;", "min(x, y)")]
    [InlineData("return x > 1 ? 2 : x;", "if(1 < x, 2, x)")]
    public void A_continuous_branch_is_a_kink(string body, string formula) => Assert.Equal(formula, Formula(Read(Method(body))));

    [Theory]
    [InlineData("if (double.IsNaN(Math.Sqrt(x + 1))) return 5; return y;", "y + 0*sqrt(x + 1)")]
    [InlineData("double r = Math.Log(x + 1); return r != r ? 5 : y;", "y + (0*log(x + 1) + 0*log(x + 1))")]
    [InlineData("double u = y / (x + 1); return double.IsFinite(u) ? u : 0;", "y/(x + 1)")]
    [InlineData("return Math.Sqrt(x + 1) < 2 ? y + y : 2 * y;", "if(sqrt(x + 1) < 2, y + y, 2*y)")]
    public void A_formula_has_no_value_where_a_test_would_meet_NaN(string body, string formula) =>
        Assert.Equal(formula, Formula(Read(Method(body))));

    [Fact]
    public void A_dead_zone_has_no_jump() =>
        Assert.DoesNotContain("if", Formula(Read(Method("if (Math.Abs(x) < 0.5) return 0; return x - 0.5 * Math.Sign(x);"))), StringComparison.Ordinal);

    [Theory]
    [InlineData("(double, double) F(double[] v, int n) => (v[n], 0);", "f([x, y], 1)[0]", "y")]
    [InlineData("double[] F((double A, double B) v) => [v.B, v.A];", "2*f([x, y])[1]", "2*x")]
    [InlineData("double F(double[,] m, bool on, double k = 3) => on ? k * m[1, 0] : 0;", "f([[1, 2], [x, 4]], 1)", "3*x")]
    [InlineData("double F(double[][] m) => m[0][1] * m.Length;", "f(transpose([x, y]))", "y")]
    public void Vectors_pass_as_tuples_and_arrays(string method, string call, string formula) =>
        Assert.Equal(formula, Formula(Read(Class($"static {method}"), call)));

    [Fact]
    public void A_method_may_use_further_files_and_the_generated_constants()
    {
        string main = "namespace A.B; " + Method("return D.G(x) * Loop.Constants.K[1] * Loop.Constants.k;", "static string Log() => Missing.Type;");
        SpecResult result = Read(main, more: "constants: {K: [1, 1/3], k: 2}", method: "B.C.F", second: "static class D { public static double G(double v) => -v; }");
        Assert.Equal("-x*(1/3)*2", Formula(result));
        Assert.Equal(["loop.yaml", "C.cs", "D.cs"], result.Sources.Select(Path.GetFileName));
    }

    [Fact]
    public void An_if_directive_that_cannot_matter_is_left_alone() =>
        Assert.Equal("x", Formula(Read(Method("return x;", "static void Log() {\n#if DEBUG\nTrace(x);\n#endif\n}"))));

    [Theory]
    [InlineData("C.G", "f(x, y)", Codes.NoSuchMethod, "C.F")]
    [InlineData("C.F", "f(x)", Codes.NoSuchMethod, "takes 2 argument(s), not 1")]
    [InlineData("C.F", "f([x, y], 1)", Codes.Shape, "cannot take a vector of 2")]
    [InlineData("C.F", "-x", Codes.IdleMethod, "says nothing about C.F")]
    public void A_fault_of_the_spec_is_shown_in_the_spec(string method, string call, string code, string words)
    {
        Diagnostic fault = Assert.Single(Read(Method("return x;"), call, method: method).Diagnostics);
        Assert.Equal(("loop.yaml", code), (Path.GetFileName(fault.Path), fault.Code));
        Assert.Contains(words, fault.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_network_in_loops_is_not_written_out_exponentially()
    {
        string body = "double[] h = [x, y, x + y, x - y]; for (int layer = 0; layer < 12; layer++) { var next = new double[4]; "
            + "for (int i = 0; i < 4; i++) { for (int j = 0; j < 4; j++) next[i] += ((3 * i + 5 * j + layer) % 7 - 2) / 5.0 * h[j]; "
            + "next[i] = Math.Tanh(next[i]); } h = next; } return h[0];";
        Assert.InRange(Spec.Valid(Read(Method(body))).System.Signals.Count, 12, 300);
        AssertSameValues(Method(body), Compile(Method(body)));
    }
}
