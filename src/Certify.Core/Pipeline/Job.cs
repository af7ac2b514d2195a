using RoaCertify.Checker.Claims;
using RoaCertify.Specs;
using RoaCertify.Storage;

namespace RoaCertify.Pipeline;

/// <summary>What the stages share about one spec: what was asked, what has been read, and the diagnostics so far.</summary>
internal sealed class Job(string specPath, ProveOptions options, CancellationToken cancellation)
{
    public string SpecPath => specPath;

    public ProveOptions Options => options;

    public CancellationToken Cancellation => cancellation;

    /// <summary>
    /// Whether the region is for a baseline. It is then kept star-shaped, so that it holds its scaled copies,
    /// and no proof is written.
    /// </summary>
    public bool IsForBaseline { get; init; }

    /// <summary>The proof to search from, in place of any that is stored.</summary>
    public Cover? Start { get; init; }

    public List<Diagnostic> Diagnostics { get; } = [];

    /// <summary>The spec and the files that it names, once it has been read.</summary>
    public IReadOnlyList<string> Sources { get; set; } = [];

    /// <summary>The spec, or null until it has been read.</summary>
    public Problem? ProblemIfRead { get; set; }

    /// <summary>The spec. Once a baseline is in use, its scaled region is the last required set.</summary>
    public Problem Problem => ProblemIfRead ?? throw new InvalidOperationException("The spec has not been read.");

    /// <summary>The baseline in use, if any.</summary>
    public Baseline? Baseline { get; private set; }

    /// <summary>How many of the required sets the spec itself lists.</summary>
    public int OwnSets => Problem.Contains.Count - (Baseline is null ? 0 : 1);

    public string ProofPath => options.ProofPath(specPath);

    public string BaselinePath =>
        Problem.NoShrink?.Value.BaselinePath ?? Path.ChangeExtension(specPath, ".baseline.json");

    /// <summary>If the spec has no_shrink, requires the baseline's region, less the tolerance.</summary>
    public void UseBaseline(Baseline baseline)
    {
        if (Problem.NoShrink is { } noShrink)
        {
            IReadOnlyList<BaselineCell> cells = baseline.Required(Problem, 1 - noShrink.Value.Tolerance);
            ProblemIfRead = Problem with
            {
                Contains = [.. Problem.Contains, new(cells[0].Set, noShrink.Position)],
                BaselineCells = cells.Count > 1 ? cells : [],
            };
            Baseline = baseline;
        }
    }

    /// <summary>Records the diagnostics, and tells whether the job can go on.</summary>
    public bool Accept(IEnumerable<Diagnostic> diagnostics)
    {
        Diagnostics.AddRange(diagnostics);
        return Diagnostics.TrueForAll(diagnostic => diagnostic.Severity != DiagnosticSeverity.Error);
    }
}
