using System.CommandLine;
using System.ComponentModel;
using System.Diagnostics;
using RoaCertify.Bench.Specs;

namespace RoaCertify.Bench.Truths;

/// <summary>The <c>truths</c> command: verdicts on systems whose regions are known exactly.</summary>
internal static class TruthsCommand
{
    private const double LeastRefuted = 0.9;

    public static Command Create()
    {
        Option<int> count = new("--count") { Description = "The number of systems.", DefaultValueFactory = _ => 306 };
        Option<int> first = new("--first") { Description = "The seed of the first system.", DefaultValueFactory = _ => 0 };
        Option<string> filter = new("--filter") { Description = "Only the systems whose names hold this text.", DefaultValueFactory = _ => "" };
        Option<int> jobs = new("--jobs") { Description = "How many systems run at once.", DefaultValueFactory = _ => Environment.ProcessorCount };
        Option<string> auditor = new("--auditor") { Description = "The second checker, for python3.", DefaultValueFactory = _ => "auditor/check_proof.py" };
        Command command = Workbench.Command("truths", "Ask seeded systems with known regions for less than the truth, and for 5% more.", seconds: 1);
        Array.ForEach<Option>([count, first, filter, jobs, auditor], command.Add);
        first.Validators.Add(given => Require(given, given.GetValueOrDefault<int>() >= 0));
        count.Validators.Add(given => Require(given, given.GetValueOrDefault<int>() > 0));
        jobs.Validators.Add(given => Require(given, given.GetValueOrDefault<int>() is > 0 and <= 512));
        command.SetAction(parsed =>
        {
            using Workbench bench = new(parsed, "system", "true scale", "verdict", "verdict at 1.05");
            Truth[] truths = [.. Enumerable.Range(parsed.GetValue(first), parsed.GetValue(count)).Select(Truth.Draw)
                .Where(truth => truth.Name.Contains(parsed.GetRequiredValue(filter), StringComparison.Ordinal))];
            VerdictPair[] pairs = new VerdictPair[truths.Length];
            int next = -1;
            Task.WaitAll(Enumerable.Range(0, parsed.GetValue(jobs)).Select(_ => Task.Factory.StartNew(Work, TaskCreationOptions.LongRunning)));
            return Judge(bench, pairs, parsed.GetRequiredValue(auditor)) ? 0 : 1;

            void Work()
            {
                for (int i = Interlocked.Increment(ref next); i < truths.Length; i = Interlocked.Increment(ref next))
                {
                    VerdictPair pair = pairs[i] = VerdictPair.Run(truths[i], bench.Folder, bench.Seconds);
                    Workbench.Row(pair.Truth.Name, $"{pair.Truth.Inside}", Word(pair.True), Word(pair.False));
                }
            }
        });
        return command;
    }

    private static void Require(System.CommandLine.Parsing.OptionResult given, bool isInRange)
    {
        if (!isInRange)
        {
            given.AddError($"{given.Option.Name} is out of range.");
        }
    }

    private static string Word(ProveResult result) => result.Verdict.ToString().ToLowerInvariant();

    private static bool Judge(Workbench bench, VerdictPair[] pairs, string auditor)
    {
        string[] proofs = [.. pairs.SelectMany(pair => pair.Proofs)];
        string[] faults =
        [
            .. pairs.SelectMany(pair => pair.Faults.Select(fault => $"{pair.Truth.Name}: {fault}")),
            .. proofs.AsParallel().Select(proof => Audit(auditor, proof)).OfType<string>(),
        ];
        Array.ForEach(faults, bench.Note);
        bench.Note($"Of {pairs.Length} true requirements: {Tally(pairs.Select(pair => pair.True))}.");
        bench.Note($"Of {pairs.Length} false requirements: {Tally(pairs.Select(pair => pair.False))}.");
        bench.Note($"Both checkers were given {proofs.Length} proofs. There are {faults.Length} faults in all.");
        return pairs.Length > 0 && faults.Length == 0 && pairs.Count(pair => pair.False.Verdict == Verdict.Refuted) >= LeastRefuted * pairs.Length;
    }

    private static string Tally(IEnumerable<ProveResult> results) =>
        string.Join(", ", results.CountBy(Word).OrderBy(verdict => verdict.Key, StringComparer.Ordinal).Select(verdict => $"{verdict.Value} {verdict.Key}"));

    // Null if the second checker accepts the proof.
    private static string? Audit(string auditor, string proof)
    {
        try
        {
            using Process python = Process.Start(new ProcessStartInfo("python3", [auditor, proof]) { RedirectStandardOutput = true })!;
            string verdict = python.StandardOutput.ReadToEnd();
            python.WaitForExit();
            return python.ExitCode == 0 ? null : $"The second checker does not accept {Path.GetFileName(proof)}. {verdict}";
        }
        catch (Win32Exception fault)
        {
            return $"The second checker could not be run: {fault.Message}";
        }
    }
}
