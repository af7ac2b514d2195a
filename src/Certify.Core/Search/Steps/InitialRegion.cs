using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Search.Models;
using RoaCertify.Search.Regions;
using RoaCertify.Sos;

namespace RoaCertify.Search.Steps;

/// <summary>Finds a first certified region.</summary>
internal sealed class InitialRegion(PolynomialForm baseForm, SdpRunner runner)
{
    // A first region only has to be about the right size.
    private const double Tolerance = 0.3;

    private const double RaisedWeight = 1e-3;

    // Where a line search starts if neither sampling nor a requirement suggests a level.
    private const double UnscreenedLevel = 16;

    // A slightly lower level is tried before a costlier relaxation, and a much lower one after all relaxations.
    private static readonly double[][] WarmLevels = [[1, 0.95], [0.8], [0.5]];

    private SystemAnalysis Analysis => baseForm.Analysis;

    /// <summary>
    /// The best region from the first relaxation that has any. The shapes are quadratic functions of the linearisation,
    /// and a function that a programme finds on a ball, which also serves where the linearisation is marginal, kinked
    /// or too uncertain.
    /// </summary>
    /// <param name="relaxations">The relaxations to try, cheapest first.</param>
    /// <param name="meanwhile">Is shown the best region so far, before each further shape is tried.</param>
    public Candidate? Cold(IReadOnlyList<Relaxation> relaxations, Action<Candidate> meanwhile) =>
        relaxations.Select(relaxation => BestAt(relaxation, meanwhile)).FirstOrDefault(found => found is not null);

    /// <summary>
    /// The region of an earlier claim, at its own level or as little below as any of the relaxations allows.
    /// </summary>
    public Candidate? Warm(Claim claim, IReadOnlyList<Relaxation> relaxations)
    {
        TrialRegion stored = TrialRegion.Of(baseForm, claim.Region.Pieces, claim.Region.Level);
        bool holdsEquilibrium = stored.Slacks[0][Monomial.One] > 0;
        if (relaxations.Count == 0 || !holdsEquilibrium || stored.Settled(relaxations[0]) is not TrialRegion settled)
        {
            return null;
        }

        TrialRegion region = settled.With(settled.Slacks[0].Where(Analysis.Symmetry.Preserves));
        IEnumerable<Candidate?> attempts =
            from levels in WarmLevels
            from relaxation in relaxations
            from level in levels
            select RegionTest.Certify(region.AtLevel(level), relaxation, runner);
        return attempts.FirstOrDefault(found => found is not null);
    }

    /// <summary>The largest certified level of a shape, up to what the requirements need.</summary>
    public Candidate? Largest(TrialRegion shape, Relaxation relaxation)
    {
        double ceiling = double.PositiveInfinity;
        if (Analysis.Problem.Search.Goal == Goal.Require && shape.Settled(relaxation) is TrialRegion settled)
        {
            double[] scales = settled.Form.Requirements.Measure(settled, relaxation, [], runner);
            ceiling = scales.Select(scale => Math.Pow(1.2 / scale, scale < 1.2 ? shape.Degree : 2)).DefaultIfEmpty(1).Max();
        }

        // The window nearest the equilibrium is the surest; the others serve a shape whose small level sets are not
        // invariant.
        // An inner set is invariant itself, and a sample can undo an outward flow, so neither kind of loop is screened.
        IEnumerable<(double Low, double High)> windows =
            !Analysis.Converges ? [(1, double.IsFinite(ceiling) ? Math.Max(1, ceiling) : UnscreenedLevel)]
            : Analysis.System.Jump is not null ? [(0, double.IsFinite(ceiling) ? ceiling : UnscreenedLevel)]
            : LevelScreen.Windows(Analysis, shape.Form.Frame, [shape.Height]);
        return windows.Take(3).Select(Within).FirstOrDefault(found => found is not null);

        Candidate? Within((double Low, double High) window)
        {
            double top = Math.Min(window.High, ceiling);
            double floor = Math.Max(window.Low, top * 1e-8);
            LevelSearch search = LevelSearch.Of(shape, relaxation, runner);
            return search.Climb(shape.Form, window.High, floor, Math.Max(window.Low, top), Tolerance)
                .LastOrDefault().Candidate;
        }
    }

    private Candidate? BestAt(Relaxation relaxation, Action<Candidate> meanwhile)
    {
        Candidate? best = null;
        foreach (Candidate found in Shapes().OfType<Candidate>().Select(candidate => candidate.Measured(null, runner)))
        {
            best = best is null || IsBetter(found, best) ? found : best;

            // Surrogates are fitted anew for each level that is tried, so with them the first shape that works will do.
            bool isMet = best.Scale >= 1 && Analysis.Problem.Search.Goal == Goal.Require;
            if (isMet || Analysis.Approximator is SurrogateApproximator)
            {
                break;
            }

            meanwhile(best);
        }

        return best;

        static bool IsBetter(Candidate found, Candidate best) =>
            best.Scale < 1 ? found.Scale > best.Scale : found.Scale >= 1 && found.Region.Volume > best.Region.Volume;

        IEnumerable<Candidate?> Shapes()
        {
            if (baseForm.Settling is { } settling)
            {
                TrialRegion inner = new TrialRegion(baseForm, [RealPolynomial.From(settling.Inner)])
                    .Raised(relaxation, RaisedWeight);
                yield return inner.Degree > relaxation.RegionDegree ? null : Largest(inner, relaxation);
                yield break;
            }

            bool isLinearised = Analysis.Centre is null && Analysis.System.Jump is null && relaxation.RegionDegree == 2;
            foreach (bool bySpeed in isLinearised ? (bool[])[true, false] : [])
            {
                RealPolynomial? height = Linearised(bySpeed);
                yield return height is null ? null : Largest(new(baseForm, [RealPolynomial.One - height]), relaxation);
            }

            // A polynomial system is near its linearisation in a small region, so there a ball is only the last resort.
            bool isPolynomial = !Analysis.Approximator.HasTerms && baseForm.Model.Cases.Count == 1;
            yield return best is null || !isPolynomial ? OnBalls(relaxation) : null;
        }
    }

    // zᵀPz with AᵀP + PA = −Q, or AᵀPA − P = −Q, solved as a linear system in the entries of P. A is first slowed
    // by a share of its least decay rate, so that zᵀPz falls at that rate however the states are scaled.
    // Q = I suits high gains. Q = √(AᵀA), or the same of A − I, asks more of the fast modes, and keeps a stiff system's
    // region round.
    private RealPolynomial? Linearised(bool bySpeed)
    {
        int n = Analysis.States;
        Matrix<double> one = Matrix<double>.Build.DenseIdentity(n);
        bool discrete = Analysis.System.Discrete;
        Matrix<double> jacobian = Analysis.Jacobian;
        double slowest = jacobian.Evd().EigenValues.Max(value => discrete ? value.Magnitude : value.Real);
        const double Share = 0.25;
        Matrix<double> a = discrete
            ? jacobian.Transpose() / (1 - (Share * (1 - slowest)))
            : jacobian.Transpose() - (Share * slowest * one);
        Matrix<double> map = discrete
            ? one.KroneckerProduct(one) - a.KroneckerProduct(a)
            : -(a.KroneckerProduct(one) + one.KroneckerProduct(a));
        Svd<double> speeds = (discrete ? jacobian - one : jacobian).Svd();
        Matrix<double> q = bySpeed ? speeds.VT.TransposeThisAndMultiply(speeds.W * speeds.VT) : one;
        Vector<double> entries = map.Solve(Vector<double>.Build.Dense(q.ToColumnMajorArray()));
        Matrix<double> p = Matrix<double>.Build.Dense(n, n, [.. entries]);
        if (!p.Enumerate().All(double.IsFinite) || p.Evd().EigenValues.Any(value => value.Real <= 0))
        {
            return null;
        }

        IEnumerable<(Monomial, double)> terms = p.EnumerateIndexed()
            .Select(cell => (Monomial.Of(cell.Item1) * Monomial.Of(cell.Item2), n * cell.Item3 / p.Trace()));
        return RealPolynomial.FromTerms(terms).Where(Analysis.Symmetry.Preserves);
    }

    // A V that decreases on a ball and is a sum of squares, so that its small level sets are invariant. Above degree 2,
    // a stable linearisation has no common quadratic V, so V is homogeneous.
    private Candidate? OnBalls(Relaxation relaxation)
    {
        Relaxation common = relaxation with { LyapunovDegree = relaxation.RegionDegree, ParameterDependent = false };
        foreach (double radius in new[] { 1.5, 0.3, 0.05, 0.002 })
        {
            RealPolynomial slack =
                RealPolynomial.One - (1 / (radius * radius) * RealPolynomial.SquaredNorm(baseForm.States));
            if (new TrialRegion(baseForm, [slack]).Settled(common) is not TrialRegion ball)
            {
                continue;
            }

            RegionProgramme search = new(ball, common, runner);
            AffinePolynomial lyapunov = search.NewLyapunov(RealPolynomial.Zero);
            if (Analysis.Centre is null)
            {
                lyapunov = lyapunov.Select(part =>
                    part.Where(monomial => monomial.DegreeIn(baseForm.States) == relaxation.RegionDegree));
            }

            search.Programme.Bound(lyapunov.Measure(ball.Shape.Mean()), 0.5, double.PositiveInfinity);
            search.Programme.LimitUnknowns(lyapunov, 1e3);
            search.Require(search.Conditions.Decreasing(lyapunov));
            search.Programme.RequireSquares("growing", lyapunov);
            if (search.Programme.FindInterior() is SosSolution solution
                && Largest(ball.With(RealPolynomial.One - lyapunov.At(solution.Unknowns)), relaxation) is Candidate found)
            {
                return found;
            }
        }

        return null;
    }
}
