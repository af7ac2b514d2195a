using RoaCertify.Diagnosis;
using RoaCertify.Specs;

namespace RoaCertify.Tests.Specs;

public class ProblemDiagnosisTests
{
    private const string States = "states: [x, y]\n";

    [Theory]
    [InlineData("‸dynamics: [y, 2*(3.1416 - x) - y]", "ROA0030", "there is {x: 0, y: 6.283}. There is an equilibrium at about {x: 3.1416, y: 0}")]
    [InlineData("dynamics: [2 - x^2, -y]\n‸equilibrium: {x: 1.414}", "ROA0030", "'equilibrium: {near: {x: 1.41421, y: 0}}'")]
    [InlineData("‸dynamics: [1 - x^2, -y]", "ROA0030", "about {x: 1, y: 0}")]
    [InlineData("‸dynamics: [1 + x^2, -y]", "ROA0030", "No equilibrium was found")]
    [InlineData("‸dynamics: [1e-200 - x, -y]", "ROA0030", "1e-200")]
    [InlineData("dynamics: [sin(x), -y]\n‸equilibrium: {x: 3.14159265358979323846}", "ROA0030", "not an equilibrium")]
    [InlineData("dynamics: [x/2, y/2]\ntime: discrete\n‸equilibrium: {x: 1}", "ROA0030", "step there is {x: -0.5, y: 0}")]
    [InlineData("dynamics: [a*(1 - 3*x), -y]\nparameters: {a: [1, 2]}\n‸equilibrium: {x: 0.3333}", "ROA0030", "0.3333333333")]
    [InlineData("‸dynamics: [sin(1)^2 + cos(1)^2 - 1 - x, -y]", "ROA0030", "algebra alone")]
    [InlineData("dynamics: [load - x, -k*y]\nparameters: {k: [1, 2], ‸load: [-0.1, 0.1]}", "ROA0031", "'equilibrium: {near: {x: 0, y: 0}}'")]
    [InlineData("dynamics: [-x, 1 + load - 2*y]\nparameters: {‸load: [0, 1]}", "ROA0031", "'equilibrium: {near: {x: 0, y: 0.75}}'")]
    [InlineData("dynamics: {x: ‸-1/x, y: -y}", "ROA0032", "no value")]
    [InlineData("dynamics: {x: -x, y: ‸-y/a}\nparameters: {a: [0, 1]}", "ROA0032", "{a: 0}")]
    [InlineData("‸dynamics: [y, 2*x - y]", "ROA0033", "eigenvalues 1, -2")]
    [InlineData("‸dynamics: [y, sin(x + pi/3) - sin(pi/3) - y]", "ROA0033", "0.366025")]
    [InlineData("‸dynamics: [1e12*y, 2e-12*x - y]", "ROA0033", "eigenvalues 1, -2")]
    [InlineData("‸dynamics: [1e-9*x, -1e9*y]", "ROA0033", "1e-09")]
    [InlineData("‸dynamics: [y, -x - a*y]\nparameters: {a: [-0.2, 1]}", "ROA0033", "with {a: -0.2}")]
    [InlineData("‸dynamics: [-1.5*x, y/2]\ntime: discrete", "ROA0033", "-1.5, 0.5")]
    [InlineData("dynamics: [-x, -y]\nrequire: {within: [x <= 1, ‸x >= 0.25]}", "ROA0036", "by 0.25")]
    [InlineData("dynamics: [-x, -y]\nparameters: {a: [0, 2]}\nrequire: {within: [‸x + a <= 1.5]}", "ROA0036", "{a: 2}")]
    [InlineData("dynamics: [-x, -y]\nrequire: {within: [‸y >= 0]}", "ROA0036", "least change of 'y'")]
    [InlineData("dynamics: [-x, -y]\nparameters: {a: [0, 2]}\nrequire: {within: [‸sin(x) + a <= 2]}", "ROA0036", "no room at the equilibrium with {a: 2}")]
    public void A_hopeless_system_is_explained(string system, string code, string words) => Spec.AssertError(States + system, code, words, Diagnose);

    [Theory]
    [InlineData("set: x^2 + y^2 <= -1", "ROA0034")]
    [InlineData("set: x^4 + y^4 <= -0.1", "ROA0034")]
    [InlineData("set: [x + y >= 1, x + y <= 0]", "ROA0034")]
    [InlineData("set: [x^2 + y^2 <= 1, (x - 3)^2 + y^2 <= 1]", "ROA0034")]
    [InlineData("set: x^2 <= 1", "ROA0035")]
    [InlineData("set: x^2 + y^2 >= 1", "ROA0035")]
    [InlineData("set: (2*x + 3*y)^2 <= 1", "ROA0035")]
    [InlineData("set: abs(2*x + 7*y) <= 1", "ROA0035")]
    [InlineData("set: x^2*y^2 <= 1", "ROA0035")]
    [InlineData("ellipsoid: {matrix: [[1, 3], [3, 5]]}", "ROA0035")]
    public void An_empty_or_unbounded_set_is_refused(string entry, string code) => Spec.AssertError($"{Spec.Plane}require: {{contains: [‸{entry}]}}", code, "", Diagnose);

    [Theory]
    [InlineData("dynamics: [1e12*y, -1e-12*x - 1e-9*y]")]
    [InlineData("dynamics: [y, -sin(x) - 3*(x - pi) - y]\nequilibrium: {x: pi}")]
    [InlineData("dynamics: [y, sin(pi/3) - sin(x + pi/3) - y]")]
    [InlineData("dynamics: [2e12 - x^2, 3e-12 - y^2]\nequilibrium: {near: [1.4e6, 1.7e-6]}")]
    [InlineData("dynamics: [y, -x + 0.1*y - 2*max(y, 0)]")]
    [InlineData("dynamics: [y, -x + 0.1*y - 2*min(y, 0)]")]
    [InlineData("dynamics: [y, -x - (a - b)*y]\nparameters: {a: [0, 2], b: [0, 2]}\nparameter_constraints: [a >= b + 0.1]")]
    [InlineData("dynamics: [0.5*x + 100*y, 0.999999*y]\ntime: discrete")]
    [InlineData("dynamics: [-x, -y]\nrequire: {within: [x^2 >= 0], contains: [box: {x: [1, 2]}, set: x^2 + y^2 <= 0, set: [x >= 0, y >= 0, x + y <= 1], set: x^4 - 9*x*y + y^4 <= 1]}")]
    [InlineData("dynamics: [-x, -y]\nrequire: {within: [abs(x) >= 0, 'max(x, 0) >= 0', abs(y) >= y, x <= 1e-40]}")]
    public void A_good_spec_is_left_alone(string system)
    {
        Problem problem = Spec.Valid(States + system);
        Assert.Empty(ProblemDiagnosis.Check(problem));
        Assert.Null(ProblemDiagnosis.Marginal(problem));
    }

    [Theory]
    [InlineData("states: [x, v]\ndynamics: [v, -x]", "0 +/- 1i")]
    [InlineData("states: [x]\ndynamics: [-x^3]", "0")]
    [InlineData("states: [x]\ndynamics: [(pi - x)^3]\nequilibrium: [pi]", "0")]
    [InlineData("states: [x]\ndynamics: [-x + x^3]\ntime: discrete", "-1")]
    [InlineData("states: [x, y, z]\ndynamics: [5*x - 3*y + 2*z, 15*x - 9*y + 6*z, 10*x - 6*y + 4*z]", "0, 0, 0")]
    public void A_marginal_linearisation_is_a_remark_and_no_error(string spec, string eigenvalues)
    {
        Problem problem = Spec.Valid(spec);
        Assert.Empty(ProblemDiagnosis.Check(problem));
        Assert.Contains($"marginal (eigenvalues {eigenvalues})", ProblemDiagnosis.Marginal(problem), StringComparison.Ordinal);
    }

    // A triangular matrix shows its eigenvalues, and a change of variables in wild units hides them.
    [Theory]
    [InlineData("continuous", 0)]
    [InlineData("discrete", 4)]
    public void Stability_is_right_for_matrices_with_known_eigenvalues(string time, int edge)
    {
        Random random = new(3);
        for (int i = 0; i < 100; i++)
        {
            int[] quarters = [.. Enumerable.Range(0, 3).Select(_ => edge == 0 ? random.Next(-5, 2) : random.Next(-5, 6))];
            Problem problem = Spec.Valid($$"""
                states: [x, y, z]
                time: {{time}}
                constants: {s: 1e{{random.Next(-9, 10)}}, k: {{random.Next(1, 9)}}}
                signals: {u: x*s, v: y - k*u, w: z - v, du: {{quarters[0]}}/4*u + v + 3*w, dv: {{quarters[1]}}/4*v - k*w, dw: {{quarters[2]}}/4*w}
                dynamics: [du/s, dv + k*du, dw + dv]
                """);
            int worst = quarters.Max(quarter => edge == 0 ? quarter : Math.Abs(quarter));
            Assert.Equal((worst > edge, worst == edge), (ProblemDiagnosis.Check(problem).Count > 0, ProblemDiagnosis.Marginal(problem) is not null));
        }
    }

    private static IReadOnlyList<Diagnostic> Diagnose(string text) => ProblemDiagnosis.Check(Spec.Valid(text));
}
