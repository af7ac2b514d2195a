using RoaCertify.Search.Models;
using RoaCertify.Search.Regions;

namespace RoaCertify.Search.Schedule;

/// <summary>
/// When the steps at one relaxation end, and when a growth ends. A gain is a rise in the logarithm of a length,
/// so 0.01 is 1%. The thresholds are tuned, and no verdict depends on them.
/// </summary>
/// <param name="run">The search.</param>
/// <param name="first">Where the growth starts.</param>
/// <param name="isHopeless">Whether simulation has shown that a requirement cannot be met.</param>
internal sealed class StoppingRules(SearchRun run, Relaxation first, Func<bool> isHopeless)
{
    private const int MostStepsOfARelaxation = 150;

    // The pace is judged over this many steps.
    private const int RecentSteps = 3;

    // Steps end when their pace is below this: soon if a higher relaxation can follow, late if not.
    private const double GainWorthStaying = 0.01;
    private const double GainWorthPolishing = 3e-4;

    // A pace at which a requirement is more than this many rounds away is too slow, too: the second if a higher
    // relaxation can follow.
    private const double MostRoundsToARequirement = 40;
    private const double MostRoundsBeforeRising = 5;

    // With the requirements met, a relaxation that gains less than this is idle. Two idle ones, up to a higher R, end
    // the search.
    private const double GainWorthRaising = 1e-3;

    // Before a step of more nominal seconds than this, a long simulation is the cheaper way to a verdict.
    private const double CostlyStep = 2;

    // The measured cost of a step corrects the estimate for higher relaxations, by at most this factor.
    private const double LargestCostFactor = 4;

    // Puts any region that meets the requirements above all that do not.
    private const double MetBonus = 1e3;

    private (double Size, double Work, int Steps) _atStart;
    private Relaxation? _fruitful;
    private int _idle;
    private double _costFactor = 1;

    private Goal Goal => run.Settings.Goal;

    // The degree of R at the last relaxation that was not idle.
    private int FruitfulDegree => (_fruitful ?? first).RegionDegree;

    /// <summary>Whether the steps at a relaxation have no more to give.</summary>
    /// <param name="gains">Of each step so far.</param>
    /// <param name="held">The gain that the method is holding back for the sake of margin.</param>
    /// <param name="scale">The scale of the required sets that fits.</param>
    /// <param name="canRise">Whether a higher relaxation can follow.</param>
    public static bool HasLevelledOff(List<double> gains, double held, double scale, bool canRise)
    {
        double pace = gains.TakeLast(RecentSteps).Sum();
        double missing = scale >= 1 ? 0 : -Math.Log(scale);
        bool isWithinReach = missing > 0 && pace > missing / 2;
        double worthwhile = canRise
            ? Math.Max(GainWorthStaying, Math.Min(missing, 1) / MostRoundsBeforeRising)
            : GainWorthPolishing;
        bool isSlow = Math.Max(pace, held) < Math.Max(worthwhile, Math.Min(missing, 1) / MostRoundsToARequirement);
        return gains.Count >= MostStepsOfARelaxation || (gains.Count >= RecentSteps && isSlow && !isWithinReach);
    }

    /// <summary>What ends the whole search after a step, if anything does.</summary>
    public StopReason? EndsSearch(Candidate candidate) =>
        candidate.Scale >= 1 && HasPassedHorizon(candidate) ? StopReason.Unbounded
        : run.WorkBudget.IsSpent(IsOnlyGrowing(candidate)) ? StopReason.Budget
        : null;

    public void BeginRelaxation(Candidate latest) => _atStart = (Size(latest), run.Runner.Work, run.WorkBudget.Iterations);

    /// <summary>
    /// Takes note of what a relaxation gained and cost, and tells whether it had a higher R that brought little.
    /// </summary>
    public bool EndRelaxation(Relaxation relaxation, Candidate latest)
    {
        double workOfAStep = (run.Runner.Work - _atStart.Work) / Math.Max(1, run.WorkBudget.Iterations - _atStart.Steps);
        _costFactor = Math.Clamp(workOfAStep / run.Costs.StepCost(relaxation), 1, LargestCostFactor);

        bool alwaysCounts = relaxation == first || !run.Hierarchy.IsWanted(relaxation);
        double gain = alwaysCounts ? double.PositiveInfinity : Size(latest) - _atStart.Size;
        bool broughtLittle = gain < GainWorthStaying && relaxation.RegionDegree > FruitfulDegree;
        bool isIdle = gain < (latest.Scale >= 1 ? GainWorthRaising : GainWorthPolishing);
        (_fruitful, _idle) = isIdle ? (_fruitful, _idle + 1) : (relaxation, 0);
        return broughtLittle;
    }

    /// <summary>Whether higher relaxations have stopped bringing anything.</summary>
    public bool HasConverged(Relaxation relaxation, bool isLast) =>
        _idle >= 2 && (relaxation.RegionDegree > FruitfulDegree || isLast);

    /// <summary>The options that the budget allows. Below the degrees that the spec asks for, all are allowed.</summary>
    public Relaxation[] Affordable(Relaxation[] options, Relaxation present, Candidate latest)
    {
        return run.Hierarchy.IsWanted(present) ? [.. options.Where(Fits)] : options;

        bool Fits(Relaxation option) => run.CanStart(option, IsOnlyGrowing(latest), _costFactor);
    }

    /// <summary>
    /// Whether the budget allows no higher relaxation, or a costly one would be wasted on a false requirement.
    /// </summary>
    public bool IsNotWorthRaising(Relaxation[] options, Relaxation[] affordable, Candidate latest)
    {
        bool isCostly = latest.Scale < 1 && affordable.Any(option => run.Costs.StepCost(option) > CostlyStep);
        bool isOutOfBudget = affordable.Length == 0 && options.Length > 0 && run.Settings.Restarts == 0;
        return (isCostly && isHopeless()) || isOutOfBudget;
    }

    private bool IsOnlyGrowing(Candidate candidate) => candidate.Scale >= 1 && Goal != Goal.Require;

    // The logarithm of the length that the goal is about.
    private double Size(Candidate candidate) => (Goal == Goal.Volume && candidate.Scale >= 1) || candidate.Scales.Count == 0
        ? MetBonus + (Math.Log(candidate.Region.Volume) / run.BaseForm.OwnStates)
        : Math.Log(candidate.Scale);

    // That is taken as a sign of an unbounded true region.
    private bool HasPassedHorizon(Candidate candidate)
    {
        PolynomialForm form = run.BaseForm;
        double length = Goal == Goal.Margin
            ? candidate.Scale
            : Math.Pow(candidate.Region.Volume / form.Frame.UnitVolume(form.OwnStates), 1.0 / form.OwnStates);
        return length > form.Analysis.Horizon.Far;
    }
}
