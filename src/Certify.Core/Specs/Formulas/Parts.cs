using RoaCertify.Checker.Expressions;

namespace RoaCertify.Specs.Formulas;

/// <summary>Finds the parts of formulas at which something can happen.</summary>
internal static class Parts
{
    /// <summary>Every part, each after its operands. A shared signal comes once.</summary>
    public static IEnumerable<Expression> Of(IEnumerable<Expression> formulas) =>
        formulas.SelectMany(formula => formula.Nodes()).Distinct<Expression>(ReferenceEqualityComparer.Instance);

    /// <summary>The variables that a formula names as it is written, in order.</summary>
    public static int[] NamedVariables(this Expression formula) =>
        [.. formula.Nodes().OfType<Expression.Variable>().Select(variable => variable.Index).Distinct().Order()];

    /// <summary>The formulas whose signs choose the side of a kink. Any other part has none.</summary>
    public static Expression[] KinkTests(this Expression part) => part switch
    {
        Expression.Call { Function: Function.Abs } abs => [abs.Argument],
        Expression.Binary { Operator: BinaryOperator.Min or BinaryOperator.Max } kink => [Difference(kink.Left, kink.Right)],
        Expression.Saturation sat => [Difference(sat.Value, sat.Low), Difference(sat.Value, sat.High)],
        _ => [],
    };

    public static Expression Difference(Expression left, Expression right) => new Expression.Binary(BinaryOperator.Subtract, left, right);
}
