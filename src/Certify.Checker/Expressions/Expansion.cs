using RoaCertify.Checker.Algebra;

namespace RoaCertify.Checker.Expressions;

/// <summary>Between formulas and polynomials.</summary>
internal static class Expansion
{
    /// <summary>
    /// The expanded formula, or null if it has a function, π, or a divisor that is zero or names a variable.
    /// </summary>
    /// <exception cref="LimitException">The expansion is too large.</exception>
    public static Polynomial? ToPolynomial(this Expression expression)
    {
        if (!expression.HasPolynomialForm)
        {
            return null;
        }

        // A long formula is given more, so that any polynomial can be read as the sum of its terms.
        List<Expression> nodes = expression.Nodes();
        using Budget budget = new(1_000_000 + (200L * nodes.Count));
        return Expand(expression, new(nodes));
    }

    /// <summary>The sum of the terms, lowest degree first.</summary>
    public static Expression ToExpression(this Polynomial polynomial)
    {
        Expression[] runs = [.. polynomial.Terms.Chunk(ExpressionParser.Run).Select(run => run.Skip(1).Aggregate(
            Term(run[0].Monomial, run[0].Coefficient),
            (sum, term) => new Expression.Binary(
                term.Coefficient.Sign < 0 ? BinaryOperator.Subtract : BinaryOperator.Add,
                sum,
                Term(term.Monomial, term.Coefficient.Abs()))))];
        while (runs.Length > 1)
        {
            runs = [.. runs.Chunk(ExpressionParser.Run)
                .Select(run => run.Aggregate((sum, next) => new Expression.Binary(BinaryOperator.Add, sum, next)))];
        }

        return runs.Length == 0 ? new Expression.Number(0) : runs[0];
    }

    /// <summary>One term, without a factor or an exponent of 1.</summary>
    public static Expression Term(Monomial monomial, Rational coefficient)
    {
        List<Expression> factors = [.. Enumerable.Range(0, monomial.Length).Where(j => monomial[j] > 0)
            .Select(Expression (j) => monomial[j] == 1
                ? new Expression.Variable(j)
                : new Expression.Power(new Expression.Variable(j), monomial[j]))];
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

    /// <summary>
    /// The expression and all inside it, from left to right, each after its operands. Equal ones come once.
    /// </summary>
    public static List<Expression> Nodes(this Expression expression) => Nodes([expression]);

    /// <summary>
    /// The expressions and all inside them, from left to right, each after its operands. Equal ones come once.
    /// </summary>
    public static List<Expression> Nodes(this IEnumerable<Expression> expressions)
    {
        List<Expression> nodes = [];
        HashSet<Expression> seen = [];
        foreach (Expression expression in expressions)
        {
            Visit(expression);
        }

        return nodes;

        void Visit(Expression node)
        {
            if (seen.Add(node))
            {
                Budget.Spend(1);
                Array.ForEach(node.Operands(), Visit);
                nodes.Add(node);
            }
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
        Expression.Conditional choice => [choice.Smaller, choice.Larger, choice.Then, choice.Otherwise],
        _ => [],
    };

    /// <summary>
    /// The same operation on other operands. As in any tree that is read, a negated number and a quotient of two
    /// numbers are numbers.
    /// </summary>
    public static Expression WithOperands(this Expression expression, Func<Expression, Expression> replace)
    {
        Expression[] parts = [.. expression.Operands().Select(replace)];
        return expression switch
        {
            Expression.Negation when parts is [Expression.Number number] => new Expression.Number(-number.Value),
            Expression.Negation => new Expression.Negation(parts[0]),
            Expression.Binary binary when Quotient(binary.Operator, parts[0], parts[1]) is { } number => number,
            Expression.Binary binary => new Expression.Binary(binary.Operator, parts[0], parts[1]),
            Expression.Power power => new Expression.Power(parts[0], power.Exponent),
            Expression.Call call => new Expression.Call(call.Function, parts[0]),
            Expression.Saturation => new Expression.Saturation(parts[0], parts[1], parts[2]),
            Expression.Conditional => new Expression.Conditional(parts[0], parts[1], parts[2], parts[3]),
            _ => expression,
        };
    }

    /// <summary>The value of a quotient of two numbers, or null for any other operation or operands.</summary>
    /// <remarks>It goes through a polynomial, which enforces the limits on its coefficients.</remarks>
    public static Expression? Quotient(BinaryOperator operation, Expression left, Expression right) =>
        (operation, left, right) is (BinaryOperator.Divide, Expression.Number a, Expression.Number { Value.IsZero: false } b)
            ? new Expression.Number((Rational.One / b.Value * Polynomial.Constant(a.Value))[Monomial.One])
            : null;

    /// <summary>
    /// A walk that replaces parts, outermost first. The rule gives null to go inside one. Each distinct node is visited
    /// once.
    /// </summary>
    public static Func<Expression, Expression> Replacing(
        Func<Expression, Expression?> rule, Dictionary<Expression, Expression>? images = null)
    {
        images ??= [];
        return Image;

        Expression Image(Expression part)
        {
            Budget.Spend(1);
            return images[part] = images.GetValueOrDefault(part) ?? rule(part) ?? part.WithOperands(Image);
        }
    }

    /// <summary>A walk that puts the values in place of the first variables.</summary>
    public static Func<Expression, Expression> Substituting(IReadOnlyList<Expression> values) =>
        Replacing(part => part is Expression.Variable { Index: int j } && j < values.Count ? values[j] : null);

    public static Expression Plus(this Expression a, Expression b) => new Expression.Binary(BinaryOperator.Add, a, b);

    public static Expression Less(this Expression a, Expression b) => new Expression.Binary(BinaryOperator.Subtract, a, b);

    private static Polynomial? Expand(
        Expression expression, Memo<Polynomial?> memo) => memo.Of(expression, node => node switch
    {
        Expression.Number number => Polynomial.Constant(number.Value),
        Expression.Variable variable => Polynomial.Variable(variable.Index),
        Expression.Negation negation => Expand(negation.Operand, memo) is { } operand ? -operand : null,
        Expression.Power { Base: Expression.Variable variable, Exponent: <= Limits.Degree } power =>
            Polynomial.Term(Monomial.Of(variable.Index, power.Exponent), 1),
        Expression.Power power => Expand(power.Base, memo)?.Pow(power.Exponent),
        Expression.Binary { Operator: BinaryOperator.Add or BinaryOperator.Subtract } => ExpandSum(node, memo),
        Expression.Binary { Operator: BinaryOperator.Multiply } product =>
            Expand(product.Left, memo) is { } a && Expand(product.Right, memo) is { } b ? a * b : null,
        Expression.Binary { Operator: BinaryOperator.Divide } quotient =>
            Expand(quotient.Left, memo) is { } a && Expand(quotient.Right, memo) is { IsZero: false } b
                ? 1 / b[Monomial.One] * a
                : null,
        _ => null,
    });

    // All terms of a + b − c + … at once, since adding them one by one takes quadratic time.
    private static Polynomial? ExpandSum(Expression expression, Memo<Polynomial?> memo)
    {
        List<Polynomial?> terms = [];
        while (expression is Expression.Binary { Operator: BinaryOperator.Add or BinaryOperator.Subtract } sum
            && (terms.Count == 0 || !memo.Keeps(sum)))
        {
            Polynomial? term = Expand(sum.Right, memo);
            terms.Add(term is null || sum.Operator == BinaryOperator.Add ? term : -term);
            expression = sum.Left;
        }

        terms.Add(Expand(expression, memo));
        return terms.Contains(null) ? null : Polynomial.Sum(terms!);
    }
}
