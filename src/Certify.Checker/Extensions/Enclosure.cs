using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Expressions;

namespace RoaCertify.Checker.Extensions;

/// <summary>Interval arithmetic on formulas, with derivatives by the chain rule.</summary>
internal static class Enclosure
{
    /// <summary>All values of the formula on the box, or null if it may be undefined there.</summary>
    /// <exception cref="LimitException">A value is too large.</exception>
    public static Interval? Enclose(this Expression formula, IReadOnlyList<Interval> variables) => Evaluate(formula, variables, 0)?.Value;

    /// <summary>
    /// All slopes of the formula on the box in each of the first <paramref name="count"/> variables, or null if it may have none.
    /// Where the box may hold a kink, they cover both sides.
    /// </summary>
    /// <exception cref="LimitException">A value is too large.</exception>
    public static Interval[]? EncloseGradient(this Expression formula, IReadOnlyList<Interval> variables, int count) => Evaluate(formula, variables, count)?.Slopes;

    private static Jet? Evaluate(Expression formula, IReadOnlyList<Interval> variables, int count)
    {
        Budget.Spend(1 + count);
        Jet?[] operands = [.. formula.Operands().Select(operand => Evaluate(operand, variables, count))];
        return (formula, operands) switch
        {
            (Expression.Number number, _) => new(Interval.Constant(number.Value), new Interval[count]),
            (Expression.Pi, _) => new(Elementary.Pi, new Interval[count]),
            (Expression.Variable variable, _) => new(variables[variable.Index], [.. Enumerable.Range(0, count).Select(j => Interval.Constant(j == variable.Index ? 1 : 0))]),
            (Expression.Negation, [{ } a]) => -a,
            (Expression.Power { Exponent: int k }, [{ } a]) => a.Chain(a.Value.Pow(k), () => k * a.Value.Pow(Math.Max(k - 1, 0))),
            (Expression.Call { Function: Function.Abs }, [{ } a]) => Max(a, -a) with { Value = a.Value.Abs() },
            (Expression.Call { Function: Function function }, [{ } a]) =>
                Elementary.Apply(function, a.Value) is { } value ? a.Chain(value, () => Taylor.Enclose(function, a.Value, 2)?[1]) : null,
            (Expression.Saturation, [{ } u, { } low, { } high]) => -Max(-Max(u, low), -high),
            (Expression.Binary binary, [{ } a, { } b]) => binary.Operator switch
            {
                BinaryOperator.Add => a + b,
                BinaryOperator.Subtract => a + -b,
                BinaryOperator.Multiply => a * b,
                BinaryOperator.Divide => b.Value.Sign == 0 ? null : a * b.Chain(b.Value.Inverse(), () => -b.Value.Inverse().Pow(2))!,
                BinaryOperator.Max => Max(a, b),
                _ => -Max(-a, -b),
            },
            _ => null,
        };
    }

    private static Jet Max(Jet a, Jet b) => a.Value.Low > b.Value.High ? a : b.Value.Low > a.Value.High ? b : new(
        new Interval(Rational.Max(a.Value.Low, b.Value.Low), Rational.Max(a.Value.High, b.Value.High)),
        [.. a.Slopes.Zip(b.Slopes, (left, right) => left.Hull(right))]);

    private sealed record Jet(Interval Value, Interval[] Slopes)
    {
        public static Jet operator -(Jet a) => new(-a.Value, [.. a.Slopes.Select(slope => -slope)]);

        public static Jet operator +(Jet a, Jet b) => new(a.Value + b.Value, [.. a.Slopes.Zip(b.Slopes, (left, right) => left + right)]);

        public static Jet operator *(Jet a, Jet b) => new(a.Value * b.Value, [.. a.Slopes.Zip(b.Slopes, (left, right) => (left * b.Value) + (right * a.Value))]);

        // A function of this one. A constant argument needs no derivative, so sqrt(0) is allowed.
        public Jet? Chain(Interval value, Func<Interval?> derivative) => Slopes.All(slope => slope == default) ? new(value, Slopes)
            : derivative() is { } outer ? new(value, [.. Slopes.Select(slope => slope * outer)]) : null;
    }
}
