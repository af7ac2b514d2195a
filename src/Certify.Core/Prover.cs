using RoaCertify.Checker.Claims;
using RoaCertify.Pipeline;
using RoaCertify.Search;
using RoaCertify.Simulation.Digital;
using RoaCertify.Storage;

namespace RoaCertify;

/// <summary>From a spec to a checked proof on disk. A failure is a result, and never touches the stored proof. Calls may run in parallel.</summary>
public static class Prover
{
    /// <summary>Proves a spec, or confirms that the stored proof still does.</summary>
    /// <param name="specPath">The YAML file.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="cancellation">Ends the search. The result is then the best that was checked so far.</param>
    public static ProveResult Prove(string specPath, ProveOptions? options = null, CancellationToken cancellation = default)
    {
        Job job = new(specPath, options ?? new(), cancellation);
        return Results.UnlessCancelled(job, () => Inputs.Read(job) ? Run(job) : Results.Failed(job, Verdict.Error));
    }

    /// <summary>
    /// Finds the largest star-shaped region that it can, and records it as the baseline that no_shrink defends, in place of any earlier one.
    /// The baseline is written only after the spec has been proved against it.
    /// </summary>
    /// <param name="specPath">The YAML file.</param>
    /// <param name="options">Null for the defaults. The goal chooses the region to record, and defaults to volume.</param>
    /// <param name="cancellation">Ends the work, with no baseline written.</param>
    /// <exception cref="ArgumentException">The options are locked.</exception>
    public static ProveResult RecordBaseline(string specPath, ProveOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        if (options.Locked)
        {
            throw new ArgumentException("Recording a baseline writes files, so it cannot be locked.", nameof(options));
        }

        ProveOptions growing = options with { Goal = options.Goal ?? Goal.Volume, Force = true };
        Job grow = new(specPath, growing, cancellation) { IsForBaseline = true };
        ProveResult grown = Results.UnlessCancelled(grow, () => GrowBaseline(grow));
        if (grown.Cover is not { } cover)
        {
            return grown;
        }

        Job defend = new(specPath, options with { Goal = null }, cancellation) { Start = cover };
        return Results.UnlessCancelled(defend, () => DefendBaseline(defend, Baseline.Of(cover), grown));
    }

    // The pipeline, once the inputs are read: reuse the stored proof, or diagnose, refute or search, and store.
    private static ProveResult Run(Job job)
    {
        ProveOptions options = job.Options;
        using FileLock? turn = options.Locked ? null : FileLock.Take(job.ProofPath, job.Cancellation);
        StoredProof stored = Inputs.ReadStoredProof(job);
        if (stored.Proves && (options.Locked || stored.ServesGoal))
        {
            return Results.Reused(job, stored);
        }

        job.Diagnostics.AddRange(Messages.AboutStoredProof(job, stored));
        if (options.Locked)
        {
            return Results.Failed(job, Verdict.Unproved);
        }

        if (!job.Accept(TargetAdvice.Diagnose(job.Problem, job.Cancellation)))
        {
            return Results.Failed(job, Verdict.Error);
        }

        Findings findings = Attempt.Run(job, stored.Cover, refute: options.Refute && !stored.Proves);
        if (findings.Search is not { } search)
        {
            return Results.Refuted(job, findings.Counterexample!);
        }

        bool servedGoal = search.Succeeded && search.Stop != StopReason.Cancelled;
        if (stored.Proves && !servedGoal)
        {
            return Results.Reused(job, stored) with { Explanation = search.Explanation };
        }

        if (!search.Succeeded)
        {
            return Results.FellShort(job, findings);
        }

        Cover? written = job.IsForBaseline ? search.Cover : Outputs.WriteProof(job, search);
        return written is null ? Results.Failed(job, Verdict.Error) : Results.Proved(job, search, written);
    }

    // Finds the region to record. Any earlier baseline is left unread.
    private static ProveResult GrowBaseline(Job job)
    {
        bool isReady = Inputs.ReadSpec(job) && Outputs.BaselineHasItsOwnFile(job);
        return isReady ? Run(job) : Results.Failed(job, Verdict.Error);
    }

    // Proves the spec against the new baseline, and only then writes the baseline.
    private static ProveResult DefendBaseline(Job job, Baseline baseline, ProveResult grown)
    {
        bool isRead = Inputs.ReadSpec(job);
        if (isRead)
        {
            job.UseBaseline(baseline);
        }

        ProveResult result = isRead ? Run(job) : Results.Failed(job, Verdict.Error);
        job.Cancellation.ThrowIfCancellationRequested();
        if (result.Verdict != Verdict.Proved)
        {
            return result;
        }

        if (!Outputs.WriteBaseline(job, baseline))
        {
            return Results.Failed(job, Verdict.Error);
        }

        return result with
        {
            BaselinePath = job.BaselinePath,
            Volume = grown.Volume,
            VolumeError = grown.VolumeError,
            Explanation = grown.Explanation,
        };
    }
}
