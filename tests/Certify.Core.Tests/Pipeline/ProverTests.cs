using System.Text.RegularExpressions;
using RoaCertify.Checker;
using RoaCertify.Tests.Support;

namespace RoaCertify.Tests.Pipeline;

public sealed class ProverTests : IDisposable
{
    private const string Proof = "proofs/loop.proof.json";

    private readonly Scratch _folder = new();

    private ProveOptions Options => new() { ProofDirectory = _folder["proofs"] };

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_proved_spec_leaves_one_valid_file()
    {
        ProveResult result = Prove(Scratch.Cubic(radius: "0.99"));

        Assert.Equal((Verdict.Proved, false, _folder[Proof]), (result.Verdict, result.Reused, result.ProofPath));
        Assert.Empty(result.Diagnostics);
        Assert.Equal([_folder[Proof]], Directory.GetFiles(_folder["proofs"]));
        Assert.True(ProofChecker.CheckFile(_folder[Proof]).IsValid);
    }

    [Fact]
    public void Another_spelling_of_the_spec_reuses_the_proof_untouched()
    {
        Prove(Scratch.Cubic());
        (string, DateTime) before = _folder.Snapshot(Proof);

        ProveResult result = Prove("# The same loop.\r\nstates:\r\n- x\r\ndynamics:\r\n  x: x*(x**2 - 1.0)\r\nrequire: {contains: [ball: {radius: 1/2}]}\r\n");

        Assert.Equal((Verdict.Proved, true), (result.Verdict, result.Reused));
        Assert.Equal(before, _folder.Snapshot(Proof));
    }

    [Fact]
    public void The_smallest_change_of_a_gain_needs_a_new_proof()
    {
        Prove(Scratch.Cubic());

        ProveResult result = Prove(Scratch.Cubic(k: "1.00000000000000000001"));

        Assert.Equal((Verdict.Proved, false), (result.Verdict, result.Reused));
        Assert.Empty(result.Diagnostics);
        Assert.Contains("1.00000000000000000001", _folder.Read(Proof));
    }

    [Fact]
    public void A_false_requirement_is_refuted_at_its_line_and_the_last_proof_stays()
    {
        Prove(Scratch.Cubic());
        (string, DateTime) before = _folder.Snapshot(Proof);

        ProveResult result = Prove(Scratch.Cubic(), Options with { Constants = new Dictionary<string, string> { ["k"] = "0.16" } });

        Assert.Equal((Verdict.Refuted, null), (result.Verdict, result.ProofPath));
        Assert.Equal([("ROA0101", 6)], result.Diagnostics.Select(error => (error.Code, error.Line)));
        Assert.InRange(Math.Abs(result.Counterexample!["x"]), 0.4, 0.5);
        Assert.Equal(before, _folder.Snapshot(Proof));
    }

    [Fact]
    public void Without_refutation_a_false_requirement_is_unproved_with_its_fraction()
    {
        ProveResult result = Prove(Scratch.Cubic(radius: "2"), Options with { Refute = false });

        Assert.Equal(Verdict.Unproved, result.Verdict);
        Assert.InRange(Assert.Single(result.Requirements).Fraction, 0.45, 0.5);
        Assert.Equal([("ROA0100", 6)], result.Diagnostics.Select(error => (error.Code, error.Line)));
        Assert.Matches(@"4[5-9](\.\d)?% of it", result.Diagnostics[0].Message);
        Assert.False(Directory.Exists(_folder["proofs"]));
    }

    [Fact]
    public void A_proof_edited_to_claim_more_is_reported_and_not_trusted()
    {
        Prove(Scratch.Cubic());
        _folder.Replace(Proof, "0.25 - x^2", "4 - x^2");

        ProveResult result = Prove(Scratch.Cubic(radius: "2"));

        Assert.Equal(Verdict.Refuted, result.Verdict);
        Assert.Equal(["ROA0110", "ROA0101"], result.Diagnostics.Select(diagnostic => diagnostic.Code));
    }

    [Fact]
    public void A_proof_cut_short_is_an_error_when_locked_and_is_otherwise_replaced_with_a_warning()
    {
        Prove(Scratch.Cubic());
        string whole = _folder.Read(Proof);
        _folder.Write(Proof, whole[..(whole.Length / 2)]);

        ProveResult locked = Prove(Scratch.Cubic(), Options with { Locked = true });
        ProveResult free = Prove(Scratch.Cubic());

        Assert.Equal((Verdict.Unproved, Verdict.Proved), (locked.Verdict, free.Verdict));
        Assert.Equal(
            [("ROA0110", DiagnosticSeverity.Error), ("ROA0110", DiagnosticSeverity.Warning)],
            locked.Diagnostics.Concat(free.Diagnostics).Select(diagnostic => (diagnostic.Code, diagnostic.Severity)));
        Assert.Equal(whole, _folder.Read(Proof));
    }

    [Fact]
    public void Force_gives_the_same_bytes_whatever_was_stored()
    {
        Prove(Scratch.Cubic());
        string first = _folder.Read(Proof);
        Prove(Scratch.Cubic(k: "2", radius: "1.3"));

        Assert.False(Prove(Scratch.Cubic(), Options with { Force = true }).Reused);
        Assert.Equal(first, _folder.Read(Proof));
    }

    [Theory]
    [InlineData(Goal.Margin)]
    [InlineData(Goal.Volume)]
    public void A_higher_goal_searches_once_and_its_proof_then_serves_both(Goal goal)
    {
        Prove(Scratch.Cubic());

        ProveResult first = Prove(Scratch.Cubic(), Options with { Goal = goal });
        ProveResult second = Prove(Scratch.Cubic(), Options with { Goal = goal });

        Assert.Equal((false, true, true), (first.Reused, second.Reused, Prove(Scratch.Cubic()).Reused));
        Assert.InRange((goal == Goal.Margin ? first.Margin : first.Volume)!.Value, 1.9, 2);
        Assert.Equal(first.Margin, second.Margin);
    }

    [Fact]
    public void A_margin_written_into_the_notes_is_not_believed()
    {
        Prove(Scratch.Cubic(), Options with { Goal = Goal.Margin });
        _folder.Write(Proof, Regex.Replace(_folder.Read(Proof), "\"scales\": \"[^\"]*\"", "\"scales\": \"50\""));

        ProveResult result = Prove(Scratch.Cubic(), Options with { Goal = Goal.Margin });

        Assert.False(result.Reused);
        Assert.InRange(result.Margin!.Value, 1.9, 2);
    }

    [Fact]
    public void Calls_at_the_same_time_share_one_search()
    {
        string spec = _folder.Write("loop.yaml", Scratch.Cubic());
        ProveResult[] results = new ProveResult[4];

        Thread[] threads = [.. Enumerable.Range(0, results.Length).Select(i => new Thread(() => results[i] = Prover.Prove(spec, Options)))];
        Array.ForEach(threads, thread => thread.Start());
        Array.ForEach(threads, thread => thread.Join());

        Assert.All(results, result => Assert.Equal(Verdict.Proved, result.Verdict));
        Assert.Single(results, result => !result.Reused);
    }

    [Fact]
    public void A_cancelled_search_does_not_count_as_the_largest_region()
    {
        using CancellationTokenSource interrupt = new();
        string spec = _folder.Write("loop.yaml", Scratch.Cubic(radius: "0.01"));

        ProveResult stopped = Prover.Prove(spec, Options with { Goal = Goal.Volume, Progress = _ => interrupt.Cancel() }, interrupt.Token);
        ProveResult again = Prover.Prove(spec, Options with { Goal = Goal.Volume });

        Assert.True(interrupt.IsCancellationRequested);
        Assert.Equal((Verdict.Proved, Verdict.Proved, false), (stopped.Verdict, again.Verdict, again.Reused));
    }

    [Fact]
    public void Cancellation_before_the_start_is_a_result()
    {
        ProveResult result = Prover.Prove(_folder.Write("loop.yaml", Scratch.Cubic()), Options, new CancellationToken(canceled: true));

        Assert.Equal((Verdict.Unproved, "ROA0103"), (result.Verdict, Assert.Single(result.Diagnostics).Code));
    }

    [Fact]
    public void A_proof_that_cannot_be_written_is_no_pass()
    {
        _folder.Write("proofs", "A file, where the folder should be.");

        ProveResult result = Prove(Scratch.Cubic());

        Assert.Equal((Verdict.Error, "ROA0113"), (result.Verdict, Assert.Single(result.Diagnostics).Code));
    }

    private ProveResult Prove(string spec, ProveOptions? options = null) => Prover.Prove(_folder.Write("loop.yaml", spec), options ?? Options);
}
