namespace RoaCertify.Search.Models;

/// <summary>The degrees of one stage of a search.</summary>
/// <param name="RegionDegree">The degree of R.</param>
/// <param name="LyapunovDegree">The degree of V in the states.</param>
internal sealed record Relaxation(int RegionDegree, int LyapunovDegree)
{
    /// <summary>Added to the least degree of each multiplier.</summary>
    public int ExtraDegree { get; init; }

    /// <summary>Whether V is affine in the parameters, and not the same for all of them.</summary>
    public bool ParameterDependent { get; init; }

    /// <summary>Whether V is R, so that the region is a level set.</summary>
    public bool LevelSet { get; init; }

    /// <summary>The highest degree in the states of a polynomial that stands for a function.</summary>
    public int ApproximationDegree { get; init; } = 3;

    /// <summary>
    /// Along the centre subspace, V falls like the distance to this power. It is 2 for a stable linearisation.
    /// </summary>
    public int Flatness { get; init; } = 2;

    /// <summary>For a sampled loop, the degree of R and V in the clock.</summary>
    public int ClockDegree { get; init; } = 1;

    /// <summary>Whether this relaxation comes later on the hierarchy than another.</summary>
    public bool IsAbove(Relaxation other) => Place().CompareTo(other.Place()) > 0;

    private (int, int, int, bool, int) Place() =>
        (RegionDegree, LyapunovDegree, ApproximationDegree, ParameterDependent, ExtraDegree);
}
