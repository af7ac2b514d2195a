using RoaCertify.Checker.Claims;
using RoaCertify.Search;
using RoaCertify.Storage;

namespace RoaCertify.Pipeline;

/// <summary>Writes a job's files. A step that fails has recorded its error in the job.</summary>
internal static class Outputs
{
    /// <summary>Writes the proof, and returns what was checked from disk, or null after an error.</summary>
    public static Cover? WriteProof(Job job, SearchResult search)
    {
        SearchNotes notes = new(search.Volume?.Value, search.Fractions, search.Stop == StopReason.Cancelled);
        StoredProof written = StoredProof.None;
        if (!TryWrite(job, job.ProofPath, path => written = StoredProof.Save(path, job.Problem, search.Cover!, notes)))
        {
            return null;
        }

        if (!written.Proves)
        {
            string fault = $"The new proof failed its check from disk, and was not kept: {written.Fault}";
            job.Diagnostics.Add(Messages.Internal(job.SpecPath, fault));
            return null;
        }

        return written.Cover;
    }

    public static bool WriteBaseline(Job job, Baseline baseline) =>
        TryWrite(job, job.BaselinePath, path => AtomicFile.WriteIfChanged(path, baseline.Write()));

    /// <summary>Whether the baseline can be written without destroying one of the job's other files.</summary>
    public static bool BaselineHasItsOwnFile(Job job)
    {
        IEnumerable<string> otherFiles = job.Sources.Append(job.ProofPath).Select(Path.GetFullPath);
        bool collides = otherFiles.Contains(Path.GetFullPath(job.BaselinePath), StringComparer.OrdinalIgnoreCase);
        return !collides || job.Accept([Messages.BaselineInTheWay(job)]);
    }

    private static bool TryWrite(Job job, string path, Action<string> write)
    {
        try
        {
            write(path);
            return true;
        }
        catch (Exception fault) when (fault.IsFileError())
        {
            return job.Accept([Messages.Unwritable(path, fault)]);
        }
    }
}
