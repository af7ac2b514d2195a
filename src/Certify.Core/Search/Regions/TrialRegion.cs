using MathNet.Numerics.LinearAlgebra;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Search.Models;
using RoaCertify.Sos;

namespace RoaCertify.Search.Regions;

/// <summary>A proposed region, of which nothing is known yet.</summary>
/// <param name="form">The frame and model that it is written in.</param>
/// <param name="slacks">
/// γ − R_i for each piece. Where the search chooses R, there is one, and it is 1 at the equilibrium.
/// </param>
internal sealed class TrialRegion(PolynomialForm form, IReadOnlyList<RealPolynomial> slacks)
{
    // How far the region's semi-axes may drift from 1 before the frame is changed.
    private const double Drift = 1.4;
    private const int MostWhitenings = 8;

    public PolynomialForm Form => form;

    public IReadOnlyList<RealPolynomial> Slacks => slacks;

    /// <summary>The user's own pieces and their level, if the shape is fixed. The bound is not known yet.</summary>
    public Region? Fixed { get; init; }

    /// <summary>A guess at V, if there is one.</summary>
    public RealPolynomial? Lyapunov { get; init; }

    /// <summary>Whether the approximations stay as they are, and do not follow the region.</summary>
    public bool KeepsRanges { get; init; }

    public RegionShape Shape => field ??= new(slacks, form.States);

    public double Volume => Shape.Volume * form.Frame.UnitVolume;

    /// <summary>R − R(x*), for the first piece.</summary>
    public RealPolynomial Height => -1 * slacks[0].Where(monomial => monomial.Degree > 0);

    public int Degree => slacks.Max(slack => slack.DegreeIn(form.States));

    /// <summary>The user's pieces at a level.</summary>
    public static TrialRegion Of(PolynomialForm form, IReadOnlyList<Polynomial> pieces, Rational level)
    {
        IEnumerable<Polynomial> exact = pieces.Select(piece => form.Frame.FromUser(Polynomial.Constant(level) - piece));
        return new(form, [.. exact.Select(RealPolynomial.From)]) { Fixed = new(pieces, level, 0) };
    }

    /// <summary>The region {slack ≥ 0} in the same frame, for a slack that is positive at the equilibrium.</summary>
    public TrialRegion With(RealPolynomial slack, RealPolynomial? lyapunov = null) =>
        new(form, [1 / slack[Monomial.One] * slack]) { Lyapunov = lyapunov ?? Lyapunov };

    /// <summary>The region at a multiple of its level.</summary>
    public TrialRegion AtLevel(double factor) => With(RealPolynomial.Constant(factor * slacks[0][Monomial.One]) - Height);

    /// <summary>The region of the same shape whose height above the equilibrium is less by a factor.</summary>
    public TrialRegion Lowered(int factor)
    {
        if (Fixed is null)
        {
            return AtLevel(1.0 / factor);
        }

        Rational bottom = Fixed.Pieces.Max(piece => piece.Evaluate(form.Analysis.Anchor));
        return Of(form, Fixed.Pieces, bottom + ((Fixed.Level - bottom) / factor));
    }

    /// <summary>
    /// The same region, with R raised to the given degree by a positive factor 1 + c|z|^k on its slack.
    /// </summary>
    public TrialRegion Raised(int degree, double weight)
    {
        if (degree <= Degree)
        {
            return this;
        }

        RealPolynomial top = RealPolynomial.SquaredNorm(form.States).Pow((degree - Degree + 1) / 2);
        return With(slacks[0] * (RealPolynomial.One + (weight * top)));
    }

    /// <summary>The same region in a frame and with approximations that suit it.</summary>
    /// <returns>Null if it is unbounded or leaves the domain of a function.</returns>
    public TrialRegion? Settled(Relaxation relaxation)
    {
        if (!Shape.IsBounded)
        {
            return null;
        }

        // A thin region is sampled poorly at first, so whitening may take several rounds.
        (Frame frame, IReadOnlyList<RealPolynomial> framed, RegionShape shape) = (form.Frame, slacks, Shape);
        for (int round = 0; round < MostWhitenings && shape.IsBounded; round++)
        {
            Matrix<double> moments = shape.Moments();
            if (!HasDrifted(moments))
            {
                break;
            }

            frame = form.Analysis.Whitening(frame, moments);
            framed = [.. slacks.Select(frame.From(form.Frame).Apply)];
            shape = new(framed, form.States);
        }

        if (!shape.IsBounded)
        {
            return null;
        }

        RegionProbe probe = new(framed, [.. shape.Crossings.Select(crossing => crossing.Point)], frame);
        StandIns? current = form.ApproximationDegree == relaxation.ApproximationDegree ? form.StandIns : null;
        if ((KeepsRanges ? form.StandIns : form.Analysis.Approximator.Fit(probe, relaxation, current)) is not StandIns standIns)
        {
            return null;
        }

        bool isUnchanged = frame == form.Frame && (ReferenceEquals(standIns, form.StandIns) || !form.Analysis.Approximator.HasTerms);
        return isUnchanged ? this : In(new(form.Analysis, frame, standIns, relaxation.ApproximationDegree));
    }

    private static bool HasDrifted(Matrix<double> moments) => moments.Enumerate().All(double.IsFinite)
        && moments.Evd(Symmetricity.Symmetric).EigenValues
            .Any(value => value.Real is > Drift * Drift or < 1 / (Drift * Drift));

    private TrialRegion In(PolynomialForm other)
    {
        Substitution change = other.Frame.From(form.Frame);
        return new(other, Fixed is null ? [.. slacks.Select(change.Apply)] : Of(other, Fixed.Pieces, Fixed.Level).Slacks)
        {
            Fixed = Fixed,
            Lyapunov = Lyapunov is null ? null : change.Apply(Lyapunov),
        };
    }
}
