using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;

namespace RoaCertify.Numerics;

/// <summary>
/// A loop in formulas that can be evaluated: each held value is a variable after the parameters, which a sample sets.
/// A loop with no samples has no such variable, and stays as it is.
/// </summary>
internal sealed class HeldLoop
{
    public HeldLoop(DynamicalSystem system, IEnumerable<Limit> limits)
    {
        int first = system.States.Count + system.Parameters.Count;
        List<Expression> held = [];
        Func<Expression, Expression> now = system.Sampling is null ? formula => formula : Idealisations.WithoutHolds();
        Func<Expression, Expression> between = system.Sampling is null ? now : Expansion.Replacing(AsVariable);
        Expression[] rates = [.. system.Dynamics.Select((f, j) => IsUpdated(j) ? new Expression.Number(0) : between(f))];
        Limits = [.. limits.Select(limit => between(limit.Holds))];
        Next = [.. system.Dynamics.Select((f, j) => system.Steps(j) ? now(f) : new Expression.Variable(j))];
        Held = held;
        Between = system with
        {
            Parameters = [.. system.Parameters, .. held.Select((_, k) => new Parameter($"held{k}", 0, 0))],
            Dynamics = rates,
            Signals = [],
            Sampling = null,
        };

        bool IsUpdated(int state) => system.Steps(state) && !system.Discrete;

        Expression? AsVariable(Expression part)
        {
            if (part is not Expression.Call { Function: Function.Hold } hold)
            {
                return null;
            }

            held.Add(now(hold.Argument));
            return new Expression.Variable(first + held.Count - 1);
        }
    }

    /// <summary>The motion between two samples. Its last parameters are the held values.</summary>
    public DynamicalSystem Between { get; }

    /// <summary>The limits, in the variables of that motion.</summary>
    public IReadOnlyList<Expression> Limits { get; }

    /// <summary>Each state after a sample or a step, from the states before it.</summary>
    public IReadOnlyList<Expression> Next { get; }

    /// <summary>Each held value, from the states before the sample.</summary>
    public IReadOnlyList<Expression> Held { get; }
}
