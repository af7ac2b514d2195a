using System.CommandLine;
using System.Diagnostics;
using System.Text.Json;
using RoaCertify.Checker;

namespace RoaCertify.Bench.Specs;

/// <summary>One spec, proved from nothing in a process of its own, so that start-up, time and memory are those that a user sees.</summary>
/// <param name="Verdict">The verdict, or how the process ended without one.</param>
/// <param name="Scale">The scale of the required sets that is proved, if any are required.</param>
/// <param name="Volume">The region's volume, if a region was proved.</param>
/// <param name="VolumeError">Its error.</param>
/// <param name="ProofPath">The proof, if the spec is proved.</param>
/// <param name="Note">The first error, or else what ended the search.</param>
/// <param name="PeakBytes">The process's peak working set.</param>
internal sealed record Measurement(string Verdict, double? Scale, double? Volume, double? VolumeError, string? ProofPath, string Note, long PeakBytes)
{
    private const string ProveName = "measure-prove";
    private const string VerifyName = "measure-verify";

    /// <summary>The process's wall time.</summary>
    public double Seconds { get; init; }

    /// <summary>The wall time of another process that only checks the proof.</summary>
    public double? VerifySeconds { get; init; }

    public long? ProofBytes { get; init; }

    /// <summary>The hidden commands that the child processes run.</summary>
    public static Command[] ChildCommands()
    {
        Argument<string> file = new("file");
        Argument<string> folder = new("folder");
        Argument<double> seconds = new("seconds");
        Option<Goal?> goal = new("--goal");
        Command prove = new(ProveName) { file, folder, seconds, goal };
        prove.SetAction(parsed => Console.WriteLine(JsonSerializer.Serialize(
            Prove(parsed.GetRequiredValue(file), new() { ProofDirectory = parsed.GetRequiredValue(folder), Goal = parsed.GetValue(goal), Force = true }, parsed.GetValue(seconds)))));
        Command verify = new(VerifyName) { file };
        verify.SetAction(parsed => ProofChecker.CheckFile(parsed.GetRequiredValue(file)).IsValid ? 0 : 1);
        (prove.Hidden, verify.Hidden) = (true, true);
        return [prove, verify];
    }

    /// <summary>Proves the spec into the folder. At the time limit the search is cancelled, and gives its best checked result.</summary>
    public static Measurement Take(string spec, string folder, Goal? goal, double timeLimit)
    {
        double patience = (1.2 * timeLimit) + 60;
        (int? code, string output, double seconds) = Child(
            patience,
            [ProveName, spec, folder, $"{timeLimit}", .. goal is null ? [] : (string[])["--goal", $"{goal}"]]);
        Measurement result = code == 0
            ? JsonSerializer.Deserialize<Measurement>(output)!
            : new(code is null ? "killed" : "crashed", null, null, null, null, "", 0);
        if (result.ProofPath is not { } proof)
        {
            return result with { Seconds = seconds };
        }

        (int? checkCode, _, double checkSeconds) = Child(patience, [VerifyName, proof]);
        return result with { Verdict = checkCode == 0 ? result.Verdict : "invalid", Seconds = seconds, VerifySeconds = checkSeconds, ProofBytes = new FileInfo(proof).Length };
    }

    private static Measurement Prove(string spec, ProveOptions options, double timeLimit)
    {
        using CancellationTokenSource limit = new(TimeSpan.FromSeconds(timeLimit));
        ProveResult result = Prover.Prove(spec, options, limit.Token);
        using Process self = Process.GetCurrentProcess();
        return new(
            result.Verdict.ToString().ToLowerInvariant() + (limit.IsCancellationRequested ? " (time limit)" : ""),
            result.Margin ?? result.Requirements.Min(requirement => (double?)requirement.Fraction),
            result.Volume,
            result.VolumeError,
            result.ProofPath,
            result.Diagnostics.FirstOrDefault(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error)?.Message ?? result.Explanation ?? "",
            self.PeakWorkingSet64);
    }

    private static (int? Code, string Output, double Seconds) Child(double patience, string[] arguments)
    {
        string host = Environment.ProcessPath!;
        string[] program = Path.GetFileNameWithoutExtension(host) == "dotnet" ? [typeof(Measurement).Assembly.Location] : [];
        Stopwatch clock = Stopwatch.StartNew();
        using Process child = Process.Start(new ProcessStartInfo(host, [.. program, .. arguments]) { RedirectStandardOutput = true })!;
        Task<string> output = child.StandardOutput.ReadToEndAsync();
        if (!child.WaitForExit(TimeSpan.FromSeconds(patience)))
        {
            child.Kill();
            return (null, "", clock.Elapsed.TotalSeconds);
        }

        double seconds = clock.Elapsed.TotalSeconds;
        return (child.ExitCode, output.Result, seconds);
    }
}
