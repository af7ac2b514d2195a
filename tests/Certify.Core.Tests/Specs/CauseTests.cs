using RoaCertify.Diagnosis;

namespace RoaCertify.Tests.Specs;

/// <summary>Hopeless specs whose message must name the cause.</summary>
public class CauseTests
{
    [Theory]
    [InlineData("-sat(x, -pi, pi) - ‸sat(x, pi, -pi) - pi")]
    [InlineData("-‸sat(x, 1 - sqrt(2))")]
    [InlineData("-x - ‸sat(x, pi, 3.14159)")]
    public void Reversed_constant_limits_are_refused(string rate) => Spec.AssertError($"states: [x]\ndynamics:\n  x: {rate}", "ROA0015", "lower limit");

    [Theory]
    [InlineData("-x*k/k", "[-0.1, 1]", "{k: 0}: it divides by 'k'")]
    [InlineData("-x/(k^2 - 0.6*k + 0.09)", "[0, 1]", "{k: 0.3}: it divides by")]
    [InlineData("-x/(k^2 - 2)^2", "[1, 2]", "{k: 1.41421}: it divides by 'k^2 - 2'")]
    [InlineData("-x*(1 + tan(k)^2)", "[0, 3]", "{k: 1.5708}: 'tan(k)' has a pole")]
    [InlineData("-x*(9 - log(k^2))", "[-0.1, 1]", "{k: 0}: it takes the log of 'k^2'")]
    [InlineData("-x*sqrt((k - 0.2)*(k - 0.21))", "[0, 1]", "it takes the square root of")]
    [InlineData("-x - x*sat(x, k)", "[-0.1, 1]", "{k: -0.1}: the lower limit of sat")]
    [InlineData("-x - x*sat(x, k, 1)", "[0, pi/3]", "the lower limit of sat")]
    [InlineData("(2 - x^2)*k/k", "[-0.1, 1]\nequilibrium: {near: [1.4]}", "{k: 0}: it divides by 'k'")]
    public void A_fault_inside_a_range_is_named(string rate, string range, string words) =>
        Spec.AssertError($"states: [x]\ndynamics:\n  x: ‸{rate}\nparameters:\n  k: {range}", "ROA0032", words, Spec.Diagnose);

    [Theory]
    [InlineData("-x - x*sat(x, k, pi)", "[0, pi]")]
    [InlineData("-x - sat(x, k)", "[0, 1]")]
    [InlineData("-x/(k^2 - k + 0.26)", "[0, 1]")]
    [InlineData("-x*k/k", "[-0.5, 1]\nparameter_constraints: [k^2 >= 0.01]")]
    public void A_range_without_a_fault_is_left_alone(string rate, string range) =>
        Assert.Empty(Spec.Diagnose($"states: [x]\ndynamics:\n  x: {rate}\nparameters:\n  k: {range}"));

    [Theory]
    [InlineData("equilibrium: {c: 1}\n‸dynamics: {s: c*w, c: -s*w, w: -w - 9.81*s}")]
    [InlineData("equilibrium: [sin(pi/6), cos(pi/6), 0]\n‸dynamics: [w*c, -w*s, 0.5 - s - 0.2*w]")]
    [InlineData("equilibrium: {near: [0.5, 0.87, 0.01]}\n‸dynamics: [w*c, -w*s, 0.5 - s - 0.2*w]")]
    [InlineData("‸equilibrium: {near: [0.7, 0.7, 0]}\ndynamics: [w*c, -w*s, cos(s) - s - 0.2*w]")]
    [InlineData("equilibrium: {c: 1}\nparameters: {k: [1, 2]}\n‸dynamics: [k*c*w, -k*s*w, '-max(w, 2*w) - k*s']")]
    [InlineData("equilibrium: {c: 1}\ntime: discrete\n‸dynamics: [s*cos(w/9) + c*sin(w/9), c*cos(w/9) - s*sin(w/9), w/2 - s]")]
    public void Sine_and_cosine_as_states_are_named(string system) => Assert.All(
        ["s^2 + c^2 is conserved", "use the angle"], words => Spec.AssertError("states: [s, c, w]\n" + system, "ROA0037", words, Spec.Diagnose));

    [Theory]
    [InlineData("[y - 2*x, 2*x - y]", true)]
    [InlineData("[y, -x]", true)]
    [InlineData("[y, -x - x^3]", true)]
    [InlineData("[y, -x - y^3]", false)]
    [InlineData("[y, -x - 1e-30*y^3]", false)]
    public void Only_a_true_conservation_is_reported(string dynamics, bool conserves)
    {
        string remark = ProblemDiagnosis.Marginal(Spec.Valid($"states: [x, y]\ndynamics: {dynamics}"))!;
        Assert.Equal(conserves, remark.Contains("is conserved", StringComparison.Ordinal));
        Assert.DoesNotContain("damping", remark, StringComparison.Ordinal);
    }
}
