using RoaCertify.Checker.Claims;
using RoaCertify.Specs;

namespace RoaCertify;

/// <summary>What became of a spec.</summary>
public enum Verdict
{
    /// <summary>The input is wrong, or a file could not be read or written.</summary>
    Error,

    /// <summary>A required state does not converge or breaks a limit, by simulation and an independent confirmation.</summary>
    Refuted,

    /// <summary>Neither proved nor refuted.</summary>
    Unproved,

    /// <summary>The exact checker accepted the bytes of the proof file, and their claim covers the spec.</summary>
    Proved,
}

/// <summary>The verdict on a spec, with its reasons.</summary>
public sealed record ProveResult
{
    internal ProveResult(string specPath, Verdict verdict, IReadOnlyList<Diagnostic> diagnostics) =>
        (SpecPath, Verdict, Diagnostics) = (specPath, verdict, diagnostics);

    /// <summary>The spec, as it was given.</summary>
    public string SpecPath { get; }

    /// <summary>The verdict.</summary>
    public Verdict Verdict { get; }

    /// <summary>Errors and warnings. There is an error unless the spec is proved.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; internal init; }

    /// <summary>The proof file, if the spec is proved.</summary>
    public string? ProofPath { get; internal init; }

    /// <summary>The baseline file, if one was recorded.</summary>
    public string? BaselinePath { get; internal init; }

    /// <summary>Whether the stored proof did the job, and is untouched.</summary>
    public bool Reused { get; internal init; }

    /// <summary>How much of each required set was proved, with the baseline last. Empty when there was neither a search nor a proof.</summary>
    public IReadOnlyList<RequirementResult> Requirements { get; internal init; } = [];

    /// <summary>Under the goal margin, the proved factor by which all the spec's required sets can be scaled about the equilibrium.</summary>
    public double? Margin { get; internal init; }

    /// <summary>A numerical estimate of the region's volume, after a search that proved a region.</summary>
    public double? Volume { get; internal init; }

    /// <summary>The error of <see cref="Volume"/>: two standard deviations.</summary>
    public double? VolumeError { get; internal init; }

    /// <summary>What ended the search, if there was one.</summary>
    public string? Explanation { get; internal init; }

    /// <summary>If the spec is refuted, the failing start: the value of each state and each parameter.</summary>
    public IReadOnlyDictionary<string, double>? Counterexample { get; internal init; }

    /// <summary>The spec with its baseline, unless one of them could not be read.</summary>
    internal Problem? Problem { get; init; }

    /// <summary>The spec, and the files that it names.</summary>
    internal IReadOnlyList<string> Sources { get; init; } = [];

    /// <summary>The checked proof, if the spec is proved.</summary>
    internal Cover? Cover { get; init; }
}

/// <summary>How much of a required set is proved.</summary>
public sealed record RequirementResult
{
    internal RequirementResult(string name, int line, double fraction) => (Name, Line, Fraction) = (name, line, fraction);

    /// <summary>The set's name.</summary>
    public string Name { get; }

    /// <summary>Its line in the spec.</summary>
    public int Line { get; }

    /// <summary>The set, scaled about the equilibrium by this factor, is in the proved region. At 1 or more it is met.</summary>
    public double Fraction { get; }
}
