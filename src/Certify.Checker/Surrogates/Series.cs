using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;

namespace RoaCertify.Checker.Surrogates;

/// <summary>
/// Encloses the first Taylor coefficients of a formula in variable 0, about every point of an interval at once.
/// </summary>
/// <param name="points">The interval.</param>
/// <param name="count">How many coefficients, at least 2.</param>
internal sealed class Series(Interval points, int count)
{
    // Short ends keep the arithmetic quick.
    private const int Bits = 60;

    private readonly Dictionary<Expression, Interval[]?> _known = [];

    /// <summary>φ⁽ʲ⁾ / j! for each j, or null if the interval may hold a kink or leave a domain.</summary>
    public Interval[]? Of(Expression formula)
    {
        if (!_known.TryGetValue(formula, out Interval[]? series))
        {
            _known[formula] = series = Work(formula) is { } exact ? [.. exact.Select(Shortened)] : null;
        }

        return series;
    }

    private static Interval Shortened(Interval x) =>
        new(Interval.RoundDown(x.Low, Bits), -Interval.RoundDown(-x.High, Bits));

    private static Interval[] Minus(Interval[] a) => [.. a.Select(term => -term)];

    private static Interval[]? Max(Interval[] a, Interval[] b) =>
        a[0].Low > b[0].High ? a : b[0].Low > a[0].High ? b : null;

    private static Interval[]? Min(Interval[] a, Interval[] b) =>
        Max(Minus(a), Minus(b)) is { } larger ? Minus(larger) : null;

    private Interval[]? Work(Expression formula)
    {
        if (!formula.NamesVariable())
        {
            return formula.Enclose([]) is Interval value ? Starting(value) : null;
        }

        Interval[]?[] operands = [.. formula.Operands().Select(Of)];
        return (formula, operands) switch
        {
            (Expression.Variable, _) => Starting(points, Interval.Constant(1)),
            (Expression.Negation, [{ } a]) => Minus(a),
            (Expression.Power power, [{ } a]) =>
                Enumerable.Repeat(a, power.Exponent).Aggregate(Starting(Interval.Constant(1)), Product),
            (Expression.Call { Function: Function.Abs }, [{ } a]) => Max(a, Minus(a)),
            (Expression.Call call, [{ } a]) =>
                Taylor.Enclose(call.Function, a[0], count) is { } outer ? Compose(outer, a) : null,
            (Expression.Saturation, [{ } u, { } low, { } high]) =>
                Max(u, low) is { } raised ? Min(raised, high) : null,
            (Expression.Binary binary, [{ } a, { } b]) => binary.Operator switch
            {
                BinaryOperator.Add => [.. a.Zip(b, (left, right) => left + right)],
                BinaryOperator.Subtract => [.. a.Zip(b, (left, right) => left - right)],
                BinaryOperator.Multiply => Product(a, b),
                BinaryOperator.Divide => b[0].Sign == 0 ? null : Product(a, Compose(OfReciprocal(b[0]), b)),
                BinaryOperator.Max => Max(a, b),
                _ => Min(a, b),
            },
            _ => null,
        };
    }

    private Interval[] Starting(params Interval[] first) => [.. first, .. new Interval[count - first.Length]];

    // The coefficients of 1/u are (−1)^j / u^(j+1).
    private Interval[] OfReciprocal(Interval u)
    {
        Interval inverse = Shortened(u.Inverse());
        return [.. Enumerable.Range(0, count).Select(j => (j % 2 == 0 ? 1 : -1) * inverse.Pow(j + 1))];
    }

    private Interval[] Product(Interval[] a, Interval[] b)
    {
        Interval[] product = new Interval[count];
        for (int i = 0; i < count; i++)
        {
            for (int j = 0; i + j < count && a[i] != default; j++)
            {
                product[i + j] = b[j] == default ? product[i + j] : product[i + j] + (a[i] * b[j]);
            }
        }

        return [.. product.Select(Shortened)];
    }

    // Σ outer_k · (inner − inner_0)^k.
    private Interval[] Compose(Interval[] outer, Interval[] inner)
    {
        Interval[] step = [default, .. inner[1..]];
        Interval[] power = step;
        Interval[] sum = Starting(outer[0]);
        for (int k = 1; k < count; k++, power = Product(power, step))
        {
            Interval weight = Shortened(outer[k]);
            sum = [.. sum.Zip(power, (total, term) => term == default ? total : total + (weight * term))];
        }

        return sum;
    }
}
