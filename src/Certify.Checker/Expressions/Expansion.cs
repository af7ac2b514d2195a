using RoaCertify.Checker.Algebra;

namespace RoaCertify.Checker.Expressions;

/// <summary>Between formulas and polynomials.</summary>
internal static class Expansion
{
    /// <summary>The expanded formula, or null if it has a function, π, or a divisor that is zero or names a variable.</summary>
    /// <exception cref="LimitException">The expansion is too large.</exception>
    public static Polynomial? ToPolynomial(this Expression expression)
    {
        // A long formula is given more, so that any polynomial can be read as the sum of its terms.
        using Budget budget = new(1_000_000 + (200L * expression.Nodes().Count));
        return Expand(expression);
    }

    /// <summary>The sum of the terms, lowest degree first.</summary>
    public static Expression ToExpression(this Polynomial polynomial)
    {
        Expression[] runs = [.. polynomial.Terms.Chunk(ExpressionParser.Run).Select(run => run.Skip(1).Aggregate(
            Term(run[0].Monomial, run[0].Coefficient),
            (sum, term) => new Expression.Binary(
                term.Coefficient.Sign < 0 ? BinaryOperator.Subtract : BinaryOperator.Add, sum, Term(term.Monomial, term.Coefficient.Abs()))))];
        while (runs.Length > 1)
        {
            runs = [.. runs.Chunk(ExpressionParser.Run).Select(run => run.Aggregate((sum, next) => new Expression.Binary(BinaryOperator.Add, sum, next)))];
        }

        return runs.Length == 0 ? new Expression.Number(0) : runs[0];
    }

    /// <summary>One term, without a factor or an exponent of 1.</summary>
    public static Expression Term(Monomial monomial, Rational coefficient)
    {
        List<Expression> factors = [.. Enumerable.Range(0, monomial.Length).Where(j => monomial[j] > 0)
            .Select(Expression (j) => monomial[j] == 1 ? new Expression.Variable(j) : new Expression.Power(new Expression.Variable(j), monomial[j]))];
        if (factors.Count == 0 || coefficient.Abs() != 1)
        {
            factors.Insert(0, new Expression.Number(coefficient));
        }
        else if (coefficient.Sign < 0)
        {
            factors[0] = new Expression.Negation(factors[0]);
        }

        return factors.Aggregate((product, factor) => new Expression.Binary(BinaryOperator.Multiply, product, factor));
    }

    /// <summary>The expression and all inside it, from left to right, each after its operands.</summary>
    public static List<Expression> Nodes(this Expression expression)
    {
        List<Expression> nodes = [];
        Visit(expression);
        return nodes;

        void Visit(Expression node)
        {
            Budget.Spend(1);
            Array.ForEach(node.Operands(), Visit);
            nodes.Add(node);
            Limits.Require(nodes.Count, 4L * Limits.Operands, "the size of a formula");
        }
    }

    /// <summary>The expressions directly inside this one, from left to right.</summary>
    public static Expression[] Operands(this Expression expression) => expression switch
    {
        Expression.Negation negation => [negation.Operand],
        Expression.Binary binary => [binary.Left, binary.Right],
        Expression.Power power => [power.Base],
        Expression.Call call => [call.Argument],
        Expression.Saturation sat => [sat.Value, sat.Low, sat.High],
        _ => [],
    };

    /// <summary>Whether a variable occurs in it as written.</summary>
    public static bool NamesVariable(this Expression expression) => expression.Nodes().Any(node => node is Expression.Variable);

    private static Polynomial? Expand(Expression expression) => expression switch
    {
        Expression.Number number => Polynomial.Constant(number.Value),
        Expression.Variable variable => Polynomial.Variable(variable.Index),
        Expression.Negation negation => Expand(negation.Operand) is { } operand ? -operand : null,
        Expression.Power { Base: Expression.Variable variable, Exponent: <= Limits.Degree } power => Polynomial.Term(Monomial.Of(variable.Index, power.Exponent), 1),
        Expression.Power power => Expand(power.Base)?.Pow(power.Exponent),
        Expression.Binary { Operator: BinaryOperator.Add or BinaryOperator.Subtract } => ExpandSum(expression),
        Expression.Binary { Operator: BinaryOperator.Multiply } product => Expand(product.Left) is { } a && Expand(product.Right) is { } b ? a * b : null,
        Expression.Binary { Operator: BinaryOperator.Divide } quotient =>
            !quotient.Right.NamesVariable() && Expand(quotient.Left) is { } a && Expand(quotient.Right) is { IsZero: false } b ? 1 / b[Monomial.One] * a : null,
        _ => null,
    };

    // All terms of a + b − c + … at once, since adding them one by one takes quadratic time.
    private static Polynomial? ExpandSum(Expression expression)
    {
        List<Polynomial?> terms = [];
        for (; expression is Expression.Binary { Operator: BinaryOperator.Add or BinaryOperator.Subtract } sum; expression = sum.Left)
        {
            terms.Add(Expand(sum.Operator == BinaryOperator.Add ? sum.Right : new Expression.Negation(sum.Right)));
        }

        terms.Add(Expand(expression));
        return terms.Contains(null) ? null : Polynomial.Sum(terms!);
    }
}
