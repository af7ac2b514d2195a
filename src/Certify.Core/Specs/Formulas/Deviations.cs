using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Specs.Formulas;

/// <summary>
/// Polynomials in the deviations from a point, which is how a claim states a shape about an irrational one.
/// </summary>
internal static class Deviations
{
    /// <summary>
    /// The P with rational coefficients for which the formula is P(x − centre), or null if the checker's algebra shows
    /// none.
    /// </summary>
    public static Polynomial? From(Equilibrium centre, Expression formula, DynamicalSystem system)
    {
        try
        {
            Checker.Extensions.Scope scope = new(system with { Equilibrium = centre }, []);
            return Branch.All(scope, "", [formula]) is [{ Values: [{ Factors.Count: 0 } value] }]
                && scope.Constants.Reduce(value.Numerator) is Polynomial p && p.Reach() <= system.States.Count ? p : null;
        }
        catch (LiftingException)
        {
            return null;
        }
    }

    /// <summary>The polynomial p(x − point).</summary>
    public static Polynomial About(this Polynomial p, IEnumerable<Rational> point) =>
        p.Substitute([.. point.Select((coordinate, j) => Polynomial.Variable(j) - Polynomial.Constant(coordinate))]);
}
