using System.Numerics;
using RoaCertify.Checker;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Expressions;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Specs.Formulas;

/// <summary>
/// A part of a formula that is no polynomial: a function of the argument, its reciprocal if there is no function,
/// or π if there is neither.
/// </summary>
internal sealed record Atom(Function? Function, Polynomial? Argument)
{
    /// <summary>Whether it stands for the argument itself, which is the long expansion of a kink.</summary>
    public bool IsAbbreviation { get; init; }

    /// <summary>Whether it is 1 where the argument is above 0 and 0 elsewhere, or else is <see cref="Whole"/>.</summary>
    public bool Jumps { get; init; }

    /// <summary>A conditional that is not taken apart, since its branches need not be defined everywhere.</summary>
    public Expression? Whole { get; init; }

    public bool IsReciprocal => Function is null && Argument is not null && !IsAbbreviation && !Jumps;
}

/// <summary>
/// Multiplies expressions out into polynomials in the variables and in shared atoms, which are numbered after them.
/// Expressions with equal expansions are equal wherever both are defined. The work is bounded:
/// past the limits, an <see cref="InputException"/> or a <see cref="LimitException"/> is thrown.
/// </summary>
internal sealed class NormalForm(int variableCount, long allowance = SpecLimits.ExpansionWork)
{
    private const int MostAtoms = 2000;
    private const int LongestKink = 32;

    // What a weight of a network costs, so that the allowance need only cover what multiplies.
    private const int WorkPerNode = 40;

    private static readonly Rational Half = new(1, 2);

    private readonly List<Atom> _atoms = [];
    private readonly Dictionary<Expression, Polynomial> _known = [];
    private readonly Dictionary<Atom, Polynomial> _variables = [];
    private long _work;

    public int VariableCount => variableCount;

    /// <summary>Every atom met so far, even one that cancelled. An argument names only earlier atoms.</summary>
    public IReadOnlyList<Atom> Atoms => _atoms;

    public Polynomial Expand(Expression expression)
    {
        if (!_known.TryGetValue(expression, out Polynomial? expanded))
        {
            _work -= WorkPerNode;
            _known[expression] = expanded = Compute(expression);
        }

        return expanded;
    }

    public Polynomial Multiply(Polynomial a, Polynomial b)
    {
        Spend((long)a.Count * b.Count * (1 + (Measure(a) * Measure(b) / 200_000)));
        return a.Degree + b.Degree <= SpecLimits.Degree
            ? a * b
            : throw new InputException(
                Codes.TooLarge, $"Multiplied out, the formula's degree is above the limit of {SpecLimits.Degree}.");
    }

    private Polynomial Compute(Expression expression) => expression switch
    {
        Expression.Number number => Polynomial.Constant(number.Value),
        Expression.Variable variable => Polynomial.Variable(variable.Index),
        Expression.Pi => Intern(new(null, null)),
        Expression.Negation negation => Scale(-1, Expand(negation.Operand)),
        Expression.Power power => Power(Expand(power.Base), power.Exponent),
        Expression.Call call => Call(call.Function, Expand(call.Argument)),
        Expression.Saturation sat => Clamp(sat.Value, sat.Low, sat.High)
            ?? Extreme(-1, Extreme(1, Expand(sat.Value), Expand(sat.Low)), Expand(sat.High)),
        Expression.Conditional choice => Choose(choice),
        Expression.Binary { Operator: BinaryOperator.Add or BinaryOperator.Subtract } sum => Sum(sum),
        Expression.Binary { Operator: BinaryOperator.Multiply } product => Multiply(Expand(product.Left), Expand(product.Right)),
        Expression.Binary { Operator: BinaryOperator.Divide } ratio => Multiply(Expand(ratio.Left), Reciprocal(ratio.Right)),
        Expression.Binary kink => NestedClamp(kink.Operator, kink.Left, kink.Right)
            ?? NestedClamp(kink.Operator, kink.Right, kink.Left)
            ?? Extreme(kink.Operator == BinaryOperator.Max ? 1 : -1, Expand(kink.Left), Expand(kink.Right)),
        _ => throw new ArgumentOutOfRangeException(nameof(expression)),
    };

    // Adds a run of terms at once, where adding them in pairs would take quadratic time.
    private Polynomial Sum(Expression rest)
    {
        const int LongestRun = 16;
        List<Polynomial> parts = [];
        while (parts.Count < LongestRun
            && rest is Expression.Binary { Operator: BinaryOperator.Add or BinaryOperator.Subtract } sum)
        {
            parts.Add(sum.Operator == BinaryOperator.Add ? Expand(sum.Right) : -Expand(sum.Right));
            rest = sum.Left;
        }

        parts.Add(Expand(rest));
        Spend(parts.Sum(part => (long)part.Count));
        Polynomial total = Polynomial.Sum(parts);
        Measure(total);
        return total;
    }

    private Polynomial Scale(Rational factor, Polynomial p) => Multiply(Polynomial.Constant(factor), p);

    private Polynomial Power(Polynomial p, int exponent) => Enumerable.Repeat(p, exponent).Aggregate(Polynomial.One, Multiply);

    // Factor by factor, so that 1/(a*b) and 1/a/b share their atoms.
    private Polynomial Reciprocal(Expression expression)
    {
        Polynomial value = Expand(expression);
        return expression switch
        {
            _ when value.IsZero =>
                throw new InputException(Codes.Undefined, "The formula divides by something that is always zero."),
            _ when value.IsConstant => Polynomial.Constant(1 / value.Leading()),
            Expression.Binary { Operator: BinaryOperator.Multiply } product =>
                Multiply(Reciprocal(product.Left), Reciprocal(product.Right)),
            Expression.Binary { Operator: BinaryOperator.Divide } ratio =>
                Multiply(Reciprocal(ratio.Left), Expand(ratio.Right)),
            Expression.Power power => Power(Reciprocal(power.Base), power.Exponent),
            _ => Scale(1 / value.Leading(), Intern(new(null, Scale(1 / value.Leading(), value)))),
        };
    }

    // Symmetries bring the argument to one sign, and that of abs to one scale.
    private Polynomial Call(Function function, Polynomial argument)
    {
        Rational leading = argument.Leading();
        return function switch
        {
            Function.Abs when argument.IsConstant => Polynomial.Constant(leading.Abs()),
            Function.Abs => Scale(leading.Abs(), Intern(new(function, Scale(1 / leading, argument)))),
            Function.Cos when leading.Sign < 0 => Call(function, -argument),
            Function.Sin or Function.Tan or Function.Atan or Function.Tanh when leading.Sign < 0 => -Call(function, -argument),
            _ when argument.IsConstant && Arithmetic.Call(function, Formula.Of(leading)).Value is Rational value =>
                Polynomial.Constant(value),
            _ => Intern(new(function, argument)),
        };
    }

    private Polynomial Choose(Expression.Conditional choice)
    {
        Polynomial test = Expand(choice.Larger) - Expand(choice.Smaller);
        if (new[] { choice.Then, choice.Otherwise }.Nodes().Any(Parts.IsPartial))
        {
            return Intern(new(null, test) { Jumps = true, Whole = choice });
        }

        Polynomial step = test.IsConstant
            ? Polynomial.Constant(test.Leading().Sign > 0 ? 1 : 0)
            : Intern(new(null, Scale(1 / test.Leading().Abs(), test)) { Jumps = true });
        Polynomial otherwise = Expand(choice.Otherwise);
        return otherwise + Multiply(step, Expand(choice.Then) - otherwise);
    }

    // max and min are (a + b ± |a − b|) / 2.
    private Polynomial Extreme(int sign, Polynomial a, Polynomial b) =>
        Abbreviated(Scale(Half, a + b + Scale(sign, Call(Function.Abs, a - b))));

    // A kink's expansion repeats its argument, so each layer of a network would carry the terms of all layers before it.
    private Polynomial Abbreviated(Polynomial kink) =>
        kink.Count <= LongestKink ? kink : Intern(new(null, kink) { IsAbbreviation = true });

    // With low ≤ high, sat(u, low, high) is (low + high + |u − low| − |u − high|) / 2.
    private Polynomial? Clamp(Expression value, Expression low, Expression high)
    {
        (Polynomial u, Polynomial l, Polynomial h) = (Expand(value), Expand(low), Expand(high));
        return h - l is { IsConstant: true } width && width.Leading().Sign >= 0
            ? Scale(Half, l + h + Call(Function.Abs, u - l) - Call(Function.Abs, u - h))
            : null;
    }

    // min(max(u, low), high) and max(min(u, high), low) are sat.
    private Polynomial? NestedClamp(BinaryOperator outer, Expression nested, Expression bound) => (outer, nested) switch
    {
        (BinaryOperator.Min, Expression.Binary { Operator: BinaryOperator.Max } inner) =>
            Clamp(inner.Left, inner.Right, bound) ?? Clamp(inner.Right, inner.Left, bound),
        (BinaryOperator.Max, Expression.Binary { Operator: BinaryOperator.Min } inner) =>
            Clamp(inner.Left, bound, inner.Right) ?? Clamp(inner.Right, bound, inner.Left),
        _ => null,
    };

    private Polynomial Intern(Atom atom)
    {
        if (!_variables.TryGetValue(atom, out Polynomial? variable))
        {
            _variables[atom] = variable = _atoms.Count < MostAtoms ? Polynomial.Variable(variableCount + _atoms.Count)
                : throw new InputException(
                    Codes.TooLarge,
                    $"The formulas hold more different function calls and denominators than the limit of {MostAtoms}.");
            _atoms.Add(atom);
        }

        return variable;
    }

    // The bits of the longest numerator, or of the common denominator.
    private long Measure(Polynomial p)
    {
        (BigInteger denominator, long bits) = (BigInteger.One, 0);
        foreach (Monomial monomial in p.Monomials)
        {
            Rational coefficient = p[monomial];
            denominator *= coefficient.Denominator / BigInteger.GreatestCommonDivisor(denominator, coefficient.Denominator);
            bits = Math.Max(bits, Math.Max(coefficient.Numerator.GetBitLength(), denominator.GetBitLength()));
            Spend(bits <= SpecLimits.Bits ? 2 + (bits / 32) : throw Formula.NumberTooLong());
        }

        return bits;
    }

    private void Spend(long work) => Limits.Require(_work += work, allowance, "the work to multiply the formulas out");
}
