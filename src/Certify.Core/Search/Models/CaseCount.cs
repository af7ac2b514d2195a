using RoaCertify.Checker.Expressions;

namespace RoaCertify.Search.Models;

/// <summary>Estimates how many cases kinks and conditionals make, without lifting them.</summary>
internal static class CaseCount
{
    /// <summary>How many cases a kink or a conditional makes, or 1 for any other node.</summary>
    public static int Cases(this Expression node) => node switch
    {
        _ when !node.NamesVariable() => 1,
        Expression.Saturation => 3,
        Expression.Conditional or Expression.Call { Function: Function.Abs } => 2,
        Expression.Binary { Operator: BinaryOperator.Min or BinaryOperator.Max } => 2,
        _ => 1,
    };

    /// <summary>Families multiply. The members of one cut the same line into pieces, and so add.</summary>
    public static double Of(IEnumerable<Expression> nodes) => nodes
        .Where(node => node.Cases() > 1)
        .DistinctBy(node => node is Expression.Conditional choice ? (object)(choice.Smaller, choice.Larger) : node)
        .GroupBy(Family)
        .Aggregate(1.0, (product, family) => product * (1 + family.Sum(member => member.Cases() - 1)));

    /// <summary>
    /// What the clamps of a table have in common, which is the innermost; or conditionals that hold one quantity against
    /// constants, which is that quantity.
    /// </summary>
    public static Expression Family(Expression kink) => kink switch
    {
        Expression.Conditional choice => OnlyVarying([choice.Smaller, choice.Larger]) ?? kink,
        _ => Clamped(kink) is Expression inner && Clamped(inner) is not null ? Family(inner) : kink,
    };

    private static Expression? Clamped(Expression node) =>
        node.Cases() > 1 && node is not (Expression.Call or Expression.Conditional) ? OnlyVarying(node.Operands()) : null;

    private static Expression? OnlyVarying(Expression[] operands) =>
        operands.Where(operand => operand.NamesVariable()).ToArray() is [Expression only] ? only : null;
}
