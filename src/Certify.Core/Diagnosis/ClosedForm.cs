using RoaCertify.Checker;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Exact;
using RoaCertify.Numerics;
using RoaCertify.Specs;
using RoaCertify.Specs.Formulas;

namespace RoaCertify.Diagnosis;

/// <summary>
/// Guesses formulas for the coordinates of an equilibrium that is known in floating point. Each part of the dynamics
/// that vanishes there is taken for an equation, and solved for one state. This only proposes: the caller decides in
/// exact arithmetic.
/// </summary>
internal sealed class ClosedForm
{
    // A value within this many of its own rounding errors of 0 is taken for 0.
    private const double RoundingErrors = 1e3;
    private const int LongestFractionBits = 24;

    // Equations are solved with their signals written out.
    private const int LongestEquation = 2000;
    private const long Steps = 3_000_000;

    private readonly int _count;
    private readonly double[] _point;
    private readonly Expression[] _residuals;

    // Each variable in terms of the states that are not solved yet.
    private Formula[] _values;

    /// <param name="system">The system.</param>
    /// <param name="point">The equilibrium.</param>
    /// <param name="parameters">The values of the parameters for which it was found.</param>
    public ClosedForm(DynamicalSystem system, double[] point, Rational[] parameters)
    {
        (_count, _residuals) = (system.States.Count, Newton.Residuals(system));
        _point = [.. point[.._count], .. parameters.ToDoubles()];
        _values = [.. Enumerable.Range(0, _count).Select(Unknown), .. parameters.Select(Formula.Of)];
    }

    /// <summary>
    /// Whether a kink or a function has an argument that is 0 at the point, and names a state that is no short
    /// fraction.
    /// </summary>
    public bool HasVanishingArgument =>
        Vanishing([.. Parts.Of(_residuals).SelectMany(part => part is Expression.Call call ? [call.Argument] : part.KinkTests())])
        .Any(argument => argument.NamedVariables().Any(j => j < _count && Fraction(_point[j]) is null));

    /// <summary>A constant for each coordinate, or null if one has none.</summary>
    /// <param name="hints">
    /// Other formulas whose parts may vanish at the point. Their spelling of a constant is preferred.
    /// </param>
    public Formula[]? Propose(IReadOnlyList<Expression> hints)
    {
        Dictionary<Expression, long> sizes = Parts.WrittenSizes([.. hints, .. _residuals]);
        IEnumerable<Expression> parts = Parts.Of([.. hints, .. _residuals]).Where(part => sizes[part] <= LongestEquation);
        Expression[] equations = [.. Vanishing([.. parts.SelectMany(part => part.KinkTests().Append(part))])];
        try
        {
            using Budget budget = new(Steps);
            while ((SolveOne(equations) ?? RecogniseOne()) is (int state, Formula value))
            {
                Formula[] replacement = [.. Enumerable.Range(0, _count).Select(j => j == state ? value : Unknown(j))];
                _values = [.. _values.Select(old => Substitute(old.Tree, replacement))];
            }
        }
        catch (Exception e) when (e is InputException or LimitException)
        {
            // A guess left a function's domain, or grew too long.
            return null;
        }

        return _values.All(value => value.Uses == Dependence.None) ? _values[.._count] : null;
    }

    /// <summary>The short fraction that the value is to within rounding, if there is one.</summary>
    public static Rational? Fraction(double value)
    {
        Rational exact = Conversions.RoundToBits(value, 53);
        Rational simple = Decimals.Simplest(exact, exact.Abs() * Rational.Dyadic(1, -46));
        return simple.Numerator.GetBitLength() + simple.Denominator.GetBitLength() <= LongestFractionBits ? simple : null;
    }

    private static Formula Unknown(int state) => new(new Expression.Variable(state), Dependence.States);

    private static Formula? MultipleOfPi(double value) =>
        Fraction(value / Math.PI) is Rational turns
            ? Arithmetic.Multiply(Formula.Of(turns), new(new Expression.Pi()))
            : null;

    private static Formula Root(Formula square, double sign) =>
        Arithmetic.Multiply(Formula.Of(sign < 0 ? -1 : 1), Arithmetic.Call(Function.Sqrt, square));

    private static bool Names(Formula formula, int state) => formula.Tree.NamedVariables().Contains(state);

    private static Formula Substitute(Expression formula, Formula[] values)
    {
        Budget.Spend(1);
        Formula result = formula is Expression.Variable variable
            ? values[variable.Index]
            : Arithmetic.Rebuild(formula, [.. formula.Operands().Select(operand => Substitute(operand, values))]);
        return result is { Uses: Dependence.None, Value: null } && result.Enclose().Sign == 0 ? Formula.Of(0) : result;
    }

    // The formula as slope · x + offset, where x is the state, or null if it is not affine in it.
    private static (Formula Slope, Formula Offset)? Split(Expression formula, int state, Formula[] unknowns)
    {
        Formula whole = Substitute(formula, unknowns);
        if (!Names(whole, state))
        {
            return (Formula.Of(0), whole);
        }

        return (formula, formula.Operands().Select(operand => Split(operand, state, unknowns)).ToArray()) switch
        {
            (Expression.Variable, _) => (Formula.Of(1), Formula.Of(0)),
            (Expression.Negation, [{ } a]) => (Arithmetic.Negate(a.Slope), Arithmetic.Negate(a.Offset)),
            (Expression.Binary { Operator: BinaryOperator.Add or BinaryOperator.Subtract } sum, [{ } a, { } b]) =>
                (Arithmetic.Apply(sum.Operator, a.Slope, b.Slope), Arithmetic.Apply(sum.Operator, a.Offset, b.Offset)),
            (Expression.Binary { Operator: BinaryOperator.Multiply or BinaryOperator.Divide } scaled,
                [{ } a, { Slope.Value.IsZero: true } b]) =>
                (Arithmetic.Apply(scaled.Operator, a.Slope, b.Offset),
                    Arithmetic.Apply(scaled.Operator, a.Offset, b.Offset)),
            (Expression.Binary { Operator: BinaryOperator.Multiply }, [{ Slope.Value.IsZero: true } a, { } b]) =>
                (Arithmetic.Multiply(a.Offset, b.Slope), Arithmetic.Multiply(a.Offset, b.Offset)),
            _ => null,
        };
    }

    private Formula[] Unknowns => [.. Enumerable.Range(0, _count).Select(Unknown)];

    private double ValueOf(Expression formula) => CompiledExpression.From(formula).Evaluate(_point);

    private bool Vanishes(Expression formula) => Vanishing([formula]).Any();

    private IEnumerable<Expression> Vanishing(Expression[] formulas)
    {
        (double[] values, double[] errors) = (new double[formulas.Length], new double[formulas.Length]);
        CompiledExpression.From(formulas).EvaluateWithError(_point, values, errors);
        return formulas.Where((_, k) => Math.Abs(values[k]) <= RoundingErrors * errors[k]);
    }

    // The fewer states an equation names, the fewer others it entangles.
    private (int State, Formula Value)? SolveOne(Expression[] equations) => (
        from equation in equations.Select(equation => Substitute(equation, _values).Tree)
        let states = equation.NamedVariables()
        orderby states.Length
        from state in states
        select (State: state, Value: Isolate(equation, Formula.Of(0), state)))
        .FirstOrDefault(solution => solution.Value is not null) is (int solved, Formula value) ? (solved, value) : null;

    // A fraction, a fraction of π or the root of a fraction, for a state that no equation gives.
    private (int State, Formula Value)? RecogniseOne() => Enumerable.Range(0, _count)
        .Where(j => _values[j].Tree == new Expression.Variable(j))
        .Select(j => (State: j, Value: Recognise(_point[j])))
        .FirstOrDefault(solution => solution.Value is not null) is (int solved, Formula value) ? (solved, value) : null;

    private static Formula? Recognise(double value) => Fraction(value) is Rational fraction
        ? Formula.Of(fraction)
        : MultipleOfPi(value) ?? (Fraction(value * value) is Rational square ? Root(Formula.Of(square), value) : null);

    // Solves formula = target for a state, by undoing the outer operations until what is left is affine in it.
    private Formula? Isolate(Expression formula, Formula target, int state)
    {
        if (Split(formula, state, Unknowns) is (Formula slope, Formula offset))
        {
            return Vanishes(slope.Tree) ? null : Arithmetic.Divide(Arithmetic.Subtract(target, offset), slope);
        }

        Formula[] operands = [.. formula.Operands().Select(operand => Substitute(operand, Unknowns))];
        if (operands.Index().Where(operand => Names(operand.Item, state)).ToArray() is not [(int side, Formula inner)])
        {
            return null;
        }

        Formula other = operands[^(side + 1)];
        Formula? undone = formula switch
        {
            Expression.Negation => Arithmetic.Negate(target),
            Expression.Binary { Operator: BinaryOperator.Add } => Arithmetic.Subtract(target, other),
            Expression.Binary { Operator: BinaryOperator.Subtract } =>
                side == 0 ? Arithmetic.Add(target, other) : Arithmetic.Subtract(other, target),
            Expression.Binary { Operator: BinaryOperator.Multiply } when !Vanishes(other.Tree) =>
                Arithmetic.Divide(target, other),
            Expression.Binary { Operator: BinaryOperator.Divide } when side == 0 => Arithmetic.Multiply(target, other),
            Expression.Binary { Operator: BinaryOperator.Divide } when !Vanishes(target.Tree) =>
                Arithmetic.Divide(other, target),
            Expression.Power { Exponent: 2 } => Root(target, ValueOf(inner.Tree)),
            Expression.Call { Function: Function.Sqrt } => Arithmetic.Power(target, Formula.Of(2)),
            Expression.Call { Function: Function.Exp } => Arithmetic.Call(Function.Log, target),
            Expression.Call { Function: Function.Log } => Arithmetic.Call(Function.Exp, target),
            Expression.Call { Function: Function.Tan } when MultipleOfPi(ValueOf(inner.Tree)) is null =>
                Arithmetic.Call(Function.Atan, target),
            Expression.Call => MultipleOfPi(ValueOf(inner.Tree)),
            _ => null,
        };
        return undone is null ? null : Isolate(inner.Tree, undone, state);
    }
}
