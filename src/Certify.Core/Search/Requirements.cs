using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Obligations;
using RoaCertify.Sos;

namespace RoaCertify.Search;

/// <summary>The required sets in one frame, and how far they can be scaled about the equilibrium inside a region.</summary>
internal sealed class Requirements(Workspace space)
{
    // No scale is measured above this.
    private const double LargestScale = 1e9;

    // The most that log(scale) moves in one linearised programme.
    private const double LongestStep = 0.5;

    // A set thinner than this in the region's frame needs multipliers too large for the solver.
    private const double Thinnest = 20;

    private readonly Set[] _sets = [.. space.Plant.Problem.Contains.Select(set => Express(set.Value, space))];

    /// <summary>Whether set k is better stated in the base frame, because the region is very long beside it.</summary>
    public bool PrefersBaseFrame(int k) => _sets[k].InBase is not null;

    /// <summary>
    /// Requires set k, scaled by scale · e^δ, to lie in the region: slack(e^δ z) ≥ 0 on the set at the given scale,
    /// where slack(e^δ z) ≈ slack(z) + δ · z·∇slack(z).
    /// </summary>
    public void Require(SosProgramme programme, int k, IReadOnlyList<AffinePolynomial> slacks, double scale, AffinePolynomial delta, Rung rung)
    {
        AffinePolynomial[] moved = [.. slacks.Select(slack => slack + (delta * slack.Value.Weighted(monomial => monomial.Degree)))];
        if (_sets[k].Point is double[] point)
        {
            double[] scaled = [.. point.Select(z => scale * z)];
            Array.ForEach(moved, slack => programme.Bound(slack.Measure(part => part.Evaluate(scaled)), 0, double.PositiveInfinity));
            return;
        }

        AffinePolynomial[] inequalities = [.. _sets[k].InBase ?? _sets[k].Where.Select(g => g.Dilated(1 / scale))];
        if (PrefersBaseFrame(k))
        {
            Substitution toBase = space.Plant.BaseFrame.From(space.Frame);
            moved = [.. moved.Select(slack => slack.Select(part => toBase.Apply(part).Dilated(scale)))];
        }

        foreach (Obligation<AffinePolynomial> obligation in new Conditions<AffinePolynomial>(space.Model, moved).Contains(k, inequalities))
        {
            programme.Require(obligation, space.Options(obligation.Kind, rung));
        }
    }

    /// <summary>The scale of each set that fits, by Newton's method on log(scale) from the guesses.</summary>
    public double[] Measure(Sketch sketch, Rung rung, IReadOnlyList<double> guesses, SdpRunner runner) =>
        [.. _sets.Select((set, k) => set.Point is double[] point ? Reach(sketch, point) : Fit(sketch, rung, k, k < guesses.Count ? guesses[k] : Guess(sketch, set.Where), runner))];

    private static Set Express(ContainedSet set, Workspace space)
    {
        if (set is not ContainedSet.Where where)
        {
            return new([], space.Frame.FromUser(((ContainedSet.Point)set).State), null);
        }

        Frame baseFrame = space.Plant.BaseFrame;
        RealPolynomial[] own = In(space.Frame);
        bool framesDiffer = (space.Frame.W * baseFrame.Inverse).ToDouble().ConditionNumber() > Thinnest;
        return new(own, null, framesDiffer && In(baseFrame) is RealPolynomial[] inBase && !(Thinness(inBase) > Thinness(own)) ? inBase : null);

        RealPolynomial[] In(Frame frame) => [.. where.Inequalities.Select(g => RealPolynomial.From(frame.FromUser(g)))];

        // The longest radius over the shortest. It is unknown for a set that does not surround the equilibrium.
        double Thinness(RealPolynomial[] inequalities) =>
            inequalities.All(g => g[Monomial.One] > 0) && new RegionShape(inequalities, space.States) is { IsBounded: true } shape
                ? shape.Crossings.Max(crossing => crossing.Radius) / shape.Crossings.Min(crossing => crossing.Radius)
                : double.NaN;
    }

    private static double Reach(Sketch sketch, double[] point)
    {
        double length = Math.Sqrt(point.Sum(z => z * z));
        List<(double Radius, double Steepness)> crossings = length == 0 ? [] : Rays.Crossings(sketch.Slacks, [.. point.Select(z => z / length)]);

        // A point beyond a gap along its ray counts from the part of the region that holds it.
        int passed = crossings.Count(crossing => crossing.Radius < length);
        return crossings.Count == 0 ? LargestScale : Math.Min(LargestScale, crossings[passed % 2 == 0 ? Math.Min(passed, crossings.Count - 1) : passed - 1].Radius / length);
    }

    // Along the region's rays, if the set surrounds the equilibrium.
    private static double Guess(Sketch sketch, RealPolynomial[] where) => where.Any(g => g[Monomial.One] <= 0) ? 1 : sketch.Shape.Crossings
        .SelectMany(crossing => Rays.Crossings(where, crossing.Point).Select(edge => 1 / edge.Radius)).DefaultIfEmpty(1).Min();

    private double Fit(Sketch sketch, Rung rung, int k, double scale, SdpRunner runner)
    {
        double fitting = 0;
        double failing = double.PositiveInfinity;
        for (int round = 0; round < 60 && scale is > 1e-12 and < LargestScale && failing > fitting * 1.0001; round++)
        {
            SosProgramme programme = new(space.Layout, runner);
            AffinePolynomial delta = programme.NewNumber();
            programme.LimitUnknowns(delta, LongestStep);
            Require(programme, k, [.. sketch.Slacks.Select(slack => (AffinePolynomial)slack)], scale, delta, rung);
            double step = programme.Minimise(AffinePolynomial.Constant(0) - delta, 1e-5) is SosSolution solution ? solution.Unknowns[0] : -2 * LongestStep;
            if (Math.Abs(step) < 4e-3)
            {
                return scale * Math.Exp(step - (sketch.Degree * step * step));
            }

            (fitting, failing) = step > 0 ? (scale, failing) : (fitting, scale);
            scale *= Math.Exp(step);
            scale = scale > fitting && scale < failing ? scale : Math.Sqrt(fitting * failing);
        }

        return scale >= LargestScale ? LargestScale : Math.Max(fitting, 1e-12);
    }

    // A set's inequalities in the workspace's frame, or its one point, and its inequalities in the base frame if they are to be used.
    private sealed record Set(RealPolynomial[] Where, double[]? Point, RealPolynomial[]? InBase);
}
