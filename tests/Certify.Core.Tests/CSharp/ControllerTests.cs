using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Diagnosis;
using RoaCertify.Specs;
using RoaCertify.Tests.Specs;
using RoaCertify.Tests.Support;
using static RoaCertify.Tests.CSharp.Controller;

namespace RoaCertify.Tests.CSharp;

public class ControllerTests
{
    private const string Integrator = "class C { double _z; double F(double e) { _z += e; return _z; } }";

    [Theory]
    [InlineData("const double Ki = 3, T = 0.1; double _z; double F(double e) { _z += Ki * T * e; return 2 * e + _z; }", "2*x + (z + 0.3*x)", "z + 0.3*x")]
    [InlineData("double _z; double F(double e) { double u = 2 * e + _z; this._z += e; return u; }", "2*x + z", "z + x")]
    [InlineData("double _z; double F(double e) { _z = Math.Clamp(_z + e, -1, 1); return _z; }", "sat(z + x, 1)", "sat(z + x, 1)")]
    [InlineData("double _z; double F(double e) { double u = e + _z, s = Math.Clamp(u, -1, 1); _z += e + 2 * (s - u); return s; }", "sat(x + z, 1)", "z + (x + 2*(sat(x + z, 1) - (x + z)))")]
    [InlineData("double _z; double F(double e) { if (e + _z > 1) return 1; _z += e; return _z; }", "if(x + z > 1, 1, z + x)", "if(x + z > 1, z, z + x)")]
    [InlineData("double _z; double F(double e) { double rate = (e - _z) / 0.1; _z = e; return rate; }", "(x - z)/0.1", "x")]
    [InlineData("float _z; float F(float e) => _z += 0.1f * e;", "z + 0.1*x", "z + 0.1*x")]
    [InlineData("static double _z; static double F(double e) => _z -= e;", "z - x", "z - x")]
    [InlineData("readonly double _k = 5; double _z; double F(double e) => _z += _k * Loop.Constants.ki * e;", "z + 15*x", "z + 15*x")]
    [InlineData("double _z = 1; double F(double e) => _z * e;", "z*x", "z")]
    [InlineData("double _z; double F(double e) { _z = 0; return e; } void Reset() => _z = 1;", "x", "0")]
    [InlineData("double _z; double F(double e) { if (double.IsNaN(Math.Sqrt(e + 1))) return 0; _z = e; return e; }", "x + 0*sqrt(x + 1)", "x + 0*sqrt(x + 1)")]
    public void A_class_is_the_loop_that_hold_and_update_state(string members, string held, string update) =>
        AssertSameLoop($"class C {{ {members} }}", Loop($"{Call}, fields: {{_z: z}}"), held, update);

    [Theory]
    [InlineData("class C { readonly double _k; double _z; C(double k) => _k = k; double F(double e) => _z += _k * e; }", "_k: kp*ki", "z + 6*x")]
    [InlineData("class C { readonly double _k = 1; double _z; C(double k) => _k = k; double F(double e) => _z += _k * e; }", "_k: kp", "z + 2*x")]
    [InlineData("class C(double k, ILogger log) { double _z; double F(double e) => _z += k * e; }", "k: p", "z + p*x")]
    [InlineData("class C(double k) { readonly double _k = k / 4; double _z; double F(double e) => _z += _k * e; }", "k: kp", "z + 0.5*x")]
    [InlineData("class C(double k) { readonly double _k = k / 4; double _z; double F(double e) => _z += _k * e; }", "_k: kp", "z + 2*x")]
    [InlineData("class C(double _z) { double F(double e) => _z += e; }", "", "z + x")]
    [InlineData("class C { public double K { get; set; } = 1; double _z; double F(double e) => _z += K * e; }", "K: kp", "z + 2*x")]
    [InlineData("class C { double _k = 2; double _z; double F(double e) => _z += _k * e; }", "_k: kp", "z + 2*x")]
    [InlineData("record C(double K) { double _z; double F(double e) => _z += K * e; }", "K: kp", "z + 2*x")]
    [InlineData("struct C(double k) { double _z; double F(double e) => _z += k * e; }", "k: kp", "z + 2*x")]
    [InlineData("class C(double[] k) { double _z; double F(double e) => _z += k[1] * e; }", "k: K", "z + 4*x")]
    [InlineData("class C(int n, bool on) { double _z; double F(double e) => _z += on ? n / 2 * e : 0; }", "n: 5, on: true", "z + 2*x")]
    [InlineData("class B(double k) { protected double _z; protected double G(double e) => _z += k * e; } class C(double k) : B(1) { double F(double e) => G(k * e); }", "k: kp, B.k: 1", "z + 2*x")]
    [InlineData("static class Tuning { public static double K; } class C { double _z; double F(double e) => _z += Tuning.K * e; }", "Tuning.K: kp", "z + 2*x")]
    public void A_gain_comes_from_the_spec(string source, string fields, string update)
    {
        const string Parameter = "parameters: {p: [1, 2]}\n";
        AssertSameLoop(source, Loop($"{Call}, fields: {{_z: z, {fields}}}") + Parameter, update, update, Parameter);
    }

    [Theory]
    [InlineData("(double, double) F(double e) => (_z += e, 2 * e);", "returns: [a, b]", "a - b")]
    [InlineData("(double, double) F(double e) => (_z += e, 2 * e);", "returns: a", "a[0] - a[1]")]
    [InlineData("double[] F(double e) => [_z += e, 2 * e];", "returns: [a, b]", "a - b")]
    public void Several_results_are_several_held_signals(string method, string returns, string rate)
    {
        string spec = Loop($"arguments: x, {returns}, fields: {{_z: z}}", dynamics: $"x: '{rate}'");
        Assert.Equal(["hold(z + x) - hold(2*x)", "z + x"], Formulas(Read($"class C {{ double _z; {method} }}", spec)));
    }

    [Fact]
    public void A_void_method_acts_through_its_fields()
    {
        const string Source = "class C { public double Output { get; private set; } void F(double[] v) => Output = -v[0] - v[1]; }";
        Assert.Equal(["z", "-x - z"], Formulas(Read(Source, Loop("arguments: [[x, z]], fields: {Output: z}", dynamics: "x: z"))));
    }

    [Fact]
    public void A_tuple_holds_several_states()
    {
        const string Source = "class C { (double A, double B) _s; double F(double e) { _s = (e, _s.A); return _s.B; } }";
        Assert.Equal(["hold(z)", "x", "z"], Formulas(Read(Source, Loop($"{Call}, fields: {{_s: [z, w]}}", "x, z, w"))));
    }

    [Fact]
    public void An_update_delays_the_result_and_other_signals_may_be_held()
    {
        string spec = Loop($"{Call}, fields: {{_z: z}}", "x, z, late", "x: late - m", "hold: [m]\n  update: {late: u}") + "signals: {m: 2*x}";
        SpecResult result = Read(Integrator, spec);
        Assert.Equal(["late - hold(2*x)", "z + x", "hold(z + x)"], Formulas(result));
        Assert.Equal([1, 2], result.Problem!.System.Sampling!.Updated);
    }

    [Fact]
    public void Signals_and_limits_may_name_the_result()
    {
        string spec = Loop("arguments: [error], returns: u, fields: {_z: z}", dynamics: "x: force")
            + "signals: {force: 2*u, error: -x}\nrequire: {within: [u <= 1]}";
        SpecResult result = Read(Integrator, spec);
        Assert.Equal("2*hold(z + -x)", Formulas(result)[0]);
        Assert.Equal("1 - hold(z + -x)", ExpressionText.Format(result.Problem!.Within[0].Value.Holds, ["x", "z"]));
    }

    [Fact]
    public void The_source_is_an_input_and_the_method_is_named()
    {
        string spec = Loop($"{Call}, fields: {{_z: z}}");
        SpecResult result = Read(Integrator, spec);
        Assert.Equal("C.F in C.cs", Assert.Single(Spec.Valid(result).Methods).ToString());
        Assert.Equal(["loop.yaml", "C.cs"], result.Sources.Select(Path.GetFileName));
        Assert.Equal(["loop.yaml", "C.cs"], Read("class {", spec).Sources.Select(Path.GetFileName));
    }

    [Fact]
    public void The_manuals_example_is_a_good_spec()
    {
        string source = Checkout.Examples("docs/csharp.md", "csharp").Single();
        string spec = Checkout.Examples("docs/csharp.md", "yaml").Single(example => example.Contains("controller:", StringComparison.Ordinal));
        Assert.Empty(ProblemDiagnosis.Check(Spec.Valid(Read(source, spec.Replace("../Pi.cs", "C.cs", StringComparison.Ordinal)))));
    }

    [Theory]
    [InlineData("double u = x + _a; if ((u < 1 || x < 0) && (u > -1 || x > 0)) _a += x; return Math.Clamp(u, -1, 1);", "")]
    [InlineData("double u = x + _a; bool winds = u > 1 && x > 0 || u < -1 && x < 0; if (!winds) { _a += x; } else { _a *= 0.5; } return u;", "")]
    [InlineData("return _a + Bump(x) + _a;", "double Bump(double v) => _a += v;")]
    [InlineData("_a += Bump(x); return _a++ + --_a;", "double Bump(double v) { _a = v; return 1; }")]
    [InlineData("return x > 0 && Bump(y) ? _a : -_a;", "bool Bump(double v) { if (v < 0) return false; _a += v; return true; }")]
    [InlineData("Limit(ref _a, x); return See(_a, y);", "static void Limit(ref double z, double v) => z = Math.Min(z + v, 1); double See(in double z, double v) { _a += v; return z; }")]
    [InlineData("return (Limited += x) + (Limited = y) + Limited++;", "double Limited { get => _a; set => _a = Math.Clamp(value, -1, 1); }")]
    [InlineData("(_a, B) = (B + x, _a); return B;", "")]
    [InlineData("double u = _h[0] - _h[1] + x; for (int i = _h.Length - 1; i > 0; i--) _h[i] = _h[i - 1]; _h[0] = u / 2; return u;", "")]
    [InlineData("Push(_h, x); return _h[1];", "static void Push(Span<double> line, double v) { if (v > 0) (line[0], line[1]) = (v, line[0]); }")]
    public void A_class_does_what_its_formulas_say(string body, string others)
    {
        const string Fields = "double _a; double B { get; set; } readonly double[] _h = new double[2];";
        string source = $"class C {{ {Fields} public double F(double x, double y) {{ {body} }} {others} }}";
        AssertSameRun(source, Code.Compile(source), "_a", "B", "_h");
    }

    private static string[] Formulas(SpecResult result)
    {
        DynamicalSystem system = Spec.Valid(result).System;
        return [.. system.Dynamics.Select(formula => ExpressionText.Format(formula, system.VariableNames()))];
    }

    private static void AssertSameLoop(string source, string spec, string held, string update, string more = "")
    {
        string sampled = $"sampled: {{period: 0.1, hold: [u], update: {{z: '{update}'}}}}";
        SpecResult written = Spec.Parse($"states: [x, z]\nsignals: {{u: '{held}'}}\n{sampled}\ndynamics: {{x: u}}\n{more}");
        SpecResult read = Read(source, spec);
        Assert.Equal(Formulas(written), Formulas(read));
        Assert.Equal([1], read.Problem!.System.Sampling!.Updated);
    }
}
