using static RoaCertify.Tests.CSharp.Controller;

namespace RoaCertify.Tests.CSharp;

public class ControllerRefusalTests
{
    private const string Integrator = "class C { double _z, _w; double F(double e) => _z += e; }";

    [Theory]
    [InlineData("class C { double _z, _last;\n double F(double e) {\n  ‸_last = e; return _z; } }", "", "does not map. Add a state for it, and map it as in 'fields: {_last: z}'")]
    [InlineData("class C { double _z; double P { get; set; } double F(double e) => ‸this.P += e; }", "", "'P', which the spec does not map")]
    [InlineData("class C { double _z, _w; double F(double e) => G(ref ‸_w); double G(ref double v) => v; }", "", "'_w', which the spec does not map")]
    [InlineData("class C { double _z; readonly double[] _h = [0, 0]; double F(double e) => ‸_h[0] = e; }", "", "'_h', which the spec does not map")]
    [InlineData("class C { double _z, _k; double F(double e) => ‸_k * e; }", "", "can change between calls. Map it")]
    [InlineData("class C { double _z; readonly double _k; double F(double e) => ‸_k * e; }", "", "as in 'fields: {_k: k}'")]
    [InlineData("class C { double _z; readonly double _k = 1; C(double k) => ‸_k = k; double F(double e) => _k * e; }", "", "as in 'fields: {_k: k}'")]
    [InlineData("class C(double kp) { double _z; double F(double e) => ‸kp * e; }", "", "as in 'fields: {kp: k}'")]
    [InlineData("class C(double kp) { double _z; readonly double _k = ‸kp; double F(double e) => _k * e; }", "", "or map '_k'")]
    [InlineData("class B(double k) { protected double G() => ‸k; } class C(double k) : B(1) { double _z; double F(double e) => G() * k; }", "k: 1", "{B.k: k}")]
    [InlineData("class C { double _z, _k; double F(double e) => ‸_k *= e; }", "_k: kp", "maps to a fixed value")]
    [InlineData("class C(double k) { double _z; double F(double e) => ‸k *= e; }", "k: kp", "maps to a fixed value")]
    [InlineData("class C(double[] k) { double _z; double F(double e) => ‸k[0] = e; }", "k: K", "outlives the call")]
    [InlineData("class C { double _z; int _n; double F(double e) => ‸_n++; }", "", "'_n' is of type int")]
    [InlineData("class C { double _z; bool _on; double F(double e) { ‸_on = e > 0; return e; } }", "_on: true", "'_on' is of type bool")]
    [InlineData("class C { static double _z; static readonly double K = ‸_z; double F(double e) => K; }", "", "when 'K' was initialised")]
    [InlineData("class C { static double _z; static readonly double K = ‸_z = 1; double F(double e) => K; }", "", "The initialiser of 'K' changes '_z'")]
    [InlineData("class C(double k) { double _z; readonly double _k = k; void Tune() => ‸k++; double F(double e) => _k * e; }", "k: kp", "may change 'k'")]
    [InlineData("class C { double _z; C _next; double F(double e) => ‸_next._z = e; }", "", "another object")]
    [InlineData("class C { public virtual double _z { get; set; } double F(double e) => ‸_z = e; }", "", "may override")]
    [InlineData("struct C { double _z; readonly double F(double e) => G(e); double G(double e) => ‸_z += e; }", "", "only in a copy")]
    [InlineData("class C { double[] _z = [0]; double F(double e) { ‸_z = [e]; return e; } }", "", "only its entries may be assigned")]
    [InlineData("class C { readonly double[] _z = [0]; C(double[] z) => ‸_z = z; double F(double e) => _z[0] = e; }", "", "or be shared")]
    [InlineData("class C { double _z; double F(double e) {\n‸#if FAST\n_z = 0;\n#endif\nreturn e; } }", "", "#if")]
    [InlineData("class C(\n‸#if FAST\nint\n#else\ndouble\n#endif\nk) { double _z; double F(double e) => 1 / k * e; }", "k: 2", "#if")]
    public void What_the_mapping_leaves_open_is_refused_in_the_source(string source, string fields, string words) =>
        AssertRefused(source, Loop($"{Call}, fields: {{_z: z, {fields}}}"), Codes.UnsupportedCode, words);

    [Theory]
    [InlineData("double _integral;", "‸integral: z", Codes.UnknownName, "C has no field 'integral' outside an #if. Did you mean '_integral'?")]
    [InlineData("double _a, _b;", "‸qqqq: z", Codes.UnknownName, "It has: _a, _b.")]
    [InlineData("class A { static double S; } class B { static double S; }", "‸S: z", Codes.UnknownName, "Both C.A.S and C.B.S")]
    [InlineData("double _z;", "_z: ‸zz", Codes.UnknownName, "Did you mean 'z'?")]
    [InlineData("double _z;", "_z: ‸2*z", Codes.BadValue, "must be a state")]
    [InlineData("double _z, _k;", "_z: z, _k: ‸gust", Codes.BadValue, "is an argument")]
    [InlineData("double[] _h = [0, 0];", "_h: ‸[z, 1]", Codes.BadValue, "a list of states")]
    [InlineData("double _z, _w;", "_z: z, _w: ‸z", Codes.Duplicate, "already mapped")]
    [InlineData("double _z;", "_z: z, ‸C._z: 1", Codes.Duplicate, "'_z' is already mapped")]
    [InlineData("int _n;", "‸_n: z", Codes.UnsupportedCode, "'_n' is of type int")]
    [InlineData("bool _on;", "‸_on: z", Codes.UnsupportedCode, "'_on' is of type bool")]
    [InlineData("decimal _z;", "‸_z: z", Codes.UnsupportedCode, "'_z' is of type decimal")]
    [InlineData("double _z; int _n;", "_z: z, ‸_n: 0.5", Codes.Shape, "takes a whole constant")]
    [InlineData("double _z, _k;", "_z: z, ‸_k: K", Codes.Shape, "cannot take a vector of 2")]
    [InlineData("double _z, _k;", "_z: z, ‸_k: true", Codes.Shape, "only a bool")]
    [InlineData("double _z; string _name;", "_z: z, ‸_name: 1", Codes.UnsupportedCode, "'string' has no formula")]
    [InlineData("double[] _h = new double[3];", "‸_h: [z]", Codes.Shape, "has 3 entries")]
    [InlineData("double[] _h;", "‸_h: [z]", Codes.UnsupportedCode, "needs an initialiser")]
    [InlineData("double _z; const double K = 1;", "_z: z, ‸K: kp", Codes.UnsupportedCode, "is const")]
    [InlineData("double _z; readonly double _k = 1;", "_z: z, ‸_k: kp", Codes.Conflict, "another value")]
    [InlineData("double _z, _k = 1;", "_z: z, ‸_k: kp", Codes.Conflict, "another value")]
    [InlineData("double _z; readonly double[] _k = [1, 5];", "_z: z, ‸_k: K", Codes.Conflict, "another value")]
    [InlineData("double _z; double Z => _z;", "‸Z: z", Codes.UnsupportedCode, "no auto-property")]
    [InlineData("double Z { get; set => field = 2 * value; }", "‸Z: z", Codes.UnsupportedCode, "no auto-property")]
    public void A_wrong_mapping_is_refused_in_the_spec(string members, string fields, string code, string words) => AssertRefused(
        $"class C {{ {members} double F(double e) => e; }}",
        Loop($"{Call}, fields: {{{fields}}}") + "disturbances: {gust: [-1, 1]}",
        code,
        words);

    [Fact]
    public void Fields_that_overlap_are_refused() => AssertRefused(
        "using System.Runtime.InteropServices; [StructLayout(LayoutKind.Explicit)] "
            + "class C { [FieldOffset(0)] double _z; [FieldOffset(0)] readonly double _k = 1; double F(double e) => _z += _k; }",
        Loop($"{Call}, fields: {{‸_z: z}}"),
        Codes.UnsupportedCode,
        "share its memory");

    [Theory]
    [InlineData("arguments: ‸[x, x], returns: u", Codes.NoSuchMethod, "takes 1 argument(s), not 2")]
    [InlineData("arguments: ‸[[x, x]], returns: u", Codes.Shape, "cannot take a vector of 2")]
    [InlineData("arguments: [‸u], returns: u", Codes.Cycle, "u -> sampled.controller -> u")]
    [InlineData("arguments: [‸w], returns: [u, w]", Codes.Cycle, "in terms of itself")]
    [InlineData("arguments: [x], returns: ‸[u, w]", Codes.Shape, "returns a number, and this has 2 name(s)")]
    [InlineData("arguments: [x], returns: ‸kp", Codes.Duplicate, "already a constant")]
    [InlineData("arguments: [x], returns: ‸{u: 1}", Codes.BadValue, "the name of a signal")]
    [InlineData("arguments: [x], returns: u, ‸state: z", Codes.UnknownKey, "not a key of 'controller'")]
    public void A_wrong_call_is_refused_in_the_spec(string keys, string code, string words) =>
        AssertRefused(Integrator, Loop($"{keys}, fields: {{_z: z}}", dynamics: "x: -x"), code, words);

    [Fact]
    public void A_result_needs_a_name() => AssertRefused(
        Integrator, AtController(Loop("arguments: [x], fields: {_z: z}", dynamics: "x: -x")), Codes.Missing, "as in 'returns: u'");

    [Fact]
    public void A_void_method_has_no_result() => AssertRefused(
        "class C { double _z; void F(double e) => _z = e; }", Loop("arguments: [x], ‸returns: u, fields: {_z: z}"), Codes.Shape, "is void");

    [Fact]
    public void A_void_method_needs_a_state() => AssertRefused(
        "class C { void F() { } }", AtController(Loop("fields: {}", "x", "x: -x")), Codes.Missing, "does nothing");

    [Theory]
    [InlineData("x: u, z: ‸-z", "", "no entry in 'dynamics'")]
    [InlineData("x: u", "update: {z: ‸0}", "Remove it from 'update'")]
    public void Only_the_controller_changes_its_states(string dynamics, string update, string words) =>
        AssertRefused(Integrator, Loop($"{Call}, fields: {{_z: z}}", dynamics: dynamics, sampled: update), Codes.Duplicate, words);

    private static string AtController(string spec) => spec.Replace("controller: ", "controller: ‸", StringComparison.Ordinal);
}
