using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Specs;

namespace RoaCertify.Simulation.Digital;

/// <summary>A set to settle into.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Walls">Formulas in the states. A state at which one is negative is outside.</param>
internal sealed record Target(string Name, IReadOnlyList<Expression> Walls)
{
    /// <summary>For a run that should go on until it repeats, wherever that is.</summary>
    public static Target Everywhere { get; } = new("", []);

    public static Target? Of(ContainedSet? set) =>
        set is null ? null : new(set.Name, [.. set.AsInequalities().Select(side => side.ToExpression())]);

    /// <summary>
    /// The spec's target as it was written. A claim may state a smaller one, which would not do for a refutation.
    /// </summary>
    public static Target? Of(Problem problem)
    {
        if (problem.Target is not { Written.Conditions.Count: > 0 } target)
        {
            return Of(problem.Target?.Value);
        }

        Func<Expression, Expression> placed = Expansion.Substituting(
        [
            .. problem.System.VariableNames().Select((_, j) => new Expression.Variable(j)),
            .. problem.System.Equilibrium.Anchor.Select(value => new Expression.Number(value)),
        ]);
        return new(target.Value.Name, [.. target.Written.Conditions.Select(condition => placed(condition.Slack))]);
    }
}
