using RoaCertify.Storage;
using RoaCertify.Tests.Support;

namespace RoaCertify.Tests.Pipeline;

public sealed class BaselineTests : IDisposable
{
    private const string Path = "loop.baseline.json";
    private const string NoShrink = $"  no_shrink: {{baseline: {Path}, tolerance: 0.05}}";

    // Its region is |x| ≤ 1.
    private static readonly string Version1 = File.ReadAllText(Frozen("interval.json"));

    private readonly Scratch _folder = new();

    private ProveOptions Options => new() { ProofDirectory = _folder["proofs"] };

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("interval.json", "x")]
    [InlineData("van-der-pol.json", "x1", "x2")]
    public void Version_1_is_read_and_written_byte_for_byte(string file, params string[] states) =>
        Assert.Equal(File.ReadAllBytes(Frozen(file)), Baseline.Read(Frozen(file), new(states, [], [], [], new([]), false)).Write());

    [Theory]
    [InlineData("1", Verdict.Proved)]
    [InlineData("2", Verdict.Refuted)]
    public void A_recorded_version_1_baseline_still_guards_its_loop(string gain, Verdict verdict)
    {
        // The gain 2 divides the true region's width by √2. The file lists the states in the other order.
        File.Copy(Frozen("van-der-pol.json"), _folder[Path]);
        string spec = _folder.Write("loop.yaml", $"states: [x2, x1]\ndynamics: {{x1: -x2, x2: x1 + ({gain}*x1^2 - 1)*x2}}\nrequire:\n{NoShrink}");

        Assert.Equal(verdict, Prover.Prove(spec, Options).Verdict);
    }

    [Fact]
    public void The_proof_states_the_scaled_region_exactly()
    {
        _folder.Write(Path, Version1);

        Assert.Equal(Verdict.Proved, Prover.Prove(Spec("1"), Options).Verdict);
        Assert.Contains("\"1 - 400/361*x^2\"", _folder.Read("proofs/loop.proof.json"));
    }

    [Fact]
    public void A_new_baseline_is_nearly_the_true_region_and_passes_locked()
    {
        ProveResult recorded = Prover.RecordBaseline(Spec("1"), Options);

        Assert.Equal((Verdict.Proved, _folder[Path]), (recorded.Verdict, recorded.BaselinePath));
        Assert.InRange(recorded.Volume!.Value, 1.96, 2);
        Assert.Equal(Verdict.Proved, Prover.Prove(Spec("1"), Options with { Locked = true }).Verdict);
    }

    [Fact]
    public void Small_losses_do_not_add_up_unseen_and_only_a_new_baseline_accepts_them()
    {
        Prover.RecordBaseline(Spec("1"), Options);
        (string, DateTime) before = _folder.Snapshot(Path);

        // Each step takes 4% off the true region's radius.
        Assert.Equal(Verdict.Proved, Prover.Prove(Spec("0.96^2"), Options).Verdict);
        Assert.Equal("ROA0102", Assert.Single(Prover.Prove(Spec("0.92^2"), Options).Diagnostics).Code);
        Assert.Equal(before, _folder.Snapshot(Path));

        Prover.RecordBaseline(Spec("0.92^2"), Options);
        Assert.Equal(Verdict.Proved, Prover.Prove(Spec("0.92^2"), Options).Verdict);
    }

    [Fact]
    public void A_shrink_gives_the_fraction_a_lost_state_and_the_command()
    {
        _folder.Write(Path, Version1);

        ProveResult result = Prover.Prove(Spec("0.64"), Options);

        Diagnostic error = Assert.Single(result.Diagnostics);
        Assert.Equal((Verdict.Refuted, "ROA0102", 7), (result.Verdict, error.Code, error.Line));
        Assert.InRange(Math.Abs(result.Counterexample!["x"]), 0.8, 0.95);
        Assert.Matches(@"7[6-9](\.\d)?% of the baseline.* 95% is required.* x = .*roa-certify baseline \S*loop.yaml", error.Message);
    }

    [Fact]
    public void A_spec_that_fails_records_nothing()
    {
        _folder.Write(Path, Version1);

        Assert.Equal(Verdict.Refuted, Prover.RecordBaseline(Spec("0.01"), Options).Verdict);
        Assert.Equal(Version1, _folder.Read(Path));
    }

    [Theory]
    [InlineData("loop.yaml")]
    [InlineData("proofs/loop.proof.json")]
    public void A_baseline_never_replaces_the_spec_or_its_proof(string file)
    {
        Prover.Prove(_folder.Write("loop.yaml", Scratch.Cubic()), Options);
        string spec = _folder.Write("loop.yaml", Scratch.Cubic(more: $"  no_shrink: {{baseline: {file}}}"));
        (string, DateTime) before = _folder.Snapshot(file);

        Assert.Equal("ROA0112", Assert.Single(Prover.RecordBaseline(spec, Options).Diagnostics).Code);
        Assert.Equal(before, _folder.Snapshot(file));
    }

    [Theory]
    [InlineData("\"x\"\n", "\"y\"\n", "its states are [y], and the spec's are [x]")]
    [InlineData("\"level\": \"1\"", "\"level\": \"-1\"", "does not surround")]
    [InlineData("\"x^2\"", "\"sin(x)\"", "expected a polynomial")]
    [InlineData("\"x^2\"", "\"x^999999999\"", "limit")]
    [InlineData("\"x^2\"", "", "the list is empty")]
    [InlineData("\"bound\"", "\"limit\"", "unknown key")]
    [InlineData("baseline/1", "baseline/3", "this version reads")]
    [InlineData("}\n}", "", "not valid JSON")]
    public void A_bad_baseline_is_an_error_even_with_a_good_stored_proof(string old, string replacement, string reason)
    {
        _folder.Write(Path, Version1);
        Prover.Prove(Spec("1"), Options);
        _folder.Replace(Path, old, replacement);

        ProveResult result = Prover.Prove(Spec("1"), Options);

        Assert.Equal((Verdict.Error, "ROA0112", 7), (result.Verdict, Assert.Single(result.Diagnostics).Code, result.Diagnostics[0].Line));
        Assert.Contains(reason, result.Diagnostics[0].Message);
    }

    [Fact]
    public void A_missing_baseline_is_an_error_that_gives_the_command()
    {
        ProveResult result = Prover.Prove(Spec("1"), Options);

        Assert.Equal(Verdict.Error, result.Verdict);
        Assert.Matches("does not exist.*roa-certify baseline", Assert.Single(result.Diagnostics).Message);
        Assert.False(File.Exists(_folder[Path]));
    }

    // Files like these are in users' repositories, so they are never edited.
    private static string Frozen(string name) => System.IO.Path.Combine(Checkout.Root, "tests", "baselines", name);

    private string Spec(string k) => _folder.Write("loop.yaml", Scratch.Cubic(k, more: NoShrink));
}
