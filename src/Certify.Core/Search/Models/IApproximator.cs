using RoaCertify.Checker.Claims;

namespace RoaCertify.Search.Models;

/// <summary>
/// What stands for the parts of a system that are not polynomials. At most one of the lists has entries.
/// </summary>
internal sealed record StandIns(IReadOnlyList<Approximation> Approximations, IReadOnlyList<Surrogate> Surrogates);

/// <summary>A way to choose stand-ins, and their ranges and degrees.</summary>
internal interface IApproximator
{
    /// <summary>Whether any part needs a stand-in.</summary>
    bool HasTerms { get; }

    /// <summary>
    /// Whether stand-ins of degree 1 can be better than finer ones, as for a function that levels off.
    /// </summary>
    bool FavoursSectors { get; }

    /// <summary>Stand-ins that are close near the equilibrium.</summary>
    StandIns Local();

    /// <summary>Stand-ins of a degree, from which to estimate the size of a programme.</summary>
    StandIns Typical(int degree);

    /// <summary>Stand-ins for a region.</summary>
    /// <param name="region">The region.</param>
    /// <param name="relaxation">Has their degree.</param>
    /// <param name="current">Earlier ones of that degree. If they still suit, they are the result.</param>
    /// <returns>Null if an argument leaves its function's domain.</returns>
    StandIns? Fit(RegionProbe region, Relaxation relaxation, StandIns? current);
}
