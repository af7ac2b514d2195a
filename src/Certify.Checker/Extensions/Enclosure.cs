using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Expressions;

namespace RoaCertify.Checker.Extensions;

/// <summary>Interval arithmetic on one formula.</summary>
internal static class Enclosure
{
    /// <inheritdoc cref="Enclosures.Value"/>
    public static Interval? Enclose(this Expression formula, IReadOnlyList<Interval> variables) =>
        new Enclosures(variables).Value(formula);

    /// <inheritdoc cref="Enclosures.Slopes"/>
    public static Interval[]? EncloseGradient(this Expression formula, IReadOnlyList<Interval> variables, int count) =>
        new Enclosures(variables, count).Slopes(formula);
}

/// <summary>
/// Interval arithmetic on formulas over one box, with derivatives by the chain rule. Each distinct node is enclosed
/// once.
/// </summary>
/// <param name="variables">The box.</param>
/// <param name="count">Slopes are taken in this many of the first variables.</param>
internal sealed class Enclosures(IReadOnlyList<Interval> variables, int count = 0)
{
    private readonly Dictionary<Expression, Jet?> _known = [];

    /// <summary>
    /// All values of the formula on the box, or null if it, or a slope that is taken, may be undefined there.
    /// </summary>
    /// <exception cref="LimitException">A value is too large.</exception>
    public Interval? Value(Expression formula) => Of(formula)?.Value;

    /// <summary>
    /// All slopes of the formula on the box, or null if it may have none. Where the box may hold a kink, they cover
    /// both sides.
    /// </summary>
    /// <exception cref="LimitException">A value is too large.</exception>
    public Interval[]? Slopes(Expression formula) => Of(formula)?.Slopes.ToArray();

    private Jet? Of(Expression formula) =>
        _known.TryGetValue(formula, out Jet? known) ? known : _known[formula] = Evaluate(formula);

    private Jet? Evaluate(Expression formula)
    {
        Budget.Spend(1 + count);
        if (formula is Expression.Conditional choice)
        {
            return Choose(choice);
        }

        Jet?[] operands = [.. formula.Operands().Select(Of)];
        return (formula, operands) switch
        {
            (Expression.Number number, _) => new(Interval.Constant(number.Value), new Interval[count]),
            (Expression.Pi, _) => new(Elementary.Pi, new Interval[count]),
            (Expression.Variable variable, _) => new(
                variables[variable.Index],
                [.. Enumerable.Range(0, count).Select(j => Interval.Constant(j == variable.Index ? 1 : 0))]),
            (Expression.Negation, [{ } a]) => -a,
            (Expression.Power { Exponent: int k }, [{ } a]) =>
                a.Chain(a.Value.Pow(k), () => k * a.Value.Pow(Math.Max(k - 1, 0))),
            (Expression.Call { Function: Function.Abs }, [{ } a]) => Max(a, -a) with { Value = a.Value.Abs() },
            (Expression.Call { Function: Function function }, [{ } a]) =>
                Elementary.Apply(function, a.Value) is { } value
                    ? a.Chain(value, () => Taylor.Enclose(function, a.Value, 2)?[1])
                    : null,
            (Expression.Saturation, [{ } u, { } low, { } high]) => -Max(-Max(u, low), -high),
            (Expression.Binary binary, [{ } a, { } b]) => binary.Operator switch
            {
                BinaryOperator.Add => a + b,
                BinaryOperator.Subtract => a + -b,
                BinaryOperator.Multiply => a * b,
                BinaryOperator.Divide => b.Value.Sign == 0
                    ? null
                    : a * b.Chain(b.Value.Inverse(), () => -b.Value.Inverse().Pow(2))!,
                BinaryOperator.Max => Max(a, b),
                _ => -Max(-a, -b),
            },
            _ => null,
        };
    }

    // A jump has no slope, even at the edge of the box.
    private Jet? Choose(Expression.Conditional choice) => (Value(choice.Larger) - Value(choice.Smaller)) switch
    {
        null => null,
        { Sign: > 0 } => Of(choice.Then),
        { Sign: < 0 } => Of(choice.Otherwise),
        _ when count > 0 => null,
        { High.Sign: 0 } => Of(choice.Otherwise),
        _ => (Value(choice.Then), Value(choice.Otherwise)) is ({ } a, { } b) ? new(a.Hull(b), []) : null,
    };

    private static Jet Max(Jet a, Jet b) => a.Value.Low > b.Value.High ? a : b.Value.Low > a.Value.High ? b : new(
        new Interval(Rational.Max(a.Value.Low, b.Value.Low), Rational.Max(a.Value.High, b.Value.High)),
        [.. a.Slopes.Zip(b.Slopes, (left, right) => left.Hull(right))]);

    private sealed record Jet(Interval Value, Interval[] Slopes)
    {
        public static Jet operator -(Jet a) => new(-a.Value, [.. a.Slopes.Select(slope => -slope)]);

        public static Jet operator +(Jet a, Jet b) =>
            new(a.Value + b.Value, [.. a.Slopes.Zip(b.Slopes, (left, right) => left + right)]);

        public static Jet operator *(Jet a, Jet b) => new(
            a.Value * b.Value,
            [.. a.Slopes.Zip(b.Slopes, (left, right) =>
                left == default ? a.Value * right : (left * b.Value) + (right * a.Value))]);

        // A function of this one. A constant argument needs no derivative, so sqrt(0) is allowed.
        public Jet? Chain(Interval value, Func<Interval?> derivative) =>
            Slopes.All(slope => slope == default) ? new(value, Slopes)
            : derivative() is { } outer ? new(value, [.. Slopes.Select(slope => slope * outer)])
            : null;
    }
}
