using System.Text;
using RoaCertify.Checker.Expressions;
using RoaCertify.Diagnosis;
using RoaCertify.Numerics;
using RoaCertify.Specs;
using RoaCertify.Tests.Support;

namespace RoaCertify.Tests.Specs;

/// <summary>Vectors, matrices, files of numbers, and functions.</summary>
public class ArrayTests
{
    private const string Names = """
        states: [x, y]
        constants:
          K: [9, 2]
          A: [[1, 2], [3, 4]]
          W: [[1, 2, 3]]
        functions:
          dot(a, x): a*x + y
          ramp: {table: {x: [-1, 0, 1, 2, 4], y: [3, 1, 2, 3, 0]}}
        signals:
          v: [x, y]

        """;

    [Theory]
    [InlineData("-K*v", "-9*x - 2*y")]
    [InlineData("(A*v)[1] + A[0][1] + A[1, 0] + A[1]*v", "6*x + 8*y + 5")]
    [InlineData("transpose(v)*A*v - v*A*v + (v*A)[0]", "x + 3*y")]
    [InlineData("(A*A)[0][1] + transpose(A)[0][1]", "13")]
    [InlineData("((A - v*transpose(K))*[0, 1])[1]", "4 - 2*y")]
    [InlineData("(K.*v.^2 + 1)*[1, 1] + (18./K)[0]", "9*x^2 + 2*y^2 + 4")]
    [InlineData("W*[x, y, 1] + [x]", "2*x + 2*y + 3")]
    [InlineData("solve(A, v)[0]", "y - 2*x")]
    [InlineData("dot(K, 2*v)", "18*x + 5*y")]
    [InlineData("180*deg/pi*0 + if(1 <= 1, x, y) + sign(-3) + relu(-2) + deadzone(3, 1)", "x + 1")]
    public void A_formula_comes_to_a_known_polynomial(string formula, string expected)
    {
        RoaCertify.Specs.Formulas.NormalForm form = new(2);
        Assert.Equal(Spec.Polynomial(expected), form.Expand(Read(formula)));
    }

    [Fact]
    public void The_further_functions_have_their_values()
    {
        (string Formula, Func<double, double, double> Value)[] functions =
        [
            ("asin(x/3) + acos(y/3)", (x, y) => Math.Asin(x / 3) + Math.Acos(y / 3)),
            ("atan2(y, x) + atan2(x, 2) + asin(1) + atan2(0, -1)", (x, y) => Math.Atan2(y, x) + Math.Atan2(x, 2) + (1.5 * Math.PI)),
            ("sinh(x) + cosh(y) + hypot(x, y) + (x + 3)^1.3", (x, y) => Math.Sinh(x) + Math.Cosh(y) + double.Hypot(x, y) + Math.Pow(x + 3, 1.3)),
            ("sign(x) + relu(y) + deadzone(x, 1)", (x, y) => Math.Sign(x) + Math.Max(y, 0) + x - Math.Clamp(x, -1, 1)),
            ("if(-1 <= x < y, 5, tanh(v)*K)", (x, y) => x >= -1 && x < y ? 5 : (9 * Math.Tanh(x)) + (2 * Math.Tanh(y))),
            ("ramp(2*x)", (x, _) => (2 * x) switch { < -1 => 3, < 0 => 1 - (4 * x), < 2 => 1 + (2 * x), < 4 => 6 - (3 * x), _ => 0 }),
            ("[[4, x, 1], [y, 5, 0], [1, x, 7]][1]*solve([[4, x, 1], [y, 5, 0], [1, x, 7]], [1, x*y, 3])", (x, y) => x * y),
        ];
        Random random = new(3);
        foreach ((string formula, Func<double, double, double> value) in functions)
        {
            CompiledExpression compiled = CompiledExpression.From(Read(formula));
            for (int k = 0; k < 200; k++)
            {
                (double x, double y) = ((5 * random.NextDouble()) - 2.5, (5 * random.NextDouble()) - 2.5);
                Assert.Equal(value(x, y), compiled.Evaluate([x, y]), 1e-8);
            }
        }
    }

    [Theory]
    [InlineData("K‸*[x, y, 1]", Codes.Shape, "a vector of 2 and a vector of 3")]
    [InlineData("(W‸*A)[0]", Codes.Shape, "a 1 by 3 matrix and a 2 by 2 matrix")]
    [InlineData("(A ‸- K*v)[0][0]", Codes.Shape, "a 2 by 2 matrix and a number")]
    [InlineData("‸max(v, W)", Codes.Shape, "do not match entry by entry")]
    [InlineData("‸solve(W, v)", Codes.Shape, "not a square matrix")]
    [InlineData("‸solve([[1, 2], [2, 4]], v)", Codes.Undefined, "singular")]
    [InlineData("K‸[2]", Codes.Shape, "from 0 to 1")]
    [InlineData("K‸[x]", Codes.Shape, "constant whole number")]
    [InlineData("‸v", Codes.Shape, "not a vector of 2")]
    [InlineData("1‸/v", Codes.Shape, "./")]
    [InlineData("A‸^2", Codes.Shape, ".^")]
    [InlineData("K*[x ‸y]", Codes.Formula, "comma")]
    [InlineData("K*‸[x, y", Codes.Formula, "never closed")]
    [InlineData("if(0 <= 0, x‸/0, y)", Codes.Undefined, "divides by zero")]
    [InlineData("‸if(x, 1, 2)", Codes.Formula, "if(a <= b, then, else)")]
    [InlineData("‸dot(x)", Codes.Formula, "2 argument(s), not 1")]
    [InlineData("‸ramp", Codes.UnknownName, "is a function")]
    [InlineData("‸rampp(x)", Codes.UnknownName, "'ramp'")]
    [InlineData("‸asin(2)", Codes.Undefined, "[-1, 1]")]
    public void A_fault_is_named_at_its_place(string formula, string code, string words) =>
        Spec.AssertError($"{Names}dynamics:\n  x: {formula}\n  y: -y", code, words);

    [Theory]
    [InlineData("constants: {A: ‸[[1, 2], [3]]}", Codes.Shape, "a vector of 2 and a number")]
    [InlineData("functions: {f: {table: ‸{x: [0, 0], y: [1, 2]}}}", Codes.BadValue, "x[1] is not above x[0]")]
    [InlineData("functions: {f: {table: ‸{x: [0, 1], y: [1, 2, 3]}}}", Codes.Shape, "a vector of 2 and a vector of 3")]
    [InlineData("functions: {f(a): a + ‸b}", Codes.UnknownName, "'b'")]
    [InlineData("functions: {‸sin(a): a}", Codes.BadName, "built in")]
    [InlineData("functions: {f: ‸2*x}", Codes.BadValue, "f(x): 2*x")]
    [InlineData("functions: {f(a): 2*‸f(a)}", Codes.Cycle, "f -> f")]
    [InlineData("functions: {f(a): a*x}\nconstants: {c: ‸f(1)}", Codes.Dependence, "may not stand here")]
    [InlineData("constants: {W: {file: ‸none.csv}}", Codes.Unreadable, "none.csv")]
    public void A_fault_in_a_definition_is_named_at_its_place(string section, string code, string words) =>
        Spec.AssertError(Spec.Plane + section, code, words);

    [Fact]
    public void Brackets_that_YAML_takes_for_its_own_get_advice() =>
        Assert.Contains("in quotes", Assert.Single(Spec.Parse("states: [x]\ndynamics: {x: K[0]*x}").Diagnostics).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("states: [x]\nconstants: {deg: 2, sign: -1, if: 3}\ndynamics: {x: sign*deg*if*x}")]
    [InlineData("states: [relu]\nsignals: {solve: 3*relu, hypot: 2}\ndynamics: {relu: -hypot*solve}")]
    [InlineData("states: [x]\nfunctions: {sign(u): 6*u}\ndynamics: {x: -sign(x)}")]
    public void A_new_name_gives_way_to_the_specs_own(string spec) =>
        Assert.Equal(Spec.Polynomial("-6*x"), Spec.Valid(spec).System.Dynamics[0].ToPolynomial());

    [Fact]
    public void A_limit_on_a_vector_is_one_for_each_entry() =>
        Assert.Equal(4, Spec.Valid($"{Names}dynamics: [-x, -y]\nrequire: {{within: [-K <= v <= 1]}}").Within.Count);

    [Theory]
    [InlineData("1.5,-2\n3,4e-1\n")]
    [InlineData("1.5, -2\r\n3, .4")]
    [InlineData("# weights\n1.500000000000000000e+00 -2.000000000000000000e+00\n3.0 0.4\n")]
    [InlineData("   1.5000000e+00  -2.0000000e+00\n   3.0000000e+00   4.0000000e-01\n")]
    [InlineData("sep=;\r\n1,5;-2;\r\n3;0,4;\r\n;;\r\n")]
    [InlineData("1,5\t−2\n3\t0,4\n\n")]
    [InlineData("\"1.5\",\"-2\"\r3,+0.4")]
    [InlineData("1.5,-2\r\r\n3,0.4\r\r\n")]
    public void A_file_of_numbers_is_read_as_programs_save_it(string text) => Assert.All(
        new[] { Encoding.UTF8, Encoding.Unicode, new UTF8Encoding(false) },
        encoding => Assert.Equal(
            Spec.Polynomial("4.5*x - 1.6*y"),
            Spec.Valid(WithFile([.. encoding.GetPreamble(), .. encoding.GetBytes(text)])).System.Dynamics[0].ToPolynomial()));

    [Theory]
    [InlineData("a,b\n1,2\n3,4", "(1,1)", "header")]
    [InlineData(",0,1\n0,1,2\n1,3,4", "(1,1)", "index column")]
    [InlineData("1,2\n3,NaN", "(2,3)", "not a finite number")]
    [InlineData("1,2\n#DIV/0!,4", "(2,1)", "not a finite number")]
    [InlineData("1,2\n3", "(2,1)", "has 1 numbers, and the first has 2")]
    [InlineData("1,5;2\n1.234;4", "(2,1)", "both commas and points")]
    [InlineData("\"1,5\",2\n3,4", "(1,2)", "decimal points")]
    [InlineData("1,2\n\"3,4\n", "(2,", "")]
    [InlineData("\n", "(1,1)", "no numbers")]
    [InlineData("1\n\n2\n3", "(2,1)", "row is empty")]
    [InlineData("1,2\n,\n3,4", "(2,1)", "row is empty")]
    [InlineData("0,1\n1.5,2.0\n3.0,4.0", "(1,1)", "numbers the columns")]
    [InlineData("1,5\n2,05", "(2,3)", "rest of the number")]
    [InlineData("1\t1,234\n3\t4", "(1,3)", "thousands")]
    [InlineData("1;1.234\n3;4", "(1,3)", "thousands")]
    public void A_file_that_is_no_table_of_numbers_gets_its_cause(string text, string place, string words)
    {
        string error = Assert.Single(WithFile(Encoding.UTF8.GetBytes(text)).Diagnostics).ToString();
        Assert.Contains($"W.csv{place}", error, StringComparison.Ordinal);
        Assert.Contains(words, error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("sep=;\n1,5\n2,5\n", "1.5*x + 2.5*y")]
    [InlineData("1,5\t−2,5\n", "1.5*x - 2.5*y")]
    [InlineData("1.500;0.25\n", "1.5*x + 0.25*y")]
    [InlineData("1\n# second\n2\n\n", "x + 2*y")]
    public void One_row_or_column_is_a_vector(string text, string product) => Assert.Equal(
        Spec.Polynomial(product),
        Spec.Valid(WithFile(Encoding.UTF8.GetBytes(text), "W*[x, y]")).System.Dynamics[0].ToPolynomial());

    [Theory]
    [InlineData("if(0 > 0, x/0, y)")]
    [InlineData("if(-1 <= 0 <= 0, y, log(0) + if(x < 0, sqrt(-1), 1))")]
    public void A_branch_that_a_constant_test_rules_out_needs_no_value(string formula) =>
        Assert.Equal(Spec.Polynomial("y"), Read(formula).ToPolynomial());

    private static Expression Read(string formula) => Spec.Valid($"{Names}dynamics:\n  x: '{formula}'\n  y: -y").System.Dynamics[0];

    private static SpecResult WithFile(byte[] bytes, string formula = "(W*[x, y])*[1, 1]")
    {
        using Scratch files = new();
        File.WriteAllBytes(files["W.csv"], bytes);
        string spec = $"states: [x, y]\nconstants:\n  W: {{file: W.csv}}\ndynamics:\n  x: {formula}\n  y: -y";
        return SpecLoader.Read(files.Write("loop.yaml", spec), SpecOverrides.None);
    }
}
