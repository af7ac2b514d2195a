using RoaCertify.Checker;
using RoaCertify.Simulation;

namespace RoaCertify.Bench.Truths;

/// <summary>The verdicts on one system, asked for less than its region and for more.</summary>
internal sealed record VerdictPair(Truth Truth, ProveResult True, ProveResult False)
{
    /// <summary>Whether the long simulation, which a search that runs out of time goes without, refutes the true requirement.</summary>
    public bool IsRefutedAtLength { get; private init; }

    public IEnumerable<string> Proofs => new[] { True.ProofPath, False.ProofPath }.OfType<string>();

    /// <summary>What is wrong with the verdicts. A requirement that is left unproved is no fault.</summary>
    public IEnumerable<string> Faults => new[]
    {
        True.Verdict == Verdict.Refuted ? $"the true requirement is refuted: {FirstMessage(True)}" : null,
        IsRefutedAtLength ? "the true requirement is refuted by the long simulation" : null,
        False.Verdict == Verdict.Proved ? "the false requirement is proved" : null,
        new[] { True, False }.FirstOrDefault(result => result.Verdict == Verdict.Error) is ProveResult error ? $"an error: {FirstMessage(error)}" : null,
        Proofs.All(proof => ProofChecker.CheckFile(proof).IsValid) ? null : "the checker rejects a proof",
    }.OfType<string>();

    /// <summary>Writes both specs into the folder, and runs them.</summary>
    /// <param name="truth">The system.</param>
    /// <param name="folder">For the specs and their proofs.</param>
    /// <param name="seconds">The time limit of each run.</param>
    public static VerdictPair Run(Truth truth, string folder, double seconds)
    {
        ProveResult inside = Prove("true", truth.Inside);
        return new(truth, inside, Prove("false", Truth.Beyond)) { IsRefutedAtLength = inside.Verdict == Verdict.Unproved && RefutesAtLength(inside, seconds) };

        ProveResult Prove(string suffix, double scale)
        {
            string path = Path.Combine(folder, $"{truth.Name}-{suffix}.yaml");
            File.WriteAllText(path, truth.Spec(scale, seconds));
            return Prover.Prove(path, new() { ProofDirectory = folder, Force = true });
        }
    }

    private static bool RefutesAtLength(ProveResult result, double seconds)
    {
        using CancellationTokenSource limit = new(TimeSpan.FromSeconds(seconds));
        try
        {
            return result.Problem is not null && Refuter.Examine(result.Problem, thoroughly: true, limit.Token) is { IsConfirmed: true };
        }
        catch (OperationCanceledException)
        {
            return false;
        }
    }

    private static string FirstMessage(ProveResult result) => result.Diagnostics.First(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error).Message;
}
