using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Obligations;

namespace RoaCertify.Checker.Verifying;

/// <summary>The outcome of checking a proof.</summary>
/// <param name="Failure">The first rule that the proof breaks, or null if it is valid.</param>
/// <param name="Obligations">
/// Each obligation of the claim. It is empty if the check ended before they were matched with the witness.
/// </param>
internal sealed record Verification(Failure? Failure, IReadOnlyList<ObligationSummary> Obligations)
{
    public bool IsValid => Failure is null;
}

/// <summary>The size of one obligation's certificate.</summary>
internal sealed record ObligationSummary(string Id, ObligationKind Kind, IReadOnlyList<int> GramSizes, Margin? Margin);

/// <summary>A broken rule, the id of the obligation that breaks it if one does, and the reason for a person.</summary>
internal sealed record Failure(Rule Rule, string? Obligation, string Reason)
{
    /// <summary>The number of the cell that breaks it, if the file has cells.</summary>
    public int? Cell { get; init; }

    public override string ToString() =>
        (Cell is null ? "" : $"cell {Cell}: ") + (Obligation is null ? Reason : $"obligation {Obligation}: {Reason}");
}

/// <summary>Ends a check at the first broken rule.</summary>
internal sealed class RuleException(Rule rule, string reason) : Exception(reason)
{
    public Rule Rule => rule;

    public static void Require(bool holds, Rule rule, string reason)
    {
        if (!holds)
        {
            throw new RuleException(rule, reason);
        }
    }
}

/// <summary>The rules of docs/proof-format.md and docs/extensions.md, beyond the form of the file.</summary>
internal enum Rule
{
    Limit,
    ParameterRange,
    DiscreteRational,
    Lifting,
    Approximation,
    SurrogateShape,
    Surrogate,
    Curve,
    Equilibrium,
    EquilibriumBox,
    MovingEquilibrium,
    Gap,
    Time,
    LyapunovZero,
    EquilibriumInside,
    PointInside,
    MissingObligation,
    ExtraObligation,
    Free,
    Margin,
    Powers,
    Hypothesis,
    GramShape,
    GramSymmetric,
    GramSemidefinite,
    Identity,
    Residual,
}
