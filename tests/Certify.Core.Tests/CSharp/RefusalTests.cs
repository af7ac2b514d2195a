using static RoaCertify.Tests.CSharp.Code;

namespace RoaCertify.Tests.CSharp;

public class RefusalTests
{
    [Theory]
    [InlineData("return ‸K * x;", "static double K = 2;", "can change between calls")]
    [InlineData("return ‸K * x;", "static double K { get; set; } = 2;", "can change between calls")]
    [InlineData("return ‸K * x;", "static readonly double K; static C() { K = 2; }", "depends on how its object is made")]
    [InlineData("return K * x;", "static readonly double K = 1; static C() { ‸K = 2; }", "may change 'K'")]
    [InlineData("return K[0] * x;", "static readonly double[] K = [1]; static void Tune() => ‸K[0]++;", "may change 'K'")]
    [InlineData("return K[0] * x;", "static readonly double[] K = [1]; static void Tune() => Array.Clear(‸K);", "may change 'K'")]
    [InlineData("return K[0] * x;", "static readonly double[] K = [1]; static void Tune() { (‸K[0], _) = (2, 3); }", "may change 'K'")]
    [InlineData("var a = K; ‸a[0] = x; return a[0];", "static readonly double[] K = [1];", "outlives the call")]
    [InlineData("return A * x;", "static readonly double A = 2 * ‸B, B = 3;", "may still be 0")]
    [InlineData("‸_sum += x; return x;", "static double _sum;", "has a memory")]
    [InlineData("if (x > 1) ‸throw new Exception(); return x;", "", "may throw")]
    [InlineData("return x > 1 ? ‸throw new Exception() : x;", "", "may throw")]
    [InlineData("‸try { return x; } finally { }", "", "no exceptions")]
    [InlineData("‸goto end; end: return x;", "", "goto")]
    [InlineData("‸lock (typeof(C)) { return x; }", "", "lock or using")]
    [InlineData("return ‸(int)x;", "", "rounds it")]
    [InlineData("return ‸Math.Floor(x);", "", "jump at every step")]
    [InlineData("return ‸Math.Cbrt(x);", "", "Math.Cbrt has no formula")]
    [InlineData("return ‸x % 2;", "", "% only on integers")]
    [InlineData("return Math.Min(x, ‸double.MaxValue);", "", "belongs to floating point")]
    [InlineData("‸Array.Clear(null); return x;", "", "Array.Clear has no formula")]
    [InlineData("int n = int.MaxValue; return x * (‸n + 1);", "", "overflows")]
    [InlineData("‸while (x > 1) x -= 1; return x;", "", "constant bound")]
    [InlineData("for (double t = 0; ‸t < 1; t += 0.1) x += t; return x;", "", "Count with an int")]
    [InlineData("return x > 1 ? ‸F(x / 2, y) : x;", "", "calls itself")]
    [InlineData("return ‸G(x);", "static T G<T>(T v) => v;", "is generic")]
    [InlineData("return ‸G(x);", "static extern double G(double v);", "no body")]
    [InlineData("‸G(ref x); return x;", "[System.Diagnostics.Conditional(\"A\")] static void G(ref double v) => v = 0;", "only in some builds")]
    [InlineData("Func<double> g = ‸() => x; return g();", "", "delegate")]
    [InlineData("double? u = ‸x; return u.Value;", "", "may be null")]
    [InlineData("decimal u = ‸1m; return x;", "", "'decimal' has no formula")]
    [InlineData("return ‸new G().Of(x);", "class G { public double Of(double v) => v; }", "another object")]
    [InlineData("double[] a = [x]; return ‸a[1];", "", "outside the array")]
    [InlineData("double[] a = [x]; return a[‸^1];", "", "a.Length - 1")]
    [InlineData("double[] a = [x, y]; ‸a[x > 0 ? 0 : 1] = 0; return a[0];", "", "cannot depend on the arguments")]
    [InlineData("Span<double> a = stackalloc double[1]; return ‸a[0];", "", "before it has a value")]
    [InlineData("var t = (x, y); ‸t.x = 1; return t.x;", "", "whole tuple")]
    [InlineData("‸ref double r = ref x; return r;", "", "ref local")]
    [InlineData("return ‸x switch { > 0 => 1 };", "", "may match no arm")]
    [InlineData("double[] a = [x]; return ‸a is [> 0] ? 1 : 0;", "", "This pattern")]
    [InlineData("\n‸#if DEBUG\nx = -x;\n#endif\nreturn x;", "", "#if")]
    [InlineData("return K * x;", "\n‸#if FAST\nconst double K = 2;\n#else\nconst double K = 1;\n#endif\n", "#if")]
    [InlineData("return G(1) * x;", "static double G(double v) => v;\n‸#if FAST\nstatic double G(int v) => 2;\n#endif\n", "#if")]
    [InlineData("return K[0] * x;", "static readonly double[] K = [1]; static void Tune() {\n‸#if FAST\nK[0] = 2;\n#endif\n}", "#if")]
    public void What_has_no_formula_is_refused_at_its_place(string body, string others, string words) =>
        AssertRefused(Method(body, others), words);

    [Theory]
    [InlineData("class C { public virtual double K() => 1; double F(double x, double y) => ‸K() * x; }", "may override")]
    [InlineData("class C(double k) { double F(double x, double y) => ‸k * x; }", "how the object is made")]
    [InlineData("partial class C { readonly double _k = 1; double F(double x, double y) => ‸_k * x; }", "List every part")]
    [InlineData("class C { double F(double x, ‸out double y) => y = x; }", "cannot pass 'y'")]
    [InlineData("class C { ‸bool F(double x, double y) => x < y; }", "must return a number")]
    public void A_method_whose_class_or_signature_leaves_doubt_is_refused(string source, string words) => AssertRefused(source, words);

    [Theory]
    [InlineData("return ‸Gains.K * x;", "List the file", Codes.DoesNotCompile)]
    [InlineData("return x ‸}", "CS1002", Codes.DoesNotCompile)]
    [InlineData("double zero = 0; return ‸x / zero;", "divides by zero", Codes.Undefined)]
    public void Wrong_code_is_refused_at_its_place(string body, string words, string code) => AssertRefused(Method(body), words, code);

    [Theory]
    [InlineData("while (true) { }")]
    [InlineData("for (int i = 0; i < 100000; i++) x = x * y + 1; return x;")]
    public void Endless_work_is_refused(string body) => Assert.Equal(Codes.TooLarge, Assert.Single(Read(Method(body)).Diagnostics).Code);

    [Theory]
    [InlineData("(", ")")]
    [InlineData("y + ", "")]
    [InlineData("- ", "")]
    [InlineData("y > 0 ? y : ", "")]
    public void A_very_deep_expression_is_refused(string before, string after) =>
        Assert.Null(Read(Method($"return {string.Concat(Enumerable.Repeat(before, 20_000))}x{string.Concat(Enumerable.Repeat(after, 20_000))};")).Problem);
}
