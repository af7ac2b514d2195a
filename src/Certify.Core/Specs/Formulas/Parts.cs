using RoaCertify.Checker.Expressions;

namespace RoaCertify.Specs.Formulas;

/// <summary>Finds the parts of formulas at which something can happen.</summary>
internal static class Parts
{
    /// <summary>Every part, each after its operands. A shared signal comes once.</summary>
    public static IEnumerable<Expression> Of(IEnumerable<Expression> formulas) => formulas.Nodes();

    /// <summary>The parts that must be defined at every state: all but those that only a conditional's branch has.</summary>
    public static HashSet<Expression> AlwaysEvaluated(IEnumerable<Expression> formulas)
    {
        HashSet<Expression> parts = [];
        Stack<Expression> pending = new(formulas);
        while (pending.TryPop(out Expression? part))
        {
            if (parts.Add(part))
            {
                Expression[] evaluated =
                    part is Expression.Conditional choice ? [choice.Smaller, choice.Larger] : part.Operands();
                Array.ForEach(evaluated, pending.Push);
            }
        }

        return parts;
    }

    /// <summary>Whether the operation itself has no value for some operands.</summary>
    public static bool IsPartial(this Expression part) => part
        is Expression.Call { Function: Function.Log or Function.Sqrt or Function.Tan }
        or Expression.Binary { Operator: BinaryOperator.Divide, Right: not Expression.Number };

    /// <summary>For every part, the number of its nodes with all signals written out. The count stops at 2³¹ − 1.</summary>
    public static Dictionary<Expression, long> WrittenSizes(IEnumerable<Expression> formulas)
    {
        Dictionary<Expression, long> sizes = [];
        foreach (Expression part in formulas.Nodes())
        {
            sizes[part] = Math.Min(1 + part.Operands().Sum(operand => sizes[operand]), int.MaxValue);
        }

        return sizes;
    }

    /// <summary>
    /// The distinct parts, from left to right, that are left when each is replaced by its pieces for as long as it has
    /// any.
    /// </summary>
    public static List<Expression> Pieces(this Expression formula, Func<Expression, Expression[]?> split)
    {
        List<Expression> pieces = [];
        HashSet<Expression> seen = [];
        Visit(formula);
        return pieces;

        void Visit(Expression part)
        {
            if (!seen.Add(part))
            {
                return;
            }

            if (split(part) is { } smaller)
            {
                Array.ForEach(smaller, Visit);
            }
            else
            {
                pieces.Add(part);
            }
        }
    }

    /// <summary>The variables that a formula names as it is written, in order.</summary>
    public static int[] NamedVariables(this Expression formula) =>
        [.. formula.Nodes().OfType<Expression.Variable>().Select(variable => variable.Index).Distinct().Order()];

    /// <summary>The formulas whose signs choose the side of a kink or a conditional. Any other part has none.</summary>
    public static Expression[] KinkTests(this Expression part) => part switch
    {
        Expression.Call { Function: Function.Abs } abs => [abs.Argument],
        Expression.Binary { Operator: BinaryOperator.Min or BinaryOperator.Max } kink => [Difference(kink.Left, kink.Right)],
        Expression.Saturation sat => [Difference(sat.Value, sat.Low), Difference(sat.Value, sat.High)],
        Expression.Conditional choice => [Difference(choice.Larger, choice.Smaller)],
        _ => [],
    };

    public static Expression Difference(Expression left, Expression right) =>
        new Expression.Binary(BinaryOperator.Subtract, left, right);
}
