using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Obligations;
using RoaCertify.Search.Models;
using RoaCertify.Search.Regions;
using RoaCertify.Sos;

namespace RoaCertify.Search.Steps;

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

    /// <summary>
    /// The errors of surrogates, at half their size. Such a step only shows what finer surrogates would bring.
    /// </summary>
    HalvedErrors,

    /// <summary>V, whose conditions are left to the test of the new region. That halves the programme.</summary>
    RegionOnly,

    /// <summary>The multipliers, which makes the conditions exact.</summary>
    FrozenMultipliers,
}

/// <summary>A new slack and V, and the predicted growth in the logarithm of length.</summary>
internal sealed record Proposal(RealPolynomial Slack, RealPolynomial Lyapunov, double Gain);

/// <summary>One programme in which R, V and all multipliers move together, with their products linearised.</summary>
internal static class JointStep
{
    // The share of the bound on the dropped products that a step must leave room for. The whole bound guarantees a
    // feasible step, but is rarely attained, and makes steps needlessly short.
    private const double ChargedShare = 0.1;

    // Across a sample the products cancel less, and the first share makes most steps fail.
    private const double ChargedShareOfATube = 0.3;

    // The coefficient of |z|^degree in an R whose terms all count.
    private const double FairTop = 0.5;

    // Lets R change where it is least.
    private const double EnvelopeFloor = 0.1;

    /// <summary>
    /// Maximises the aim over (R', V', p', m') subject to the linearised conditions, and to ρ(R + c) ± (R' − R) being
    /// sums of squares. The solver stops early, so the new point keeps a margin.
    /// </summary>
    /// <param name="current">The point of linearisation.</param>
    /// <param name="aim">What to enlarge.</param>
    /// <param name="radius">ρ.</param>
    /// <param name="gap">The duality gap at which to stop, in units of the gain.</param>
    /// <param name="kind">What is held.</param>
    /// <param name="runner">Solves the programmes.</param>
    public static Proposal? Propose(Candidate current, Aim aim, double radius, double gap, StepKind kind, SdpRunner runner)
    {
        TrialRegion region = current.Region;
        RegionProgramme step = new(region, current.Relaxation, runner);
        SosProgramme programme = step.Programme;
        RealPolynomial envelope = radius * Envelope(region, runner);
        RealPolynomial rise = envelope + (radius * MissingTop(region));
        double charged = current.Form.Model.Clock is null ? ChargedShare : ChargedShareOfATube;
        RealPolynomial? reach = kind == StepKind.FrozenMultipliers ? null : charged * rise;
        (AffinePolynomial slack, AffinePolynomial lyapunov) = VaryRegion(step, current, reach, kind);
        AffinePolynomial change = slack - region.Slacks[0];
        programme.RequireSquares("trust.above", envelope - change);
        programme.RequireSquares("trust.below", rise + change);

        AffinePolynomial gain = aim == Aim.Scale
            ? programme.NewNumber()
            : current.Form.AtStart(change).Measure(region.StartShape.Growth());
        for (int k = 0; k < current.Scales.Count; k++)
        {
            // Some room above 1 lets a step be backed off without losing a requirement.
            double scale = aim == Aim.Scale ? current.Scale : Math.Min(current.Scales[k], 1 + (radius / 20));
            if (current.Scales[k] < scale * (1 + (3 * radius)))
            {
                AffinePolynomial growth = aim == Aim.Scale ? gain : RealPolynomial.Zero;
                current.Form.Requirements.Require(programme, k, [slack], scale, growth, current.Relaxation);
            }
        }

        programme.Bound(gain, -1, 1);
        return programme.Minimise(AffinePolynomial.Constant(0) - gain, gap) is SosSolution solution
            ? new(slack.At(solution.Unknowns), lyapunov.At(solution.Unknowns), gain.At(solution.Unknowns)[Monomial.One])
            : null;
    }

    /// <summary>
    /// Makes R and V unknown and requires the conditions, linearised with the given reach. With none, the multipliers
    /// are frozen.
    /// </summary>
    public static (AffinePolynomial Slack, AffinePolynomial Lyapunov) VaryRegion(
        RegionProgramme step, Candidate current, RealPolynomial? reach, StepKind kind = StepKind.FrozenMultipliers)
    {
        PolynomialForm form = current.Form;
        Relaxation relaxation = current.Relaxation;
        IEnumerable<RealPolynomial> directions = relaxation.LevelSet
            ? form.LyapunovSpace(relaxation).Directions
            : form.Shapes(0, relaxation.RegionDegree, relaxation).Select(monomial => RealPolynomial.Term(monomial));
        AffinePolynomial slack = step.Programme.Vary(current.Region.Slacks[0], directions);
        AffinePolynomial lyapunov = relaxation.LevelSet ? AffinePolynomial.Constant(1) - slack
            : kind == StepKind.RegionOnly ? current.Lyapunov
            : step.NewLyapunov(current.Lyapunov);
        AffinePolynomial change = slack - current.Region.Slacks[0];
        Model<AffinePolynomial> model = kind switch
        {
            StepKind.Free or StepKind.RegionOnly => ErrorForecast.Apply(step.Programme, current.Region, change),
            StepKind.HalvedErrors => ErrorForecast.Halved(form),
            _ => form.Model,
        };
        Conditions<AffinePolynomial> conditions = form.Conditions([slack], model);
        bool rational = form.Analysis.Problem.Search.RationalLyapunov;

        // Unless they are fixed, the ranges of approximations follow the region, and only limits and denominators hold
        // it back.
        step.Require(
            [
                .. !relaxation.LevelSet || rational ? conditions.Invariant(Free) : [],
                .. kind == StepKind.RegionOnly ? [] : conditions.Decreasing(lyapunov),
                .. rational ? conditions.RationalLyapunov(lyapunov, Free) : [],
                .. conditions.SideConditions()
                    .Where(side => kind == StepKind.FixedRanges || side.Kind == ObligationKind.Within || side.Strict),
            ],
            id => current.Certificates.TryGetValue(id, out Decomposition? certificate) ? new(certificate, reach) : null);
        // A baseline must hold its scaled copies. z·∇R ≥ R − 1 makes (R − 1) / |z| rise along every ray, so a ray that
        // has left the region stays outside.
        if (form.Analysis.Problem.Search.ForBaseline)
        {
            AffinePolynomial star = form.AtStart(slack).Select(part => part.Weighted(monomial => 1 - monomial.Degree));
            step.Programme.RequireSquares("star", star);
        }

        return (slack, lyapunov);

        AffinePolynomial Free(string id) => reach is null ? current.Free[id] : step.FreeAbout(id, current.Free);
    }

    /// <summary>
    /// The least t ≥ 0 for which a polynomial plus t times another is a sum of squares, or null if there is none.
    /// </summary>
    public static double? LeastShift(
        PolynomialForm form, RealPolynomial polynomial, RealPolynomial direction, SdpRunner runner)
    {
        SosProgramme programme = new(form.Layout, runner);
        AffinePolynomial shift = programme.NewNumber();
        programme.Bound(shift, 0, 1e3);
        programme.RequireSquares("shifted", polynomial + (shift * direction));
        return programme.Minimise(shift, 1e-2)?.Unknowns[0];
    }

    // A tube has no room for the products of a new top term with the lags, so it is raised with only a trace of one.
    // Steps relative to R would take long to enlarge that, so R may rise as if it had a fair one.
    private static RealPolynomial MissingTop(TrialRegion region)
    {
        PolynomialForm form = region.Form;
        double present = Enumerable.Range(0, form.FullStates).Average(j => region.Height[Monomial.Of(j, region.Degree)]);
        bool lacksTop = form.Layout.Lags.Count > 0 && region.Degree > 2 && present < FairTop;
        return lacksTop
            ? (FairTop - present) * RealPolynomial.SquaredNorm(form.FullStates).Pow(region.Degree / 2)
            : RealPolynomial.Zero;
    }

    // R + c, with c large enough for a sum of squares. Steps relative to it keep R growing in every direction.
    private static RealPolynomial Envelope(TrialRegion region, SdpRunner runner)
    {
        RealPolynomial floor = RealPolynomial.Constant(EnvelopeFloor) + region.Height;
        RealPolynomial rising = RealPolynomial.One + RealPolynomial.SquaredNorm(region.Form.FullStates);
        RealPolynomial lags =
            RealPolynomial.SquaredNorm(region.Form.States) - RealPolynomial.SquaredNorm(region.Form.FullStates);
        RealPolynomial growing = rising.Pow((region.Degree + 1) / 2) + lags;
        return LeastShift(region.Form, region.Height, RealPolynomial.One, runner) is double shift
            ? floor + RealPolynomial.Constant(shift)
            : floor + ((LeastShift(region.Form, region.Height, growing, runner) ?? 1) * growing);
    }
}
