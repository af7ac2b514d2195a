using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;

namespace RoaCertify.Checker.Extensions;

/// <summary>Simpler systems that say where a system rests.</summary>
internal static class Idealisations
{
    /// <summary>
    /// The loop with a controller that acts at once, which has the same equilibria: nothing is held, and an update is a
    /// rate.
    /// </summary>
    public static DynamicalSystem Instantaneous(this DynamicalSystem system)
    {
        if (system.Sampling is not Sampling sampling)
        {
            return system;
        }

        Func<Expression, Expression> now = WithoutHolds();
        return system with
        {
            Sampling = null,
            Signals = [.. system.Signals.Select(signal => signal with { Value = now(signal.Value) })],
            Dynamics = [.. system.Dynamics.Select((f, j) => system.Steps(j) ? AsRate(now(f), j) : now(f))],
        };

        Expression AsRate(Expression next, int j) => new Expression.Binary(
            BinaryOperator.Divide,
            next.Less(new Expression.Variable(j)),
            new Expression.Number(sampling.Period.High));
    }

    /// <summary>The jumps of a system of flows and jumps, as a system in discrete time.</summary>
    public static DynamicalSystem Jumps(this DynamicalSystem system) =>
        system with { Dynamics = system.Jump!.Next, Discrete = true, Jump = null };

    /// <summary>A walk that puts each hold's argument in its place.</summary>
    public static Func<Expression, Expression> WithoutHolds()
    {
        Func<Expression, Expression>? now = null;
        return now = Expansion.Replacing(part =>
            part is Expression.Call { Function: Function.Hold } hold ? now!(hold.Argument) : null);
    }

    /// <summary>The system with each disturbance in the middle of its range.</summary>
    public static DynamicalSystem Calm(this DynamicalSystem system)
    {
        Func<Expression, Expression> calm = Expansion.Substituting(system.CalmVariables());
        return !system.Parameters.Any(parameter => parameter.Varies) ? system : system with
        {
            Parameters = [.. system.Parameters.Select(each =>
                each.Varies ? each with { Min = each.Range.Midpoint, Max = each.Range.Midpoint } : each)],
            Signals = [.. system.Signals.Select(signal => signal with { Value = calm(signal.Value) })],
            Dynamics = [.. system.Dynamics.Select(calm)],
        };
    }

    /// <summary>
    /// Whether a variable can differ from its value at rest, from which surrogates measure. A state can. So can a
    /// disturbance if solutions need only settle, and it then rests in the middle of its range.
    /// </summary>
    public static bool Moves(this DynamicalSystem system, int variable) => variable < system.States.Count
        || (system.Equilibrium.IsOnlyCentre && system.Parameters[variable - system.States.Count].Varies);

    /// <summary>An enclosure of each variable at rest.</summary>
    public static Interval[] AtRest(this DynamicalSystem system) =>
    [
        .. EquilibriumBox.Enclose(system.Equilibrium),
        .. system.Parameters.Select((each, k) =>
            system.Moves(system.States.Count + k) ? Interval.Constant(each.Range.Midpoint) : each.Range),
    ];

    /// <summary>Each variable itself, or for a disturbance the middle of its range.</summary>
    public static Expression[] CalmVariables(this DynamicalSystem system) =>
        [.. system.VariableNames().Select(Expression (_, j) =>
            system.Parameters.ElementAtOrDefault(j - system.States.Count) is { Varies: true } disturbance
                ? new Expression.Number(disturbance.Range.Midpoint)
                : new Expression.Variable(j))];
}
