using RoaCertify.Checker.Claims;
using RoaCertify.Numerics;
using RoaCertify.Search;
using RoaCertify.Simulation;
using RoaCertify.Storage;

namespace RoaCertify.Pipeline;

/// <summary>The ways in which a job can end.</summary>
internal static class Results
{
    /// <summary>The search met the spec, and this proof was checked.</summary>
    public static ProveResult Proved(Job job, SearchResult search, Cover cover) =>
        WithSearch(OfCover(job, cover, search.Fractions), search);

    /// <summary>The stored proof stands.</summary>
    public static ProveResult Reused(Job job, StoredProof stored) =>
        OfCover(job, stored.Cover!, stored.Scales) with { Reused = true };

    public static ProveResult Refuted(Job job, Counterexample counterexample)
    {
        job.Diagnostics.Add(Messages.Refuted(counterexample));
        return Failed(job, Verdict.Refuted) with { Counterexample = Values(job, counterexample) };
    }

    /// <summary>A search ran and did not meet the spec. Any counterexample is to the baseline.</summary>
    public static ProveResult FellShort(Job job, Findings findings)
    {
        SearchResult search = findings.Search!;
        Counterexample? lost = findings.Counterexample;
        IReadOnlyList<double> fractions = search.Proof is null ? new double[job.Problem.Contains.Count] : search.Fractions;
        job.Diagnostics.AddRange(
            Messages.Shortfalls(job, fractions, search.Explanation, search.Proof is not null, lost, findings.Suspect));
        job.Diagnostics.AddRange(Messages.Unsettled(job.Problem, search));
        ProveResult result = Failed(job, lost is null ? Verdict.Unproved : Verdict.Refuted);
        return WithSearch(result, search) with
        {
            Requirements = Requirements(job, fractions),
            Counterexample = lost is null ? null : Values(job, lost),
        };
    }

    /// <summary>The job's diagnostics say why.</summary>
    public static ProveResult Failed(Job job, Verdict verdict) =>
        new(
            job.SpecPath,
            verdict,
            [.. job.Diagnostics.Select(diagnostic => Messages.NamingMethods(diagnostic, job.ProblemIfRead))])
        {
            Problem = job.ProblemIfRead,
            Sources = job.Sources,
        };

    /// <summary>Does the work, and turns a cancellation outside the search into a result.</summary>
    public static ProveResult UnlessCancelled(Job job, Func<ProveResult> work)
    {
        try
        {
            job.Cancellation.ThrowIfCancellationRequested();
            return work();
        }
        catch (OperationCanceledException) when (job.Cancellation.IsCancellationRequested)
        {
            job.Diagnostics.Add(Messages.Cancelled(job.SpecPath));
            return Failed(job, Verdict.Unproved);
        }
    }

    private static ProveResult OfCover(Job job, Cover cover, IReadOnlyList<double>? scales)
    {
        bool hasMargin = job.Problem.Search.Goal == Goal.Margin && job.OwnSets > 0;
        return new(job.SpecPath, Verdict.Proved, [.. job.Diagnostics])
        {
            ProofPath = job.ProofPath,
            Requirements = Requirements(job, scales ?? [.. job.Problem.Contains.Select(_ => 1.0)]),
            Margin = hasMargin ? scales?.Take(job.OwnSets).Min() : null,
            Problem = job.Problem,
            Sources = job.Sources,
            Cover = cover,
        };
    }

    private static ProveResult WithSearch(ProveResult result, SearchResult search) => result with
    {
        Volume = search.Volume?.Value,
        VolumeError = search.Volume?.Error,
        Explanation = search.Explanation,
    };

    private static RequirementResult[] Requirements(Job job, IReadOnlyList<double> fractions) =>
        [.. job.Problem.Contains.Select((set, k) => new RequirementResult(set.Value.Name, set.Position.Line, fractions[k]))];

    private static Dictionary<string, double> Values(Job job, Counterexample counterexample)
    {
        IEnumerable<double> values = counterexample.State.Concat(counterexample.Parameters).Select(x => x.ToDouble());
        return job.Problem.System.VariableNames().Zip(values).ToDictionary();
    }
}
