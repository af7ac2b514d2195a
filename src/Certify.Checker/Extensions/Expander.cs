using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;

namespace RoaCertify.Checker.Extensions;

/// <summary>
/// Replaces the calls of smooth functions on one branch.
/// For a and u in an approximation's range, Taylor's theorem on φ − Q gives
/// φ(u) = Q(u) + Σ_{j&lt;k} (φ − Q)⁽ʲ⁾(a) / j! · (u − a)^j + Remainder · w · (u − a)^k for some w in [−1, 1].
/// Where it can, a is the argument's value at the equilibrium, so that the remainder vanishes there.
/// </summary>
internal sealed class Expander(Scope scope, Branch branch)
{
    // One value for each call, so that a remainder variable stands for one number.
    private readonly Dictionary<int, Fraction> _values = [];

    // φ(a) for each a that depends on the parameters. Sharing it lets sin(x + θ) − sin(θ) vanish at x = 0.
    private readonly Dictionary<(Function, Polynomial Numerator, Polynomial Denominator), Fraction> _atCentre = [];

    private Constants Constants => scope.Constants;

    public Fraction Expand(Expression.Call call)
    {
        if (scope.Approximations is null || !call.NamesVariable())
        {
            return AsConstant(call.Function, branch.Lift(call.Argument));
        }

        (int index, int sign) = scope.Calls.Find(call)
            ?? throw new LiftingException($"a call of {ExpressionText.Name(call.Function)} has no approximation");
        if (!_values.TryGetValue(index, out Fraction? value))
        {
            // The argument is lifted first, so that only the innermost call that is too large is named.
            Approximation approximation = scope.Approximations[index];
            Fraction argument = branch.Lift(approximation.Term.Argument);
            _values[index] = value = LiftingException.Naming(
                () => $"the call {scope.Describe(call)}",
                () => Expand(index, approximation, argument));
        }

        return sign > 0 ? value : -value;
    }

    private Fraction Expand(int index, Approximation approximation, Fraction lifted)
    {
        Function function = approximation.Term.Function;
        Fraction u = new(Constants.Reduce(lifted.Numerator), lifted.Factors);
        if (IsConstant(u))
        {
            return AsConstant(function, u);
        }

        branch.Require($"low.{index}", u - Fraction.Constant(approximation.Low));
        branch.Require($"high.{index}", Fraction.Constant(approximation.High) - u);
        if (approximation.Order == 0)
        {
            Polynomial slope = Polynomial.Constant(approximation.Polynomial[Monomial.Of(0)])
                + (approximation.Remainder * scope.Remainder(index));
            return (Fraction)slope * u;
        }

        Polynomial middle = Polynomial.Constant((approximation.Low + approximation.High) / 2);
        Fraction? centre = AtEquilibrium(u, new(approximation.Low, approximation.High));
        if (centre is null || (approximation.Order > 1 && !IsConstant(centre)))
        {
            return About(approximation, u, middle, u - middle, Derivatives(approximation, middle), scope.Remainder(index));
        }

        // The terms of u − a without d add up to 0, though algebra cannot see it where a holds the inverse of an
        // inexact number.
        Fraction difference = u - centre;
        Fraction step = new(difference.Numerator - scope.AtEquilibrium(difference.Numerator), difference.Factors);
        if (IsConstant(centre))
        {
            Fraction[] derivatives = Derivatives(approximation, centre.Numerator);
            return About(approximation, u, centre, step, derivatives, scope.Remainder(index));
        }

        (Function, Polynomial, Polynomial) key = (function, centre.Numerator, centre.Denominator);
        if (!_atCentre.TryGetValue(key, out Fraction? atCentre))
        {
            _atCentre[key] = atCentre = About(
                approximation,
                centre,
                middle,
                centre - middle,
                Derivatives(approximation, middle),
                scope.Offset(index));
        }

        return About(approximation, u, centre, step, [atCentre], scope.Remainder(index));
    }

    private Fraction[] Derivatives(Approximation approximation, Polynomial a) =>
        [.. Taylor.Coefficients(approximation.Term.Function, a, approximation.Order, Constants.Call, Constants.Inverse)];

    // The formula above by Horner's rule, given the step u − a, and φ⁽ʲ⁾(a) / j! for j < k.
    private static Fraction About(
        Approximation approximation, Fraction u, Fraction a, Fraction step, Fraction[] function, Polynomial w)
    {
        Fraction[] polynomial = Taylor.Coefficients(approximation.Polynomial, a, function.Length);
        Fraction error = approximation.Remainder * w;
        for (int j = function.Length - 1; j >= 0; j--)
        {
            error = (error * step) + function[j] - polynomial[j];
        }

        return Taylor.Coefficients(approximation.Polynomial, u, 1)[0] + error;
    }

    // The argument at d = 0, if it is defined there, does not vary with the state, and is known to be in the range.
    private Fraction? AtEquilibrium(Fraction u, Interval range)
    {
        Polynomial numerator = scope.AtEquilibrium(u.Numerator);
        Polynomial[] factors = [.. u.Factors.Select(scope.AtEquilibrium)];
        if (factors.Append(numerator).Any(scope.VariesWithState)
            || factors.Any(factor => Constants.Enclose(factor).Sign <= 0)
            || !range.Contains(factors.Aggregate(
                Constants.Enclose(numerator),
                (quotient, factor) => quotient * Constants.Enclose(factor).Inverse())))
        {
            return null;
        }

        return numerator.IsZero ? numerator : new Fraction(
            Constants.Reduce(numerator * Fraction.Product(factors.Where(Constants.IsConstant).Select(Constants.Inverse))),
            [.. factors.Where(factor => !Constants.IsConstant(factor))]);
    }

    private bool IsConstant(Fraction value) => value.Factors.Count == 0 && Constants.IsConstant(value.Numerator);

    private Polynomial AsConstant(Function function, Fraction argument) => Constants.Call(
        function,
        argument.Numerator.IsZero ? Polynomial.Zero : argument.Numerator * Constants.Inverse(argument.Denominator));
}
