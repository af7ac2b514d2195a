using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;

namespace RoaCertify.Specs.Matching;

/// <summary>
/// Writes a claim's formulas in a spec's variables, by name. A parameter that only the claim has takes one value:
/// that of the spec's constant of the same name, or else its minimum. The claim must have the spec's states.
/// </summary>
internal sealed class Renaming
{
    private readonly Expression[] _values;
    private readonly Dictionary<Expression, Expression> _renamed = [];
    private readonly bool _changesNothing = true;

    public Renaming(Problem problem, DynamicalSystem claimed)
    {
        List<string> names = [.. problem.System.VariableNames()];
        _values =
        [
            .. claimed.States.Select(state => new Expression.Variable(names.IndexOf(state))),
            .. claimed.Parameters.Select(Expression (parameter) => names.IndexOf(parameter.Name) is >= 0 and int index
                ? new Expression.Variable(index)
                : new Expression.Number(ValueOf(parameter, problem))),
        ];
        for (int j = 0; j < _values.Length; j++)
        {
            _changesNothing &= _values[j] == new Expression.Variable(j);
        }
    }

    /// <summary>The one value of a parameter that only the claim has.</summary>
    public static Rational ValueOf(Parameter claimed, Problem problem) =>
        problem.Constants.FirstOrDefault(constant => constant.Name == claimed.Name).Value
            is { Entries: [{ Value: Rational value }] } ? value : claimed.Min;

    public Polynomial Apply(Polynomial p) =>
        _changesNothing ? p : p.Substitute([.. _values.Select(value => value.ToPolynomial()!)]);

    public Expression Apply(Expression expression) => _changesNothing ? expression
        : _renamed.TryGetValue(expression, out Expression? known) ? known
        : _renamed[expression] = Rename(expression);

    private Expression Rename(Expression expression) =>
        expression is Expression.Variable variable ? _values[variable.Index] : expression.WithOperands(Apply);
}
