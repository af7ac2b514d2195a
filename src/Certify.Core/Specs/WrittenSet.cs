using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;

namespace RoaCertify.Specs;

/// <summary>
/// A set of states or of parameters as the user wrote it. A claim states a closed, rational superset, which is right for a proof
/// and wrong for a counterexample. The variables are the states, the parameters, and then the coordinates of the equilibrium.
/// </summary>
/// <param name="Conditions">What a member must meet, beyond being in the superset.</param>
internal sealed record WrittenSet(IReadOnlyList<WrittenSet.Condition> Conditions)
{
    /// <summary>For a set that its claim states exactly.</summary>
    public static WrittenSet AsClaimed { get; } = new([]);

    /// <summary>The states that are fixed at an irrational value, which no decimal can stand for.</summary>
    public IReadOnlyDictionary<int, Expression> Pinned { get; init; } = new Dictionary<int, Expression>();

    /// <summary>True only if every condition is defined and met at all these values.</summary>
    public bool Holds(IReadOnlyList<Interval> variables) => Conditions.All(condition =>
        condition.Slack.Enclose(variables) is { } slack && slack.Low.Sign >= (condition.IsStrict ? 1 : 0));

    /// <summary>The statement Slack ≥ 0, or Slack > 0.</summary>
    public sealed record Condition(Expression Slack, bool IsStrict = false);
}
