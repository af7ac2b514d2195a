using RoaCertify.Checker.Claims;
using RoaCertify.Search.Models;

namespace RoaCertify.Search;

/// <summary>What a search may use beside the problem.</summary>
internal sealed record SearchContext
{
    /// <summary>
    /// An earlier claim about a similar system with the same states. Its region is only a starting guess.
    /// </summary>
    public Claim? WarmStart { get; init; }

    /// <summary>Whether that region was proved for this system, so that there is no cause to start afresh.</summary>
    public bool KeepsWarmStart { get; init; }

    /// <summary>From a proof about the problem that is searched to the one that is checked and given back.</summary>
    public Func<Proof, Proof> Restated { get; init; } = proof => proof;

    /// <summary>Holds back the higher relaxations while a requirement is unmet.</summary>
    public Ceiling? Ceiling { get; init; }

    /// <summary>Called after each iteration, on the searching thread.</summary>
    public Action<SearchProgress>? Progress { get; init; }

    /// <summary>
    /// Asked before a costly stage while a requirement is unmet. True says that it cannot be met, and ends the search.
    /// </summary>
    public Func<bool>? IsHopeless { get; init; }

    /// <summary>How much of the time limit was used before the search.</summary>
    public TimeSpan Elapsed { get; init; }

    /// <summary>
    /// How long the proof of the best candidate may still take once the time limit or a cancellation has come.
    /// </summary>
    public TimeSpan Grace { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>The most threads. The result does not depend on it.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Shown every semidefinite programme before it is solved, for benchmarks.</summary>
    public Action<Sdp.SdpProblem>? OnProgramme { get; init; }
}

/// <summary>How costly a relaxation a search may start.</summary>
/// <param name="Seconds">Any whose steps take at most this many nominal seconds.</param>
/// <param name="Enough">One that met the requirements for fixed parameters.</param>
/// <param name="Factor">Any whose steps take at most this multiple of that one's.</param>
internal sealed record Ceiling(double Seconds, Relaxation? Enough, double Factor);

/// <summary>The state of a running search, in floating point: nothing here is proved yet.</summary>
/// <param name="Degree">The degree of the region.</param>
/// <param name="Iteration">Steps taken so far.</param>
/// <param name="Fraction">The scale of the required sets that fits, if any are required.</param>
/// <param name="Volume">The region's estimated volume.</param>
/// <param name="Elapsed">Time since the start.</param>
internal sealed record SearchProgress(int Degree, int Iteration, double? Fraction, double Volume, TimeSpan Elapsed);

/// <summary>The best that a search could prove.</summary>
/// <param name="Proof">
/// Accepted by the exact checker, or null if no region was proved. It states every limit. It states each required set
/// that is met, and a scaled copy of each other one.
/// </param>
/// <param name="Fractions">
/// For each required set, the scale about the equilibrium that the proof states; 1 or more means met.
/// </param>
/// <param name="Volume">The region's volume, or null without a proof.</param>
/// <param name="Stop">What ended the search.</param>
/// <param name="Explanation">One or two sentences for the user: what ended the search, and what to try.</param>
internal sealed record SearchResult(
    Proof? Proof, IReadOnlyList<double> Fractions, VolumeEstimate? Volume, StopReason Stop, string Explanation)
{
    /// <summary>
    /// The proofs for all values of the parameters. If there are several, <see cref="Proof"/> is the worst one's.
    /// </summary>
    public Cover? Cover
    {
        get => field ?? (Proof is null ? null : (Cover)Proof);
        init;
    }

    /// <summary>The relaxation of the proof.</summary>
    public Relaxation? Relaxation { get; init; }

    /// <summary>The nominal seconds that the search took.</summary>
    public double Work { get; init; }

    /// <summary>The proof's target is the required one, scaled by this about the equilibrium.</summary>
    public double TargetScale { get; init; } = 1;

    /// <summary>The proof's settling time over the required one. It is infinite if the proof states none.</summary>
    public double Lateness { get; init; } = 1;

    /// <summary>How much of the worst requirement the proof meets. At 1 it meets all.</summary>
    public double Share => Proof is null ? 0 : Fractions.Append(1 / TargetScale).Append(Math.Max(0.01, 1 / Lateness)).Min();

    /// <summary>Whether the proof meets every requirement.</summary>
    public bool Succeeded => Share >= 1;
}

/// <summary>A numerical estimate and its error (two standard deviations).</summary>
internal sealed record VolumeEstimate(double Value, double Error);

/// <summary>What ended a search.</summary>
internal enum StopReason
{
    /// <summary>The requirements were proved, and the goal asks for no more.</summary>
    GoalMet,

    /// <summary>The region stopped growing at every degree that the search may try.</summary>
    Converged,

    /// <summary>The region kept growing, as it does when the true region is unbounded.</summary>
    Unbounded,

    /// <summary>The iterations, or the fixed allowance of arithmetic, ran out.</summary>
    Budget,

    /// <summary>The time ran out. This is the only outcome that can differ between runs.</summary>
    TimeLimit,

    /// <summary>The caller cancelled.</summary>
    Cancelled,

    /// <summary>Floating-point arithmetic broke down outside the solver.</summary>
    NumericalFailure,

    /// <summary>Not even a small region could be proved.</summary>
    NoRegion,

    /// <summary>The smallest programme that the spec allows does not fit the machine.</summary>
    TooLarge,
}
