using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;

namespace RoaCertify.Checker.Obligations;

/// <summary>
/// What a claim with a target adds: solutions reach the inner set, which is invariant and lies in the target.
/// </summary>
/// <param name="Inner">At least 0 on the inner set.</param>
/// <param name="Target">All at least 0 on the target.</param>
/// <param name="Decay">How fast V falls, if the claim has a time.</param>
internal sealed record Settling<T>(T Inner, IReadOnlyList<T> Target, Decay? Decay);

/// <summary>
/// The conditions that make E = {x : every R_i ≤ γ} a region of attraction, of a point or of a target, for a system of flows
/// and jumps. They are stated here once, for the checker and for the search.
/// </summary>
/// <param name="model">The system.</param>
/// <param name="slacks">γ − R_i for each piece.</param>
/// <param name="settling">Null if solutions converge to the equilibrium.</param>
internal sealed class Conditions<T>(Model<T> model, IReadOnlyList<T> slacks, Settling<T>? settling = null)
    where T : IPolynomial<T>
{
    private IEnumerable<Hypothesis<T>> Region => Numbered("region", slacks);

    private IEnumerable<Hypothesis<T>> Parameters => [.. model.Ranges.SelectMany(Ends), .. model.Constraints];

    private IEnumerable<Hypothesis<T>> Outside => settling is null ? [] : [new("outside", Negative(settling.Inner))];

    /// <summary>B − Σ d_j² ≥ 0 on E, so E is compact.</summary>
    public Obligation<T> Bounded(T bound, IEnumerable<T> deviations) => new(
        "bounded",
        ObligationKind.Bounded,
        deviations.Aggregate(bound, (rest, d) => rest - (d * d)),
        [.. Region, .. model.Clock is null ? [] : Ends(model.Ranges[model.Clock.Variable - model.StateCount])],
        Strict: false);

    /// <summary>ρ_j² − d_j² ≥ 0 on E, for one state.</summary>
    public Obligation<T> Reach(int j, T reach, T deviation) =>
        Bounded(reach * reach, [deviation]) with { Id = $"reach.{j}" };

    /// <summary>
    /// In a flow, −∇R_i·f − p (γ − R_i) > 0 where piece i is the largest, so the flow enters E through each face.
    /// In a jump, γ − R_i(f) > 0 on all of E, so E maps into itself.
    /// </summary>
    /// <param name="free">The polynomial p of the obligation with the given id.</param>
    public IEnumerable<Obligation<T>> Invariant(Func<string, T> free) => EachFace((i, branch) =>
        Inward(InvariantId(i, branch), ObligationKind.Invariant, slacks[i], branch, branch.IsJump ? [] : Largest(i), free));

    /// <summary>
    /// V > 0 on E away from the equilibrium. With a target, only a time needs V above a floor, outside the inner set.
    /// </summary>
    public IEnumerable<Obligation<T>> Positive(T lyapunov)
    {
        if (settling is { Decay: null })
        {
            return [];
        }

        T aboveFloor = settling is null ? lyapunov : lyapunov - T.Constant(settling.Decay.Low);
        return [Strict("positive", ObligationKind.Positive, aboveFloor, Where(Outside))];
    }

    /// <summary>V falls in each flow and jump, on E away from the equilibrium or outside the inner set.</summary>
    public IEnumerable<Obligation<T>> Decreasing(T lyapunov) => model.Cases.Select(branch => Strict(
        $"decreasing{branch.Suffix}",
        ObligationKind.Decreasing,
        Fall(lyapunov, branch, settling?.Decay?.Rate ?? 0),
        In(branch, Outside)));

    /// <summary>
    /// −∇V·f + V p > 0 with the p of the invariant obligation, so V / (γ − R_i) decreases. Continuous time only.
    /// </summary>
    public IEnumerable<Obligation<T>> RationalLyapunov(T lyapunov, Func<string, T> free) => EachFace((i, branch) => Strict(
        $"rational.{i}{branch.Suffix}",
        ObligationKind.Rational,
        Fall(lyapunov, branch, 0) + (lyapunov * free(InvariantId(i, branch))),
        In(branch, Largest(i))));

    /// <summary>γ − R_i ≥ 0 on set k, for each piece.</summary>
    public IEnumerable<Obligation<T>> Contains(int k, IReadOnlyList<T> inequalities) => slacks.Select((slack, i) =>
        new Obligation<T>(
            $"contains.{k}.{i}",
            ObligationKind.Contains,
            AtStart(slack),
            [.. Numbered("where", inequalities)],
            Strict: false));

    /// <summary>The inner set is invariant, as E is. It lies in the target, so that may be assumed.</summary>
    public IEnumerable<Obligation<T>> Settled(Func<string, T> free) => settling is null
        ? []
        : model.Cases.Select(branch => Inward(
            $"settled{branch.Suffix}",
            ObligationKind.Settled,
            settling.Inner,
            branch,
            [
                .. branch.IsJump ? [new Hypothesis<T>("inner", settling.Inner)] : Array.Empty<Hypothesis<T>>(),
                .. Numbered("target", settling.Target),
            ],
            free));

    /// <summary>No state of E that is on or beyond a side of the target is in the inner set.</summary>
    public IEnumerable<Obligation<T>> Inside() => settling is null ? [] : settling.Target.Select((side, j) =>
        Strict($"inside.{j}", ObligationKind.Inside, Negative(settling.Inner), Where([new("beyond", Negative(side))])));

    /// <summary>V is at most the decay's high value on set k.</summary>
    public IEnumerable<Obligation<T>> Ceiling(int k, IReadOnlyList<T> inequalities, T lyapunov)
    {
        if (settling?.Decay is not Decay decay)
        {
            return [];
        }

        T headroom = T.Constant(decay.High) - AtStart(lyapunov);
        Hypothesis<T>[] onSet = [.. Numbered("where", inequalities), .. Parameters];
        return [new($"ceiling.{k}", ObligationKind.Ceiling, headroom, onSet, Strict: false)];
    }

    /// <summary>
    /// Each limit, denominator and argument range holds on E. A margin that vanished at the equilibrium would allow a
    /// pole there.
    /// </summary>
    public IEnumerable<Obligation<T>> SideConditions() => model.SideConditions.Select(side =>
        new Obligation<T>(
            side.Id,
            side.Limit is null ? ObligationKind.Domain : ObligationKind.Within,
            side.Target,
            Where(side.Guards),
            side.Strict)
        {
            IsUniform = side.Strict,
        });

    /// <summary>
    /// How much faster V falls than at a relative rate, times a positive power of the denominator. A sample takes no time.
    /// </summary>
    public T Fall(T lyapunov, Case<T> branch, Rational rate)
    {
        if (!branch.IsJump)
        {
            T change = Rate(lyapunov, branch);
            return Negative(rate.IsZero ? change : change + (T.Constant(rate) * lyapunov * branch.Denominator));
        }

        T after = Reset(lyapunov);
        T before = Enumerable.Repeat(branch.Denominator, after.DegreeIn(model.StateCount))
            .Aggregate(Due(lyapunov), (product, factor) => product * factor);
        T next = after.Compose(branch.Numerators, branch.Denominator);
        return before - (model.Discrete && !rate.IsZero ? T.Constant(1 + rate) * next : next);
    }

    /// <summary>The hypotheses of a case. Those of a jump are about the moment before it.</summary>
    public Hypothesis<T>[] In(Case<T> branch, IEnumerable<Hypothesis<T>> more) =>
        [.. Region.Concat(more).Select(each => branch.IsJump ? each.Select(Due) : each), .. branch.Guards, .. Parameters];

    private static string InvariantId(int piece, Case<T> branch) => $"invariant.{piece}{branch.Suffix}";

    private static T Negative(T value) => T.Constant(0) - value;

    private static Hypothesis<T>[] Ends(VariableRange<T> range) => [range.AboveMin, range.BelowMax];

    private static IEnumerable<Hypothesis<T>> Numbered(string name, IEnumerable<T> values) =>
        values.Select((value, j) => new Hypothesis<T>($"{name}.{j}", value));

    // With a target the centre is a state like any other, so no margin may vanish there.
    private Obligation<T> Strict(string id, ObligationKind kind, T target, Hypothesis<T>[] hypotheses) =>
        new(id, kind, target, hypotheses, Strict: true) { IsUniform = settling is not null };

    // Nothing else shows that the equilibrium is off the edge at every time of the clock.
    private Obligation<T> Inward(
        string id, ObligationKind kind, T slack, Case<T> branch, IEnumerable<Hypothesis<T>> more, Func<string, T> free)
    {
        T target = branch.IsJump
            ? Reset(slack).Compose(branch.Numerators, branch.Denominator)
            : Rate(slack, branch) - (free(id) * slack);
        return new(id, kind, target, In(branch, more), Strict: true)
        {
            HasFree = !branch.IsJump,
            IsUniform = settling is not null || model.Clock is not null,
        };
    }

    // The rate of change of g times the positive denominator, which keeps its sign.
    private T Rate(T g, Case<T> branch)
    {
        T alongStates = branch.Numerators
            .Select((numerator, j) => g.Derivative(j) * numerator)
            .Aggregate((sum, term) => sum + term);
        return model.Clock is Clock clock
            ? alongStates + (T.Constant(clock.Rate) * g.Derivative(clock.Variable) * branch.Denominator)
            : alongStates;
    }

    private T Reset(T value) => model.Clock is null ? value : model.Clock.Reset(value);

    private T Due(T value) => model.Clock is null ? value : model.Clock.Due(value);

    private T AtStart(T value) => model.Clock is null ? value : model.Clock.AtStart(value);

    private IEnumerable<Obligation<T>> EachFace(Func<int, Case<T>, Obligation<T>> obligation) =>
        Enumerable.Range(0, slacks.Count).SelectMany(i => model.Cases.Select(branch => obligation(i, branch)));

    private Hypothesis<T>[] Where(IEnumerable<Hypothesis<T>> more) => [.. Region, .. more, .. Parameters];

    // R_i − R_j is slack j less slack i.
    private IEnumerable<Hypothesis<T>> Largest(int i) => Enumerable.Range(0, slacks.Count)
        .Where(j => j != i)
        .Select(j => new Hypothesis<T>($"active.{j}", slacks[j] - slacks[i]));
}
