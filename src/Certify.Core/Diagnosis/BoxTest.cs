using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;

namespace RoaCertify.Diagnosis;

/// <summary>
/// Krawczyk's test with room to spare, so that it passes in any checker that encloses to 100 bits or more.
/// </summary>
internal static class BoxTest
{
    /// <summary>A thousand times the relative error of such a checker.</summary>
    public static Rational Imprecision { get; } = Rational.Dyadic(1, -90);

    /// <summary>
    /// Whether the test passes even if each inexact formula and its slopes are off by their noise.
    /// </summary>
    /// <param name="system">The system, with its box.</param>
    /// <param name="noise">
    /// For each formula, how far its value at the anchor may be off. It is 0 if every checker finds it exactly.
    /// </param>
    public static bool HoldsWithRoom(DynamicalSystem system, IReadOnlyList<Rational> noise)
    {
        // One more parameter, in [−1, 1], stands for the unknown sign of the errors.
        Expression sign = new Expression.Variable(system.States.Count + system.Parameters.Count);
        return EquilibriumBox.Holds(noise.All(size => size.IsZero) ? system : system with
        {
            Parameters = [.. system.Parameters, new("noise", -1, 1)],
            Dynamics = [.. system.Dynamics.Zip(noise, Blurred)],
        });

        Expression Blurred(Expression formula, Rational size) => size.IsZero ? formula : Sum(
            Product(formula, Sum(new Expression.Number(1), Product(new Expression.Number(Imprecision), sign))),
            Product(new Expression.Number(size), sign));
    }

    private static Expression.Binary Sum(Expression a, Expression b) => new(BinaryOperator.Add, a, b);

    private static Expression.Binary Product(Expression a, Expression b) => new(BinaryOperator.Multiply, a, b);
}
