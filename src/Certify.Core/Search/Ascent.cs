using RoaCertify.Specs;

namespace RoaCertify.Search;

/// <summary>Takes one region up the ladder of degrees, until the goal is met, the gains end or the allowance is spent.</summary>
internal sealed class Ascent(Candidate first, SearchRun run, Func<bool> isHopeless)
{
    private const int MostStepsOfARung = 150;

    // In nominal seconds.
    private const double CostlyStep = 2;

    // A rung ends when its last three steps gain less than this in length: soon if a higher one can follow, late if not.
    private const double GainWorthStaying = 0.01;
    private const double GainWorthPolishing = 3e-4;

    // With the requirements met, a rung that gains less than this is idle. Two idle ones, up to a higher R, end the search.
    private const double GainWorthClimbing = 1e-3;

    // A region with a thinner margin than this may not certify again at a higher degree.
    private const double SturdyMargin = 1e-5;

    private double _costFactor = 1;
    private Candidate? _sturdy;

    /// <summary>The region after the last step.</summary>
    public Candidate Latest { get; private set; } = first.Measured(first.Scales, run.Runner);

    private SearchSettings Settings => run.Settings;

    /// <summary>Steps at the first rung, then at each higher one that is worth its cost.</summary>
    public StopReason Climb(bool onlyThisDegree = false)
    {
        List<Rung> ahead = [.. run.Ladder.From(first.Rung.RegionDegree, first.Rung.Flatness)
            .Where(rung => !onlyThisDegree || rung.RegionDegree == first.Rung.RegionDegree)];
        (Rung fruitful, int idle) = (first.Rung, 0);
        for (Candidate? current = Latest; current is not null;)
        {
            Rung rung = current.Rung;
            (double before, double work, int steps) = (Measure(Latest), run.Runner.Work, run.Allowance.Iterations);
            ahead.RemoveAll(other => !other.IsAbove(rung));
            if (Grow(current, Above(rung, ahead, multipliersFirst: false)) is StopReason reason)
            {
                return reason;
            }

            // The steps just taken show how far the estimate falls short for this problem.
            _costFactor = Math.Clamp((run.Runner.Work - work) / Math.Max(1, run.Allowance.Iterations - steps) / run.Ladder.StepCost(rung), 1, 4);
            double gain = rung == first.Rung || !run.Ladder.IsWanted(rung) ? double.PositiveInfinity : Measure(Latest) - before;
            Rung[] options = Above(rung, ahead, multipliersFirst: gain < GainWorthStaying && rung.RegionDegree > fruitful.RegionDegree);
            (fruitful, idle) = gain < (Latest.Scale >= 1 ? GainWorthClimbing : GainWorthPolishing) ? (fruitful, idle + 1) : (rung, 0);
            if (idle >= 2 && (rung.RegionDegree > fruitful.RegionDegree || ahead.Count == 0))
            {
                break;
            }

            Rung[] affordable = [.. options.Where(option => !run.Ladder.IsWanted(rung) || IsAffordable(option, Latest.Scale >= 1))];
            bool isWasted = Latest.Scale < 1 && affordable.Any(option => run.Ladder.StepCost(option) > CostlyStep) && isHopeless();
            if (isWasted || (affordable.Length == 0 && options.Length > 0 && Settings.Restarts == 0))
            {
                return StopReason.Budget;
            }

            // Going back a few steps is better than stopping.
            bool mayGoBack = Latest.Margin < SturdyMargin && Settings.Method == SearchMethod.Auto;
            Candidate[] origins = mayGoBack && _sturdy is not null ? [Latest, _sturdy] : [Latest];
            current = origins.SelectMany(origin => affordable.Select(option => Raise(origin, option))).FirstOrDefault(raised => raised is not null);
        }

        return StopReason.Converged;
    }

    // The rungs that may follow one, in the order to try them. Higher multipliers cost as much as a higher R, and usually bring less,
    // but they are what helps when the conditions fail far from the region.
    private Rung[] Above(Rung rung, List<Rung> ahead, bool multipliersFirst)
    {
        Rung[] higher = [.. ahead.Take(rung.ParameterDependent ? 2 : 1).Select(next => next with { ExtraDegree = Math.Max(next.ExtraDegree, rung.ExtraDegree) })];
        Rung[] richer = rung.ExtraDegree < Ladder.MostExtraDegree ? [rung with { ExtraDegree = rung.ExtraDegree + 2 }] : [];

        // Finer approximations may cost too much, and a sector that holds a steep function can be better than any of them.
        Rung[] coarse = [.. ahead.Where(next => run.Home.Plant.Approximator.HasTerms && next.RegionDegree > rung.RegionDegree).Take(1)
            .Select(next => next with { ExtraDegree = Math.Max(next.ExtraDegree, rung.ExtraDegree), ApproximationDegree = rung.ApproximationDegree })];
        return multipliersFirst && rung.ExtraDegree == 0 ? [.. richer, .. higher, .. coarse] : [.. higher, .. coarse, .. richer];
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
                run.Record(Latest = candidate);
                _sturdy = candidate.Margin >= SturdyMargin ? candidate : _sturdy;
                if (Settings.Goal == Goal.Require && met && (!wanted || run.Leaderboard.TryProve(candidate, run.Runner)))
                {
                    return wanted ? StopReason.GoalMet : null;
                }
            }

            StopReason? stop = met && IsEndless(candidate) ? StopReason.Unbounded
                : run.Allowance.IsSpent(met && Settings.Goal != Goal.Require) ? StopReason.Budget : null;
            if (stop is not null)
            {
                return wanted ? stop : null;
            }

            bool canClimb = higher.Any(rung => !wanted || IsAffordable(rung, met));
            double missing = met ? 0 : -Math.Log(candidate.Scale);
            if (gains.Count >= MostStepsOfARung || (gains.Count >= 3 && HasLevelledOff(gains.TakeLast(3).Sum(), held, missing, canClimb)))
            {
                break;
            }
        }

        return null;
    }

    // A requirement within reach of the present pace is worth staying for. One that it would take very many steps to reach is not.
    private static bool HasLevelledOff(double recent, double held, double missing, bool canClimb) =>
        !(missing > 0 && recent > missing / 2)
        && Math.Max(recent, held) < Math.Max(canClimb ? GainWorthStaying : GainWorthPolishing, Math.Min(missing, 1) / 40);

    // The same region at the higher degree, or failing that a slightly smaller one, which Algorithm 3 must never take.
    private Candidate? Raise(Candidate candidate, Rung rung)
    {
        Sketch sketch = candidate.Sketch.With(candidate.Sketch.Slacks[0], candidate.Lyapunov);
        (double Weight, double Level)[] attempts = Settings.Method == SearchMethod.InvariantSet
            ? [(0.05, 1), (1e-3, 1), (1e-5, 1)]
            : [(0.05, 1), (0.005, 0.97), (0.002, 0.8)];
        return attempts
            .Select(attempt => RegionTest.Certify(sketch.AtLevel(attempt.Level).Raised(rung.RegionDegree, attempt.Weight), rung, run.Runner))
            .FirstOrDefault(found => found is not null)?.Measured(candidate.Scales, run.Runner);
    }

    private Aim AimOf(Candidate candidate) => candidate.Scales.Count > 0 && (Settings.Goal != Goal.Volume || candidate.Scale < 1.0005) ? Aim.Scale : Aim.Volume;

    // The logarithm of the length that the goal is about. Any region that meets the requirements is above all that do not.
    private double Measure(Candidate candidate) => (Settings.Goal == Goal.Volume && candidate.Scale >= 1) || candidate.Scales.Count == 0
        ? 1e3 + (Math.Log(candidate.Sketch.Volume) / run.Home.States)
        : Math.Log(candidate.Scale);

    // A region that has passed the horizon is taken as a sign of an unbounded true region.
    private bool IsEndless(Candidate candidate) => run.Home.Plant.Horizon.Far
        < (Settings.Goal == Goal.Margin ? candidate.Scale : Math.Pow(candidate.Sketch.Volume / run.Home.Frame.UnitVolume, 1.0 / run.Home.States));

    private bool IsAffordable(Rung rung, bool met) => run.Allowance.CanStart(_costFactor * run.Ladder.StepCost(rung), met && Settings.Goal != Goal.Require);
}
