using RoaCertify.Checker.Files;
using RoaCertify.Diagnosis;
using RoaCertify.Specs;
using RoaCertify.Storage;

namespace RoaCertify.Pipeline;

/// <summary>Reads a job's files. A step that returns false has recorded its error in the job.</summary>
internal static class Inputs
{
    /// <summary>Reads the spec, and the baseline if the spec has no_shrink.</summary>
    public static bool Read(Job job) => ReadSpec(job) && ReadBaseline(job);

    public static bool ReadSpec(Job job)
    {
        SpecOverrides overrides = new(job.Options.Goal, job.Options.Constants) { Classes = job.Options.Classes };
        SpecResult spec = SpecLoader.Read(job.SpecPath, overrides);
        job.Sources = spec.Sources;
        if (spec.Problem is Problem problem)
        {
            job.ProblemIfRead = problem with { Search = problem.Search with { ForBaseline = job.IsForBaseline } };
        }

        return job.Accept(spec.Diagnostics) && spec.Problem is not null;
    }

    /// <summary>Checks the stored proof against the spec, unless a new search is forced.</summary>
    public static StoredProof ReadStoredProof(Job job)
    {
        bool isIgnored = job.Options.Force && !job.Options.Locked;
        return isIgnored ? StoredProof.None : StoredProof.Load(job.ProofPath, job.Problem, job.Cancellation);
    }

    private static bool ReadBaseline(Job job)
    {
        if (job.Problem.NoShrink is null)
        {
            return true;
        }

        try
        {
            job.UseBaseline(Baseline.Read(job.BaselinePath, job.Problem.System));
            return true;
        }
        catch (Exception fault) when (fault is ProofFormatException || fault.IsFileError())
        {
            return job.Accept([Messages.BadBaseline(job, fault)]);
        }
    }
}
