using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Sos;

namespace RoaCertify.Search;

/// <summary>Finds a first certified region.</summary>
internal sealed class Start(Workspace home, SdpRunner runner)
{
    // A first region only has to be about the right size.
    private const double Tolerance = 0.3;

    // A slightly lower level is tried before a costlier rung, and a much lower one after all rungs.
    private static readonly double[][] WarmLevels = [[1, 0.95], [0.8], [0.5]];

    private Plant Plant => home.Plant;

    /// <summary>
    /// The best region from the first rung that has any. The shapes are quadratic functions of the linearisation, and a function
    /// that a programme finds on a ball, which also serves where the linearisation is marginal, kinked or too uncertain.
    /// </summary>
    /// <param name="rungs">The rungs to try, cheapest first.</param>
    public Candidate? Cold(IReadOnlyList<Rung> rungs) => rungs.Select(BestAt).FirstOrDefault(found => found is not null);

    /// <summary>The region of an earlier claim, at its own level or as little below as any of the rungs allows.</summary>
    public Candidate? Warm(Claim claim, IReadOnlyList<Rung> rungs)
    {
        Sketch stored = Sketch.Of(home, claim.Region.Pieces, claim.Region.Level);
        if (rungs.Count == 0 || !(stored.Slacks[0][Monomial.One] > 0) || stored.Settled(rungs[0]) is not Sketch settled)
        {
            return null;
        }

        Sketch sketch = settled.With(settled.Slacks[0].Where(Plant.Symmetry.Preserves));
        return (from levels in WarmLevels from rung in rungs from level in levels select RegionTest.Certify(sketch.AtLevel(level), rung, runner))
            .FirstOrDefault(found => found is not null);
    }

    /// <summary>The largest certified level of a shape, up to what the requirements need.</summary>
    public Candidate? Largest(Sketch shape, Rung rung)
    {
        double ceiling = double.PositiveInfinity;
        if (Plant.Problem.Search.Goal == Goal.Require && shape.Settled(rung) is Sketch settled)
        {
            double[] scales = settled.Space.Requirements.Measure(settled, rung, [], runner);
            ceiling = scales.Select(scale => Math.Pow(1.2 / scale, scale < 1.2 ? shape.Degree : 2)).DefaultIfEmpty(1).Max();
        }

        // The window nearest the equilibrium is the surest; the others serve a shape whose small level sets are not invariant.
        return LevelScreen.Windows(Plant, shape.Space.Frame, [shape.Height]).Take(3)
            .Select(window => LevelSearch.Of(shape, rung, runner)
                .Climb(shape.Space, window.High, Math.Max(window.Low, Math.Min(window.High, ceiling) * 1e-8), Math.Max(window.Low, Math.Min(window.High, ceiling)), Tolerance)
                .LastOrDefault().Candidate)
            .FirstOrDefault(found => found is not null);
    }

    private Candidate? BestAt(Rung rung)
    {
        Candidate? best = null;
        foreach (Candidate found in Shapes().OfType<Candidate>().Select(candidate => candidate.Measured(null, runner)))
        {
            best = best is null || (best.Scale < 1 ? found.Scale > best.Scale : found.Scale >= 1 && found.Sketch.Volume > best.Sketch.Volume) ? found : best;
            if (best.Scale >= 1 && Plant.Problem.Search.Goal == Goal.Require)
            {
                break;
            }
        }

        return best;

        IEnumerable<Candidate?> Shapes()
        {
            foreach (bool bySpeed in Plant.Centre is null && rung.RegionDegree == 2 ? (bool[])[true, false] : [])
            {
                yield return Linearised(bySpeed) is RealPolynomial height ? Largest(new(home, [RealPolynomial.One - height]), rung) : null;
            }

            // A polynomial system is near its linearisation in a small region, so there a ball is only the last resort.
            yield return best is null || Plant.Approximator.HasTerms || home.Model.Cases.Count > 1 ? OnBalls(rung) : null;
        }
    }

    // zᵀPz with AᵀP + PA = −Q, or AᵀPA − P = −Q, solved as a linear system in the entries of P. A is first slowed
    // by a share of its least decay rate, so that zᵀPz falls at that rate however the states are scaled.
    // Q = I suits high gains. Q = √(AᵀA), or the same of A − I, asks more of the fast modes, and keeps a stiff system's region round.
    private RealPolynomial? Linearised(bool bySpeed)
    {
        int n = Plant.States;
        Matrix<double> one = Matrix<double>.Build.DenseIdentity(n);
        double slowest = Plant.Jacobian.Evd().EigenValues.Max(value => Plant.System.Discrete ? value.Magnitude : value.Real);
        const double Share = 0.25;
        Matrix<double> a = Plant.System.Discrete ? Plant.Jacobian.Transpose() / (1 - (Share * (1 - slowest))) : Plant.Jacobian.Transpose() - (Share * slowest * one);
        Matrix<double> map = Plant.System.Discrete ? one.KroneckerProduct(one) - a.KroneckerProduct(a) : -(a.KroneckerProduct(one) + one.KroneckerProduct(a));
        Svd<double> speeds = (Plant.System.Discrete ? Plant.Jacobian - one : Plant.Jacobian).Svd();
        Matrix<double> q = bySpeed ? speeds.VT.TransposeThisAndMultiply(speeds.W * speeds.VT) : one;
        Matrix<double> p = Matrix<double>.Build.Dense(n, n, [.. map.Solve(Vector<double>.Build.Dense(q.ToColumnMajorArray()))]);
        if (!p.Enumerate().All(double.IsFinite) || p.Evd().EigenValues.Any(value => value.Real <= 0))
        {
            return null;
        }

        return RealPolynomial.FromTerms(p.EnumerateIndexed().Select(cell => (Monomial.Of(cell.Item1) * Monomial.Of(cell.Item2), n * cell.Item3 / p.Trace())))
            .Where(Plant.Symmetry.Preserves);
    }

    // A V that decreases on a ball and is a sum of squares, so that its small level sets are invariant. Above degree 2,
    // a stable linearisation has no common quadratic V, so V is homogeneous.
    private Candidate? OnBalls(Rung rung)
    {
        Rung common = rung with { LyapunovDegree = rung.RegionDegree, ParameterDependent = false };
        foreach (double radius in new[] { 1.5, 0.3, 0.05, 0.002 })
        {
            if (new Sketch(home, [RealPolynomial.One - (1 / (radius * radius) * RealPolynomial.SquaredNorm(home.States))]).Settled(common) is not Sketch ball)
            {
                continue;
            }

            RegionProgramme search = new(ball, common, runner);
            AffinePolynomial lyapunov = search.NewLyapunov(RealPolynomial.Zero);
            lyapunov = Plant.Centre is null ? lyapunov.Select(part => part.Where(monomial => monomial.Degree == rung.RegionDegree)) : lyapunov;
            search.Programme.Bound(lyapunov.Measure(ball.Shape.Mean()), 0.5, double.PositiveInfinity);
            search.Programme.LimitUnknowns(lyapunov, 1e3);
            search.Require(search.Conditions.Decreasing(lyapunov));
            search.Programme.RequireSquares("growing", lyapunov);
            if (search.Programme.FindInterior() is SosSolution solution && Largest(ball.With(RealPolynomial.One - lyapunov.At(solution.Unknowns)), rung) is Candidate found)
            {
                return found;
            }
        }

        return null;
    }
}
