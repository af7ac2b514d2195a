using RoaCertify.Pipeline;

namespace RoaCertify.Cli;

/// <summary>Records baselines, for the command and for the MSBuild target alike.</summary>
internal static class Baselines
{
    /// <summary>The inputs to record: all if they were named, and otherwise those whose specs have no_shrink.</summary>
    /// <param name="inputs">The candidates.</param>
    /// <param name="named">Whether the user picked them.</param>
    /// <param name="howToName">The option that picks one.</param>
    /// <exception cref="UsageException">There is none, or two would write one file.</exception>
    public static Input[] Choose(Input[] inputs, bool named, string howToName)
    {
        List<Input> chosen = [];
        Dictionary<string, Input> writers = new(StringComparer.OrdinalIgnoreCase);
        foreach (Input input in inputs)
        {
            Job job = new(input.Path, input.Options, CancellationToken.None);
            if (input.Fault is not null || !Inputs.ReadSpec(job))
            {
                // It may have no_shrink, so its errors must be seen.
                chosen.Add(input);
            }
            else if (named || job.Problem.NoShrink is not null)
            {
                string file = Path.GetFullPath(job.BaselinePath);
                chosen.Add(writers.TryAdd(file, input) ? input : throw new UsageException(
                    $"'{writers[file].ProofName}' and '{input.ProofName}' share the baseline '{job.BaselinePath}'. "
                    + $"Choose the one to record with {howToName}."));
            }
        }

        return chosen.Count > 0 ? [.. chosen] : throw new UsageException(
            "No spec has no_shrink, so there is no baseline to record. "
            + $"Add it under 'require', or choose a spec with {howToName}.");
    }

    /// <summary>
    /// Records the region of this goal, and leaves a proof for the goal in the options, which is the one that a build
    /// asks for.
    /// </summary>
    public static ProveResult Record(string spec, ProveOptions options, Goal? goal, CancellationToken cancellation)
    {
        ProveResult recorded = Prover.RecordBaseline(spec, options with { Goal = goal }, cancellation);
        if (recorded.BaselinePath is null || options.Goal is null)
        {
            return recorded;
        }

        ProveResult proved = Prover.Prove(spec, options, cancellation);
        return proved.Verdict == Verdict.Proved ? recorded : proved with { BaselinePath = recorded.BaselinePath };
    }

    /// <summary>What was recorded, and what to do next.</summary>
    public static IEnumerable<string> Describe(ProveResult result)
    {
        if (result.BaselinePath is null)
        {
            yield break;
        }

        yield return $"Recorded the baseline {result.BaselinePath}. Commit it with the proof.";
        if (result.Problem is { NoShrink: null })
        {
            string file = Path.GetFileName(result.BaselinePath);
            yield return "Nothing defends it yet. Add this under 'require':  "
                + $"no_shrink: {{baseline: \"{file}\", tolerance: 0.02}}";
        }
    }
}
