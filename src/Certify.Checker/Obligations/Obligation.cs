namespace RoaCertify.Checker.Obligations;

/// <summary>The statement that the target is ≥ 0 wherever all hypotheses are; if strict, with a margin.</summary>
internal sealed record Obligation<T>(string Id, ObligationKind Kind, T Target, IReadOnlyList<Hypothesis<T>> Hypotheses, bool Strict)
{
    /// <summary>Whether its margin must be a constant, and so not vanish at the equilibrium.</summary>
    public bool IsUniform { get; init; }

    /// <summary>Whether the target has a free polynomial, which multiplies what is 0 on an edge.</summary>
    public bool HasFree { get; init; }
}

/// <summary>The part that an obligation plays in the theorem.</summary>
internal enum ObligationKind
{
    /// <summary>The region is compact.</summary>
    Bounded,

    /// <summary>No solution leaves the region.</summary>
    Invariant,

    /// <summary>V is positive away from the equilibrium.</summary>
    Positive,

    /// <summary>V decreases along solutions.</summary>
    Decreasing,

    /// <summary>V / (γ − R) decreases along solutions.</summary>
    Rational,

    /// <summary>A set lies in the region.</summary>
    Contains,

    /// <summary>A limit holds on the region.</summary>
    Within,

    /// <summary>A denominator keeps its sign, or an argument stays in the range of its approximation.</summary>
    Domain,

    /// <summary>No solution leaves the inner set.</summary>
    Settled,

    /// <summary>The inner set lies in the target.</summary>
    Inside,

    /// <summary>V is at most a bound on a set.</summary>
    Ceiling,
}
