using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Obligations;
using RoaCertify.Sos;

namespace RoaCertify.Search;

/// <summary>What a step tries to enlarge.</summary>
internal enum Aim
{
    /// <summary>The scale of the required sets that fits.</summary>
    Scale,

    /// <summary>The volume, with the required sets kept inside.</summary>
    Volume,
}

/// <summary>What a step holds still.</summary>
internal enum StepKind
{
    /// <summary>Nothing. The approximations of functions are fitted again afterwards.</summary>
    Free,

    /// <summary>The approximations: the region must keep each argument in its present range.</summary>
    FixedRanges,

    /// <summary>The multipliers, which makes the conditions exact.</summary>
    FrozenMultipliers,
}

/// <summary>A new slack and V, and the predicted growth in the logarithm of length.</summary>
internal sealed record Proposal(RealPolynomial Slack, RealPolynomial Lyapunov, double Gain);

/// <summary>One programme in which R, V and all multipliers move together, with their products linearised.</summary>
internal static class JointStep
{
    // The share of the bound on the dropped products that a step must leave room for. The whole bound guarantees a feasible step,
    // but is rarely attained, and makes steps needlessly short.
    private const double ChargedShare = 0.1;

    // Lets R change where it is least.
    private const double EnvelopeFloor = 0.1;

    /// <summary>
    /// Maximises the aim over (R', V', p', m') subject to the linearised conditions, and to ρ(R + c) ± (R' − R) being sums of squares.
    /// The solver stops early, so the new point keeps a margin.
    /// </summary>
    /// <param name="current">The point of linearisation.</param>
    /// <param name="aim">What to enlarge.</param>
    /// <param name="radius">ρ.</param>
    /// <param name="gap">The duality gap at which to stop, in units of the gain.</param>
    /// <param name="kind">What is held.</param>
    /// <param name="runner">Solves the programmes.</param>
    public static Proposal? Propose(Candidate current, Aim aim, double radius, double gap, StepKind kind, SdpRunner runner)
    {
        Sketch sketch = current.Sketch;
        RegionProgramme step = new(sketch, current.Rung, runner);
        SosProgramme programme = step.Programme;
        RealPolynomial envelope = radius * Envelope(sketch, runner);
        RealPolynomial? reach = kind == StepKind.FrozenMultipliers ? null : ChargedShare * envelope;
        (AffinePolynomial slack, AffinePolynomial lyapunov) = VaryRegion(step, current, reach, kind == StepKind.FixedRanges);
        AffinePolynomial change = slack - sketch.Slacks[0];
        programme.RequireSquares("trust.above", envelope - change);
        programme.RequireSquares("trust.below", envelope + change);

        AffinePolynomial gain = aim == Aim.Scale ? programme.NewNumber() : change.Measure(sketch.Shape.Growth());
        for (int k = 0; k < current.Scales.Count; k++)
        {
            // Some room above 1 lets a step be backed off without losing a requirement.
            double scale = aim == Aim.Scale ? current.Scale : Math.Min(current.Scales[k], 1 + (radius / 20));
            if (current.Scales[k] < scale * (1 + (3 * radius)))
            {
                current.Space.Requirements.Require(programme, k, [slack], scale, aim == Aim.Scale ? gain : RealPolynomial.Zero, current.Rung);
            }
        }

        programme.Bound(gain, -1, 1);
        return programme.Minimise(AffinePolynomial.Constant(0) - gain, gap) is SosSolution solution
            ? new(slack.At(solution.Unknowns), lyapunov.At(solution.Unknowns), gain.At(solution.Unknowns)[Monomial.One])
            : null;
    }

    /// <summary>Makes R and V unknown and requires the conditions, linearised with the given reach. With none, the multipliers are frozen.</summary>
    public static (AffinePolynomial Slack, AffinePolynomial Lyapunov) VaryRegion(RegionProgramme step, Candidate current, RealPolynomial? reach, bool fixedRanges = false)
    {
        Workspace space = current.Space;
        Rung rung = current.Rung;
        AffinePolynomial slack = step.Programme.Vary(
            current.Sketch.Slacks[0],
            rung.LevelSet ? space.LyapunovSpace(rung).Directions : space.Symmetric(1, rung.RegionDegree).Select(monomial => RealPolynomial.Term(monomial)));
        AffinePolynomial lyapunov = rung.LevelSet ? AffinePolynomial.Constant(1) - slack : step.NewLyapunov(current.Lyapunov);
        Conditions<AffinePolynomial> conditions = new(space.Model, [slack]);
        bool rational = space.Plant.Problem.Search.RationalLyapunov;

        // Unless they are fixed, the ranges of approximations follow the region, and only limits and denominators hold it back.
        step.Require(
            [
                .. !rung.LevelSet || rational ? conditions.Invariant(Free) : [],
                .. conditions.Decreasing(lyapunov),
                .. rational ? conditions.RationalLyapunov(lyapunov, Free) : [],
                .. conditions.SideConditions().Where(side => fixedRanges || side.Kind == ObligationKind.Within || side.Strict),
            ],
            id => current.Certificates.TryGetValue(id, out Decomposition? certificate) ? new(certificate, reach) : null);
        // A baseline must hold its scaled copies. z·∇R ≥ R − 1 makes (R − 1) / |z| rise along every ray, so a ray that has left the region stays outside.
        if (space.Plant.Problem.Search.ForBaseline)
        {
            step.Programme.RequireSquares("star", slack.Select(part => part.Weighted(monomial => 1 - monomial.Degree)));
        }

        return (slack, lyapunov);

        AffinePolynomial Free(string id) => reach is null ? current.Free[id] : step.FreeAbout(id, current.Free);
    }

    /// <summary>The least t ≥ 0 for which a polynomial plus t times another is a sum of squares, or null if there is none.</summary>
    public static double? LeastShift(Workspace space, RealPolynomial polynomial, RealPolynomial direction, SdpRunner runner)
    {
        SosProgramme programme = new(space.Layout, runner);
        AffinePolynomial shift = programme.NewNumber();
        programme.Bound(shift, 0, 1e3);
        programme.RequireSquares("shifted", polynomial + (shift * direction));
        return programme.Minimise(shift, 1e-2)?.Unknowns[0];
    }

    // R + c, with c large enough for a sum of squares. Steps relative to it keep R growing in every direction.
    private static RealPolynomial Envelope(Sketch sketch, SdpRunner runner)
    {
        RealPolynomial floor = RealPolynomial.Constant(EnvelopeFloor) + sketch.Height;
        RealPolynomial growing = (RealPolynomial.One + RealPolynomial.SquaredNorm(sketch.Space.States)).Pow((sketch.Degree + 1) / 2);
        return LeastShift(sketch.Space, sketch.Height, RealPolynomial.One, runner) is double shift
            ? floor + RealPolynomial.Constant(shift)
            : floor + ((LeastShift(sketch.Space, sketch.Height, growing, runner) ?? 1) * growing);
    }
}
