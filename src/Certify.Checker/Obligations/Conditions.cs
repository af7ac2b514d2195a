using RoaCertify.Checker.Algebra;

namespace RoaCertify.Checker.Obligations;

/// <summary>
/// The conditions that make E = {x : every R_i ≤ γ} a region of attraction. They are stated here once,
/// for the checker and for the search.
/// </summary>
/// <param name="model">The system.</param>
/// <param name="slacks">γ − R_i for each piece.</param>
internal sealed class Conditions<T>(Model<T> model, IReadOnlyList<T> slacks)
    where T : IPolynomial<T>
{
    private IEnumerable<Hypothesis<T>> Region => slacks.Select((slack, j) => new Hypothesis<T>($"region.{j}", slack));

    private IEnumerable<Hypothesis<T>> Parameters =>
        [.. model.Ranges.SelectMany(range => new[] { range.AboveMin, range.BelowMax }), .. model.Constraints];

    /// <summary>B − Σ d_j² ≥ 0 on E, so E is compact.</summary>
    public Obligation<T> Bounded(T bound, IEnumerable<T> deviations) =>
        new("bounded", ObligationKind.Bounded, deviations.Aggregate(bound, (rest, d) => rest - (d * d)), [.. Region], Strict: false);

    /// <summary>ρ_j² − d_j² ≥ 0 on E, for one state.</summary>
    public Obligation<T> Reach(int j, T reach, T deviation) => Bounded(reach * reach, [deviation]) with { Id = $"reach.{j}" };

    /// <summary>
    /// In continuous time, −∇R_i·f − p (γ − R_i) > 0 where piece i is the largest, so the flow enters E through each face.
    /// In discrete time, γ − R_i(f) > 0 on all of E, so E maps into itself.
    /// </summary>
    /// <param name="free">The polynomial p of the obligation with the given id.</param>
    public IEnumerable<Obligation<T>> Invariant(Func<string, T> free) => EachFace((i, branch) =>
    {
        string id = InvariantId(i, branch);
        return model.Discrete
            ? new(id, ObligationKind.Invariant, slacks[i].Compose(branch.Numerators, branch.Denominator), Where(branch.Guards), Strict: true)
            : new(id, ObligationKind.Invariant, Rate(slacks[i], branch) - (free(id) * slacks[i]), WhereLargest(i, branch), Strict: true);
    });

    /// <summary>V > 0 on E away from the equilibrium.</summary>
    public Obligation<T> Positive(T lyapunov) => new("positive", ObligationKind.Positive, lyapunov, Where([]), Strict: true);

    /// <summary>−∇V·f > 0, or V − V(f) > 0 in discrete time, on E away from the equilibrium.</summary>
    public IEnumerable<Obligation<T>> Decreasing(T lyapunov) => model.Cases.Select(branch =>
        new Obligation<T>($"decreasing{branch.Suffix}", ObligationKind.Decreasing, Fall(lyapunov, branch), Where(branch.Guards), Strict: true));

    /// <summary>−∇V·f + V p > 0 with the p of the invariant obligation, so V / (γ − R_i) decreases. Continuous time only.</summary>
    public IEnumerable<Obligation<T>> RationalLyapunov(T lyapunov, Func<string, T> free) => EachFace((i, branch) => new(
        $"rational.{i}{branch.Suffix}",
        ObligationKind.Rational,
        Fall(lyapunov, branch) + (lyapunov * free(InvariantId(i, branch))),
        WhereLargest(i, branch),
        Strict: true));

    /// <summary>γ − R_i ≥ 0 on set k, for each piece.</summary>
    public IEnumerable<Obligation<T>> Contains(int k, IReadOnlyList<T> inequalities) => slacks.Select((slack, i) => new Obligation<T>(
        $"contains.{k}.{i}",
        ObligationKind.Contains,
        slack,
        [.. inequalities.Select((g, j) => new Hypothesis<T>($"where.{j}", g))],
        Strict: false));

    /// <summary>Each limit, denominator and argument range holds on E.</summary>
    public IEnumerable<Obligation<T>> SideConditions() => model.SideConditions.Select(side =>
        new Obligation<T>(side.Id, side.Limit is null ? ObligationKind.Domain : ObligationKind.Within, side.Target, Where(side.Guards), side.Strict));

    private static string InvariantId(int piece, Case<T> branch) => $"invariant.{piece}{branch.Suffix}";

    // ∇g·f times the positive denominator, which keeps its sign.
    private static T Rate(T g, Case<T> branch) =>
        branch.Numerators.Select((numerator, j) => g.Derivative(j) * numerator).Aggregate((sum, term) => sum + term);

    // How fast V falls, times a positive power of the denominator.
    private T Fall(T lyapunov, Case<T> branch) => model.Discrete
        ? Enumerable.Repeat(branch.Denominator, lyapunov.DegreeIn(model.StateCount)).Aggregate(lyapunov, (product, factor) => product * factor)
            - lyapunov.Compose(branch.Numerators, branch.Denominator)
        : T.Constant(0) - Rate(lyapunov, branch);

    private IEnumerable<Obligation<T>> EachFace(Func<int, Case<T>, Obligation<T>> obligation) =>
        Enumerable.Range(0, slacks.Count).SelectMany(i => model.Cases.Select(branch => obligation(i, branch)));

    private Hypothesis<T>[] Where(IEnumerable<Hypothesis<T>> more) => [.. Region, .. more, .. Parameters];

    // R_i − R_j is slack j less slack i.
    private Hypothesis<T>[] WhereLargest(int i, Case<T> branch) => Where(
        [.. Enumerable.Range(0, slacks.Count).Where(j => j != i).Select(j => new Hypothesis<T>($"active.{j}", slacks[j] - slacks[i])), .. branch.Guards]);
}
