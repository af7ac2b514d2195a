using System.Text.RegularExpressions;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Diagnosis;
using RoaCertify.Simulation;
using RoaCertify.Specs;
using RoaCertify.Storage;
using RoaCertify.Tests.Specs;
using RoaCertify.Tests.Support;

namespace RoaCertify.Tests.Pipeline;

public sealed partial class RangeTests : IDisposable
{
    // The true region is |x − r| < 1.
    private const string SetPoint = "states: [x]\nparameters: {r: [-0.3, 0.3]}\nequilibrium: {x: r}\ndynamics: {x: -(x - r) + (x - r)^3}\n";

    // Switching between the ends of this range pumps the oscillation up, so no one region is invariant.
    private const string LightlyDamped = "states: [x, v]\nparameters: {k: [1, 2]}\ndynamics: {x: v, v: -k*x - 0.2*v + x^3}\n";

    private readonly Scratch _folder = new();

    private ProveOptions Options => new() { ProofDirectory = _folder["proofs"] };

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("0.57 +- 10%", "0.513", "0.627")]
    [InlineData("-2 ± 10 %", "-2.2", "-1.8")]
    [InlineData("1/2 +/- 0.02", "0.48", "0.52")]
    [InlineData("+- 3", "-3", "3")]
    public void A_tolerance_is_an_exact_range(string written, string min, string max) => Assert.Equal(
        new Parameter("a", Spec.Number(min), Spec.Number(max)),
        Assert.Single(Spec.Valid($"{Spec.Plane}parameters:\n  a: {written}").System.Parameters));

    [Theory]
    [InlineData("box: {x: [-0.69, 0.69]}", Verdict.Proved)]
    [InlineData("box: {x: [-0.7, 0.7]}", Verdict.Refuted)]
    [InlineData("offsets: {x: [-0.99, 0.99]}", Verdict.Proved)]
    [InlineData("ball: {radius: 0.99}", Verdict.Proved)]
    [InlineData("ball: {radius: 0.8, center: {x: 0}}", Verdict.Refuted)]
    [InlineData("point: {x: 0.75}", Verdict.Refuted)]
    public void A_set_is_absolute_or_moves_with_the_set_point(string set, Verdict verdict) =>
        Assert.Equal(verdict, Prove(SetPoint + Requiring(set)).Verdict);

    [Theory]
    [InlineData("{near: {x: 0.5}}")]
    [InlineData("{x: asin(P)}")]
    public void A_load_may_move_the_equilibrium(string equilibrium) =>
        Assert.Equal(Verdict.Proved, Prove(Swing("0.8", equilibrium) + Requiring("box: {x: [-2, 2]}")).Verdict);

    [Theory]
    [InlineData("sqrt(p) - x")]
    [InlineData("exp(p*k - 0.9) - x")]
    [InlineData("sat(cos(p) - x, 1)")]
    public void A_load_may_be_a_function_of_the_parameters_alone(string rate) => Assert.Equal(
        Verdict.Proved,
        Prove($"states: [x]\nparameters: {{p: [0.5, 0.6], k: [1, 1.2]}}\ndynamics: {{x: \"{rate}\"}}\n"
            + "equilibrium: {near: {x: 0.7}}\n" + Requiring("box: {x: [-1, 2]}")).Verdict);

    [Fact]
    public void A_map_may_have_a_moving_fixed_point() => Assert.Equal(
        Verdict.Proved,
        Prove("states: [x]\ntime: discrete\nparameters: {b: [0, 0.1]}\nequilibrium: {near: {x: 0}}\ndynamics: {x: x/2 + x^2/4 + b}\n"
            + Requiring("box: {x: [-1, 1.5]}")).Verdict);

    [Fact]
    public void The_end_of_an_equilibrium_is_named() =>
        Assert.Contains("ends at about P = 1,", Assert.Single(Spec.Diagnose(Swing("1.05", "{near: {x: 0.5}}"))).Message, StringComparison.Ordinal);

    [Fact]
    public void The_loss_of_stability_is_named() => Assert.Contains(
        "loses stability at about r = 1.",
        Assert.Single(Spec.Diagnose("states: [x, v]\nparameters: {r: [0, 1.5]}\nequilibrium: {x: r}\ndynamics: {x: v, v: r - x - (1 - x)*v}")).Message,
        StringComparison.Ordinal);

    [Fact]
    public void One_region_is_kept_where_it_suffices() =>
        Assert.True(Prove(LightlyDamped.Replace("0.2*v", "2*v", StringComparison.Ordinal) + Requiring("ball: {radius: 0.3}")).Cover!.IsWhole);

    [Fact]
    public void A_lightly_damped_loop_gets_cells_and_its_proof_serves_only_what_it_covers()
    {
        string spec = LightlyDamped + Requiring("ball: {radius: 0.3}");
        Cover cover = Prove(spec).Cover!;

        Assert.False(cover.IsWhole);
        Assert.True(Prove(spec.Replace("[1, 2]", "[1.2, 1.9]", StringComparison.Ordinal)).Reused);
        Assert.All(
            [("[1, 2]", "[0.99, 2]"), ("0.2*v", "0.21*v"), ("0.3}", "0.9}")],
            edit => Assert.NotEmpty(CoverMatch.Compare(Spec.Valid(spec.Replace(edit.Item1, edit.Item2, StringComparison.Ordinal)), cover)));
        Report report = Report.Create([_folder["proofs/loop.proof.json"]], Options);
        Assert.Contains("cells below cover their ranges", report.ToText(), StringComparison.Ordinal);
        Assert.Contains("<svg", report.ToHtml(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_proof_about_one_branch_does_not_serve_another()
    {
        Cover cover = Prove(Swing("0.3", "{near: {x: 0.2}}") + Requiring("ball: {radius: 0.5}")).Cover!;
        Problem turned = Spec.Valid(Swing("0.3", "{near: {x: 6.5}}") + Requiring("ball: {radius: 0.5}"));

        Assert.Equal(Codes.OtherSystem, Assert.Single(CoverMatch.Compare(turned, cover)).Code);
    }

    // Stable branches lie at p and at p + 1.2, far closer together than the range is wide.
    [Theory]
    [InlineData("{x: p}")]
    [InlineData("{near: {x: 20}}")]
    public void A_branch_is_followed_past_its_neighbours_and_cells_on_two_branches_are_no_proof(string equilibrium)
    {
        string Loop(string range, string rest) =>
            $"states: [x]\nparameters: {{p: {range}}}\nequilibrium: {rest}\ndynamics: {{x: -(x - p)*(x - p - 1)*(x - p - 1.2)}}\n";

        Assert.Equal(Verdict.Proved, Prove(Loop("[0, 40]", equilibrium) + Requiring("ball: {radius: 0.5}")).Verdict);
        Proof low = Prove(Loop("[0, 10]", "{x: p + 1.2}") + Requiring("ball: {radius: 0.05}")).Cover!.Cells[0];
        Proof high = Prove(Loop("[10, 40]", "{x: p}") + Requiring("ball: {radius: 0.05}")).Cover!.Cells[0];
        Problem whole = Spec.Valid(Loop("[0, 40]", equilibrium) + Requiring("ball: {radius: 0.05}"));
        Assert.Equal(Codes.OtherSystem, Assert.Single(CoverMatch.Compare(whole, new(whole.System.Parameters, [low, high]))).Code);
    }

    [Theory]
    [InlineData("-sin(x - p)", "atan(sin(2*p)/cos(2*p))/2")]
    [InlineData("-sin(x - p)", "'if(p > 0.8, p + 2*pi, p)'")]
    [InlineData("p - x", "'p + max(0, 1 - 10*abs(p - 0.75))'")]
    public void A_formula_that_leaves_the_equilibrium_is_not_proved(string rate, string formula) => Assert.NotEqual(
        Verdict.Proved,
        Prove($"states: [x]\nparameters: {{p: [0, 1]}}\nequilibrium: {{x: {formula}}}\ndynamics: {{x: {rate}}}\nrequire: {{within: [x <= 2]}}").Verdict);

    [Fact]
    public void A_constraint_may_rule_out_whole_cells() => Assert.Equal(
        Verdict.Proved, Prove(Swing("0.8", "{x: asin(P)}") + "parameter_constraints: [P <= 0.3]\n" + Requiring("ball: {radius: 1.2}")).Verdict);

    [Fact]
    public void What_is_not_proved_names_the_worst_values_and_the_proved_part()
    {
        ProveResult result = Prover.Prove(_folder.Write("loop.yaml", SetPoint + Requiring("box: {x: [0, 0.9]}")), Options with { Refute = false });

        Assert.Matches(@"That is for r in \[-0\.3, .*Everything is proved on \d+% of the ranges: for r in \[.*, 0\.3\]", Assert.Single(result.Diagnostics).Message);
    }

    [Theory]
    [InlineData("parameters: {P: [0.2, 0.7]}\ndynamics: {x: v, v: P - sin(x) - v}")]
    [InlineData("parameters: {b: +- 0.01}\ndynamics: {x: v, v: sin(x) - 3*(x + b) - 2*v}")]
    [InlineData("parameters: {P: [0.2, 0.7]}\ndynamics: {x: v, v: P - sin(x) - v}\nequilibrium: {x: P}")]
    [InlineData("dynamics: {x: v, v: 0.5 - sin(x) - v}\nequilibrium: {x: 0.52}")]
    [InlineData("dynamics: {x: v, v: sin(1)^2 + cos(1)^2 - 1 - x - v}")]
    public void The_equilibrium_that_a_message_offers_can_be_pasted(string loop)
    {
        string hint = Pasteable().Match(Assert.Single(Spec.Diagnose($"states: [x, v]\n{loop}")).Message).Groups[1].Value;

        Assert.Equal(Verdict.Proved, Prove($"states: [x, v]\n{loop.Split("\nequilibrium")[0]}\n{hint}\n{Requiring("ball: {radius: 0.1}")}").Verdict);
    }

    [Fact]
    public void A_baseline_moves_with_the_equilibrium()
    {
        string spec = SetPoint + "require: {no_shrink: {baseline: loop.baseline.json, tolerance: 0.05}}";

        Assert.Equal(Verdict.Proved, Prover.RecordBaseline(_folder.Write("loop.yaml", spec), Options).Verdict);
        Assert.Equal(Verdict.Proved, Prove(spec.Replace("+ (x", "+ 1.02*(x", StringComparison.Ordinal)).Verdict);
        Assert.Equal(Codes.Shrunk, Assert.Single(Prove(spec.Replace("+ (x", "+ 1.3*(x", StringComparison.Ordinal)).Diagnostics).Code);
    }

    // Its regions are |x − r| ≤ 0.9 for r ≤ 0, and |x − r| ≤ 0.5 above.
    [Theory]
    [InlineData("1 + 8*max(r, 0)", Verdict.Proved)]
    [InlineData("1 + 8*max(-r, 0)", Verdict.Refuted)]
    public void A_version_2_baseline_defends_each_region_on_its_own_cell(string gain, Verdict verdict)
    {
        string frozen = Path.Combine(Checkout.Root, "tests", "baselines", "set-point.json");
        File.Copy(frozen, _folder["loop.baseline.json"]);
        string spec = SetPoint.Replace("+ (x", $"+ ({gain})*(x", StringComparison.Ordinal) + "require: {no_shrink: {baseline: loop.baseline.json}}";

        Assert.Equal(File.ReadAllBytes(frozen), Baseline.Read(frozen, Spec.Valid(spec).System).Write());
        Assert.Equal(verdict, Prove(spec).Verdict);
    }

    [GeneratedRegex("'(equilibrium: [^']*)'")]
    private static partial Regex Pasteable();

    private static string Swing(string most, string equilibrium) =>
        $"states: [x]\nparameters: {{P: [0.2, {most}]}}\nequilibrium: {equilibrium}\ndynamics: {{x: P - sin(x)}}\n";

    private static string Requiring(string set) => $"require:\n  contains:\n    - {set}\n";

    // Every proof is held against simulation, at the corners of each cell and inside it.
    private ProveResult Prove(string spec)
    {
        ProveResult result = Prover.Prove(_folder.Write("loop.yaml", spec), Options);
        foreach (Claim claim in result.Cover?.Cells.Select(cell => cell.Claim) ?? [])
        {
            foreach (Rational[] values in Instances.Samples(claim.System))
            {
                Assert.Null(Contradiction.Find(claim.At(values), work: 500_000));
            }
        }

        return result;
    }
}
