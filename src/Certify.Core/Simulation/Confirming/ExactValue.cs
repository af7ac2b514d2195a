using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;

namespace RoaCertify.Simulation.Confirming;

/// <summary>Evaluates formulas at a rational point without rounding. No simulation can show that a state rests on an unstable equilibrium.</summary>
internal sealed class ExactValue(IReadOnlyList<Rational> variables)
{
    private const int MostBits = 100_000;

    private readonly Dictionary<Expression, Rational?> _known = new(ReferenceEqualityComparer.Instance);

    public static bool IsEquilibrium(DynamicalSystem system, IReadOnlyList<Rational> state, IReadOnlyList<Rational> parameters)
    {
        ExactValue exact = new([.. state, .. parameters]);
        return system.Dynamics.Select((formula, i) => exact.Of(formula) == (system.Discrete ? state[i] : Rational.Zero)).All(rests => rests);
    }

    /// <summary>The value, or null if it is undefined, not evidently rational, or very long.</summary>
    private Rational? Of(Expression expression)
    {
        if (!_known.TryGetValue(expression, out Rational? value))
        {
            value = Compute(expression);
            _known[expression] = value = value is { } number && Bits(number) < MostBits ? value : null;
        }

        return value;
    }

    private static long Bits(Rational value) => value.Numerator.GetBitLength() + value.Denominator.GetBitLength();

    private Rational? Compute(Expression expression) => expression switch
    {
        Expression.Number number => number.Value,
        Expression.Variable variable => variables[variable.Index],
        Expression.Negation negation => -Of(negation.Operand),
        Expression.Power power when Of(power.Base) is { } value && Bits(value) * power.Exponent < MostBits => value.Pow(power.Exponent),
        Expression.Saturation sat when (Of(sat.Value), Of(sat.Low), Of(sat.High)) is ({ } value, { } low, { } high) =>
            Rational.Min(Rational.Max(value, low), high),
        Expression.Conditional choice when (Of(choice.Smaller), Of(choice.Larger)) is ({ } a, { } b) =>
            Of(a < b ? choice.Then : choice.Otherwise),
        Expression.Call { Function: Function.Abs } call => Of(call.Argument)?.Abs(),
        Expression.Call { Function: Function.Cos or Function.Exp } call when Of(call.Argument) == 0 => Rational.One,
        Expression.Call { Function: Function.Log } call => Of(call.Argument) == 1 ? Rational.Zero : null,
        Expression.Call call when Of(call.Argument) == 0 => Rational.Zero,
        Expression.Binary binary when (Of(binary.Left), Of(binary.Right)) is ({ } a, { } b) => binary.Operator switch
        {
            BinaryOperator.Add => a + b,
            BinaryOperator.Subtract => a - b,
            BinaryOperator.Multiply => a * b,
            BinaryOperator.Divide => b.IsZero ? null : a / b,
            BinaryOperator.Min => Rational.Min(a, b),
            _ => Rational.Max(a, b),
        },
        _ => null,
    };
}
