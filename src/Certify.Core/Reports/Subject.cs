using RoaCertify.Checker;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Files;
using RoaCertify.Diagnosis;
using RoaCertify.Pipeline;
using RoaCertify.Reports.Plots;
using RoaCertify.Reports.Text;
using RoaCertify.Search;
using RoaCertify.Simulation;
using RoaCertify.Simulation.Digital;
using RoaCertify.Specs;
using RoaCertify.Specs.Inequalities;
using RoaCertify.Storage;

namespace RoaCertify.Reports;

/// <summary>What a report says about one file. Finding it out writes nothing.</summary>
/// <param name="Path">The proof or spec.</param>
/// <param name="Verdict">
/// For a proof, valid or invalid. For a spec, proved, provable (checked, but not stored), refuted or unproved. For
/// either, error.
/// </param>
/// <param name="Summary">What that means.</param>
/// <param name="Diagnostics">Errors and warnings.</param>
internal sealed record Subject(string Path, string Verdict, string Summary, IReadOnlyList<Diagnostic> Diagnostics)
{
    public const string Error = "error";

    public bool Passed => Verdict is "valid" or "proved" or "provable";

    /// <summary>What can be drawn, if anything.</summary>
    public Scene? Scene { get; private init; }

    /// <summary>The check of the proof that is explained, if there is one.</summary>
    private CheckResult? Check { get; init; }

    private string? Digest { get; init; }

    /// <summary>
    /// A .json file is a proof, unless it reads only as a spec. Any other file is a spec, unless it reads as a proof.
    /// </summary>
    public static Subject Of(string path, ProveOptions options, CancellationToken cancellation)
    {
        Subject proof = OfProof(path, cancellation);
        bool isSpec = proof.Check?.Cover is null
            && (!path.EndsWith(".json", StringComparison.OrdinalIgnoreCase)
                || SpecLoader.Read(path, new(options.Goal, options.Constants)).Problem is not null);
        return isSpec ? OfSpec(new(path, options, cancellation)) : proof;
    }

    public static Subject OfProof(string path, CancellationToken cancellation)
    {
        byte[] bytes;
        try
        {
            bytes = ProofChecker.ReadFile(path);
        }
        catch (Exception fault) when (fault.IsFileError())
        {
            return Unusable(path, [Messages.Unreadable(path, fault)]);
        }

        CheckResult check = ProofChecker.Check(bytes, cancellation);
        const string Accepted =
            "The exact checker accepts this proof. Whether it is about the right system is for the reader to judge.";
        Subject subject = check.IsValid
            ? new(path, "valid", Accepted, []) { Scene = Scene.Of(check.Cover!) }
            : new(path, "invalid", "Nothing that this file claims is shown.", [StoredProof.Refusal(path, check)]);
        return subject with { Check = check, Digest = bytes.Length > Limits.FileBytes ? null : Explanation.Digest(bytes) };
    }

    /// <summary>The theorem in words, or why the proof is refused.</summary>
    public IReadOnlyList<Section> Sections(bool exact) => Check is null ? [] : Explanation.Of(Check, Digest, exact);

    private static Subject Unusable(string path, IReadOnlyList<Diagnostic> diagnostics) =>
        new(path, Error, "This input cannot be used.", diagnostics);

    // The steps of proving, with nothing stored, and with what a failure leaves behind kept for the pictures.
    private static Subject OfSpec(Job job)
    {
        if (!Inputs.Read(job))
        {
            return Unusable(job.SpecPath, job.Diagnostics);
        }

        Problem problem = job.Problem;
        Subject? stored = job.Options.Force ? null : OfProof(job.ProofPath, job.Cancellation);
        Cover? old = stored?.Check is { IsValid: true } valid ? valid.Cover : null;
        if (old is not null && CoverMatch.Compare(problem, old).Count == 0)
        {
            string summary = $"The exact checker accepts the stored proof {job.ProofPath}, and its claim covers this spec.";
            return stored! with
            {
                Path = job.SpecPath,
                Verdict = "proved",
                Summary = summary,
                Diagnostics = job.Diagnostics,
                Scene = IsAbout(problem, old) ? SceneOf(job, old, null) : stored.Scene,
            };
        }

        if (!job.Accept(TargetAdvice.Diagnose(problem, job.Cancellation)))
        {
            return Unusable(job.SpecPath, job.Diagnostics);
        }

        Cover? earlier = old is not null && IsAbout(problem, old) ? old : null;
        Findings findings = job.Options.Locked
            ? new(null, job.Options.Refute ? Refuter.Find(problem, job.Cancellation) : null)
            : Attempt.Run(job, old, job.Options.Refute);
        (SearchResult? search, Counterexample? counterexample, _) = findings;
        if (search is null && counterexample is not null)
        {
            return Failed(job, Results.Refuted(job, counterexample), earlier, counterexample);
        }

        if (search is null)
        {
            job.Accept(Messages.AboutStoredProof(job, StoredProof.Load(job.ProofPath, problem, job.Cancellation)));
            return Failed(job, Results.Failed(job, RoaCertify.Verdict.Unproved), earlier, null);
        }

        job.Cancellation.ThrowIfCancellationRequested();
        CheckResult? check = search.Succeeded
            ? ProofChecker.Check(ProofWriter.Write(search.Cover!, []), job.Cancellation)
            : null;
        if (check is { IsValid: true } && CoverMatch.Compare(problem, check.Cover!).Count == 0)
        {
            string summary = "No stored proof covers this spec. "
                + "The one below was found and exactly checked for this report, and is not saved. "
                + $"To save one, run: {Messages.Command("prove", job.SpecPath, job.Options)}";
            return new(job.SpecPath, "provable", summary, job.Diagnostics)
            {
                Check = check,
                Scene = SceneOf(job, check.Cover, null),
            };
        }

        return check is null
            ? Failed(job, Results.FellShort(job, findings), search.Cover, counterexample)
            : Unusable(
                job.SpecPath,
                [Messages.Internal(job.SpecPath, "The search's proof failed its check against the spec.")]);
    }

    private static Subject Failed(Job job, ProveResult result, Cover? best, Counterexample? counterexample)
    {
        string summary = result.Verdict == RoaCertify.Verdict.Refuted
            ? "Simulation shows that a requirement does not hold. That is numerical evidence, not a proof."
            : "Not everything required was proved, and simulation confirmed no failure. The requirements may still be true.";
        string region = best is null ? "" : " The pictures show a region that is exactly proved for this system.";
        return new(job.SpecPath, result.Verdict.ToString().ToLowerInvariant(), summary + region, result.Diagnostics)
        {
            Scene = SceneOf(job, best, counterexample),
        };
    }

    // A claim can be drawn with a spec only if it has the same system, with the variables in the same order.
    private static bool IsAbout(Problem problem, Cover cover) =>
        cover.Cells[0].Claim.System.VariableNames().SequenceEqual(problem.System.VariableNames())
            && CoverMatch.Compare(problem with { Contains = [], Within = [], BaselineCells = [] }, cover).Count == 0;

    // A moving equilibrium, a cell and a baseline's cell are those of the failing parameters, or else of central ones.
    private static Scene SceneOf(Job job, Cover? cover, Counterexample? counterexample)
    {
        Problem whole = job.Problem;
        Rational[] parameters = [.. counterexample?.Parameters
            ?? Instances.Samples(whole.System).FirstOrDefault()
            ?? whole.System.Parameters.Middle()];
        Problem problem = whole.Parts().FirstOrDefault(part => part.System.Parameters.Holds(parameters), whole);
        problem = problem.Branch is null ? problem : problem.At(parameters) ?? problem;
        Scene? proved = cover is null ? null : Scene.Of(cover, parameters);
        ContainedSet[] sets = [.. problem.Contains.Select(set => set.Value.About(problem.System.Equilibrium.Anchor))];
        DynamicalSystem system = cover is { IsWhole: false } ? problem.System.At(parameters) : problem.System;
        return new(system, proved?.Claim, sets[..job.OwnSets], [.. problem.Within.Select(limit => limit.Value)])
        {
            Required = true,
            Target = problem.Target?.Value.About(problem.System.Equilibrium.Anchor),
            Proof = proved?.Proof,
            Baseline = sets.ElementAtOrDefault(job.OwnSets),
            Counterexample = counterexample,
            OtherRegions = proved?.OtherRegions ?? [],
        };
    }
}
