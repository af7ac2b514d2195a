using System.Collections.Concurrent;
using RoaCertify.Pipeline;

namespace RoaCertify.Cli;

/// <summary>Runs many inputs in one process, so that one input's failure hides no other's.</summary>
internal static class Batch
{
    /// <summary>The results in the order of the inputs, worked out on all cores.</summary>
    public static TResult[] Map<TInput, TResult>(IReadOnlyList<TInput> inputs, Func<TInput, TResult> work)
    {
        if (inputs.Count <= 1)
        {
            return [.. inputs.Select(work)];
        }

        // One input at a time for each thread: a search can take a thousand times as long as a check.
        TResult[] results = new TResult[inputs.Count];
        Parallel.ForEach(
            Partitioner.Create(Enumerable.Range(0, inputs.Count), EnumerablePartitionerOptions.NoBuffering),
            new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount },
            index => results[index] = work(inputs[index]));
        return results;
    }

    /// <summary>Does the work on one spec, unless its item is wrong or another of the batch has the same proof file.</summary>
    public static ProveResult Run(Input input, ILookup<string, string> specsByProof, Func<ProveResult> work)
    {
        (string spec, ProveOptions options) = input;
        if (input.Fault is not null)
        {
            return new(spec, Verdict.Error, [input.Fault]);
        }

        string[] rivals = [.. specsByProof[Path.GetFullPath(options.ProofPath(spec))]];
        if (rivals.Length > 1)
        {
            string message = $"{string.Join(" and ", rivals.Select(rival => $"'{rival}'"))} would share the proof file '{options.ProofPath(spec)}'. "
                + "Rename one, or give it its own ProofName in MSBuild or its own --out on the command line.";
            return new(spec, Verdict.Error, [Diagnostic.Error(Codes.SameProofFile, new(spec, 0, 0), message)]);
        }

        try
        {
            return work();
        }
        catch (Exception fault)
        {
            return new(spec, Verdict.Error, [Crash(spec, fault)]);
        }
    }

    /// <summary>Case is ignored on every system, because the proofs are committed and checked out on others.</summary>
    public static ILookup<string, string> ByProof(IEnumerable<Input> inputs) =>
        inputs.ToLookup(input => input.Work.Proof, input => input.Path, StringComparer.OrdinalIgnoreCase);

    public static Diagnostic Crash(string path, Exception fault) =>
        Messages.Internal(path, $"{fault.GetBaseException().GetType().Name}: {fault.GetBaseException().Message}");
}
