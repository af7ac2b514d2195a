using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Diagnosis;
using RoaCertify.Specs;

namespace RoaCertify.Tests.Specs;

public class SpecReaderTests
{
    [Fact]
    public void Names_may_be_defined_in_any_order()
    {
        Problem problem = Spec.Valid("""
            dynamics: {y: u - a*y, x: y}
            signals: {u: -k*e, e: x*b}
            parameters: {b: [3, 3], a: [k/4, k]}
            constants: {k: 2*m, m: "0.5", turn: 2*pi}
            states: [x, y]
            """);
        Assert.Equal([Spec.Polynomial("y"), Spec.Polynomial("-3*x - a*y")], problem.System.Dynamics.Select(f => f.ToPolynomial()));
        Assert.Equal([new Parameter("a", Spec.Number("1/4"), 1)], problem.System.Parameters);
        Assert.Equal([("k", 1), ("m", Spec.Number("1/2")), ("b", 3)], problem.Numbers());
        Assert.Equal("loop", problem.Name);
    }

    [Fact]
    public void Names_that_YAML_reads_as_booleans_and_accented_names_are_names() => Assert.Equal(
        ["y", "n", "θ₁", "\u00E9"], Spec.Valid("states: [y, n, θ₁, e\u0301]\ndynamics: {y: -y, n: -n, θ₁: -θ₁, \u00E9: -e\u0301}").System.States);

    [Fact]
    public void Anchors_and_merge_keys_follow_YAML()
    {
        Problem problem = Spec.Valid(Spec.Plane + """
            require:
              contains:
              - point: &first {x: 1, y: 2}
              - point: {y: 5, <<: *first}
              - point: {<<: [{x: 7}, *first]}
            """);
        Assert.Equal(["1 2", "1 5", "7 2"], problem.Contains.Select(set => string.Join(' ', ((ContainedSet.Point)set.Value).State)));
    }

    [Fact]
    public void A_call_inside_braces_keeps_its_commas() => Assert.Equal(
        Spec.Valid("states: [x]\ndynamics:\n  x: -sat(min(x, 1), -1, 1)").System.Dynamics,
        Spec.Valid("states: [x]\ndynamics: {x: -sat(min(x, 1), -1, 1)}\nrequire: {within: [max(x, 1) <= 2]}").System.Dynamics);

    [Fact]
    public void A_chain_gives_a_limit_for_each_link()
    {
        Problem problem = Spec.Valid(Spec.Plane + "require:\n  within:\n    - -2 <= x + y ≤ 3\n    - {name: stroke, holds: x >= -1}");
        Assert.Equal(["-2 <= x + y", "x + y ≤ 3", "stroke"], problem.Within.Select(limit => limit.Value.Name));
        Assert.Equal(new[] { "x + y + 2", "3 - x - y", "x + 1" }.Select(Spec.Polynomial), problem.Within.Select(limit => limit.Value.Holds.ToPolynomial()));
        Assert.Equal([5, 5, 6], problem.Within.Select(limit => limit.Position.Line));
    }

    [Theory]
    [InlineData("", Goal.Volume)]
    [InlineData("require: {within: [x <= 1]}", Goal.Volume)]
    [InlineData("require: {contains: [ball: {radius: 1}]}", Goal.Require)]
    [InlineData("require: {no_shrink: {baseline: b.json}}", Goal.Require)]
    [InlineData("require: {contains: [ball: {radius: 1}]}\nsearch: {goal: margin}", Goal.Margin)]
    public void The_goal_follows_what_is_required(string more, Goal goal) => Assert.Equal(goal, Spec.Valid(Spec.Plane + more).Search.Goal);

    [Fact]
    public void Every_search_option_arrives()
    {
        SearchSettings expected = new()
        {
            Goal = Goal.Volume,
            Method = SearchMethod.InvariantSet,
            RegionDegree = 4,
            LyapunovDegree = 6,
            Initial = Spec.Polynomial("x^2 + 2*y^2"),
            Restarts = 1,
            RationalLyapunov = true,
            MaxIterations = 7,
            TimeLimit = TimeSpan.FromSeconds(1.5),
        };
        Assert.Equal(expected, Spec.Valid(Spec.Plane + """
            search: {method: invariant-set, region_degree: 4, lyapunov_degree: 6, initial: x^2 + 2*y^2, restarts: 1,
              rational_lyapunov: true, max_iterations: 7, time_limit: 1.5}
            """).Search);
        Assert.Equal(new[] { "x^2", "2*x*y" }.Select(Spec.Polynomial), Spec.Valid(Spec.Plane + "search: {pieces: [x^2, 2*x*y]}").Search.Pieces);
        Assert.False(Spec.Valid(Spec.Plane + "search: {rational_lyapunov: false}").Search.RationalLyapunov);
    }

    [Fact]
    public void An_override_reaches_the_constants_that_depend_on_it()
    {
        Problem problem = Spec.Valid(Overridden("k", "1/3"));
        Assert.Equal([("k", Spec.Number("1/3")), ("twice", Spec.Number("2/3"))], problem.Numbers());
        Assert.Equal(Goal.Require, problem.Search.Goal);
    }

    [Theory]
    [InlineData("K", "1", "Did you mean 'k'")]
    [InlineData("x", "1", "Only a constant")]
    [InlineData("k", "0,5", "decimal comma")]
    [InlineData("k", "", "blank")]
    [InlineData("k", "y", "is a state")]
    public void A_wrong_override_is_an_error(string name, string value, string words)
    {
        Diagnostic error = Assert.Single(Overridden(name, value).Diagnostics);
        Assert.Equal(("ROA0020", 3), (error.Code, error.Line));
        Assert.Contains(words, error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("‸serach: {}", "ROA0005", "Did you mean 'search'")]
    [InlineData("‸states: [x]", "ROA0004", "line 1")]
    [InlineData("---\n‸states: [z]", "ROA0003", "second YAML document")]
    [InlineData("constants:\n‸\tk: 1", "ROA0003", "tab")]
    [InlineData("constants:\n  ‸k:1", "ROA0007", "a colon and a space")]
    [InlineData("constants: {k: ‸!env K}\nsignals: {K: 1}", "ROA0003", "'!env'")]
    [InlineData("constants: {k: 0‸,5}", "ROA0009", "decimal comma")]
    [InlineData("constants: {‸x: 1}", "ROA0004", "already a state")]
    [InlineData("constants: {‸k\uFE0F: 1}", "ROA0012", "cannot name")]
    [InlineData("constants: {‸2k: 1}", "ROA0012", "cannot name")]
    [InlineData("constants: {k: 2*‸x}", "ROA0014", "signals")]
    [InlineData("constants_from: ‸missing.json", "ROA0001", "no such file")]
    [InlineData("signals: {u: v, v: w, w: 1 + ‸u}", "ROA0013", "u -> v -> w -> u")]
    [InlineData("time: ‸discreet", "ROA0007", "Did you mean 'discrete'")]
    [InlineData("parameters: {‸pi: [1, 2]}", "ROA0012", "built in")]
    [InlineData("parameters: {a: [0‸,5, 1,5]}", "ROA0009", "decimal comma")]
    [InlineData("parameters: {a: ‸0.5}", "ROA0007", "[min, max]")]
    [InlineData("parameters: {a: ‸[2, 1]}", "ROA0022", "empty")]
    [InlineData("parameters: {a: [1, 1]}\nparameter_constraints: [‸a > 1]", "ROA0022", "false")]
    [InlineData("parameters: {a: [0, 1], b: [0, 1]}\n‸parameter_constraints: [a + b >= 1, a + b <= 0.999999]", "ROA0022", "No value")]
    [InlineData("parameters: {a: [0, 1], b: [0, 1]}\n‸parameter_constraints: [a*b >= 0.5, a + b <= 1.3]", "ROA0022", "No value")]
    [InlineData("parameters: {a: [0, 1]}\nparameter_constraints: [a <= ‸x]", "ROA0014", "is a state")]
    [InlineData("parameters: {a: [0, 1]}\nparameter_constraints: [‸sin(a) <= 0.5]", "ROA0016", "polynomial")]
    [InlineData("equilibrium: {‸z: 1}", "ROA0005", "not a state")]
    [InlineData("equilibrium: {x: 1, ‸near: {y: 1}}", "ROA0007", "whole point")]
    [InlineData("require: {within: [-1 ‸< x]}", "ROA0017", "strict")]
    [InlineData("require: {within: [1 <= x ‸>= 0]}", "ROA0010", "same way")]
    [InlineData("require:\n  within:\n    - x <= 1\n     - y ‸<= 2", "ROA0010", "runs on")]
    [InlineData("require: {‸no_shrink: {tolerance: 0.1}}", "ROA0006", "'baseline'")]
    [InlineData("require: {no_shrink: {baseline: b.json, tolerance: ‸2}}", "ROA0007", "below 1")]
    [InlineData("search: {‸goal: margin}", "ROA0021", "there are none")]
    [InlineData("search: {region_degree: ‸3}", "ROA0007", "even")]
    [InlineData("search: {lyapunov_degree: ‸22}", "ROA0007", "to 20")]
    [InlineData("time: discrete\nsearch: {‸rational_lyapunov: true}", "ROA0021", "continuous")]
    [InlineData("search: {method: level-set, region_degree: 2, ‸lyapunov_degree: 4}", "ROA0021", "equal")]
    [InlineData("search: {‸initial: x^4 + y^4, region_degree: 2}", "ROA0021", "degree")]
    [InlineData("search: {pieces: [x^2], ‸initial: x^2}", "ROA0021", "'initial'")]
    [InlineData("search: {pieces: [x^2], ‸method: level-set}", "ROA0021", "'method'")]
    [InlineData("search: {pieces: [x^2], ‸region_degree: 2}", "ROA0021", "'region_degree'")]
    [InlineData("search: {pieces: [x^2 + 0‸,5*y^2]}", "ROA0009", "decimal comma")]
    [InlineData("search: {lyapunov: x^2 + y^2, ‸restarts: 1}", "ROA0021", "'restarts'")]
    [InlineData("search: {lyapunov: x^2 + y^2, ‸pieces: [x^2]}", "ROA0021", "'pieces'")]
    [InlineData("search: {lyapunov: x^2 + y^2, ‸lyapunov_degree: 2}", "ROA0021", "'lyapunov_degree'")]
    [InlineData("search: {‸lyapunov: x^2 + y^2 + 1}", "ROA0021", "0 at the equilibrium")]
    [InlineData("search: {‸lyapunov: x^2 + y}", "ROA0021", "slope")]
    [InlineData("search: {lyapunov: ‸1 - cos(x) + y^2}", "ROA0016", "polynomial")]
    [InlineData("parameters: {a: [1, 2]}\nsearch: {lyapunov: ‸a*x^2 + y^2}", "ROA0014", "is a parameter")]
    public void A_fault_in_a_section_is_named_at_its_place(string more, string code, string words) => Spec.AssertError(Spec.Plane + more, code, words);

    [Theory]
    [InlineData("states: [x1]\ndynamics:\n  ‸x1': -x1", "ROA0005", "plain name, 'x1'")]
    [InlineData("states: [x1]\ndynamics:\n  ‸dx1/dt: -x1", "ROA0005", "plain name, 'x1'")]
    [InlineData("states: [x]\ndynamics:\n  ‸X: -x", "ROA0005", "case")]
    [InlineData("states: [x]\ndynamics:\n  x: ‸- x", "ROA0003", "remove the space")]
    [InlineData("states: [x, y]\n‸dynamics: {x: -x}", "ROA0006", "'y'")]
    [InlineData("‸```yaml\nstates: [x]", "ROA0003", "Markdown fence")]
    [InlineData("states: [x]\n‸Dynamics: {x: -x}", "ROA0005", "'dynamics'")]
    [InlineData("states: ‸x, y\ndynamics: {}", "ROA0012", "brackets")]
    [InlineData("states: [x, ‸x]\ndynamics: {}", "ROA0004", "already")]
    [InlineData("‸{\"format\": \"roa-proof/1\", \"claim\": {}}", "ROA0007", "proof, not a spec")]
    public void A_fault_in_the_system_is_named_at_its_place(string spec, string code, string words) => Spec.AssertError(spec, code, words);

    [Fact]
    public void Constraints_that_leave_a_thin_set_are_accepted() =>
        Spec.Valid(Spec.Plane + "parameters: {a: [0, 1], b: [0, 1]}\nparameter_constraints: [0.3 <= a + 7*b <= 0.3]");

    [Fact]
    public void Constraints_that_cannot_be_decided_give_a_warning()
    {
        SpecResult result = Spec.Parse(Spec.Plane + "parameters: {a: [0, 2]}\nparameter_constraints: [2 <= a^2 <= 2]");
        Assert.NotNull(result.Problem);
        Assert.StartsWith("loop.yaml(4,1): warning ROA0023", Assert.Single(result.Diagnostics).ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void All_faults_are_reported_at_once_in_order()
    {
        SpecResult result = Spec.Parse("search: {goal: big}\nstates: [x, y]\ndynamics:\n  x: p + q\n  y: 2y\nrequire: {contains: [bal: {}]}\nsignals: {idle: r}");
        Assert.Equal([(1, 16), (4, 6), (4, 10), (5, 7), (6, 22), (7, 17)], result.Diagnostics.Select(error => (error.Line, error.Column)));
    }

    [Fact]
    public void Users_text_cannot_break_a_line_or_steer_a_terminal() => Assert.Equal(
        @"a\u000Ab(1,2): error ROA0001: \u001B[2J\u000D\u2028\u202E θ",
        new Diagnostic("ROA0001", DiagnosticSeverity.Error, "a\nb", 1, 2, "\u001B[2J\r\u2028\u202E θ").ToString());

    private static SpecResult Overridden(string name, string value) =>
        SpecLoader.Parse(Spec.Plane + "constants: {k: 5, twice: 2*k}", "loop.yaml", new(Goal.Require, new Dictionary<string, string> { [name] = value }));
}
