using MathNet.Numerics.LinearAlgebra;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Sos;

namespace RoaCertify.Search;

/// <summary>A proposed region, of which nothing is known yet.</summary>
/// <param name="space">The frame and model that it is written in.</param>
/// <param name="slacks">γ − R_i for each piece. Where the search chooses R, there is one, and it is 1 at the equilibrium.</param>
internal sealed class Sketch(Workspace space, IReadOnlyList<RealPolynomial> slacks)
{
    // How far the region's semi-axes may drift from 1 before the frame is changed.
    private const double Drift = 1.4;

    public Workspace Space => space;

    public IReadOnlyList<RealPolynomial> Slacks => slacks;

    /// <summary>The user's own pieces and their level, if the shape is fixed. The bound is not known yet.</summary>
    public Region? Fixed { get; init; }

    /// <summary>A guess at V, if there is one.</summary>
    public RealPolynomial? Lyapunov { get; init; }

    /// <summary>Whether the approximations stay as they are, and do not follow the region.</summary>
    public bool KeepsRanges { get; init; }

    public RegionShape Shape => field ??= new(slacks, space.States);

    public double Volume => Shape.Volume * space.Frame.UnitVolume;

    /// <summary>R − R(x*), for the first piece.</summary>
    public RealPolynomial Height => -1 * slacks[0].Where(monomial => monomial.Degree > 0);

    public int Degree => slacks.Max(slack => slack.DegreeIn(space.States));

    /// <summary>The user's pieces at a level.</summary>
    public static Sketch Of(Workspace space, IReadOnlyList<Polynomial> pieces, Rational level) =>
        new(space, [.. pieces.Select(piece => RealPolynomial.From(space.Frame.FromUser(Polynomial.Constant(level) - piece)))]) { Fixed = new(pieces, level, 0) };

    /// <summary>The region {slack ≥ 0} in the same frame, for a slack that is positive at the equilibrium.</summary>
    public Sketch With(RealPolynomial slack, RealPolynomial? lyapunov = null) =>
        new(space, [1 / slack[Monomial.One] * slack]) { Lyapunov = lyapunov ?? Lyapunov };

    /// <summary>The region at a multiple of its level.</summary>
    public Sketch AtLevel(double factor) => With(RealPolynomial.Constant(factor * slacks[0][Monomial.One]) - Height);

    /// <summary>The region of the same shape whose height above the equilibrium is less by a factor.</summary>
    public Sketch Lowered(int factor)
    {
        if (Fixed is null)
        {
            return AtLevel(1.0 / factor);
        }

        Rational bottom = Fixed.Pieces.Max(piece => piece.Evaluate(space.Plant.Anchor));
        return Of(space, Fixed.Pieces, bottom + ((Fixed.Level - bottom) / factor));
    }

    /// <summary>The same region, with R raised to the given degree by a positive factor 1 + c|z|^k on its slack.</summary>
    public Sketch Raised(int degree, double weight) => degree <= Degree ? this
        : With(slacks[0] * (RealPolynomial.One + (weight * RealPolynomial.SquaredNorm(space.States).Pow((degree - Degree + 1) / 2))));

    /// <summary>The same region in a frame and with approximations that suit it.</summary>
    /// <returns>Null if it is unbounded or leaves the domain of a function.</returns>
    public Sketch? Settled(Rung rung)
    {
        if (!Shape.IsBounded)
        {
            return null;
        }

        // A thin region is sampled poorly at first, so whitening may take several rounds.
        (Frame frame, RegionShape shape) = (space.Frame, Shape);
        for (int round = 0; round < 8 && shape.IsBounded && shape.Moments() is Matrix<double> moments && HasDrifted(moments); round++)
        {
            frame = space.Plant.Whitening(frame, moments);
            shape = new([.. slacks.Select(frame.From(space.Frame).Apply)], space.States);
        }

        IReadOnlyList<Approximation>? approximations = !shape.IsBounded ? null : KeepsRanges ? space.Approximations : space.Plant.Approximator.Fit(
            shape.Crossings.SelectMany(crossing => new[] { 1, 0.5 }.Select(share => frame.ToUser(crossing.Point, share))),
            rung,
            space.ApproximationDegree == rung.ApproximationDegree ? space.Approximations : null);
        return approximations is null ? null
            : frame == space.Frame && approximations.SequenceEqual(space.Approximations) ? this
            : In(new(space.Plant, frame, approximations, rung.ApproximationDegree));
    }

    private static bool HasDrifted(Matrix<double> moments) => moments.Enumerate().All(double.IsFinite)
        && moments.Evd(Symmetricity.Symmetric).EigenValues.Any(value => value.Real is > Drift * Drift or < 1 / (Drift * Drift));

    private Sketch In(Workspace other)
    {
        Substitution change = other.Frame.From(space.Frame);
        return new(other, Fixed is null ? [.. slacks.Select(change.Apply)] : Of(other, Fixed.Pieces, Fixed.Level).Slacks)
        {
            Fixed = Fixed,
            Lyapunov = Lyapunov is null ? null : change.Apply(Lyapunov),
        };
    }
}
