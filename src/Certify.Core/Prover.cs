using RoaCertify.Checker.Claims;
using RoaCertify.Diagnosis;
using RoaCertify.Pipeline;
using RoaCertify.Search;
using RoaCertify.Simulation;
using RoaCertify.Specs;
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
        return job.Guarded(() => job.ReadSpec() && job.ReadBaseline() ? Run(job) : job.Fail(Verdict.Error));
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

        Job grow = new(specPath, options with { Goal = options.Goal ?? Goal.Volume, Force = true }, cancellation) { IsForBaseline = true };
        ProveResult grown = grow.Guarded(() => grow.ReadSpec() && grow.BaselineHasItsOwnFile() ? Run(grow) : grow.Fail(Verdict.Error));
        if (grown.Claim is not { } claim)
        {
            return grown;
        }

        Baseline baseline = Baseline.Of(claim);
        Job defend = new(specPath, options with { Goal = null }, cancellation) { Start = claim };
        return defend.Guarded(() =>
        {
            ProveResult result = defend.ReadSpec() && defend.UseBaseline(baseline) ? Run(defend) : defend.Fail(Verdict.Error);
            cancellation.ThrowIfCancellationRequested();
            return result.Verdict != Verdict.Proved ? result
                : defend.TryWrite(defend.BaselinePath, () => AtomicFile.WriteIfChanged(defend.BaselinePath, baseline.Write()))
                    ? result with { BaselinePath = defend.BaselinePath, Volume = grown.Volume, VolumeError = grown.VolumeError, Explanation = grown.Explanation }
                    : defend.Fail(Verdict.Error);
        });
    }

    private static ProveResult Run(Job job)
    {
        (Problem problem, ProveOptions options, CancellationToken cancellation) = (job.Problem, job.Options, job.Cancellation);
        using FileLock? turn = options.Locked ? null : FileLock.Take(job.ProofPath, cancellation);
        StoredProof stored = options.Force && !options.Locked ? StoredProof.None : StoredProof.Load(job.ProofPath, problem, cancellation);
        if (stored.Proves && (options.Locked || stored.ServesGoal))
        {
            return job.Reuse(stored);
        }

        job.Diagnostics.AddRange(Messages.AboutStoredProof(job, stored));
        if (options.Locked)
        {
            return job.Fail(Verdict.Unproved);
        }

        if (!job.Accept(ProblemDiagnosis.Check(problem)))
        {
            return job.Fail(Verdict.Error);
        }

        (SearchResult? search, Counterexample? counterexample) = job.Attempt(stored.Claim, refute: options.Refute && !stored.Proves);
        if (search is null)
        {
            return job.Refute(counterexample!);
        }

        if (stored.Proves && (!search.Succeeded || search.Stop == StopReason.Cancelled))
        {
            return job.Reuse(stored) with { Explanation = search.Explanation };
        }

        if (!search.Succeeded)
        {
            return job.FallShort(search, counterexample);
        }

        Claim? written = job.IsForBaseline ? search.Proof!.Claim : job.Store(search);
        return written is null ? job.Fail(Verdict.Error) : job.Succeed(search, written);
    }
}
