using RoaCertify.Checker.Claims;
using RoaCertify.Sos;
using RoaCertify.Specs;

namespace RoaCertify.Search;

/// <summary>Grows a region of free shape: from a start, up the ladder of degrees, until the goal is met or the allowance spent.</summary>
internal sealed class GrowthSearch(SearchRun run, Func<bool> isHopeless)
{
    // A region this many times the problem's own size, in every direction, is taken as a sign of an unbounded true region.
    private const double Endless = 500;
    private const int MostStepsOfARung = 150;

    // In nominal seconds.
    private const double CostlyStep = 2;

    // A rung ends when its last three steps gain less than this in length: soon if a higher one can follow, late if not.
    private const double GainWorthStaying = 0.01;
    private const double GainWorthPolishing = 3e-4;

    // With the requirements met, a rung that gains less than this is idle. Two idle ones, up to a higher R, end the search.
    private const double GainWorthClimbing = 1e-3;

    private readonly Start _start = new(run.Home, run.Runner);
    private Candidate? _latest;
    private double _costFactor = 1;

    private SearchSettings Settings => run.Settings;

    public StopReason Run(Claim? warmStart)
    {
        // An old region can lead to a dead end, so failing from it decides nothing.
        if (WarmCandidate(warmStart) is Candidate warm && Climb(warm, onlyThisDegree: Settings.Goal == Goal.Require) is StopReason early
            && ((Settings.Goal == Goal.Require ? early == StopReason.GoalMet : _latest?.Scale >= 1) || isHopeless()))
        {
            return early;
        }

        Candidate? first = Settings.Initial is null ? _start.Cold([.. run.Ladder.ForStart().Where((rung, i) => i == 0 || IsAffordable(rung, false))]) : FromInitial();
        StopReason reason = first is null ? StopReason.NoRegion : Climb(first);
        for (int restart = 0; restart < Settings.Restarts && reason == StopReason.Converged && FromLyapunov(_latest!) is Candidate again; restart++)
        {
            reason = Climb(again);
        }

        return reason;
    }

    private Candidate? WarmCandidate(Claim? claim)
    {
        int degree = Monomials.Even(claim?.Region.Pieces[0].Degree ?? 0);
        bool suits = claim?.Region.Pieces.Count == 1 && Settings is { Method: SearchMethod.Auto, Initial: null, Restarts: 0 } && degree >= 2 && degree <= (Settings.RegionDegree ?? 12);
        return suits ? _start.Warm(claim!, [.. run.Ladder.At(degree).Where(rung => IsAffordable(rung, false))]) : null;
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
        return run.Ladder.At(degree).Where((rung, i) => i == 0 || IsAffordable(rung, false))
            .Select(rung => _start.Largest(bounded, rung)).FirstOrDefault(found => found is not null);
    }

    private StopReason Climb(Candidate first, bool onlyThisDegree = false)
    {
        _latest = first.Measured(null, run.Runner);
        List<Rung> ahead = [.. run.Ladder.From(first.Rung.RegionDegree, first.Rung.Flatness).Where(rung => !onlyThisDegree || rung.RegionDegree == first.Rung.RegionDegree)];
        List<Rung> idle = [];
        Rung fruitful = first.Rung;
        for (Candidate? current = _latest; current is not null;)
        {
            Rung rung = current.Rung;
            (double before, double work, int steps) = (Measure(_latest), run.Runner.Work, run.Allowance.Iterations);
            ahead.RemoveAll(other => !other.IsAbove(rung));
            if (Grow(current, Above(rung, ahead, multipliersFirst: false)) is StopReason reason)
            {
                return reason;
            }

            // The steps just taken show how far the estimate falls short for this problem.
            _costFactor = Math.Clamp((run.Runner.Work - work) / Math.Max(1, run.Allowance.Iterations - steps) / run.Ladder.StepCost(rung), 1, 4);
            double gain = rung == first.Rung || !run.Ladder.IsWanted(rung) ? double.PositiveInfinity : Measure(_latest) - before;
            Rung[] options = Above(rung, ahead, multipliersFirst: gain < GainWorthStaying && rung.RegionDegree > fruitful.RegionDegree);
            (fruitful, idle) = gain < (_latest.Scale >= 1 ? GainWorthClimbing : GainWorthPolishing) ? (fruitful, [.. idle, rung]) : (rung, new List<Rung>());
            if (idle.Count >= 2 && (rung.RegionDegree > fruitful.RegionDegree || ahead.Count == 0))
            {
                break;
            }

            Rung[] affordable = [.. options.Where(option => !run.Ladder.IsWanted(rung) || IsAffordable(option, _latest.Scale >= 1))];
            bool isWasted = _latest.Scale < 1 && affordable.Any(option => run.Ladder.StepCost(option) > CostlyStep) && isHopeless();
            if (isWasted || (affordable.Length == 0 && options.Length > 0 && Settings.Restarts == 0))
            {
                return StopReason.Budget;
            }

            current = affordable.Select(option => Raise(_latest, option)).FirstOrDefault(raised => raised is not null);
        }

        return StopReason.Converged;
    }

    // The rungs that may follow one, in the order to try them. Higher multipliers cost as much as a higher R, and usually bring less,
    // but they are what helps when the conditions fail far from the region.
    private static Rung[] Above(Rung rung, List<Rung> ahead, bool multipliersFirst)
    {
        Rung[] higher = [.. ahead.Take(rung.ParameterDependent ? 2 : 1).Select(next => next with { ExtraDegree = Math.Max(next.ExtraDegree, rung.ExtraDegree) })];
        Rung[] richer = rung.ExtraDegree < Ladder.MostExtraDegree ? [rung with { ExtraDegree = rung.ExtraDegree + 2 }] : [];
        return multipliersFirst && rung.ExtraDegree == 0 ? [.. richer, .. higher] : [.. higher, .. richer];
    }

    // Steps at one rung. Null means that it has no more to give.
    private StopReason? Grow(Candidate start, Rung[] higher)
    {
        List<double> gains = [];
        IEnumerable<Iterate> steps = Settings.Method switch
        {
            SearchMethod.InvariantSet => PaperAlgorithms.InvariantSet(start, run.Runner),
            SearchMethod.LevelSet => PaperAlgorithms.LevelSet(start, AimOf, run.Runner),
            _ => JointIteration.From(start, AimOf, run.Runner),
        };
        bool wanted = run.Ladder.IsWanted(start.Rung);
        foreach ((int index, (Candidate candidate, double gain, double held)) in steps.Prepend(new(start, 0)).Index())
        {
            bool met = candidate.Scale >= 1;
            if (index > 0)
            {
                run.Allowance.CountIteration();
                gains.Add(gain);
            }

            if (index == 0 || gain != 0)
            {
                run.Record(_latest = candidate);
                if (Settings.Goal == Goal.Require && met && (!wanted || run.Leaderboard.TryProve(candidate, run.Runner)))
                {
                    return wanted ? StopReason.GoalMet : null;
                }
            }

            StopReason? stop = met && IsEndless(candidate) ? StopReason.Unbounded : run.Allowance.IsSpent(met && Settings.Goal != Goal.Require) ? StopReason.Budget : null;
            if (stop is not null)
            {
                return wanted ? stop : null;
            }

            bool canClimb = higher.Any(rung => !wanted || IsAffordable(rung, met));
            if (gains.Count >= MostStepsOfARung || (gains.Count >= 3 && HasLevelledOff(gains.TakeLast(3).Sum(), held, met ? 0 : -Math.Log(candidate.Scale), canClimb)))
            {
                break;
            }
        }

        return null;
    }

    // A requirement within reach of the present pace is worth staying for. One that it would take very many steps to reach is not.
    private static bool HasLevelledOff(double recent, double held, double missing, bool canClimb) =>
        !(missing > 0 && recent > missing / 2) && Math.Max(recent, held) < Math.Max(canClimb ? GainWorthStaying : GainWorthPolishing, Math.Min(missing, 1) / 40);

    // The same region at the higher degree, or failing that a slightly smaller one, which Algorithm 3 must never take.
    private Candidate? Raise(Candidate candidate, Rung rung)
    {
        Sketch sketch = candidate.Sketch.With(candidate.Sketch.Slacks[0], candidate.Lyapunov);
        (double Weight, double Level)[] attempts = Settings.Method == SearchMethod.InvariantSet ? [(0.05, 1), (1e-3, 1), (1e-5, 1)] : [(0.05, 1), (0.005, 0.97), (0.002, 0.8)];
        Candidate? raised = attempts
            .Select(attempt => RegionTest.Certify(sketch.AtLevel(attempt.Level).Raised(rung.RegionDegree, attempt.Weight), rung, run.Runner))
            .FirstOrDefault(found => found is not null);
        Tuning.Log($"rung {rung.RegionDegree} {rung.LyapunovDegree} x{rung.ExtraDegree} cost {run.Ladder.StepCost(rung):G2} raised {raised is not null}");
        return raised?.Measured(candidate.Scales, run.Runner);
    }

    private Aim AimOf(Candidate candidate) => candidate.Scales.Count > 0 && (Settings.Goal != Goal.Volume || candidate.Scale < 1.0005) ? Aim.Scale : Aim.Volume;

    // The logarithm of the length that the goal is about.
    private double Measure(Candidate candidate) => Settings.Goal == Goal.Volume && candidate.Scale >= 1 || candidate.Scales.Count == 0
        ? 1e3 + (Math.Log(candidate.Sketch.Volume) / run.Home.States)
        : Math.Log(candidate.Scale);

    private bool IsEndless(Candidate candidate) => Settings.Goal == Goal.Margin
        ? candidate.Scale > Endless
        : Math.Pow(candidate.Sketch.Volume / run.Home.Frame.UnitVolume, 1.0 / run.Home.States) > Endless;

    private bool IsAffordable(Rung rung, bool met) => run.Allowance.CanStart(_costFactor * run.Ladder.StepCost(rung), met && Settings.Goal != Goal.Require);
}
