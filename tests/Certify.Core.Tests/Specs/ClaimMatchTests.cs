using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Files;
using RoaCertify.Specs;
using RoaCertify.Specs.Inequalities;
using RoaCertify.Tests.Support;

namespace RoaCertify.Tests.Specs;

public class ClaimMatchTests
{
    [Theory]
    [InlineData("(x + y)^2 - 0.5*x", "y*y + x*(x + 2*y - 1/2)", true)]
    [InlineData("-x", "-1.0000000000000000000000001*x", false)]
    [InlineData("-x", "-y", false)]
    [InlineData("sin(y - x) + cos(x)", "cos(-x) - sin(x - y)", true)]
    [InlineData("sin(x)", "x - x^3/6", false)]
    [InlineData("exp(-x)", "-exp(x)", false)]
    [InlineData("cos(-x)", "-cos(x)", false)]
    [InlineData("sin(2*x)", "2*sin(x)", false)]
    [InlineData("pi*x", "3.141592653589793*x", false)]
    [InlineData("sat(-2*x, 1)", "-2*max(-0.5, min(x, 0.5))", true)]
    [InlineData("sat(x, 1)", "sat(x, 1.1)", false)]
    [InlineData("min(max(x, 1), -1)", "max(min(x, -1), 1)", false)]
    [InlineData("max(x, y)", "-min(-y, -x)", true)]
    [InlineData("max(x, y)", "min(x, y)", false)]
    [InlineData("(x^3 - x)/(1 + x^2)", "x - 4*x/(2*x^2 + 2)", true)]
    [InlineData("x/((1 + x)*(1 + y))", "x/(1 + y)/(1 + x)", true)]
    [InlineData("x/(1 + x) + y/(1 - x)", "(x - x^2 + y + x*y)/(1 - x^2)", true)]
    [InlineData("x/(1 + 1/(2 + y))", "x*(2 + y)/(1 + 1/(2 + y))/(2 + y)", true)]
    [InlineData("x/(1 + x)", "x/(1 - x)", false)]
    [InlineData("x*(1 - x)/(1 - x)", "x", false)]
    [InlineData("x", "x*(1 - x)/(1 - x)", true)]
    [InlineData("x + log(1 + y) - log(1 + y)", "x", false)]
    [InlineData("x + 0*sqrt(1 + y)", "x", false)]
    public void Dynamics_match_as_mathematics(string wanted, string claimed, bool matches) =>
        AssertMatch(matches, $"states: [x, y]\ndynamics: [{wanted}, -y]", $"states: [x, y]\ndynamics: [{claimed}, -y]", "ROA0040");

    [Theory]
    [InlineData("parameters: {a: [1, 2], b: [3, 4]}", "parameters: {b: [3, 4], a: [1, 2]}", true)]
    [InlineData("parameters: {a: [1, 2], b: [3, 4]}", "parameters: {a: [0.5, 2], b: [3, 5]}", true)]
    [InlineData("parameters: {a: [1, 2], b: [3, 4]}", "parameters: {a: [1, 1.999], b: [3, 4]}", false)]
    [InlineData("parameters: {a: [1, 2], b: [3, 4]}", "parameters: {a: [3, 4], b: [1, 2]}", false)]
    [InlineData("parameters: {a: [1, 2], b: [3, 4]}", "parameters: {a: [1, 2]}\nconstants: {b: 3}", false)]
    [InlineData("parameters: {a: [1, 2], b: [3.5, 3.5]}", "parameters: {a: [1, 2], b: [3, 4]}", true)]
    [InlineData("parameters: {a: [1, 2]}\nconstants: {b: 5}", "parameters: {a: [1, 2], b: [3, 4]}", false)]
    [InlineData("parameters: {a: [1, 2], b: [1, 2]}\nparameter_constraints: [a <= b]", "parameters: {b: [1, 2], a: [1, 2]}\nparameter_constraints: [2*b >= 2*a]", true)]
    [InlineData("parameters: {a: [1, 2], b: [1, 2]}\nparameter_constraints: [a <= b]", "parameters: {b: [1, 2], a: [1, 2]}\nparameter_constraints: [b <= a]", false)]
    [InlineData("parameters: {a: [1, 2], b: [1, 2]}\nparameter_constraints: [a <= b]", "parameters: {a: [1, 2], b: [1, 2]}", true)]
    [InlineData("parameters: {a: [1, 2], b: [1, 2]}", "parameters: {a: [1, 2], b: [1, 2]}\nparameter_constraints: [a <= b]", false)]
    [InlineData("constants: {a: 2, b: 1}", "parameters: {a: [1, 2], b: [1, 2]}\nparameter_constraints: [a <= b]", false)]
    public void The_claim_must_cover_every_value_of_the_parameters(string wanted, string claimed, bool matches) =>
        AssertMatch(matches, "states: [x, y]\ndynamics: [-a*x, -b*y]\n" + wanted, "states: [y, x]\ndynamics: {x: -a*x, y: -b*y}\n" + claimed, "ROA0040");

    [Theory]
    [InlineData("", "time: discrete", false)]
    [InlineData("", "equilibrium: {x: pi}", false)]
    [InlineData("equilibrium: {x: pi}", "equilibrium: {x: 2*pi/2}", true)]
    [InlineData("equilibrium: {x: pi}", "equilibrium: {x: 3.14159265358979323846264338}", false)]
    [InlineData("equilibrium: {x: 3.14159265358979323846264338}", "equilibrium: {x: pi}", false)]
    [InlineData("equilibrium: {x: 3.14159265358979323846264338}", "equilibrium: {near: {x: 3}}", false)]
    [InlineData("equilibrium: {near: {x: 3.1}}", "equilibrium: {near: {x: 3.2}}", true)]
    [InlineData("equilibrium: {near: {x: 3.1}}", "equilibrium: {x: pi}", true)]
    [InlineData("equilibrium: {near: {x: 3.1}}", "equilibrium: {near: {x: -3.1}}", false)]
    public void The_equilibrium_and_the_kind_of_time_must_be_the_same(string wanted, string claimed, bool matches) =>
        AssertMatch(matches, "states: [x, y]\ndynamics: [sin(x), -y]\n" + wanted, "states: [y, x]\ndynamics: [-y, sin(x)]\n" + claimed, "ROA0040");

    [Theory]
    [InlineData("ball: {radius: 1}", "set: 3*y^2 <= 3 - 3*x^2", true)]
    [InlineData("ball: {radius: 1}", "ball: {radius: 1.1}", true)]
    [InlineData("ball: {radius: 1}", "ball: {radius: 0.99999999999999999999}", false)]
    [InlineData("ball: {radius: 1}", "set: x^2 + y^2 >= 1", false)]
    [InlineData("ball: {radius: 1}", "set: [x^2 + y^2 <= 1, x >= 0]", false)]
    [InlineData("ball: {radius: 1, center: {x: 1}}", "ball: {radius: 2.001}", true)]
    [InlineData("ball: {radius: 1, center: {x: 1}}", "ball: {radius: 1.999}", false)]
    [InlineData("ball: {radius: 1}", "box: {x: [-1.1, 1.1], y: [-2, 2]}", true)]
    [InlineData("ellipsoid: {semi_axes: {x: 1, y: 2}}", "ellipsoid: {semi_axes: {x: 1, y: 3}}", true)]
    [InlineData("ellipsoid: {semi_axes: {x: 1, y: 2}}", "ellipsoid: {semi_axes: {x: 2, y: 1}}", false)]
    [InlineData("box: {x: [-3, 3], y: [-4, 4]}", "ball: {radius: 5}", true)]
    [InlineData("box: {x: [-3, 3], y: [-4, 4]}", "ball: {radius: 4.99}", false)]
    [InlineData("box: {x: [-1, 1]}", "box: {x: [-1, 2], y: [0, 1]}", true)]
    [InlineData("box: {x: [-1, 1], y: [-1, 1]}", "box: {x: [-1, 1]}", false)]
    [InlineData("box: {x: [-1, 1], y: [-1, 1]}", "set: x^2 + y^2 >= 1", false)]
    [InlineData("set: x^4 + y^4 <= 1", "set: x^4 + y^4 <= 2", true)]
    [InlineData("ball: {radius: 0.05}", "point: {x: 0}", true)]
    [InlineData("point: {x: 0.1}", "point: {x: 0}", true)]
    [InlineData("point: {x: 0.1001}", "point: {x: 0}", false)]
    public void A_required_set_must_lie_in_a_stated_one_or_plainly_in_the_region(string wanted, string claimed, bool matches) =>
        AssertMatch(matches, $"{Spec.Plane}require: {{contains: [{wanted}]}}", $"states: [y, x]\ndynamics: [-y, -x]\nrequire: {{contains: [{claimed}]}}", "ROA0041");

    [Theory]
    [InlineData("-2 <= 100*x <= 2", "abs(x) <= 0.01", true)]
    [InlineData("abs(100*x) <= 2", "-0.02 <= x <= 0.01", true)]
    [InlineData("abs(100*x) <= 2", "x <= 0.01", false)]
    [InlineData("100*x <= 2", "x <= 0.021", false)]
    [InlineData("100*x <= 2", "y <= 0.01", false)]
    [InlineData("100*sin(x) <= 2", "sin(x) <= 0.01", true)]
    [InlineData("x <= 0.2", "y <= 1", true)]
    [InlineData("log(x + 0.01)^2 >= 0", "y <= 1", false)]
    public void A_limit_must_follow_from_the_stated_ones(string wanted, string claimed, bool matches) =>
        AssertMatch(matches, $"{Spec.Plane}require: {{within: [{wanted}]}}", $"states: [y, x]\ndynamics: [-y, -x]\nrequire: {{within: [{claimed}]}}", "ROA0041");

    [Theory]
    [InlineData("rational_lyapunov: true", "rational_lyapunov: true", true)]
    [InlineData("rational_lyapunov: true", "", false)]
    [InlineData("", "rational_lyapunov: true", true)]
    [InlineData("pieces: [x^2, 2*y^2]", "pieces: [6*y^2, 3*x^2]", true)]
    [InlineData("pieces: [x^2, 2*y^2]", "pieces: [x^2, y^2]", false)]
    [InlineData("pieces: [x^2, y^2]", "pieces: [x^2, y^2, x*y]", false)]
    [InlineData("pieces: [x^2, y^2]", "pieces: [-x^2, -y^2]", false)]
    [InlineData("lyapunov: x^2 + 2*y^2", "lyapunov: 1e8*x^2 + 2e8*y^2", true)]
    [InlineData("lyapunov: x^2 + 2*y^2", "lyapunov: x^2 + y^2", false)]
    [InlineData("lyapunov: x^2 + 2*y^2", "pieces: [x^2 + 2*y^2]", false)]
    public void A_fixed_form_must_be_honoured(string wanted, string claimed, bool matches) =>
        AssertMatch(matches, $"{Spec.Plane}search: {{{wanted}}}", $"states: [y, x]\ndynamics: [-y, -x]\nsearch: {{{claimed}}}", "ROA0042");

    [Theory]
    [InlineData("", "", true)]
    [InlineData("1.5]", "1.6]", false)]
    [InlineData("a*e^3", "a*e^5", false)]
    [InlineData("x <= 3", "x <= 2.7", false)]
    [InlineData("0.5}", "0.8}", false)]
    public void A_stored_proof_is_held_against_its_spec(string part, string change, bool matches)
    {
        const string Text = """
            states: [x]
            equilibrium: {x: 2}
            parameters: {a: [0.75, 1.5]}
            signals: {e: x - 2}
            dynamics: {x: a*e^3 - e}
            require: {contains: [ball: {radius: 0.5}, point: [2.75]], within: [x <= 3]}
            """;
        Claim claim = ProofReader.Read(File.ReadAllBytes(Path.Combine(Checkout.Root, "tests/proofs/valid/uncertain-shifted.json"))).Cells[0].Claim;
        Assert.Equal(matches, ClaimMatch.Compare(Spec.Valid(part == "" ? Text : Text.Replace(part, change, StringComparison.Ordinal)), claim).Count == 0);
    }

    [Fact]
    public void A_mismatch_points_at_its_line()
    {
        Claim claim = ClaimOf(Spec.Valid(Spec.Plane));
        Spec.AssertError("states: [x, y]\ndynamics:\n  x: -x\n  y: ‸-2*y", "ROA0040", "of 'y': -y", text => ClaimMatch.Compare(Spec.Valid(text), claim));
        Spec.AssertError("dynamics: [-x, -z]\n‸states: [x, z]", "ROA0040", "other states", text => ClaimMatch.Compare(Spec.Valid(text), claim));
    }

    [Fact]
    public void No_implication_that_is_found_has_a_counterexample_on_a_grid()
    {
        Random random = new(4);
        Rational[][] grid = [.. Enumerable.Range(0, 169).Select(k => new Rational[] { new((k % 13) - 6, 2), new((k / 13) - 6, 2) })];
        int found = 0;
        for (int i = 0; i < 300; i++)
        {
            Polynomial[] given = i % 2 == 0 ? [Random(2)] : [.. Box.Sides(0, -1, random.Next(3)), .. Box.Sides(1, -random.Next(3), 1)];
            Polynomial target = Random(12);
            if (Implication.Holds(given, target))
            {
                found++;
                Assert.DoesNotContain(grid, point => Feasibility.Holds(given, point) && target.Evaluate(point).Sign < 0);
            }
        }

        Assert.InRange(found, 50, 250);

        Polynomial Random(int size) => Spec.Polynomial(
            $"{random.Next(size) + 1} + {random.Next(-2, 3)}*x + {random.Next(-2, 3)}*y + {random.Next(-1, 2)}*x*y - {random.Next(-1, 4)}*x^2 - {random.Next(4)}*y^2");
    }

    private static void AssertMatch(bool matches, string wanted, string claimed, string code) =>
        Assert.Equal(matches ? [] : [code], ClaimMatch.Compare(Spec.Valid(wanted), ClaimOf(Spec.Valid(claimed))).Select(mismatch => mismatch.Code).Distinct());

    // What a spec asks, as a claim. Unless the spec fixes them, V is the squared distance and the region has radius 0.1.
    private static Claim ClaimOf(Problem problem)
    {
        Polynomial lyapunov = problem.Search.Lyapunov
            ?? Polynomial.Sum([.. problem.System.Equilibrium.Anchor.Select((x, j) => (Polynomial.Variable(j) - Polynomial.Constant(x)).Pow(2))]);
        return new(
            problem.System,
            new(problem.Search.Pieces ?? [lyapunov], new(1, 100), 1),
            lyapunov,
            problem.Search.RationalLyapunov,
            [.. problem.Contains.Select(set => set.Value)],
            [.. problem.Within.Select(limit => limit.Value)]);
    }
}
