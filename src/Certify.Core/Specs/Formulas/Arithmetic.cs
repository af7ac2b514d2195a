using System.Numerics;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Expressions;

namespace RoaCertify.Specs.Formulas;

/// <summary>
/// Builds formulas, working out what is rational. Every rule is exact and keeps the formula's domain.
/// An operation with no value throws an <see cref="InputException"/>.
/// </summary>
internal static class Arithmetic
{
    /// <summary>A longer sum is bracketed in runs of this many terms.</summary>
    public const int LongestRun = 40;

    public static Formula Negate(Formula a) =>
        a.Value is Rational x ? Formula.Of(-x) : Formula.Over(new Expression.Negation(a.Tree), false, a);

    public static Formula Add(Formula a, Formula b) => (a.Value, b.Value) switch
    {
        (Rational x, Rational y) => Formula.Of(x + y),
        ({ IsZero: true }, _) => b,
        (_, { IsZero: true }) => a,
        _ => Binary(BinaryOperator.Add, a, b),
    };

    public static Formula Subtract(Formula a, Formula b) => (a.Value, b.Value) switch
    {
        (_, { Sign: <= 0 } y) => Add(a, Formula.Of(-y)),
        (Rational x, Rational y) => Formula.Of(x - y),
        ({ IsZero: true }, _) => Negate(b),
        _ => Binary(BinaryOperator.Subtract, a, b),
    };

    public static Formula Multiply(Formula a, Formula b) => (a.Value, b.Value) switch
    {
        (Rational x, Rational y) => Formula.Of(x * y),
        ({ IsZero: true }, _) when b is { IsValid: true, IsPartial: false } => a,
        (_, { IsZero: true }) when a is { IsValid: true, IsPartial: false } => b,
        (Rational x, _) when x == 1 => b,
        (_, Rational y) when y == 1 => a,
        _ => Binary(BinaryOperator.Multiply, a, b),
    };

    public static Formula Divide(Formula a, Formula b) => (a.Value, b.Value) switch
    {
        (_, { IsZero: true }) => throw new InputException(Codes.Undefined, "This divides by zero."),
        (Rational x, Rational y) => Formula.Of(x / y),
        (_, Rational y) when y == 1 => a,
        _ => Formula.Over(new Expression.Binary(BinaryOperator.Divide, a.Tree, b.Tree), b.Value is null, a, b),
    };

    public static Formula Min(Formula a, Formula b) =>
        a.Value is Rational x && b.Value is Rational y ? Formula.Of(Rational.Min(x, y)) : Binary(BinaryOperator.Min, a, b);

    public static Formula Max(Formula a, Formula b) =>
        a.Value is Rational x && b.Value is Rational y ? Formula.Of(Rational.Max(x, y)) : Binary(BinaryOperator.Max, a, b);

    public static Formula Apply(BinaryOperator operation, Formula a, Formula b) => operation switch
    {
        BinaryOperator.Add => Add(a, b),
        BinaryOperator.Subtract => Subtract(a, b),
        BinaryOperator.Multiply => Multiply(a, b),
        BinaryOperator.Divide => Divide(a, b),
        BinaryOperator.Min => Min(a, b),
        _ => Max(a, b),
    };

    public static Formula Saturate(Formula value, Formula low, Formula high) =>
        AreReversed(low, high) ? throw new InputException(
            Codes.Undefined,
            "The lower limit of sat is above its upper limit. Write sat(u, limit) with limit >= 0, or sat(u, low, high).")
        : value.Value is not null && low.Value is not null && high.Value is not null ? Min(Max(value, low), high)
        : Formula.Over(new Expression.Saturation(value.Tree, low.Tree, high.Tree), false, value, low, high);

    public static Formula Power(Formula a, Formula exponent)
    {
        if (!a.IsValid || !exponent.IsValid)
        {
            return Formula.Invalid;
        }

        if (exponent.Value is Rational k && k.Denominator <= 2)
        {
            return WholePower(k.IsInteger ? a : Call(Function.Sqrt, a), k.Numerator);
        }

        bool hasConstant = a.Uses == Dependence.None || exponent.Uses == Dependence.None;
        return hasConstant && a.Value is not { Sign: <= 0 }
            ? Call(Function.Exp, Multiply(exponent, Call(Function.Log, a)))
            : throw new InputException(
                Codes.Undefined,
                "An exponent that is not a whole number needs a positive base, and only one of the two may vary. "
                    + "If both do, write exp(exponent*log(base)).");
    }

    /// <summary>The conditional as it stands, or its branch if the test is constant.</summary>
    public static Formula Choose(Formula smaller, Formula larger, Func<Formula> then, Func<Formula> otherwise)
    {
        if (IsBelow(smaller, larger) is bool holds)
        {
            return holds ? then() : otherwise();
        }

        (Formula a, Formula b) = (then(), otherwise());
        bool isTestTotal = smaller is { IsValid: true, IsPartial: false }
            && larger is { IsValid: true, IsPartial: false };
        return a.Tree == b.Tree && a.IsValid && isTestTotal
            ? b
            : Formula.Over(
                new Expression.Conditional(smaller.Tree, larger.Tree, a.Tree, b.Tree), false, smaller, larger, a, b);
    }

    /// <summary>Whether one constant is below another. Null if one varies, or is not valid.</summary>
    public static bool? IsBelow(Formula smaller, Formula larger)
    {
        if (!smaller.IsValid || !larger.IsValid || (smaller.Uses | larger.Uses) != Dependence.None)
        {
            return null;
        }

        Interval gap = smaller.Tree == larger.Tree ? default : larger.Enclose() - smaller.Enclose();
        return gap.Sign > 0 || gap.High.Sign <= 0
            ? gap.Sign > 0
            : throw new InputException(Codes.Undefined, "These constants are too close to tell which is the larger.");
    }

    /// <summary>The operation of a tree, on other operands.</summary>
    public static Formula Rebuild(Expression tree, Formula[] operands) => (tree, operands) switch
    {
        (Expression.Negation, [Formula a]) => Negate(a),
        (Expression.Power power, [Formula a]) => Power(a, Formula.Of(power.Exponent)),
        (Expression.Call call, [Formula a]) => Call(call.Function, a),
        (Expression.Saturation, [Formula u, Formula low, Formula high]) => Saturate(u, low, high),
        (Expression.Binary binary, [Formula a, Formula b]) => Apply(binary.Operator, a, b),
        (Expression.Conditional, [Formula a, Formula b, Formula then, Formula otherwise]) =>
            Choose(a, b, () => then, () => otherwise),
        _ => new(tree),
    };

    /// <summary>The sum, bracketed in runs that keep its tree shallow.</summary>
    public static Formula Sum(IEnumerable<Formula> terms)
    {
        List<Formula> runs = [.. terms];
        while (runs.Count > 1)
        {
            runs = [.. runs.Chunk(LongestRun).Select(run => run.Aggregate(Add))];
        }

        return runs[0];
    }

    public static Formula Call(Function function, Formula a) => (function, a.Value) switch
    {
        (Function.Hold, _) when (a.Uses & ~Dependence.Parameters) == Dependence.None => a,
        (Function.Abs, Rational x) => Formula.Of(x.Abs()),
        (Function.Sqrt, { Sign: < 0 }) =>
            throw new InputException(Codes.Undefined, "This is the square root of a negative number."),
        (Function.Sqrt, Rational x) when ExactRoot(x) is Rational root => Formula.Of(root),
        (Function.Log, { Sign: <= 0 }) =>
            throw new InputException(Codes.Undefined, "This is the logarithm of a number that is not positive."),
        (Function.Log, Rational x) when x == 1 => Formula.Of(0),
        (Function.Cos or Function.Exp, { IsZero: true }) => Formula.Of(1),
        (Function.Sin or Function.Tan or Function.Atan or Function.Tanh, { IsZero: true }) => a,
        _ => Formula.Over(
            new Expression.Call(function, a.Tree), function is Function.Sqrt or Function.Log or Function.Tan, a),
    };

    // Limits that vary are left to the diagnosis, which knows the equilibrium and the ranges.
    private static bool AreReversed(Formula low, Formula high) =>
        low.IsValid && high.IsValid && (low.Uses | high.Uses) == Dependence.None && low.Enclose().Low > high.Enclose().High;

    private static Rational? ExactRoot(Rational value)
    {
        Rational root = new(Integers.SquareRoot(value.Numerator), Integers.SquareRoot(value.Denominator));
        return root * root == value ? root : null;
    }

    private static Formula WholePower(Formula a, BigInteger exponent)
    {
        if (exponent.Sign < 0)
        {
            return Divide(Formula.Of(1), WholePower(a, -exponent));
        }

        if (a.Value is Rational x)
        {
            long bits = Math.Max(BigInteger.Abs(x.Numerator).GetBitLength(), x.Denominator.GetBitLength());
            return exponent * bits <= 2 * SpecLimits.Bits ? Formula.Of(x.Pow((int)exponent)) : throw Formula.NumberTooLong();
        }

        if (exponent > SpecLimits.Degree)
        {
            throw new InputException(Codes.TooLarge, $"The exponent is above the limit of {SpecLimits.Degree}.");
        }

        return exponent.IsOne ? a : Formula.Over(new Expression.Power(a.Tree, (int)exponent), false, a);
    }

    private static Formula Binary(BinaryOperator operation, Formula a, Formula b) =>
        Formula.Over(new Expression.Binary(operation, a.Tree, b.Tree), false, a, b);
}
