using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;

namespace RoaCertify.Checker.Surrogates;

/// <summary>Where the curves of a term come from: a witness, or a search that is making one.</summary>
internal interface ICurves
{
    /// <summary>The argument of the curve for a part, or null if it has none.</summary>
    Expression? ArgumentOf(Expression part);

    /// <summary>The fit of that curve.</summary>
    /// <param name="part">The curve's term.</param>
    /// <param name="function">φ, in variable 0.</param>
    /// <param name="values">All values of the argument.</param>
    /// <param name="atRest">Its values at the equilibrium.</param>
    Fit FitOf(Expression part, Expression function, Interval values, Interval atRest);
}

/// <summary>
/// Works out a polynomial model of a term from its inputs up. It holds if each fit that it has used does.
/// </summary>
internal sealed class TermModel
{
    private readonly Dictionary<Expression, PolynomialModel> _known = [];
    private readonly ICurves _curves;
    private readonly DynamicalSystem _system;
    private readonly int _inputs;
    private long _bytes;

    /// <exception cref="LiftingException">An input is undefined at the equilibrium, or is given twice.</exception>
    public TermModel(DynamicalSystem system, IReadOnlyList<Input> inputs, int degree, ICurves curves)
    {
        (_curves, _system, _inputs) = (curves, system, inputs.Count);
        Interval[] rest = system.AtRest();
        Interval[] box = [.. inputs.Select(input => input.Range), .. system.Parameters.Select(each => each.Range)];
        Arithmetic = new(box, inputs.Count, degree);
        foreach ((int j, Input input) in inputs.Index())
        {
            Interval centre = input.Value.Enclose(rest)
                ?? throw new LiftingException("an input is undefined at the equilibrium");
            PolynomialModel change = Arithmetic.Exact(Polynomial.Variable(j));
            if (!_known.TryAdd(input.Value, ModelArithmetic.Add(Arithmetic.Constant(centre), change)))
            {
                throw new LiftingException("an input is given twice");
            }
        }
    }

    public ModelArithmetic Arithmetic { get; }

    /// <summary>Each function, fit and range at rest that a model so far rests on.</summary>
    public HashSet<(Expression Function, Fit Fit, Interval AtRest)> Assumed { get; } = [];

    /// <exception cref="LiftingException">The inputs and curves do not cover the part.</exception>
    public PolynomialModel Of(Expression part)
    {
        if (!_known.TryGetValue(part, out PolynomialModel? model))
        {
            _known[part] = model = Work(part);

            // All models are kept. They share most of their monomials, so each counts for a quarter of its size.
            Budget.Hold(_bytes += model.Polynomial.Bytes / 4);
        }

        return model;
    }

    private PolynomialModel Work(Expression part) => part switch
    {
        _ when !part.NamesVariable() =>
            Arithmetic.Constant(part.Enclose([]) ?? throw new LiftingException("a constant is undefined")),
        _ when _curves.ArgumentOf(part) is Expression argument => OfCurve(part, argument),
        Expression.Variable { Index: int j } when !_system.Moves(j) =>
            Arithmetic.Exact(Polynomial.Variable(j - _system.States.Count + _inputs)),
        Expression.Negation negation => ModelArithmetic.Negate(Of(negation.Operand)),
        Expression.Power power => Enumerable.Repeat(Of(power.Base), power.Exponent)
            .Aggregate(Arithmetic.Exact(Polynomial.One), Arithmetic.Multiply),
        Expression.Binary(BinaryOperator.Add, Expression a, Expression b) => ModelArithmetic.Add(Of(a), Of(b)),
        Expression.Binary(BinaryOperator.Subtract, Expression a, Expression b) =>
            ModelArithmetic.Add(Of(a), ModelArithmetic.Negate(Of(b))),
        Expression.Binary(BinaryOperator.Multiply, Expression a, Expression b) => Arithmetic.Multiply(Of(a), Of(b)),
        Expression.Binary(BinaryOperator.Divide, Expression a, Expression b) when Reciprocal(b) != part =>
            Arithmetic.Multiply(Of(a), Of(Reciprocal(b))),
        _ => throw new LiftingException(
            "a surrogate's term has a state, disturbance, function, kink or divisor that no input or curve covers"),
    };

    /// <summary>The tree 1/b.</summary>
    public static Expression Reciprocal(Expression divisor) =>
        new Expression.Binary(BinaryOperator.Divide, new Expression.Number(1), divisor);

    private PolynomialModel OfCurve(Expression part, Expression argument)
    {
        Expression function = part != argument
            ? AsFunction(part, argument, [])
            : throw new LiftingException("a curve is its own argument");
        PolynomialModel u = Of(argument);
        (Interval values, Interval atRest) = (Arithmetic.Enclose(u), Arithmetic.EncloseAtRest(u));
        Fit fit = _curves.FitOf(part, function, values, atRest);
        if (!fit.Range.Contains(values.Hull(atRest)))
        {
            throw new LiftingException("the argument of a curve may leave its range");
        }

        if (fit.Remainder.Sign < 0 || CurveBound.Gap(function, fit, atRest.Midpoint) is not Interval gap)
        {
            throw new LiftingException("a curve has a negative remainder, or is undefined at the equilibrium");
        }

        Assumed.Add((function, fit, atRest));
        return Arithmetic.Compose(fit, u, gap + Interval.Around(0, fit.Remainder * atRest.Radius));
    }

    // The part with variable 0 in the argument's place. The part names a variable, so the argument is inside it, or
    // this fails.
    private static Expression AsFunction(Expression part, Expression argument, Dictionary<Expression, Expression> done)
    {
        Budget.Spend(1);
        return done[part] = done.GetValueOrDefault(part) ?? part switch
        {
            _ when part == argument => new Expression.Variable(0),
            Expression.Variable => throw new LiftingException("a curve depends on more than its argument"),
            Expression.Conditional => throw new LiftingException("a curve has a conditional"),
            _ => part.WithOperands(operand => AsFunction(operand, argument, done)),
        };
    }
}
