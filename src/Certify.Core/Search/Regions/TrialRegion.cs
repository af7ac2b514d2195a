using MathNet.Numerics.LinearAlgebra;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Obligations;
using RoaCertify.Numerics;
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

    /// <summary>Its geometry. With a clock, this is in the middle of the period.</summary>
    public RegionShape Shape => field ??= new(slacks, form.States);

    /// <summary>The slacks of the region that a claim states, which has no lags and no clock.</summary>
    public IReadOnlyList<RealPolynomial> StartSlacks => field ??= [.. slacks.Select(slack => form.AtStart(slack).Value)];

    /// <summary>The geometry of that.</summary>
    public RegionShape StartShape => field ??= form.Model.Clock is null ? Shape : new(StartSlacks, form.OwnStates);

    public double Volume => StartShape.Volume * form.Frame.UnitVolume(form.OwnStates);

    /// <summary>Its boundary at all times, or null if it is unbounded at one.</summary>
    public RegionProbe? Probe => field ??= ProbeOf(slacks, Shape, form.Frame);

    /// <summary>The same region in the inner set's frame.</summary>
    public TrialRegion AtInnerSet => field ??= In(form.AtInnerSet);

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
    /// Nearly the same region, with R raised to the degrees of a relaxation by a positive factor 1 + c|z|^k on its slack.
    /// </summary>
    public TrialRegion Raised(Relaxation relaxation, double weight)
    {
        int degree = relaxation.RegionDegree;
        RealPolynomial top = RealPolynomial.SquaredNorm(form.FullStates).Pow(Math.Max(0, degree - Degree + 1) / 2);
        RealPolynomial raised = degree <= Degree ? slacks[0] : slacks[0] * (RealPolynomial.One + (weight * top));
        if (form.Model.Clock is not Clock clock)
        {
            return degree <= Degree ? this : With(raised);
        }

        // A trace of the highest power gives the certificates the Bernstein form that the next step has.
        HashSet<Monomial> allowed = [Monomial.One, .. form.Shapes(0, degree, relaxation)];
        Monomial highest = Monomial.Of(clock.Variable, relaxation.ClockDegree);
        return With(raised.Where(allowed.Contains) + RealPolynomial.Term(highest, 1e-9));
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

        if ((frame == form.Frame ? Probe : ProbeOf(framed, shape, frame)) is not RegionProbe probe)
        {
            return null;
        }

        StandIns? current = form.ApproximationDegree == relaxation.ApproximationDegree ? form.StandIns : null;
        StandIns? standIns = KeepsRanges ? form.StandIns : form.Analysis.Approximator.Fit(probe, relaxation, current);
        if (standIns is null)
        {
            return null;
        }

        bool isUnchanged = frame == form.Frame
            && (ReferenceEquals(standIns, form.StandIns) || !form.Analysis.Approximator.HasTerms);
        return isUnchanged ? this : In(new(form.Analysis, frame, standIns, relaxation.ApproximationDegree));
    }

    private static bool HasDrifted(Matrix<double> moments) => moments.Enumerate().All(double.IsFinite)
        && moments.Evd(Symmetricity.Symmetric).EigenValues
            .Any(value => value.Real is > Drift * Drift or < 1 / (Drift * Drift));

    private RegionProbe? ProbeOf(IReadOnlyList<RealPolynomial> framed, RegionShape shape, Frame frame)
    {
        RegionProbe?[] others = form.Model.Clock is not Clock clock
            ? []
            : [.. Times(clock).Select(time => At(clock, time))];
        return shape.IsBounded && !others.Contains(null) ? new(framed, shape.Points, frame) { Others = others! } : null;

        Rational[] Times(Clock clock) => framed.Any(slack => slack.Terms.Keys.Any(monomial => monomial[clock.Variable] > 1))
            ? [-1, new(-1, 2), new(1, 2), 1]
            : [-1, 1];

        RegionProbe? At(Clock clock, Rational time)
        {
            RealPolynomial[] now = [.. framed.Select(slack => slack.Replace(clock.Variable, time, 0))];
            bool holdsOrigin = now.All(slack => slack[Monomial.One] > 0);
            return holdsOrigin && new RegionShape(now, form.States) is { IsBounded: true } outline
                ? new(now, outline.Points, frame) { Time = [.. new double[clock.Variable - form.States], time.ToDouble()] }
                : null;
        }
    }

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
