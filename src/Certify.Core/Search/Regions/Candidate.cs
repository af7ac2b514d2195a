using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Search.Models;
using RoaCertify.Sos;

namespace RoaCertify.Search.Regions;

/// <summary>A settling time, and the decay that shows it.</summary>
internal sealed record Timing(Rational Time, Decay Decay);

/// <summary>
/// A region with floating-point certificates for the conditions that the search tracks. It is not proved yet.
/// </summary>
/// <param name="Region">The region.</param>
/// <param name="Relaxation">The degrees of the certificates.</param>
/// <param name="Lyapunov">V.</param>
/// <param name="Free">The free polynomial p of each invariant obligation, by id.</param>
/// <param name="Certificates">By obligation id.</param>
internal sealed record Candidate(
    TrialRegion Region,
    Relaxation Relaxation,
    RealPolynomial Lyapunov,
    IReadOnlyDictionary<string, RealPolynomial> Free,
    IReadOnlyDictionary<string, Decomposition> Certificates)
{
    // V's margin is tight below this share of the region's.
    private const double TightShare = 0.2;

    /// <summary>For each required set, the scale at which it fits, once measured.</summary>
    public IReadOnlyList<double> Scales { get; init; } = [];

    /// <summary>The settling time that V proves, once one has been sought.</summary>
    public Timing? Timing { get; init; }

    public PolynomialForm Form => Region.Form;

    /// <summary>The scale at which all required sets fit.</summary>
    public double Scale => Scales.DefaultIfEmpty(double.PositiveInfinity).Min();

    public double Margin => Certificates.Values.Select(certificate => certificate.Margin).DefaultIfEmpty(1).Min();

    /// <summary>Whether it is V that holds the region back, by the margins of their certificates.</summary>
    public bool HasTightLyapunov => MarginOf("decreasing") < TightShare * MarginOf("invariant");

    /// <summary>This candidate with its scales measured, starting from guesses if there are any.</summary>
    public Candidate Measured(IReadOnlyList<double>? guesses, SdpRunner runner) =>
        this with { Scales = Form.Requirements.Measure(Region, Relaxation, guesses ?? [], runner) };

    private double MarginOf(string condition) => Certificates
        .Where(each => each.Key.StartsWith(condition, StringComparison.Ordinal))
        .Select(each => each.Value.Margin)
        .DefaultIfEmpty()
        .Min();
}
