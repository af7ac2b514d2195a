using RoaCertify.Search.Models;
using RoaCertify.Sos;
using RoaCertify.Specs;

namespace RoaCertify.Search.Schedule;

/// <summary>What seems to hold a region back at the end of a relaxation.</summary>
/// <param name="Multipliers">A higher R has just brought little.</param>
/// <param name="Errors">Smaller errors in the surrogates would let it grow.</param>
/// <param name="Lyapunov">V has little margin left.</param>
internal readonly record struct Hindrances(bool Multipliers, bool Errors, bool Lyapunov);

/// <summary>The relaxations that a search tries, cheapest first.</summary>
internal sealed class Hierarchy(PolynomialForm baseForm, CostModel costs)
{
    /// <summary>Above this, monomial bases are too ill-conditioned for double precision.</summary>
    public const int HighestDegree = 12;

    // The most that multipliers rise above their least degree.
    private const int MostExtraDegree = 4;

    // A first region is sought up to this degree, and a given shape at this many relaxations.
    private const int HighestFirstDegree = 8;
    private const int StepsForAShape = 4;

    // Up to this many parameters and nominal seconds a step, a V that depends on them costs little more.
    private const int FewParameters = 2;
    private const double CheapStep = 0.1;

    // A first relaxation whose steps take more nominal seconds than this is preceded by cruder ones.
    private const double QuickStep = 0.5;
    private const double QuickStepOfATube = 1;

    // Degrees in the clock for each radian that the fastest mode turns in a period: enough for a large region, and the most
    // that a first region is worth when the period is near its limit.
    private const double DegreesPerTurn = 4;
    private const double DegreesNearTheLimit = 32;

    // Even at a short period, less than a cubic loses a good part of the region.
    private int[] ClockDegrees => baseForm.Model.Clock is null ? [1] : [3, 5, 8, 12, 16];

    private SearchSettings Settings => baseForm.Analysis.Problem.Search;

    private IApproximator Approximator => baseForm.Analysis.Approximator;

    private bool HasSurrogates => Approximator is SurrogateApproximator;

    private int ParameterCount => baseForm.Parameters.Count();

    // A marginal linearisation needs the flatness found as well.
    private int[] Flatnesses => baseForm.Analysis.Centre is null ? [2] : [4, 6, 8];

    /// <summary>
    /// From the given degree of R up. Those below a degree that the spec fixes only prepare a start for it.
    /// </summary>
    public IEnumerable<Relaxation> From(int degree, int flatness)
    {
        bool levelSet = Settings.Method == SearchMethod.LevelSet;
        int? fixedDegree = Settings.RegionDegree ?? (levelSet ? Settings.LyapunovDegree : null);
        int top = Math.Max(degree, fixedDegree ?? HighestDegree);
        for (int region = degree; region <= top; region += 2)
        {
            // An ellipsoid is rarely held back by a common V, so the costly kind waits for a higher degree.
            Relaxation[] variants = Variants(region, flatness);
            bool commonOnly = region == 2 && top > 2 && variants.Any(each => !each.ParameterDependent);
            foreach (Relaxation relaxation in variants.Where(each => !(commonOnly && each.ParameterDependent)))
            {
                yield return relaxation;
            }
        }

        if (fixedDegree is not null && Settings is { Method: SearchMethod.Auto, LyapunovDegree: null })
        {
            yield return Variants(top, flatness)[^1] with { LyapunovDegree = top + 2 };
        }
    }

    /// <summary>
    /// The relaxations that may follow one, in the order to try them. Higher multipliers cost as much as a higher R, and
    /// usually bring less, but they are what helps when the conditions fail far from the region.
    /// </summary>
    /// <param name="present">The one that has just ended.</param>
    /// <param name="ahead">The rest of the hierarchy.</param>
    /// <param name="signs">What seems to hold the region back.</param>
    public Relaxation[] After(Relaxation present, List<Relaxation> ahead, Hindrances signs = default)
    {
        Relaxation[] options = [.. Next(present, ahead, signs.Multipliers, signs.Errors)
            .Select(next => next with { ClockDegree = present.ClockDegree })];
        if (baseForm.Model.Clock is null)
        {
            return options;
        }

        // A tube's V must bridge the cases of a flow and of the next jump, which a quadratic one does poorly.
        bool mayRaiseLyapunov = signs.Lyapunov && Settings.LyapunovDegree is null && !present.LevelSet
            && present.LyapunovDegree <= present.RegionDegree;
        Relaxation sameRegion = options.Take(1).FirstOrDefault(next => next.RegionDegree == present.RegionDegree, present);
        options = mayRaiseLyapunov
            ? [sameRegion with { LyapunovDegree = present.LyapunovDegree + 2 }, .. options]
            : options;

        IEnumerable<Relaxation> finer = ClockDegrees
            .Where(degree => degree > present.ClockDegree)
            .Take(1)
            .Select(degree => present with { ClockDegree = degree });
        bool isClockCoarse = present.ClockDegree < DegreesPerTurn * baseForm.Analysis.TurnOfAPeriod;
        return signs.Multipliers || isClockCoarse ? [.. finer, .. options] : [.. options, .. finer];
    }

    private Relaxation[] Next(Relaxation present, List<Relaxation> ahead, bool multipliersFirst, bool errorsLimit)
    {
        if (HasSurrogates && present.ApproximationDegree > 1)
        {
            return AfterSurrogates(present, ahead, errorsLimit);
        }

        Relaxation[] higher = [.. ahead.Take(present.ParameterDependent ? 2 : 1).Select(KeepingMultipliers)];
        Relaxation[] richer = present.ExtraDegree < MostExtraDegree
            ? [present with { ExtraDegree = present.ExtraDegree + 2 }]
            : [];

        // Finer approximations may cost too much, and a sector that holds a steep function can be better than any of
        // them.
        Relaxation[] coarse = [.. ahead
            .Where(next => Approximator.HasTerms && next.RegionDegree > present.RegionDegree)
            .Take(1)
            .Select(next => KeepingMultipliers(next) with { ApproximationDegree = present.ApproximationDegree })];
        return multipliersFirst && present.ExtraDegree == 0
            ? [.. richer, .. higher, .. coarse]
            : [.. higher, .. coarse, .. richer];

        Relaxation KeepingMultipliers(Relaxation next) =>
            next with { ExtraDegree = Math.Max(next.ExtraDegree, present.ExtraDegree) };
    }

    /// <summary>The relaxations for a first region.</summary>
    public List<Relaxation> ForStart() => [..
        from half in Enumerable.Range(1, Math.Min(HighestFirstDegree, Settings.RegionDegree ?? HighestDegree) / 2)
        from flatness in Flatnesses
        from clock in ClockDegrees.Where(degree => degree == ClockDegrees[0]
            || (half == 1 && degree <= DegreesNearTheLimit * baseForm.Analysis.TurnOfAPeriod))
        from relaxation in Variants(2 * half, flatness)
        select relaxation with { ClockDegree = clock }];

    /// <summary>The relaxations at which a given region of this degree may be certified.</summary>
    public IEnumerable<Relaxation> At(int degree) => (
        from extra in Enumerable.Range(0, 1 + (MostExtraDegree / 2))
        from flatness in Flatnesses
        from relaxation in From(degree, flatness).TakeWhile(relaxation => relaxation.RegionDegree == degree)
        select HasSurrogates
            ? relaxation with { ApproximationDegree = relaxation.ApproximationDegree + (2 * extra) }
            : relaxation with { ExtraDegree = Math.Max(relaxation.ExtraDegree, 2 * extra) }).Distinct();

    /// <summary>The relaxations for a region of fixed shape, where only V and the multipliers can rise.</summary>
    public IEnumerable<Relaxation> ForShape(int degree) =>
        from step in Enumerable.Range(0, StepsForAShape)
        from flatness in Flatnesses
        from least in Variants(Monomials.Even(degree), flatness)
        let finer = least with
        {
            LevelSet = Settings.Lyapunov is not null,
            ApproximationDegree = least.ApproximationDegree + (2 * step),
        }
        select finer.LevelSet || Settings.LyapunovDegree is not null
            ? finer with { ExtraDegree = least.ExtraDegree + (2 * step) }
            : finer with { LyapunovDegree = least.LyapunovDegree + (2 * step) };

    /// <summary>Whether a relaxation has the degrees that the spec asks for.</summary>
    public bool IsWanted(Relaxation relaxation) =>
        relaxation.RegionDegree >= (Settings.RegionDegree ?? 0)
        && relaxation.LyapunovDegree >= (Settings.LyapunovDegree ?? 0);

    // A higher R and finer surrogates raise the degree of the identities alike.
    private static Relaxation[] AfterSurrogates(Relaxation present, List<Relaxation> ahead, bool errorsLimit)
    {
        Relaxation[] higher = [.. ahead.Take(1).Select(next => next with
        {
            ApproximationDegree = Math.Max(present.ApproximationDegree, next.ApproximationDegree),
            ExtraDegree = present.ExtraDegree,
        })];
        bool canRefine = present.ApproximationDegree < HighestDegree;
        Relaxation[] finer = canRefine ? [present with { ApproximationDegree = present.ApproximationDegree + 2 }] : [];
        Relaxation[] richer = present.ExtraDegree < MostExtraDegree
            ? [present with { ExtraDegree = present.ExtraDegree + 2 }]
            : [];
        return errorsLimit ? [.. finer, .. higher, .. richer] : [.. higher, .. finer, .. richer];
    }

    private Relaxation[] Variants(int region, int flatness)
    {
        Relaxation[] plain = ByParameters(Common(region, flatness));
        Relaxation[] crude = region == 2 && flatness == 2 ? Cruder(plain[0]) : [];
        if (baseForm.Model.Cases.All(branch => branch.Guards.Count == 0) || HasSurrogates)
        {
            return [.. crude, .. plain];
        }

        // A guard's multiplier of the least degree cannot follow the corner that the guard makes with the boundary.
        return [.. crude, .. region == 2 ? plain : [], .. plain.Select(each => each with { ExtraDegree = 2 })];
    }

    private Relaxation Common(int region, int flatness)
    {
        bool levelSet = Settings.Method == SearchMethod.LevelSet;
        int lyapunov = levelSet ? region : Settings.LyapunovDegree ?? region;
        bool isPreparing = region < Settings.RegionDegree;
        return new(region, isPreparing ? Math.Min(region, lyapunov) : lyapunov)
        {
            LevelSet = levelSet,
            Flatness = flatness,
            ApproximationDegree = ApproximationDegree(region),
            ClockDegree = ClockDegrees[0],
        };
    }

    // With few states a higher degree costs little. Otherwise surrogates stay cubic until their errors are seen to
    // matter.
    private int ApproximationDegree(int region) => (HasSurrogates, baseForm.OwnStates) switch
    {
        (false, <= 2) => region + 3,
        (false, _) or (true, 3) => region + 1,
        (true, <= 2) => 5,
        _ => 3,
    };

    // With many parameters, a V that depends on them costs far more, so a common V goes first.
    private Relaxation[] ByParameters(Relaxation common)
    {
        Relaxation dependent = common with { ParameterDependent = true };
        bool mustBeCommon = ParameterCount == 0 || common.LevelSet || Settings.Lyapunov is not null;
        return mustBeCommon ? [common]
            : ParameterCount <= FewParameters && costs.StepCost(dependent) <= CheapStep ? [dependent]
            : [common, dependent];
    }

    // Products of polynomials that stand for functions have a high degree, and plain bounds on their slopes often
    // suffice.
    private Relaxation[] Cruder(Relaxation relaxation)
    {
        double quick = baseForm.Model.Clock is null ? QuickStep : QuickStepOfATube;
        if (HasSurrogates)
        {
            return costs.StepCost(relaxation) > quick ? [relaxation with { ApproximationDegree = 1 }] : [];
        }

        bool isSlow = Approximator.HasTerms && costs.StepCost(relaxation) > quick;
        int highest = isSlow ? relaxation.ApproximationDegree - 1 : Approximator.FavoursSectors ? 1 : 0;
        return [.. Enumerable.Range(1, highest).Select(degree => relaxation with { ApproximationDegree = degree })];
    }
}
