using RoaCertify.Checker.Claims;
using RoaCertify.Sos;
using RoaCertify.Specs;

namespace RoaCertify.Search;

/// <summary>Grows a region of free shape from each start that applies: a stored region, the first region, and the restarts.</summary>
internal sealed class GrowthSearch(SearchRun run, Func<bool> isHopeless)
{
    private readonly Start _start = new(run.Home, run.Runner);

    private SearchSettings Settings => run.Settings;

    public StopReason Run(Claim? warmStart)
    {
        // An old region can lead to a dead end, so failing from it decides nothing.
        if (WarmCandidate(warmStart) is Candidate warm)
        {
            Ascent ascent = new(warm, run, isHopeless);
            StopReason early = ascent.Climb(onlyThisDegree: Settings.Goal == Goal.Require);
            if ((Settings.Goal == Goal.Require ? early == StopReason.GoalMet : ascent.Latest.Scale >= 1) || isHopeless())
            {
                return early;
            }
        }

        Candidate? first = Settings.Initial is null ? _start.Cold([.. run.Ladder.ForStart().Where((rung, i) => i == 0 || IsAffordable(rung))]) : FromInitial();
        StopReason reason = StopReason.NoRegion;
        for (int restartsLeft = Settings.Restarts; first is not null; restartsLeft--)
        {
            Ascent ascent = new(first, run, isHopeless);
            reason = ascent.Climb();
            first = restartsLeft > 0 && reason == StopReason.Converged ? FromLyapunov(ascent.Latest) : null;
        }

        return reason;
    }

    private Candidate? WarmCandidate(Claim? claim)
    {
        int degree = Monomials.Even(claim?.Region.Pieces[0].Degree ?? 0);
        bool suits = claim?.Region.Pieces.Count == 1 && Settings is { Method: SearchMethod.Auto, Initial: null, Restarts: 0 }
            && degree >= 2 && degree <= (Settings.RegionDegree ?? Ladder.HighestDegree);
        return suits ? _start.Warm(claim!, [.. run.Ladder.At(degree).Where(IsAffordable)]) : null;
    }

    private Candidate? FromInitial()
    {
        RealPolynomial initial = RealPolynomial.From(run.Home.Frame.FromUser(Settings.Initial!)).Where(monomial => monomial.Degree > 0);
        return initial.IsZero ? null : FromShape(new(run.Home, [RealPolynomial.One - (1 / initial.Norm * initial)]));
    }

    // R₀ = V, for the parameters in the middle of their ranges.
    private Candidate? FromLyapunov(Candidate candidate) =>
        FromShape(new(candidate.Space, [RealPolynomial.One - candidate.Lyapunov.Where(monomial => monomial.Length <= run.Home.States)]));

    // A shape that does not grow in every direction gets the least top term that makes it.
    private Candidate? FromShape(Sketch shape)
    {
        int degree = Math.Max(2, Monomials.Even(shape.Degree));
        RealPolynomial top = RealPolynomial.SquaredNorm(run.Home.States).Pow(degree / 2);
        double weight = shape.Shape.IsBounded && JointStep.LeastShift(shape.Space, shape.Height, RealPolynomial.One, run.Runner) is not null ? 0
            : 1.1 * (JointStep.LeastShift(shape.Space, shape.Height + RealPolynomial.One, top, run.Runner) ?? 1);
        Sketch bounded = shape.With(shape.Slacks[0] - (weight * top));
        return run.Ladder.At(degree).Where((rung, i) => i == 0 || IsAffordable(rung))
            .Select(rung => _start.Largest(bounded, rung)).FirstOrDefault(found => found is not null);
    }

    private bool IsAffordable(Rung rung) => run.Allowance.CanStart(run.Ladder.StepCost(rung), requirementsMet: false);
}
