namespace RoaCertify;

/// <summary>What a search is for. Every goal must meet the spec's requirements.</summary>
public enum Goal
{
    /// <summary>Stop as soon as the requirements are proved.</summary>
    Require,

    /// <summary>Find the largest factor by which the required sets, scaled about the equilibrium, still fit.</summary>
    Margin,

    /// <summary>Grow the region as far as possible.</summary>
    Volume,
}
