using RoaCertify.Checker.Expressions;
using RoaCertify.Numerics;
using RoaCertify.Specs.Formulas;

namespace RoaCertify.Simulation;

/// <summary>
/// Watches the quantities whose sign decides whether the dynamics are defined: denominators, and arguments of log, sqrt
/// and tan.
/// </summary>
internal sealed class Domain
{
    private readonly Flow _flow;
    private readonly double[] _scales;
    private readonly Guard[] _guards;
    private readonly double[] _atStart;
    private readonly double[] _topSpeeds;

    public Domain(Flow flow, double[] scales)
    {
        (_flow, _scales) = (flow, scales);
        HashSet<Expression> evaluated = Parts.AlwaysEvaluated(flow.System.Dynamics);
        _guards = [.. Flow.Parts(flow.System.Dynamics).Where(evaluated.Contains).SelectMany(GuardsOf)];
        (_atStart, _topSpeeds) = (new double[_guards.Length], new double[flow.Size]);
    }

    /// <summary>
    /// Starts to watch a solution. Returns why the dynamics are undefined at its first state, if they are.
    /// </summary>
    public DomainExit? Start(double[] state)
    {
        Array.Clear(_topSpeeds);
        for (int k = 0; k < _guards.Length; k++)
        {
            // A quotient such as sin(x)/x is undefined at x* itself, which is no fault of this solution.
            _atStart[k] = _flow.Evaluate(_guards[k].Value, new double[state.Length]) == 0
                ? double.NaN
                : _flow.Evaluate(_guards[k].Value, state);
            if (_guards[k].OneSided ? IsClearlyNegative(_guards[k].Value, state) : _atStart[k] == 0)
            {
                return new(_guards[k], [.. state], [.. state]);
            }
        }

        return null;
    }

    /// <summary>
    /// Why the solution cannot go on from here, if it has crossed the edge of the domain or seems to be running into
    /// it.
    /// </summary>
    public DomainExit? Check(Integrator solution)
    {
        (double[] state, double[] rate) = (solution.State, solution.Rate);
        for (int i = 0; _guards.Length > 0 && i < rate.Length; i++)
        {
            _topSpeeds[i] = Math.Max(_topSpeeds[i], Math.Abs(rate[i]));
        }

        for (int k = 0; k < _guards.Length; k++)
        {
            Guard guard = _guards[k];
            double share = _flow.Evaluate(guard.Value, state) / _atStart[k];
            bool leaves = _flow.Discrete
                ? guard.OneSided && share < 0 && IsClearlyNegative(guard.Value, state)
                : share < 0 || (share < 1e-6 && _flow.Evaluate(guard.Value, Ahead(state, rate)) / _atStart[k] < 0);
            if (leaves)
            {
                return share < 0
                    ? new(guard, [.. solution.Previous], [.. state])
                    : new(guard, [.. state], Ahead(state, rate));
            }
        }

        return null;
    }

    private static IEnumerable<Guard> GuardsOf(Expression part) => part switch
    {
        Expression.Binary { Operator: BinaryOperator.Divide } quotient =>
            Factors(quotient.Right).Select(factor => new Guard(factor, false, "a denominator is zero")),
        Expression.Call { Function: Function.Log } call => [new(call.Argument, true, "the argument of log is not positive")],
        Expression.Call { Function: Function.Sqrt } call => [new(call.Argument, true, "the argument of sqrt is negative")],
        Expression.Call { Function: Function.Tan } call =>
            [new(new Expression.Call(Function.Cos, call.Argument), false, "tan is infinite")],
        _ => [],
    };

    // A square never changes sign, so its base is watched. A logistic function's divisor needs no watch, and a network
    // has many.
    private static List<Expression> Factors(Expression product) => product.Pieces(part => part switch
    {
        Expression.Number or Expression.Power { Exponent: 0 } => [],
        Expression.Binary { Operator: BinaryOperator.Add } sum when sum.Operands().All(IsPositive) => [],
        Expression.Power or Expression.Binary { Operator: BinaryOperator.Multiply } => part.Operands(),
        _ => null,
    });

    private static bool IsPositive(Expression term) =>
        term is Expression.Number { Value.Sign: > 0 } or Expression.Call { Function: Function.Exp };

    private bool IsClearlyNegative(CompiledExpression value, double[] state)
    {
        Span<double> result = stackalloc double[2];
        value.EvaluateWithError(_flow.Variables(state), result[..1], result[1..]);
        return result[0] < -1e6 * result[1];
    }

    // A short way on. A state that has all but stopped stays put: a tank that drains to empty touches the edge and does
    // not cross it.
    private double[] Ahead(double[] state, double[] rate)
    {
        double[] moving = [.. rate.Select((value, i) => Math.Abs(value) > 1e-2 * _topSpeeds[i] ? value : 0)];
        double speed = moving.Select((value, i) => Math.Abs(value) / _scales[i]).Max();
        return speed > 0 ? [.. state.Select((value, i) => value + (1e-6 * moving[i] / speed))] : state;
    }

    /// <summary>A quantity that must not be zero or, if one-sided, negative.</summary>
    public sealed record Guard(Expression Formula, bool OneSided, string Cause)
    {
        public CompiledExpression Value { get; } = CompiledExpression.From(Formula);
    }
}

/// <summary>The guard that a solution broke, and a deviation on each side of its edge.</summary>
internal sealed record DomainExit(Domain.Guard Guard, double[] Inside, double[] Outside);
