using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;

namespace RoaCertify.Checker.Tests;

/// <summary>Shows a test the enclosures that the checker gives a formula's coefficients.</summary>
internal static class BallFormulas
{
    /// <summary>A formula as a polynomial whose coefficients may be irrational, in the formula's own variables. It is null if it is not one.</summary>
    public static BallPolynomial? ToBallPolynomial(this Expression formula)
    {
        List<Expression> nodes = formula.Nodes();
        if (nodes.Any(node => node is Expression.Call or Expression.Saturation or Expression.Binary { Operator: BinaryOperator.Min or BinaryOperator.Max }
            ? node.NamesVariable()
            : node is Expression.Binary { Operator: BinaryOperator.Divide } quotient && quotient.Right.NamesVariable()))
        {
            return null;
        }

        int count = nodes.OfType<Expression.Variable>().Select(variable => variable.Index + 1).DefaultIfEmpty().Max();
        Scope scope = new(new DynamicalSystem([], [], [], [], new Equilibrium(new Rational[count]), Discrete: false), []);
        return Branch.All(scope, "", [formula]) is [Branch only] ? scope.Constants.ToBall(only.Values[0].Numerator) : null;
    }
}
