using RoaCertify.Search.Models;
using RoaCertify.Search.Proofs;
using RoaCertify.Search.Regions;
using RoaCertify.Search.Schedule;
using RoaCertify.Search.Steps;
using RoaCertify.Specs;

namespace RoaCertify.Search;

/// <summary>
/// The main loop: steps enlarge a region at one relaxation until they level off, and then the degrees rise.
/// <see cref="StoppingRules"/> says when each of these ends, and <see cref="CostModel"/> what a relaxation would cost.
/// </summary>
internal sealed class RegionGrowth(Candidate first, SearchRun run, Func<bool> isHopeless)
{
    // A region with a thinner margin than this may not certify again at a higher degree.
    private const double SturdyMargin = 1e-5;

    // Above this, by a hair so that rounding keeps them, the requirements count as met when choosing the aim.
    private const double SafelyMet = 1.0005;

    // To raise a degree: the weight of R's new top term, and the level. Algorithm 3 must never take a smaller region.
    private static readonly (double Weight, double Level)[] Raisings = [(0.05, 1), (0.005, 0.97), (0.002, 0.8)];
    private static readonly (double Weight, double Level)[] NestedRaisings = [(0.05, 1), (1e-3, 1), (1e-5, 1)];

    // A tube has no room for the top term's products with the lags, so a heavy one would move its edge.
    private static readonly (double Weight, double Level)[] TubeRaisings = [(2e-3, 1), (1e-4, 1), (1e-5, 1), (0.002, 0.9)];

    private readonly StoppingRules _rules = new(run, first.Relaxation, isHopeless);
    private Candidate? _sturdy;

    /// <summary>The region after the last step.</summary>
    public Candidate Latest { get; private set; } = first.Measured(first.Scales, run.Runner);

    private SearchSettings Settings => run.Settings;

    /// <summary>Grows the region at its own relaxation, then at each higher one that is worth its cost.</summary>
    public StopReason Run(bool onlyThisDegree = false)
    {
        int degree = first.Relaxation.RegionDegree;
        List<Relaxation> ahead = [.. run.Hierarchy.From(degree, first.Relaxation.Flatness)];
        ahead.RemoveAll(other => onlyThisDegree && other.RegionDegree != degree);
        for (Candidate? current = Latest; current is not null;)
        {
            Relaxation relaxation = current.Relaxation;
            ahead.RemoveAll(other => !other.IsAbove(relaxation));
            _rules.BeginRelaxation(Latest);
            if (Grow(current, run.Hierarchy.After(relaxation, ahead)) is StopReason reason)
            {
                return reason;
            }

            bool broughtLittle = _rules.EndRelaxation(relaxation, Latest);
            if (_rules.HasConverged(relaxation, isLast: ahead.Count == 0))
            {
                break;
            }

            // An ellipsoid gains most from a higher R, unless that must have its lags in full.
            bool hasFullLags = Latest.Form.FullStates > Latest.Form.OwnStates;
            bool errorsLimit = (relaxation.RegionDegree > 2 || hasFullLags)
                && ErrorForecast.LimitsGrowth(Latest, AimOf(Latest), run.Runner);
            Relaxation[] options =
                run.Hierarchy.After(relaxation, ahead, new(broughtLittle, errorsLimit, Latest.HasTightLyapunov));
            Relaxation[] affordable = _rules.Affordable(options, relaxation, Latest);
            if (_rules.IsNotWorthRaising(options, affordable, Latest))
            {
                return StopReason.Budget;
            }

            current = RaiseToAny(affordable);
        }

        return StopReason.Converged;
    }

    // Steps at one relaxation. Null means that it has no more to give.
    private StopReason? Grow(Candidate start, Relaxation[] higher)
    {
        List<double> gains = [];
        bool wanted = run.Hierarchy.IsWanted(start.Relaxation);
        foreach ((int index, (Candidate candidate, double gain, double held)) in Steps(start).Index())
        {
            if (index > 0)
            {
                run.WorkBudget.CountIteration();
                gains.Add(gain);
            }

            if (index == 0 || gain != 0)
            {
                bool onlyGrows = Settings.Goal != Goal.Require && Latest.Scale >= 1 && index > 0;
                if (onlyGrows && !SettlingTime.HasRoom(candidate, run.Runner))
                {
                    return StopReason.Converged;
                }

                Record(candidate);
                bool mayEnd = Settings.Goal == Goal.Require && candidate.Scale >= 1;
                if (mayEnd && (!wanted || run.Incumbent.TryProve(candidate, run.Runner)))
                {
                    return wanted ? StopReason.GoalMet : null;
                }
            }

            if (_rules.EndsSearch(candidate) is StopReason stop)
            {
                return wanted ? stop : null;
            }

            bool canRise = _rules.Affordable(higher, start.Relaxation, candidate).Length > 0;
            if (StoppingRules.HasLevelledOff(gains, held, candidate.Scale, canRise))
            {
                break;
            }
        }

        return null;
    }

    // The start itself, and then each iterate.
    private IEnumerable<Iterate> Steps(Candidate start) => (Settings.Method switch
    {
        SearchMethod.InvariantSet => PaperAlgorithms.InvariantSet(start, run.Runner),
        SearchMethod.LevelSet => PaperAlgorithms.LevelSet(start, AimOf, run.Runner),
        _ => JointIteration.From(start, AimOf, run.Runner),
    }).Prepend(new(start, 0));

    private void Record(Candidate candidate)
    {
        Latest = candidate;
        _sturdy = candidate.Margin >= SturdyMargin ? candidate : _sturdy;
        run.Record(candidate);
    }

    // Going back a few steps is better than stopping.
    private Candidate? RaiseToAny(Relaxation[] options)
    {
        bool mayGoBack = Latest.Margin < SturdyMargin && Settings.Method == SearchMethod.Auto;
        Candidate[] origins = mayGoBack && _sturdy is not null ? [Latest, _sturdy] : [Latest];

        // A tube moves a little as it is raised, which a thin margin does not survive, so it goes back before it
        // settles for less.
        IEnumerable<Candidate?> raised = Latest.Form.Layout.Lags.Count > 0
            ? options.SelectMany(option => origins.Reverse().Select(origin => Raise(origin, option)))
            : origins.SelectMany(origin => options.Select(option => Raise(origin, option)));
        return raised.FirstOrDefault(found => found is not null);
    }

    // The same region at the higher degree, or failing that a slightly smaller one.
    private Candidate? Raise(Candidate candidate, Relaxation relaxation)
    {
        TrialRegion region = candidate.Region.With(candidate.Region.Slacks[0], candidate.Lyapunov);
        bool dropsTerms = region.Form.Layout.Lags.Count > 0 && relaxation.RegionDegree > region.Degree;
        (double, double)[] raisings = Settings.Method == SearchMethod.InvariantSet ? NestedRaisings
            : dropsTerms ? TubeRaisings
            : Raisings;
        foreach ((double weight, double level) in raisings)
        {
            TrialRegion raised = region.AtLevel(level).Raised(relaxation, weight);
            if (RegionTest.Certify(raised, relaxation, run.Runner) is Candidate found)
            {
                return found.Measured(candidate.Scales, run.Runner);
            }
        }

        return null;
    }

    private Aim AimOf(Candidate candidate)
    {
        bool setsComeFirst = Settings.Goal != Goal.Volume || candidate.Scale < SafelyMet;
        return candidate.Scales.Count > 0 && setsComeFirst ? Aim.Scale : Aim.Volume;
    }
}
