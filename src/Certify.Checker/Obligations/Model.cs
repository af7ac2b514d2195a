using System.Globalization;

namespace RoaCertify.Checker.Obligations;

/// <summary>
/// A system in polynomial form. The variables are the deviations d = x − x*, then the parameters,
/// then one variable in [−1, 1] for each remainder.
/// </summary>
/// <param name="Ranges">The bounds on each parameter and remainder.</param>
/// <param name="Constraints">The inequalities among the parameters.</param>
/// <param name="Cases">
/// The flows, and then the jumps. Every state of the region is in some case of each kind that there is.
/// </param>
/// <param name="SideConditions">The limits, and what must hold on the region for the cases to be the true dynamics.</param>
internal sealed record Model<T>(
    IReadOnlyList<VariableRange<T>> Ranges,
    IReadOnlyList<Hypothesis<T>> Constraints,
    IReadOnlyList<Case<T>> Cases,
    IReadOnlyList<SideCondition<T>> SideConditions)
{
    /// <summary>With both flows and jumps, what says when they happen.</summary>
    public Clock? Clock { get; init; }

    public bool Discrete => Cases[0].IsJump;

    public int StateCount => Cases[0].Numerators.Count;

    /// <summary>The same model with each polynomial converted.</summary>
    public Model<TOther> Select<TOther>(Func<T, TOther> convert)
    {
        return new(
            [.. Ranges.Select(range => range.Select(convert))],
            All(Constraints),
            [.. Cases.Select(c => new Case<TOther>(
                c.Suffix, All(c.Guards), [.. c.Numerators.Select(convert)], convert(c.Denominator), c.IsJump))],
            [.. SideConditions.Select(side => new SideCondition<TOther>(
                side.Id, convert(side.Target), All(side.Guards), side.Strict, side.Limit))])
        {
            Clock = Clock,
        };

        Hypothesis<TOther>[] All(IEnumerable<Hypothesis<T>> hypotheses) =>
            [.. hypotheses.Select(hypothesis => hypothesis.Select(convert))];
    }
}

/// <summary>A named polynomial that is ≥ 0 wherever its obligation applies.</summary>
internal sealed record Hypothesis<T>(string Name, T Value)
{
    public Hypothesis<TOther> Select<TOther>(Func<T, TOther> convert) => new(Name, convert(Value));
}

/// <summary>The names of the hypotheses that bound the errors of surrogates.</summary>
internal static class Hypothesis
{
    private const string Error = "error.";

    public static string OfError(int surrogate) => $"{Error}{surrogate}";

    /// <summary>The surrogate whose error a hypothesis of an obligation bounds, if it bounds one.</summary>
    public static int? ErrorOf(string name) =>
        name.StartsWith(Error, StringComparison.Ordinal)
            ? int.Parse(name[Error.Length..], CultureInfo.InvariantCulture)
            : null;

    public static IEnumerable<int> ErrorsOf(IEnumerable<string> names) => names.Select(ErrorOf).OfType<int>().Distinct();
}

/// <summary>The hypotheses v − min and max − v of one variable.</summary>
internal sealed record VariableRange<T>(Hypothesis<T> AboveMin, Hypothesis<T> BelowMax)
{
    public VariableRange<TOther> Select<TOther>(Func<T, TOther> convert) =>
        new(AboveMin.Select(convert), BelowMax.Select(convert));
}

/// <summary>Where the guards are ≥ 0, the dynamics are Numerators / Denominator, with a positive denominator.</summary>
/// <param name="Suffix">Ends the id of each of this case's obligations. It is empty when there is one case.</param>
/// <param name="Guards">Which branch of each kink applies.</param>
/// <param name="Numerators">One for each state.</param>
/// <param name="Denominator">Shared by all states.</param>
/// <param name="IsJump">Whether they give the next deviation, and not its rate of change.</param>
internal sealed record Case<T>(
    string Suffix,
    IReadOnlyList<Hypothesis<T>> Guards,
    IReadOnlyList<T> Numerators,
    T Denominator,
    bool IsJump);

/// <summary>A polynomial that must be ≥ 0, or above 0 if strict, on the part of the region where the guards hold.</summary>
/// <param name="Id">The obligation's id.</param>
/// <param name="Target">The polynomial.</param>
/// <param name="Guards">Which branch of each kink applies.</param>
/// <param name="Strict">Whether it needs a margin.</param>
/// <param name="Limit">The index of the claim's limit that it states, if it states one.</param>
internal sealed record SideCondition<T>(string Id, T Target, IReadOnlyList<Hypothesis<T>> Guards, bool Strict, int? Limit);
