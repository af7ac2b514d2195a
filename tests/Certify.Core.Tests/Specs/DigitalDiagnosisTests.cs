using System.Text.RegularExpressions;
using RoaCertify.Diagnosis;
using RoaCertify.Tests.Support;
using Xunit.Abstractions;

namespace RoaCertify.Tests.Specs;

public sealed class DigitalDiagnosisTests(ITestOutputHelper output) : IDisposable
{
    private const string Ball = "require:\n  contains: [ball: {radius: 0.5}]\n";
    private const string Held = "states: [x]\nsignals: {u: -2*x}\nsampled: {period: 0.1, hold: [u]}\n";
    private const string Settles = "settles: {into: {ball: {radius: 0.5}}}";

    private readonly Scratch _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("1.7295", "with samples 1.7295 apart")]
    [InlineData("[0.01, 2]", "with samples 2 apart")]
    [InlineData("100", "with samples 100 apart")]
    public void An_unstable_period_is_an_error_that_names_the_longest_stable_one(string period, string words)
    {
        Spec.AssertError(Linear(period), Codes.Unstable, words, Spec.Diagnose);
        Spec.AssertError(Linear(period), Codes.Unstable, "The longest stable period below that is 1.7294,", Spec.Diagnose);
    }

    [Theory]
    [InlineData("1.729")]
    [InlineData("[0.01, 1.7292]")]
    [InlineData("1e-9")]
    public void A_stable_period_is_none(string period) => Assert.Empty(Spec.Diagnose(Linear(period).Replace("‸", "", StringComparison.Ordinal)));

    [Theory]
    [InlineData("states: [x, y]\nsignals: {u: -x - 6*y}\nsampled: {‸period: [0.18, 0.54], hold: [u]}\ndynamics: {x: x + 3*y + u, y: 2*x + y + 0.6*u}", Codes.Unstable, "apart in turn")]
    [InlineData("states: [x]\nsignals: {u: -2*x}\nsampled: {‸period: 1000, hold: [u]}\ndynamics: {x: x + u}", Codes.Unstable, "below that is 1.0986,")]
    [InlineData("states: [x]\nsignals: {u: 2*x}\nsampled: {‸period: 0.1, hold: [u]}\ndynamics: {x: u}", Codes.Unstable, "No shorter period is stable")]
    [InlineData("states: [x, z]\nsignals: {u: z}\nsampled: {‸period: 1.5, hold: [u], update: {z: -x}}\ndynamics: {x: u}", Codes.Unstable, "below that is 0.99999,")]
    [InlineData("states: [x]\nparameters: {k: [1, 4]}\nsignals: {u: 1 - k*x}\nsampled: {‸period: 1, hold: [u]}\ndynamics: {x: u}\nequilibrium: {x: 1/k}", Codes.Unstable, "apart and {k: 2.5}")]
    [InlineData("states: [x]\ndisturbances: {k: [-0.1, 1]}\n‸dynamics: {x: -k*x}", Codes.Unstable, "with {k: -0.1}")]
    [InlineData(Held + "‸dynamics: {x: u + 1}", Codes.NotAnEquilibrium, "near: {x: 0.5}")]
    [InlineData(Held + "parameters: {‸p: [0, 1]}\ndynamics: {x: u + p}", Codes.MovingEquilibrium, "moves with 'p'")]
    [InlineData(Held + "dynamics: {x: ‸u + x/sqrt(x - 1)}", Codes.UndefinedAtEquilibrium, "square root")]
    [InlineData(Held + "dynamics: {x: u}\nrequire: {within: [‸u >= 0.1]}", Codes.LimitFailsAtEquilibrium, "by 0.1")]
    [InlineData(Held + "dynamics: {x: u}\nrequire: {contains: [{set: x^2 <= 1}, ‸{set: x >= 0}], " + Settles + "}", Codes.UnboundedSet, "unbounded")]
    [InlineData(Held + "dynamics: {x: u}\nrequire: {contains: [‸{set: x^2 <= -1}], " + Settles + "}", Codes.EmptySet, "No state")]
    [InlineData("states: [x]\nsignals: {u: -sign(x)}\nsampled: {period: 0.1, hold: [u]}\n‸dynamics: {x: u}", Codes.JumpAtEquilibrium, "require 'settles'")]
    [InlineData("states: [x]\ndisturbances: {a: [1, 2], ‸w: +- 0.1}\ndynamics: {x: w - a*x}", Codes.Disturbed, "'w' keeps solutions from converging")]
    [InlineData("states: [x]\ndisturbances: {‸w: [0, 0.1]}\ndynamics: {x: w - x}", Codes.Disturbed, "'x' does not rest")]
    [InlineData("states: [x]\ndisturbances: {w: +- 0.1}\n‸dynamics: {x: 1 + w - x}", Codes.NotAnEquilibrium, "near: {x: 1}")]
    [InlineData("states: [x]\ndynamics: {x: 1 - x}\nrequire: {settles: {into: ‸{box: {x: [0.9, 1.1]}}}}", Codes.OffTarget, "write 'equilibrium: {near: {x: 1}}'")]
    [InlineData("states: [x]\ndynamics: {x: -x}\nrequire: {settles: {into: ‸{box: {x: [0, 1]}}}}", Codes.OffTarget, "strictly inside")]
    [InlineData("states: [x]\nparameters: {p: [0, 1]}\ndynamics: {x: p - x}\nequilibrium: {x: p}\nrequire: {settles: {into: ‸{box: {x: [-1, 0.9]}}}}", Codes.OffTarget, "with {p: 1}")]
    public void A_hopeless_spec_is_an_error(string marked, string code, string words) => Spec.AssertError(marked, code, words, Spec.Diagnose);

    [Theory]
    [InlineData("states: [x]\ndynamics: {x: 0.1 + x - 10*x^3}\nrequire: {" + Settles + "}")]
    [InlineData("states: [x, v]\ndynamics: {x: v, v: -x - v - 0.1*sign(v)}\nrequire: {" + Settles + "}")]
    [InlineData("states: [x]\ndisturbances: {w: +- 0.5}\ndynamics: {x: w - sign(x)}")]
    [InlineData("states: [x]\ndisturbances: {k: [1, 2]}\ndynamics: {x: -k*x}")]
    [InlineData("states: [x]\nparameters: {p: [0, 1]}\ndynamics: {x: p - x}\nequilibrium: {x: p}\nrequire: {" + Settles + "}")]
    public void What_does_not_apply_is_not_said(string spec) => Assert.Empty(Spec.Diagnose(spec));

    // The lag of the hold turns positive feedback into damping.
    [Fact]
    public void A_sampled_loop_may_be_stable_where_its_instantaneous_form_is_not()
    {
        const string Loop = "states: [x, v]\nsignals: {u: 0.5*x}\ndynamics: {x: v, v: -x + 0.05*v + u}\n";

        Assert.Equal(Codes.Unstable, Assert.Single(Spec.Diagnose(Loop)).Code);
        Assert.Empty(Spec.Diagnose(Loop + "sampled: {period: 1, hold: [u]}"));
    }

    // With u = −2x held for 1, x′ = u changes the sign of x and no more.
    [Fact]
    public void A_marginal_period_is_only_a_remark()
    {
        const string Loop = "states: [x]\nsignals: {u: -2*x}\nsampled: {period: 1, hold: [u]}\ndynamics: {x: u}";

        Assert.Empty(Spec.Diagnose(Loop));
        Assert.Contains("(eigenvalues -1)", ProblemDiagnosis.Marginal(Spec.Valid(Loop)), StringComparison.Ordinal);
        Assert.Null(ProblemDiagnosis.Marginal(Spec.Valid(Held + "dynamics: {x: u}")));
    }

    [Theory]
    [InlineData("states: [x]\ndisturbances: {w: +- 0.25}\ndynamics: {x: -x + x^3 + w}\n", Codes.Disturbed)]
    [InlineData("states: [x, v]\ndisturbances: {w: +- 0.02}\ndynamics: {x: v, v: -x - 0.2*v + w}\n", Codes.Disturbed)]
    [InlineData("states: [x]\ntime: discrete\ndisturbances: {w: [0, 0.1]}\ndynamics: {x: -x/2 + w}\n", Codes.Disturbed)]
    [InlineData("states: [x]\nparameters: {p: [1, 2]}\ndisturbances: {w: +- 0.1}\ndynamics: {x: p - x + w}\nequilibrium: {x: p}\n", Codes.Disturbed)]
    [InlineData("states: [x]\ndisturbances: {n: +- 0.01}\nsignals: {u: -2*(x + n)}\nsampled: {period: 0.1, hold: [u]}\ndynamics: {x: x + u}\n", Codes.Disturbed)]
    [InlineData("states: [x, v]\ndynamics: {x: v, v: -x - v - 0.05*sign(v)}\n", Codes.JumpAtEquilibrium)]
    [InlineData("states: [x]\ntime: discrete\ndynamics: {x: x/2 - 0.05*sign(x)}\n", Codes.JumpAtEquilibrium)]
    public void The_suggested_target_is_proved_once_it_is_pasted(string loop, string code)
    {
        Diagnostic error = Assert.Single(Prove(loop + Ball).Diagnostics);
        string line = Regex.Match(error.Message, "'(settles: [^']*)'").Groups[1].Value;
        output.WriteLine(error.Message);
        Assert.Equal(code, error.Code);

        ProveResult pasted = Prove($"{loop}{Ball}  {line}\n");
        Assert.True(pasted.Verdict == Verdict.Proved, string.Join('\n', pasted.Diagnostics));
    }

    [Fact]
    public void No_target_is_suggested_for_a_disturbance_that_overwhelms_the_loop()
    {
        Diagnostic error = Assert.Single(Prove("states: [x]\ndisturbances: {w: +- 1}\ndynamics: {x: -x + x^3 + w}\n" + Ball).Diagnostics);

        Assert.Equal(Codes.Disturbed, error.Code);
        Assert.DoesNotContain("into", error.Message, StringComparison.Ordinal);
    }

    private static string Linear(string period) =>
        $"states: [x, v]\nsignals: {{u: -3.75*x - 11.5*v}}\nsampled: {{‸period: {period}, hold: [u]}}\ndynamics: {{x: v, v: -0.1*v + 0.1*u}}";

    private ProveResult Prove(string spec) => Prover.Prove(_folder.Write("loop.yaml", spec), new() { ProofDirectory = _folder["proofs"] });
}
