using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Obligations;
using RoaCertify.Numerics;
using RoaCertify.Search.Models;
using RoaCertify.Search.Regions;
using RoaCertify.Sos;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Search.Steps;

/// <summary>
/// Finds an invariant set in the target, or in the least copy of it that has one. For a fixed rate α the problem is
/// convex: maximise the level ℓ with Q' + α (Q − 1) &lt; 0 near the equilibrium, and Q &gt; ℓ beyond the target. Every
/// set {Q ≤ c} with 1 ≤ c ≤ ℓ is then invariant and in the target.
/// </summary>
internal sealed class InnerSet(PolynomialForm baseForm, SdpRunner runner)
{
    // With no disturbance the level has no bound, and this much is ample.
    private const double AmpleLevel = 4;
    private const double LeastLevel = 1.002;

    // The inner set takes this share of the way from the level 1 to ℓ. The rest is the margin to the target.
    private const double Filling = 0.97;

    // A sample makes this share of a period's fall. With none, the inner set would have no margin at a sample.
    private const double ShareOfASample = 0.05;

    // Copies of the target are tried up to the first of these scales, and told apart down to the second ratio.
    private const double LargestCopy = 200;
    private const double FinestCopy = 1.1;

    private const int MostRelaxations = 4;

    // Rates are tried from the fastest down, over at most this many halvings, and to this share of the slowest mode's.
    private const int MostOctaves = 16;
    private const double ShareOfSlowest = 0.125;

    // The neighbourhood is an ellipsoid about the target. Where that is unbounded, these multiples of its other sizes
    // are tried.
    private static readonly double[] FreeSizes = [1, 4, 16];

    private SystemAnalysis Analysis => baseForm.Analysis;

    /// <summary>Gives the analysis its inner set, if one is found.</summary>
    public bool TryFind(IReadOnlyList<Relaxation> relaxations)
    {
        Attempt? found = Find(1, relaxations.Take(MostRelaxations)) ?? InLeastCopy(relaxations.Take(1));
        if (found is null)
        {
            return false;
        }

        Polynomial inner = Filled(found);
        (Analysis.Settling, Analysis.TargetScale) = (new(inner, TargetAt(found.Scale), null), found.Scale);
        Analysis.InnerFrame = FrameOf(inner, found);
        return true;
    }

    // The least copy is bracketed between a scale that fails and one that serves.
    private Attempt? InLeastCopy(IEnumerable<Relaxation> relaxations)
    {
        (double fails, double serves) = (1, double.PositiveInfinity);
        Attempt? least = null;
        while (serves > FinestCopy * fails && fails < LargestCopy)
        {
            double wanted = least is null ? Math.Max(2 * fails, fails * fails) : Math.Sqrt(fails * serves);
            Attempt? found = Find(Conversions.FloorToDigits(wanted, 3), relaxations);
            (fails, serves, least) = found is null ? (wanted, serves, least) : (fails, wanted, found);
        }

        return least;
    }

    private Attempt? Find(Rational scale, IEnumerable<Relaxation> relaxations)
    {
        IReadOnlyList<Polynomial> target = TargetAt(scale);
        return relaxations.SelectMany(relaxation => Attempts(target, relaxation))
            .Select(found => found with { Scale = scale })
            .FirstOrDefault(found => found.Level >= LeastLevel);
    }

    private IReadOnlyList<Polynomial> TargetAt(Rational scale) =>
        SetScaling.Scale(Analysis.Problem.Target!.Value, Analysis.Anchor, scale).AsInequalities();

    private IEnumerable<Attempt> Attempts(IReadOnlyList<Polynomial> target, Relaxation relaxation)
    {
        RealPolynomial[] sides = [.. target.Select(side => RealPolynomial.From(baseForm.Frame.FromUser(side)))];
        double[] reach = [.. Enumerable.Range(0, baseForm.States).Select(j => Math.Max(Intercept(j, 1), Intercept(j, -1)))];
        double typical = reach.Where(double.IsFinite).DefaultIfEmpty(1).Max();
        foreach (double size in FreeSizes)
        {
            double[] axes = [.. reach.Select(each =>
                1.2 * Math.Sqrt(baseForm.States) * (double.IsFinite(each) ? each : size * typical))];
            RealPolynomial height =
                RealPolynomial.FromTerms(axes.Select((axis, j) => (Monomial.Of(j, 2), 1 / (axis * axis))));
            if (new TrialRegion(baseForm, [RealPolynomial.One - height]).Settled(relaxation) is TrialRegion around)
            {
                AffinePolynomial[] framed =
                    [.. target.Select(side => (AffinePolynomial)RealPolynomial.From(around.Form.Frame.FromUser(side)))];
                yield return BestRate(around, framed, relaxation);
            }

            if (reach.All(double.IsFinite))
            {
                break;
            }
        }

        double Intercept(int state, int sign) => sides
            .Where(side => side.Terms.Keys.Any(monomial => monomial.Degree > 0 && monomial[state] == monomial.Degree))
            .SelectMany(side => Rays.Crossings([side], Direction(state, sign)))
            .Select(crossing => crossing.Radius)
            .DefaultIfEmpty(double.PositiveInfinity)
            .Min();

        double[] Direction(int state, int sign) =>
            [.. Enumerable.Range(0, baseForm.States).Select(j => j == state ? sign : 0.0)];
    }

    private Attempt BestRate(TrialRegion around, AffinePolynomial[] target, Relaxation relaxation)
    {
        double fastest = around.Form.Model.Discrete ? 16 : 4 * around.Form.Rate;
        double slowest = Analysis.SlowestDecay(least: Math.ScaleB(fastest, -MostOctaves));
        double octaves = Math.Ceiling(Math.Log2(fastest / (ShareOfSlowest * slowest)));

        // Any Q below 1 meets a rate that is high enough, so only a level above 1 says anything.
        return RateSearch.Best(
            fastest,
            (int)Math.Clamp(octaves, 4, MostOctaves),
            rate => Solve(around, target, relaxation, rate),
            found => found.Level,
            enough: 0.9 * AmpleLevel,
            idle: 1);
    }

    private Attempt Solve(TrialRegion around, AffinePolynomial[] target, Relaxation relaxation, double rate)
    {
        PolynomialForm form = around.Form;
        RegionProgramme search = new(around, relaxation, runner);
        AffinePolynomial height = search.Programme.Vary(
            RealPolynomial.Zero,
            form.Shapes(0, relaxation.RegionDegree, relaxation).Select(monomial => RealPolynomial.Term(monomial)));
        AffinePolynomial level = search.Programme.NewNumber();
        search.Programme.Bound(level, -1, AmpleLevel);
        Conditions<AffinePolynomial> conditions = new(form.Model, search.Slacks);
        Hypothesis<AffinePolynomial>[] inTarget =
            [.. target.Select((side, j) => new Hypothesis<AffinePolynomial>($"target.{j}", side))];
        AffinePolynomial excess = height - RealPolynomial.One;
        search.Require(form.Model.Cases.Select(Falls));
        RequireAbove(search, height - level, [.. target, .. search.Slacks]);
        return search.Programme.Minimise(AffinePolynomial.Constant(0) - level, 1e-3) is SosSolution solution
            ? new(around, target, relaxation, height.At(solution.Unknowns), level.At(solution.Unknowns)[Monomial.One])
            : new(around, target, relaxation, RealPolynomial.Zero, 0);

        Obligation<AffinePolynomial> Falls(Case<AffinePolynomial> branch)
        {
            AffinePolynomial fall = conditions.Fall(excess, branch, Conversions.RoundToBits(rate, 8));
            if (branch.IsJump && form.Model.Clock is Clock clock)
            {
                double share = ShareOfASample * Math.Min(1, rate * clock.Period.Low.ToDouble());
                fall -= clock.Due(excess).Select(part => share * part) * branch.Denominator;
            }

            string id = $"settled{branch.Suffix}";
            return new(id, ObligationKind.Decreasing, fall, conditions.In(branch, inTarget), Strict: true)
            {
                IsUniform = true,
            };
        }
    }

    private static Frame FrameOf(Polynomial inner, Attempt found)
    {
        PolynomialForm form = found.Around.Form;
        TrialRegion set = new(form, [RealPolynomial.From(form.Frame.FromUser(inner))]);
        return set.Settled(found.Relaxation)?.Form.Frame ?? form.Frame;
    }

    // Wherever one of the sides is ≤ 0.
    private static void RequireAbove(RegionProgramme search, AffinePolynomial excess, AffinePolynomial[] sides) =>
        search.Require(sides.Select((side, j) => new Obligation<AffinePolynomial>(
            $"inside.{j}",
            ObligationKind.Inside,
            excess,
            [new("beyond", AffinePolynomial.Constant(0) - side)],
            Strict: false)));

    // The largest set is the quickest to enter, and the sturdiest against the larger errors of a whole region's model.
    private Polynomial Filled(Attempt found)
    {
        RegionProgramme search = new(found.Around, found.Relaxation, runner);
        AffinePolynomial level = search.Programme.NewNumber();
        search.Programme.Bound(level, 0, 1e4);
        RequireAbove(search, found.Height - level, [.. found.Target, .. search.Slacks]);
        double optimum = search.Programme.Minimise(AffinePolynomial.Constant(0) - level, 1e-3)?.Unknowns[0] ?? 0;
        double highest = Math.Max(found.Level, optimum);
        RealPolynomial height = 1 / (1 + (Filling * (highest - 1))) * found.Height;
        int exponent = Math.ILogB(height.Norm) - 24;
        Polynomial rounded = Polynomial.FromTerms(
            height.Terms.Select(term => (term.Key, Conversions.RoundToMultiple(term.Value, exponent))));
        return found.Around.Form.Frame.ToUser(Polynomial.One - rounded);
    }

    private sealed record Attempt(
        TrialRegion Around, AffinePolynomial[] Target, Relaxation Relaxation, RealPolynomial Height, double Level)
    {
        /// <summary>The factor by which the target is larger than the required one.</summary>
        public Rational Scale { get; init; } = 1;
    }
}
