using System.Diagnostics;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Files;
using RoaCertify.Diagnosis;
using RoaCertify.Numerics;
using RoaCertify.Search;
using RoaCertify.Simulation;
using RoaCertify.Specs;
using RoaCertify.Specs.Inequalities;
using RoaCertify.Storage;

namespace RoaCertify.Pipeline;

/// <summary>One spec on its way through the pipeline: its inputs, the diagnostics so far, and the ways in which it can end.</summary>
internal sealed class Job(string specPath, ProveOptions options, CancellationToken cancellation)
{
    private Problem? _problem;
    private Baseline? _baseline;

    public string SpecPath => specPath;

    public ProveOptions Options => options;

    public CancellationToken Cancellation => cancellation;

    /// <summary>Whether the region is for a baseline. It is then kept star-shaped, so that it holds its scaled copies, and no proof is written.</summary>
    public bool IsForBaseline { get; init; }

    /// <summary>The claim to search from, in place of any that is stored.</summary>
    public Claim? Start { get; init; }

    public List<Diagnostic> Diagnostics { get; } = [];

    /// <summary>A required state that seemed to fail in simulation, but was not confirmed to.</summary>
    public Counterexample? Suspect { get; private set; }

    /// <summary>The spec. Once a baseline is in use, its scaled region is the last required set.</summary>
    public Problem Problem => _problem ?? throw new InvalidOperationException("The spec has not been read.");

    public string ProofPath => options.ProofPath(specPath);

    public string BaselinePath => Problem.NoShrink?.Value.BaselinePath ?? Path.ChangeExtension(specPath, ".baseline.json");

    /// <summary>How many of the required sets the spec itself lists.</summary>
    public int OwnSets => Problem.Contains.Count - (_baseline is null ? 0 : 1);

    public bool ReadSpec()
    {
        SpecResult spec = SpecLoader.Read(specPath, new(options.Goal, options.Constants));
        _problem = spec.Problem is Problem read ? read with { Search = read.Search with { ForBaseline = IsForBaseline } } : null;
        return Accept(spec.Diagnostics) && _problem is not null;
    }

    public bool ReadBaseline()
    {
        try
        {
            return Problem.NoShrink is null || UseBaseline(Baseline.Read(BaselinePath, Problem.System.States));
        }
        catch (Exception fault) when (fault is ProofFormatException || fault.IsFileError())
        {
            return Accept([Messages.BadBaseline(this, fault)]);
        }
    }

    public bool UseBaseline(Baseline baseline)
    {
        if (Problem.NoShrink is { } noShrink)
        {
            ContainedSet required = baseline.Scaled(Problem.System.Equilibrium.Anchor, 1 - noShrink.Value.Tolerance);
            (_baseline, _problem) = (baseline, Problem with { Contains = [.. Problem.Contains, new(required, noShrink.Position)] });
        }

        return true;
    }

    /// <summary>Whether the baseline can be written without destroying one of the job's other files.</summary>
    public bool BaselineHasItsOwnFile() =>
        !Problem.Sources.Append(ProofPath).Select(Path.GetFullPath).Contains(Path.GetFullPath(BaselinePath), StringComparer.OrdinalIgnoreCase)
        || Accept([Messages.BaselineInTheWay(this)]);

    /// <summary>Records the diagnostics, and tells whether the job can go on.</summary>
    public bool Accept(IEnumerable<Diagnostic> diagnostics)
    {
        Diagnostics.AddRange(diagnostics);
        return Diagnostics.TrueForAll(diagnostic => diagnostic.Severity != DiagnosticSeverity.Error);
    }

    /// <summary>
    /// Simulates briefly, searches, and simulates at length if the search falls short. There is no search result if one of the
    /// spec's own requirements is refuted. A refuted baseline is searched all the same, to show how much of it is left.
    /// </summary>
    public (SearchResult? Search, Counterexample? Counterexample) Attempt(Claim? stored, bool refute)
    {
        Stopwatch clock = Stopwatch.StartNew();
        using CancellationTokenSource simulating = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        simulating.CancelAfter(Problem.Search.TimeLimit is { TotalDays: < 20 } limit ? limit : Timeout.InfiniteTimeSpan);
        Counterexample? found = refute ? Simulate(thoroughly: false, simulating.Token) : null;
        cancellation.ThrowIfCancellationRequested();
        SearchResult? search = null;
        if (found is null || IsAboutBaseline(found))
        {
            Lazy<Counterexample?> thorough = new(() => found ?? (refute ? Simulate(thoroughly: true, simulating.Token) : null));
            SearchContext context = new()
            {
                WarmStart = WarmStart(stored),
                Progress = options.Progress,
                IsHopeless = () => thorough.Value is not null,
                Elapsed = clock.Elapsed,
            };
            search = RegionSearch.Run(Problem, context, cancellation);
            found = search.Succeeded ? null : search.Stop is StopReason.TimeLimit or StopReason.TooLarge ? found : thorough.Value;
        }

        return (found is null || IsAboutBaseline(found) ? search : null, found);
    }

    private bool IsAboutBaseline(Counterexample counterexample) => _baseline is not null && ReferenceEquals(counterexample.Set, Problem.Contains[^1]);

    // Returns a confirmed failure, and keeps the first other one as the suspect.
    private Counterexample? Simulate(bool thoroughly, CancellationToken stop)
    {
        try
        {
            Counterexample? found = Refuter.Examine(Problem, thoroughly, stop);
            Suspect ??= found is { IsConfirmed: false } ? found : null;
            return found is { IsConfirmed: true } ? found : null;
        }
        catch (OperationCanceledException)
        {
            // What the search proves is still worth reporting.
            return null;
        }
    }

    // The stored region, unless it is of other states or was not made to hold this baseline.
    private Claim? WarmStart(Claim? stored)
    {
        bool fits = stored is not null && stored.System.States.SequenceEqual(Problem.System.States)
            && (_baseline is null || stored.Contains.OfType<ContainedSet.Where>().Any(IsBaseline));
        return Start ?? (fits ? stored : _baseline?.AsGuess(Problem.System));

        bool IsBaseline(ContainedSet.Where set) => set.Inequalities.SequenceEqual(Problem.Contains[^1].Value.AsInequalities());
    }

    /// <summary>Writes the proof, and returns the claim that was checked from disk, or null after an error.</summary>
    public Claim? Store(SearchResult search)
    {
        SearchNotes notes = new(search.Volume?.Value, search.Fractions, search.Stop == StopReason.Cancelled);
        StoredProof written = StoredProof.None;
        if (TryWrite(ProofPath, () => written = StoredProof.Save(ProofPath, Problem, search.Proof!, notes)) && !written.Proves)
        {
            Diagnostics.Add(Messages.Internal(specPath, $"The new proof failed its check from disk, and was not kept: {written.Fault}"));
        }

        return written.Proves ? written.Claim : null;
    }

    public bool TryWrite(string path, Action write)
    {
        try
        {
            write();
            return true;
        }
        catch (Exception fault) when (fault.IsFileError())
        {
            return Accept([Messages.Unwritable(path, fault)]);
        }
    }

    /// <summary>Turns a cancellation outside the search into a result.</summary>
    public ProveResult Guarded(Func<ProveResult> work)
    {
        try
        {
            cancellation.ThrowIfCancellationRequested();
            return work();
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            Diagnostics.Add(Messages.Cancelled(specPath));
            return Fail(Verdict.Unproved);
        }
    }

    public ProveResult Fail(Verdict verdict) => new(specPath, verdict, [.. Diagnostics]) { Problem = _problem };

    public ProveResult Refute(Counterexample counterexample)
    {
        Diagnostics.Add(Messages.Refuted(counterexample));
        return Fail(Verdict.Refuted) with { Counterexample = Values(counterexample) };
    }

    public ProveResult FallShort(SearchResult search, Counterexample? lost)
    {
        IReadOnlyList<double> fractions = search.Proof is null ? new double[Problem.Contains.Count] : search.Fractions;
        Diagnostics.AddRange(Messages.Shortfalls(this, fractions, search.Explanation, lost));
        ProveResult result = Fail(lost is null ? Verdict.Unproved : Verdict.Refuted);
        return WithSearch(result, search) with { Requirements = Requirements(fractions), Counterexample = lost is null ? null : Values(lost) };
    }

    public ProveResult Reuse(StoredProof stored) => Proved(stored.Claim!, stored.Scales) with { Reused = true };

    public ProveResult Succeed(SearchResult search, Claim claim) => WithSearch(Proved(claim, search.Fractions), search);

    private static ProveResult WithSearch(ProveResult result, SearchResult search) =>
        result with { Volume = search.Volume?.Value, VolumeError = search.Volume?.Error, Explanation = search.Explanation };

    private ProveResult Proved(Claim claim, IReadOnlyList<double>? scales) => new(specPath, Verdict.Proved, [.. Diagnostics])
    {
        ProofPath = ProofPath,
        Requirements = Requirements(scales ?? [.. Problem.Contains.Select(_ => 1.0)]),
        Margin = Problem.Search.Goal == Goal.Margin && scales is not null && OwnSets > 0 ? scales.Take(OwnSets).Min() : null,
        Problem = Problem,
        Claim = claim,
    };

    private RequirementResult[] Requirements(IReadOnlyList<double> fractions) =>
        [.. Problem.Contains.Select((set, k) => new RequirementResult(set.Value.Name, set.Position.Line, fractions[k]))];

    private Dictionary<string, double> Values(Counterexample counterexample) =>
        Problem.System.VariableNames().Zip(counterexample.State.Concat(counterexample.Parameters).Select(value => value.ToDouble())).ToDictionary();
}
