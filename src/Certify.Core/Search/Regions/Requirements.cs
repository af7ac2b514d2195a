using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Obligations;
using RoaCertify.Search.Models;
using RoaCertify.Sos;

namespace RoaCertify.Search.Regions;

/// <summary>
/// The required sets in one frame, and how far they can be scaled about the equilibrium inside a region.
/// </summary>
internal sealed class Requirements(PolynomialForm form)
{
    // No scale is measured above this.
    private const double LargestScale = 1e9;

    // The most that log(scale) moves in one linearised programme.
    private const double LongestStep = 0.5;

    // A set thinner than this in the region's frame needs multipliers too large for the solver.
    private const double Thinnest = 20;

    private readonly Set[] _sets = [.. form.Analysis.Problem.Contains.Select(set => Express(set.Value, form))];

    /// <summary>Whether set k is better stated in the base frame, because the region is very long beside it.</summary>
    public bool PrefersBaseFrame(int k) => _sets[k].InBase is not null;

    /// <summary>
    /// Requires set k, scaled by scale · e^δ, to lie in the region: slack(e^δ z) ≥ 0 on the set at the given scale,
    /// where slack(e^δ z) ≈ slack(z) + δ · z·∇slack(z).
    /// </summary>
    public void Require(
        SosProgramme programme,
        int k,
        IReadOnlyList<AffinePolynomial> slacks,
        double scale,
        AffinePolynomial delta,
        Relaxation relaxation)
    {
        AffinePolynomial[] moved = [.. slacks
            .Select(form.AtStart)
            .Select(slack => slack + (delta * slack.Value.Weighted(m => m.Degree)))];
        if (_sets[k].Point is double[] point)
        {
            double[] scaled = [.. point.Select(z => scale * z)];
            foreach (AffinePolynomial slack in moved)
            {
                programme.Bound(slack.Measure(part => part.Evaluate(scaled)), 0, double.PositiveInfinity);
            }

            return;
        }

        AffinePolynomial[] inequalities = [.. _sets[k].InBase ?? _sets[k].Where.Select(g => g.Dilated(1 / scale))];
        if (PrefersBaseFrame(k))
        {
            Substitution toBase = form.Analysis.BaseFrame.From(form.Frame);
            moved = [.. moved.Select(slack => slack.Select(part => toBase.Apply(part).Dilated(scale)))];
        }

        Conditions<AffinePolynomial> conditions = new(form.Model, moved);
        foreach (Obligation<AffinePolynomial> obligation in conditions.Contains(k, inequalities))
        {
            programme.Require(obligation, form.Options(obligation.Kind, relaxation));
        }
    }

    /// <summary>The scale of each set that fits, by Newton's method on log(scale) from the guesses.</summary>
    public double[] Measure(TrialRegion region, Relaxation relaxation, IReadOnlyList<double> guesses, SdpRunner runner) =>
        [.. _sets.Select((set, k) => set.Point is double[] point
            ? Reach(region, point)
            : Fit(region, relaxation, k, k < guesses.Count ? guesses[k] : Guess(region, set.Where), runner))];

    private static Set Express(ContainedSet set, PolynomialForm form)
    {
        if (set is not ContainedSet.Where where)
        {
            return new([], form.Frame.FromUser(((ContainedSet.Point)set).State), null);
        }

        Frame baseFrame = form.Analysis.BaseFrame;
        RealPolynomial[] own = In(form.Frame);
        bool framesDiffer = (form.Frame.W * baseFrame.Inverse).ToDouble().ConditionNumber() > Thinnest;
        RealPolynomial[]? inBase = framesDiffer ? In(baseFrame) : null;
        return new(own, null, inBase is not null && !(Thinness(inBase) > Thinness(own)) ? inBase : null);

        RealPolynomial[] In(Frame frame) => [.. where.Inequalities.Select(g => RealPolynomial.From(frame.FromUser(g)))];

        // The longest radius over the shortest. It is unknown for a set that does not surround the equilibrium.
        double Thinness(RealPolynomial[] inequalities) =>
            inequalities.All(g => g[Monomial.One] > 0)
            && new RegionShape(inequalities, form.OwnStates) is { IsBounded: true } shape
                ? shape.Crossings.Max(crossing => crossing.Radius) / shape.Crossings.Min(crossing => crossing.Radius)
                : double.NaN;
    }

    private static double Reach(TrialRegion region, double[] point)
    {
        double length = Math.Sqrt(point.Sum(z => z * z));
        List<(double Radius, double Steepness)> crossings =
            length == 0 ? [] : Rays.Crossings(region.Slacks, [.. point.Select(z => z / length)]);

        // A point beyond a gap along its ray counts from the part of the region that holds it.
        int passed = crossings.Count(crossing => crossing.Radius < length);
        int edge = passed % 2 == 0 ? Math.Min(passed, crossings.Count - 1) : passed - 1;
        return crossings.Count == 0 ? LargestScale : Math.Min(LargestScale, crossings[edge].Radius / length);
    }

    // Along the region's rays, if the set surrounds the equilibrium.
    private static double Guess(TrialRegion region, RealPolynomial[] where)
    {
        IEnumerable<double> scales = region.StartShape.Crossings
            .SelectMany(crossing => Rays.Crossings(where, crossing.Point).Select(edge => 1 / edge.Radius));
        return where.Any(g => g[Monomial.One] <= 0) ? 1 : scales.DefaultIfEmpty(1).Min();
    }

    private double Fit(TrialRegion region, Relaxation relaxation, int k, double scale, SdpRunner runner)
    {
        double fitting = 0;
        double failing = double.PositiveInfinity;
        for (int round = 0; round < 60 && scale is > 1e-12 and < LargestScale && failing > fitting * 1.0001; round++)
        {
            SosProgramme programme = new(form.Layout, runner);
            AffinePolynomial delta = programme.NewNumber();
            programme.LimitUnknowns(delta, LongestStep);
            Require(programme, k, [.. region.Slacks.Select(slack => (AffinePolynomial)slack)], scale, delta, relaxation);
            SosSolution? solution = programme.Minimise(AffinePolynomial.Constant(0) - delta, 1e-5);
            double step = solution?.Unknowns[0] ?? (-2 * LongestStep);
            if (Math.Abs(step) < 4e-3)
            {
                return scale * Math.Exp(step - (region.Degree * step * step));
            }

            (fitting, failing) = step > 0 ? (scale, failing) : (fitting, scale);
            scale *= Math.Exp(step);
            scale = scale > fitting && scale < failing ? scale : Math.Sqrt(fitting * failing);
        }

        return scale >= LargestScale ? LargestScale : Math.Max(fitting, 1e-12);
    }

    // A set's inequalities in the polynomial form's frame, or its one point, and its inequalities in the base frame if
    // they are to be used.
    private sealed record Set(RealPolynomial[] Where, double[]? Point, RealPolynomial[]? InBase);
}
