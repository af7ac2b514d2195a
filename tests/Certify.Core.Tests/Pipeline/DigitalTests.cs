using RoaCertify.Checker.Claims;
using RoaCertify.Guards;
using RoaCertify.Simulation;
using RoaCertify.Specs;
using RoaCertify.Tests.Specs;
using RoaCertify.Tests.Support;

namespace RoaCertify.Tests.Pipeline;

public sealed class DigitalTests : IDisposable
{
    private const string Noisy = """
        states: [x]
        parameters: {gain: [1, 2]}
        disturbances: {noise: +- 0.02}
        signals: {u: -gain*(x + noise)}
        sampled: {period: [0.05, 0.1], hold: [u]}
        dynamics: {x: u}
        require: {contains: [ball: {radius: 1}], settles: {into: {ball: {radius: 0.1}}, by: 5}}
        """;

    private readonly Scratch _folder = new();

    private ProveOptions Options => new() { ProofDirectory = _folder["proofs"] };

    public void Dispose() => _folder.Dispose();

    // The longest stable period is 1.7294.
    [Theory]
    [InlineData("1.7", true)]
    [InlineData("[0.01, 1.7]", true)]
    [InlineData("1.7295", false)]
    public void A_linear_loop_is_proved_up_to_its_longest_period(string period, bool isProved) => Assert.Equal(isProved, IsProved($$$"""
        states: [x, v]
        signals: {u: -3.75*x - 11.5*v}
        sampled: {period: {{{period}}}, hold: [u]}
        dynamics: {x: v, v: -0.1*v + 0.1*u}
        require: {contains: [ball: {radius: 1}]}
        """));

    // Under the strongest gust it rests at 0.2696, and escapes from 0.8376.
    [Theory]
    [InlineData("0.83", "0.275", true)]
    [InlineData("0.84", "0.275", false)]
    [InlineData("0.83", "0.269", false)]
    public void A_gust_bounds_the_region_and_the_target(string from, string into, bool isProved) => Assert.Equal(
        isProved, IsProved($"states: [x]\ndisturbances: {{w: +- 0.25}}\ndynamics: {{x: -x + x^3 + w}}\n{Settling(from, into)}"));

    // The true time is log 10 = 2.3026.
    [Theory]
    [InlineData("2.4", true)]
    [InlineData("2.3", false)]
    public void A_settling_time_is_nearly_the_true_one(string time, bool isProved) =>
        Assert.Equal(isProved, IsProved($"states: [x]\ndynamics: {{x: -x}}\n{Settling("1", "0.1", $", by: {time}")}"));

    // The anchor of y is a rounded √2, and its error is no size for y.
    [Fact]
    public void A_state_that_a_set_leaves_out_gets_its_size_from_the_others()
    {
        DynamicalSystem system = Spec.Valid("states: [x, y]\ndynamics: {x: -x, y: sqrt(2) - y + x}\nequilibrium: {y: sqrt(2)}").System;
        Equilibrium rounded = system.Equilibrium with { Anchor = [0, Spec.Number("1.414213562")] };
        Flow flow = new(system with { Equilibrium = rounded });

        Assert.InRange(flow.Scales([1, Math.Sqrt(2) - 1.414213562])[1], 0.5, 2);
    }

    [Theory]
    [InlineData("-sin(x + w) - v*cos(x)*cos(v)", "{x: 0}")]
    [InlineData("(w - sin(x) - v)/(2 + cos(x))", "{x: 0}")]
    [InlineData("load + w - sin(x) - v", "{near: {x: 0.2}}")]
    public void Surrogates_serve_a_loop_that_settles(string acceleration, string equilibrium)
    {
        ProveResult result = Prove($$$"""
            states: [x, v, z]
            parameters: {load: [0.1, 0.3]}
            disturbances: {w: +- 0.02}
            dynamics: {x: v, v: "{{{acceleration}}}", z: "sat(v, 2) - z"}
            equilibrium: {{{equilibrium}}}
            {{{Settling("0.5", "0.2")}}}
            """);

        Assert.Equal(Verdict.Proved, result.Verdict);
        Assert.All(result.Cover!.Cells, cell => Assert.NotEmpty(cell.Witness.Surrogates));
    }

    // The lag's rate has the held formula at x = 0, where -0/2 must be the tree that a file gives back.
    [Fact]
    public void A_held_gain_may_be_a_function_of_a_parameter() => Assert.True(IsProved("""
        states: [x, y]
        parameters: {p: 1 +- 5%}
        signals: {u: -x/2*sqrt(p)}
        sampled: {period: 0.1, hold: [u]}
        dynamics: {x: u - 0.1*log(1 + x^2), y: 0.5*x - y}
        require: {contains: [ball: {radius: 0.2}]}
        """));

    // The gust alone can hold x at 0.25, which is five times the target.
    [Fact]
    public void What_is_not_proved_names_the_target_that_is()
    {
        string spec = $"states: [x]\ndisturbances: {{w: +- 0.25}}\ndynamics: {{x: w - x}}\n{Settling("1", "0.05")}";

        Assert.Matches(@"scaled by 5\.[0-5]", Assert.Single(Prove(spec, refute: false).Diagnostics).Message);
    }

    [Fact]
    public void What_is_not_proved_names_the_time_that_is()
    {
        ProveResult result = Prove($"states: [x]\ndynamics: {{x: -x}}\n{Settling("1", "0.1", ", by: 2")}", refute: false);

        Assert.Matches(@"2\.3\d", Assert.Single(result.Diagnostics).Message);
    }

    // From x = 1, the state is below 0 after one second, while the held value is still 1.
    [Theory]
    [InlineData("x")]
    [InlineData("'if(x < 0, -1, 1)'")]
    public void A_test_of_the_present_state_says_nothing_about_a_held_value(string held) => Assert.Equal(Verdict.Refuted, Prove($$$"""
        states: [x]
        signals: {u: -x, old: {{{held}}}}
        sampled: {period: 1.2, hold: [u, old]}
        dynamics: {x: u}
        require: {contains: [ball: {radius: 1}], within: ['if(x < 0, old, 0) <= 0']}
        """).Verdict);

    [Theory]
    [InlineData("[0.05, 0.1]", "[0.06, 0.09]", true)]
    [InlineData("[0.05, 0.1]", "[0.04, 0.1]", false)]
    [InlineData("+- 0.02", "+- 0.01", true)]
    [InlineData("+- 0.02", "+- 0.03", false)]
    [InlineData("by: 5", "by: 6", true)]
    [InlineData("by: 5", "by: 4", false)]
    [InlineData("radius: 0.1", "radius: 0.09", false)]
    [InlineData("parameters: {gain: [1, 2]}\ndisturbances: {", "disturbances: {gain: [1, 2], ", false)]
    [InlineData("sampled: {period: [0.05, 0.1], hold: [u]}", "", false)]
    public void A_proof_covers_only_a_spec_that_asks_no_more(string from, string to, bool covers)
    {
        string spec = Noisy.ReplaceLineEndings("\n");
        Assert.Contains(from, spec, StringComparison.Ordinal);

        Assert.Equal(covers, Covers(spec, spec.Replace(from, to, StringComparison.Ordinal)));
    }

    // Each second spec is false, as its target is about another point.
    [Theory]
    [InlineData("p - x + w", "[-0.45, 0.15]", "[-0.2, 0.2]", "{x: p + 0.15}", "[-0.2, 0.2]")]
    [InlineData("p - x - x^3/100 + w^2", "[-0.2, 1.3]", "[-1, 1]", "{near: {x: 0.05}}", "[0, 1]")]
    public void A_proof_about_another_centre_does_not_cover_a_spec(string rate, string target, string range, string centre, string otherRange)
    {
        Assert.False(Covers(Loop(range, centre), Loop(otherRange, "{near: {x: 0.05}}")));

        string Loop(string disturbance, string equilibrium) => $$"""
            states: [x]
            parameters: {p: [0, 0.1]}
            disturbances: {w: {{disturbance}} }
            dynamics: {x: {{rate}} }
            equilibrium: {{equilibrium}}
            require: {contains: [offsets: {x: [-1, 1]}], settles: {into: {offsets: {x: {{target}} } } } }
            """;
    }

    [Theory]
    [InlineData("signals: {u: -x}\nsampled: {period: 0.2, hold: [u]}\ndynamics: {x: u + K*x^3}", "")]
    [InlineData("disturbances: {w: +- 0.05}\ndynamics: {x: -x + K*x^3 + w}", ", settles: {into: {ball: {radius: 0.1}}}")]
    public void A_baseline_defends_a_digital_loop(string loop, string settles)
    {
        string spec = $"states: [x]\n{loop}\nrequire: {{no_shrink: {{baseline: loop.baseline.json, tolerance: 0.05}}{settles}}}";

        Assert.Equal(Verdict.Proved, Prover.RecordBaseline(_folder.Write("loop.yaml", With("1")), Options).Verdict);
        Assert.Equal(Verdict.Proved, Prove(With("1.02")).Verdict);
        Assert.Equal(Codes.Shrunk, Assert.Single(Prove(With("2")).Diagnostics).Code);

        string With(string gain) => spec.Replace("K", gain, StringComparison.Ordinal);
    }

    [Fact]
    public void The_guard_takes_parameters_and_no_disturbance()
    {
        string guard = GuardClass.Write("Loop", Spec.Valid(Noisy), Prove(Noisy).Cover);

        Assert.Contains("Contains(double @x, double @gain)", guard, StringComparison.Ordinal);
        Assert.DoesNotContain("noise", guard, StringComparison.Ordinal);
    }

    [Fact]
    public void The_explanation_states_samples_disturbances_and_the_target()
    {
        string proof = Path.Combine(Checkout.Root, "tests", "proofs", "valid", "settles-by-sampled-noise.json");
        string[] words = Report.Create([proof], Options).ToText().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        string text = string.Join(' ', words);
        string[] phrases = ["just before a sample", "0.1 apart", "-0.01 <= w <= 0.01", "from the time 4 on", "at later samples"];

        Assert.All(phrases, phrase => Assert.Contains(phrase, text, StringComparison.Ordinal));
        Assert.DoesNotContain("asymptotically stable", text, StringComparison.Ordinal);
    }

    private static string Settling(string from, string into, string more = "") =>
        $"require: {{contains: [ball: {{radius: {from}}}], settles: {{into: {{ball: {{radius: {into}}}}}{more}}}}}";

    private bool Covers(string proved, string other)
    {
        ProveResult result = Prove(proved);
        Assert.Equal(Verdict.Proved, result.Verdict);
        return CoverMatch.Compare(Spec.Valid(other), result.Cover!).Count == 0;
    }

    private bool IsProved(string spec) => Prove(spec).Verdict == Verdict.Proved;

    // Every proof is held against simulation, with switching disturbances and random sample times.
    private ProveResult Prove(string spec, bool refute = true)
    {
        ProveResult result = Prover.Prove(_folder.Write("loop.yaml", spec), Options with { Refute = refute });
        IEnumerable<Claim> claims = result.Cover?.Cells.Select(cell => cell.Claim) ?? [];
        Assert.All(claims, claim => Assert.Null(Contradiction.Find(claim, work: 3_000_000)));
        return result;
    }
}
