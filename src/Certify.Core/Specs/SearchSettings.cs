using RoaCertify.Checker.Algebra;

namespace RoaCertify.Specs;

/// <summary>
/// The search section of a spec. Null leaves a choice to the search. Polynomials are in the user's coordinates,
/// with the anchor in place of an irrational equilibrium.
/// </summary>
internal sealed record SearchSettings
{
    public Goal Goal { get; init; }

    public SearchMethod Method { get; init; }

    public int? RegionDegree { get; init; }

    public int? LyapunovDegree { get; init; }

    /// <summary>The first R.</summary>
    public Polynomial? Initial { get; init; }

    /// <summary>How many times to run again from R = V.</summary>
    public int Restarts { get; init; }

    /// <summary>A fixed V, whose largest level set is wanted.</summary>
    public Polynomial? Lyapunov { get; init; }

    /// <summary>Fixed R_i, whose largest level is wanted.</summary>
    public IReadOnlyList<Polynomial>? Pieces { get; init; }

    public bool RationalLyapunov { get; init; }

    /// <summary>Whether the region is for a baseline, and so must be star-shaped and easy to prove again. No spec key sets this.</summary>
    public bool ForBaseline { get; init; }

    public int? MaxIterations { get; init; }

    public TimeSpan? TimeLimit { get; init; }
}

/// <summary>How the region is improved.</summary>
internal enum SearchMethod
{
    /// <summary>Joint steps on a ladder of degrees.</summary>
    Auto,

    /// <summary>Algorithm 3 of Valmorbida and Anderson.</summary>
    InvariantSet,

    /// <summary>Their Algorithm 1: level sets of V, by V-s iteration.</summary>
    LevelSet,
}
