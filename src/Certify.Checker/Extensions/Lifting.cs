using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Obligations;

namespace RoaCertify.Checker.Extensions;

/// <summary>Puts a system into polynomial form.</summary>
internal static class Lifting
{
    /// <summary>The distinct calls that need an approximation, inner ones first.</summary>
    public static IReadOnlyList<Expression.Call> Terms(DynamicalSystem system, IReadOnlyList<Limit> limits) =>
        [.. system.Dynamics.Concat(limits.Select(limit => limit.Holds)).SelectMany(formula => formula.Nodes())
            .OfType<Expression.Call>().Where(call => call.Function != Function.Abs && call.NamesVariable()).Distinct()];

    /// <summary>The polynomial form, in deviations from the equilibrium.</summary>
    /// <exception cref="LiftingException">The system has none.</exception>
    public static Model<BallPolynomial> Model(DynamicalSystem system, IReadOnlyList<Limit> limits, IReadOnlyList<Approximation> approximations)
    {
        if (approximations.Count > 0 || Uses.Of(system, limits).Any(name => name != Uses.DiscreteTime))
        {
            throw new LiftingException("only polynomial systems with a rational equilibrium are supported");
        }

        IReadOnlyList<Rational> anchor = system.Equilibrium.Anchor;
        Polynomial[] states = [.. anchor.Select((value, j) => Polynomial.Constant(value) + Polynomial.Variable(j))];
        return new Model<Polynomial>(
            system.Discrete,
            [.. system.Parameters.Select((p, j) => new VariableRange<Polynomial>(
                new($"min.{p.Name}", Polynomial.Variable(states.Length + j) - Polynomial.Constant(p.Min)),
                new($"max.{p.Name}", Polynomial.Constant(p.Max) - Polynomial.Variable(states.Length + j))))],
            [.. system.ParameterConstraints.Select((constraint, j) => new Hypothesis<Polynomial>($"constraint.{j}", constraint))],
            [new("", [], [.. system.Dynamics.Select((f, j) => Lift(f) - Polynomial.Constant(system.Discrete ? anchor[j] : 0))], Polynomial.One)],
            [.. limits.Select((limit, k) => new SideCondition<Polynomial>($"within.{k}", Lift(limit.Holds), [], Strict: false, k))])
            .Select(BallPolynomial.Exact);

        Polynomial Lift(Expression formula) => (formula.ToPolynomial() ?? throw new LiftingException("a formula divides by zero")).Substitute(states);
    }
}
