using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Search.Models;
using RoaCertify.Search.Regions;
using RoaCertify.Search.Schedule;
using RoaCertify.Search.Steps;
using RoaCertify.Sos;
using RoaCertify.Specs;

namespace RoaCertify.Search;

/// <summary>
/// Grows a region of free shape from each start that applies: a stored region, the first region, and the restarts.
/// </summary>
internal sealed class GrowthSearch(SearchRun run, Func<bool> isHopeless)
{
    private readonly InitialRegion _initial = new(run.BaseForm, run.Runner);

    private SearchSettings Settings => run.Settings;

    public StopReason Run(Claim? warmStart, bool keepsWarmStart)
    {
        bool hasDestination = run.BaseForm.Analysis.Converges
            || new InnerSet(run.BaseForm, run.Runner).TryFind([.. FirstAndAffordable(run.Hierarchy.ForStart())]);
        if (!hasDestination)
        {
            return StopReason.NoRegion;
        }

        // An old region can lead to a dead end, so failing from it decides nothing.
        if (WarmCandidate(warmStart) is Candidate warm)
        {
            RegionGrowth growth = new(warm, run, isHopeless);
            StopReason early = growth.Run(onlyThisDegree: Settings.Goal == Goal.Require && !keepsWarmStart);
            bool isMet = Settings.Goal == Goal.Require ? early == StopReason.GoalMet : growth.Latest.Scale >= 1;
            if (isMet || keepsWarmStart || isHopeless())
            {
                return early;
            }
        }

        Candidate? first = Settings.Initial is null
            ? _initial.Cold([.. FirstAndAffordable(run.Hierarchy.ForStart())], run.Keep)
            : FromInitial();
        StopReason reason = StopReason.NoRegion;
        for (int restartsLeft = Settings.Restarts; first is not null; restartsLeft--)
        {
            RegionGrowth growth = new(first, run, isHopeless);
            reason = growth.Run();
            first = restartsLeft > 0 && reason == StopReason.Converged ? FromLyapunov(growth.Latest) : null;
        }

        return reason;
    }

    private Candidate? WarmCandidate(Claim? claim)
    {
        if (claim?.Region.Pieces is not [Polynomial piece]
            || Settings is not { Method: SearchMethod.Auto, Initial: null, Restarts: 0 })
        {
            return null;
        }

        int degree = Monomials.Even(piece.DegreeIn(run.BaseForm.States));
        if (degree < 2 || degree > (Settings.RegionDegree ?? Hierarchy.HighestDegree))
        {
            return null;
        }

        int inClock = run.BaseForm.Model.Clock is { } clock ? piece.Monomials.Max(monomial => monomial[clock.Variable]) : 0;
        IEnumerable<Relaxation> relaxations = run.Enough?.RegionDegree == degree ? [run.Enough] : run.Hierarchy.At(degree);
        relaxations = relaxations.Select(each => each with { ClockDegree = Math.Max(each.ClockDegree, inClock) });
        return _initial.Warm(claim, [.. relaxations.Where(IsAffordable)]);
    }

    private Candidate? FromInitial()
    {
        RealPolynomial given = RealPolynomial.From(run.BaseForm.Frame.FromUser(Settings.Initial!));
        RealPolynomial initial = given.Where(monomial => monomial.Degree > 0);
        return initial.IsZero ? null : FromShape(new(run.BaseForm, [RealPolynomial.One - (1 / initial.Norm * initial)]));
    }

    // R₀ = V, for the parameters in the middle of their ranges.
    private Candidate? FromLyapunov(Candidate candidate)
    {
        RealPolynomial nominal = candidate.Lyapunov.Where(monomial => monomial.Length <= run.BaseForm.States);
        return FromShape(new(candidate.Form, [RealPolynomial.One - nominal]));
    }

    // A shape that does not grow in every direction gets the least top term that makes it.
    private Candidate? FromShape(TrialRegion shape)
    {
        int degree = Math.Max(2, Monomials.Even(shape.Degree));
        RealPolynomial top = RealPolynomial.SquaredNorm(run.BaseForm.States).Pow(degree / 2);
        bool grows = shape.Shape.IsBounded && LeastShift(shape.Height, RealPolynomial.One) is not null;
        double weight = grows ? 0 : 1.1 * (LeastShift(shape.Height + RealPolynomial.One, top) ?? 1);
        TrialRegion bounded = shape.With(shape.Slacks[0] - (weight * top));
        return FirstAndAffordable(run.Hierarchy.At(degree))
            .Select(relaxation => _initial.Largest(bounded, relaxation))
            .FirstOrDefault(found => found is not null);

        double? LeastShift(RealPolynomial polynomial, RealPolynomial direction) =>
            JointStep.LeastShift(shape.Form, polynomial, direction, run.Runner);
    }

    private IEnumerable<Relaxation> FirstAndAffordable(IEnumerable<Relaxation> relaxations) =>
        relaxations.Where((relaxation, i) => i == 0 || IsAffordable(relaxation));

    private bool IsAffordable(Relaxation relaxation) => run.CanStart(relaxation, requirementsMet: false);
}
