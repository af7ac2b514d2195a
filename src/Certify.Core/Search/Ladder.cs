using RoaCertify.Checker.Algebra;
using RoaCertify.Sos;
using RoaCertify.Specs;

namespace RoaCertify.Search;

/// <summary>The degrees that a search tries, cheapest first, and what each would cost.</summary>
internal sealed class Ladder(Workspace home)
{
    /// <summary>The most that multipliers rise above their least degree.</summary>
    public const int MostExtraDegree = 4;

    /// <summary>Above this, monomial bases are too ill-conditioned for double precision.</summary>
    public const int HighestDegree = 12;

    // Up to this many parameters, a V that depends on them costs little more.
    private const int FewParameters = 2;

    // A first rung that costs more than this a step is preceded by a cruder one.
    private const double QuickStep = 0.5;

    private readonly Dictionary<int, Workspace> _typical = [];

    private SearchSettings Settings => home.Plant.Problem.Search;

    private int ParameterCount => home.Parameters.Count();

    /// <summary>Rungs from the given degree of R up. Those below a degree that the spec fixes only prepare a start for it.</summary>
    public IEnumerable<Rung> From(int degree, int flatness)
    {
        int? fixedDegree = Settings.RegionDegree ?? (Settings.Method == SearchMethod.LevelSet ? Settings.LyapunovDegree : null);
        int top = Math.Max(degree, fixedDegree ?? HighestDegree);
        for (int region = degree; region <= top; region += 2)
        {
            // An ellipsoid is rarely held back by a common V, so the costly kind waits for a higher degree.
            foreach (Rung rung in Variants(region, flatness).Where(rung => !(rung.ParameterDependent && ParameterCount > FewParameters && region == 2 && top > 2)))
            {
                yield return rung;
            }
        }

        if (fixedDegree is not null && Settings is { Method: SearchMethod.Auto, LyapunovDegree: null })
        {
            yield return Variants(top, flatness)[^1] with { LyapunovDegree = top + 2 };
        }
    }

    /// <summary>Rungs for a first region. A marginal linearisation needs the flatness found as well.</summary>
    public List<Rung> ForStart() => [..
        from degree in Enumerable.Range(1, 4).Select(half => 2 * half).Where(degree => degree <= (Settings.RegionDegree ?? HighestDegree))
        from flatness in Flatnesses
        from rung in Variants(degree, flatness)
        select rung];

    /// <summary>The rungs at which a given region of this degree may be certified, cheapest first.</summary>
    public IEnumerable<Rung> At(int degree) => (
        from extra in Enumerable.Range(0, 1 + (MostExtraDegree / 2))
        from flatness in Flatnesses
        from rung in From(degree, flatness).TakeWhile(rung => rung.RegionDegree == degree)
        select rung with { ExtraDegree = Math.Max(rung.ExtraDegree, 2 * extra) }).Distinct();

    /// <summary>Rungs for a region of fixed shape, where only V and the multipliers can rise.</summary>
    public IEnumerable<Rung> ForShape(int degree) =>
        from step in Enumerable.Range(0, 4)
        from flatness in Flatnesses
        from rung in Variants(Monomials.Even(degree), flatness)
        let finer = rung with { LevelSet = Settings.Lyapunov is not null, ApproximationDegree = rung.ApproximationDegree + (2 * step) }
        select finer.LevelSet || Settings.LyapunovDegree is not null
            ? finer with { ExtraDegree = rung.ExtraDegree + (2 * step) }
            : finer with { LyapunovDegree = rung.LyapunovDegree + (2 * step) };

    /// <summary>Whether a rung has the degrees that the spec asks for.</summary>
    public bool IsWanted(Rung rung) => rung.RegionDegree >= (Settings.RegionDegree ?? 0) && rung.LyapunovDegree >= (Settings.LyapunovDegree ?? 0);

    /// <summary>The size of the largest identity at a rung: its equations, and how many copies its cases and corners make.</summary>
    public (double Rows, double Copies) Size(Rung rung)
    {
        Workspace typical = Typical(rung.ApproximationDegree);
        int highest = Math.Max(rung.RegionDegree, rung.LyapunovDegree);
        int power = typical.Model.Discrete ? highest : 1;
        int derivative = typical.Model.Discrete ? highest * typical.DynamicsDegree : highest + typical.DynamicsDegree - 1;
        int degree = Math.Max(rung.RegionDegree + rung.Flatness, Monomials.Even(derivative)) + rung.ExtraDegree;
        Monomial powers = typical.Layout.BernsteinDegrees(typical.Model.Cases.SelectMany(branch => branch.Numerators).SelectMany(rate => rate.Support));
        int[] inLyapunov = rung.ParameterDependent ? [.. typical.Parameters] : [];
        double corners = typical.Layout.RangedIndices.Where(variable => powers[variable] > 0)
            .Aggregate(1.0, (count, variable) => count * ((power * powers[variable]) + (inLyapunov.Contains(variable) ? 2 : 1)));
        double inBasis = Monomials.Count(typical.Layout.Ranged.Count(variable => variable.InBasis), 2 * power);
        double symmetric = Math.Min(home.Plant.Symmetry.ClassCount, Math.Pow(2, degree / 2));
        return (Monomials.Count(home.States, degree) * inBasis / symmetric, corners * typical.Model.Cases.Count);
    }

    /// <summary>An estimate of the nominal seconds of one joint step with its certification, by the size of the Schur complement.</summary>
    public double StepCost(Rung rung) => Size(rung) is (double rows, double copies) ? copies * rows * (1.5e-4 + (rows * (1.6e-6 + (rows * 6e-10)))) : 0;

    /// <summary>The bytes that the Schur complements and their workspace take.</summary>
    public double Memory(Rung rung) => Size(rung) is (double rows, double copies) ? 48 * copies * rows * rows : 0;

    private int[] Flatnesses => home.Plant.Centre is null ? [2] : [4, 6, 8];

    private Workspace Typical(int approximationDegree)
    {
        if (home.Plant.Approximator.HasTerms && !_typical.ContainsKey(approximationDegree))
        {
            _typical[approximationDegree] = new(home.Plant, home.Frame, home.Plant.Approximator.Typical(approximationDegree), approximationDegree);
        }

        return _typical.GetValueOrDefault(approximationDegree, home);
    }

    // With many parameters, a V that depends on them costs far more, so a common V goes first.
    private Rung[] Variants(int region, int flatness)
    {
        bool levelSet = Settings.Method == SearchMethod.LevelSet;
        bool preparing = region < Settings.RegionDegree;
        Rung rung = new(region, levelSet ? region : preparing ? Math.Min(region, Settings.LyapunovDegree ?? region) : Settings.LyapunovDegree ?? region)
        {
            LevelSet = levelSet,
            Flatness = flatness,
            ApproximationDegree = region + (home.States <= 2 ? 3 : 1),
        };
        Rung dependent = rung with { ParameterDependent = true };
        Rung[] rungs = ParameterCount == 0 || levelSet || Settings.Lyapunov is not null ? [rung] : ParameterCount <= FewParameters ? [dependent] : [rung, dependent];

        // Products of polynomials that stand for functions have a high degree, and plain bounds on their slopes often suffice.
        Rung[] crude = region > 2 || flatness > 2 || !home.Plant.Approximator.HasTerms ? []
            : StepCost(rungs[0]) > QuickStep ? [.. Enumerable.Range(1, rungs[0].ApproximationDegree - 1).Select(degree => rungs[0] with { ApproximationDegree = degree })]
            : home.Plant.Approximator.HasSigmoid ? [rungs[0] with { ApproximationDegree = 1 }]
            : [];

        // A guard's multiplier of the least degree cannot follow the corner that the guard makes with the boundary.
        return [.. crude, .. home.Model.Cases.Count == 1 || region == 2 ? rungs : [], .. home.Model.Cases.Count == 1 ? [] : rungs.Select(each => each with { ExtraDegree = 2 })];
    }
}
