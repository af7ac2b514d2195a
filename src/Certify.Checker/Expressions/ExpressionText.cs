using System.Globalization;
using System.Numerics;
using System.Text;
using RoaCertify.Checker.Algebra;

namespace RoaCertify.Checker.Expressions;

/// <summary>Writes numbers and formulas so that a person and <see cref="ExpressionParser"/> can read them.</summary>
internal static class ExpressionText
{
    private enum Binding
    {
        Sum,
        Product,
        Sign,
        Power,
        Atom,
    }

    public static string Name(Function function) => function.ToString().ToLowerInvariant();

    /// <summary>The exact value: a decimal if that is about as short as the fraction.</summary>
    public static string Format(Rational value)
    {
        long bits = value.Numerator.GetBitLength() + value.Denominator.GetBitLength();
        Budget.Spend(1, bits, bits);
        string fraction = value.ToString();
        BigInteger scale = BigInteger.One;
        for (int places = 1; !value.IsInteger && places <= Math.Min(Math.Max(fraction.Length, 8), 60); places++)
        {
            scale *= 10;
            if (scale >= value.Denominator && (scale % value.Denominator).IsZero)
            {
                string digits = (BigInteger.Abs(value.Numerator) * scale / value.Denominator)
                    .ToString(CultureInfo.InvariantCulture)
                    .PadLeft(places + 1, '0');
                return $"{(value.Sign < 0 ? "-" : "")}{digits[..^places]}.{digits[^places..]}";
            }
        }

        return fraction;
    }

    /// <summary>The terms, lowest degree first.</summary>
    public static string Format(Polynomial polynomial, IReadOnlyList<string> names)
    {
        StringBuilder text = new();
        Notation notation = new(names);
        foreach ((Monomial monomial, Rational coefficient) in polynomial.Terms)
        {
            text.Append(text.Length == 0 ? (coefficient.Sign < 0 ? "-" : "") : (coefficient.Sign < 0 ? " - " : " + "));
            Append(text, Expansion.Term(monomial, coefficient.Abs()), notation, Binding.Product);
        }

        return text.Length == 0 ? "0" : text.ToString();
    }

    /// <inheritdoc cref="Format(Expression, Notation)"/>
    public static string Format(Expression expression, IReadOnlyList<string> names) =>
        Format(expression, new Notation(names));

    /// <summary>
    /// The formula, with its signals by name, and with the brackets that it needs to read back as the same tree.
    /// </summary>
    /// <exception cref="LimitException">The text would not fit in a proof file.</exception>
    public static string Format(Expression expression, Notation notation) =>
        Append(new(), expression, notation, Binding.Sum).ToString();

    // The parser regroups a sum of more terms than a run, so `terms` counts this operand and those that follow it in
    // its sum.
    private static StringBuilder Append(
        StringBuilder text, Expression expression, Notation notation, Binding needed, int terms = 1)
    {
        Limits.Require(text.Length, Limits.FileBytes, "the length of a formula");
        if (notation.NameOf(expression) is { } signal)
        {
            return text.Append(signal);
        }

        if (BindingOf(expression) < (terms < ExpressionParser.Run ? needed : Binding.Product))
        {
            return Append(text.Append('('), expression, notation, Binding.Sum).Append(')');
        }

        IReadOnlyList<string> names = notation.Variables;
        return expression switch
        {
            Expression.Number number => text.Append(Format(number.Value)),
            Expression.Variable variable => text.Append(names[variable.Index]),
            Expression.Pi => names.Contains("pi")
                ? throw new ArgumentException("A variable hides the constant pi.", nameof(notation))
                : text.Append("pi"),
            Expression.Negation negation => Append(text.Append('-'), negation.Operand, notation, Binding.Power),
            Expression.Power power => Append(text, power.Base, notation, Binding.Atom).Append('^').Append(power.Exponent),
            Expression.Call call => Call(Name(call.Function), call.Argument),
            Expression.Saturation { Low: Expression.Number low, High: Expression.Number high } sat
                when low.Value == -high.Value => Call("sat", sat.Value, high),
            Expression.Saturation { Low: Expression.Negation low } sat when low.Operand == sat.High =>
                Call("sat", sat.Value, sat.High),
            Expression.Saturation sat => Call("sat", sat.Value, sat.Low, sat.High),
            Expression.Conditional choice => Call("if", choice.Operands()),
            Expression.Binary { Operator: BinaryOperator.Min } min => Call("min", min.Left, min.Right),
            Expression.Binary { Operator: BinaryOperator.Max } max => Call("max", max.Left, max.Right),
            Expression.Binary { Operator: BinaryOperator.Add } sum => Infix(sum, " + ", Binding.Sum, Binding.Product),
            Expression.Binary { Operator: BinaryOperator.Subtract } difference =>
                Infix(difference, " - ", Binding.Sum, Binding.Product),
            Expression.Binary binary =>
                Infix(binary, binary.Operator == BinaryOperator.Multiply ? "*" : "/", Binding.Product, Binding.Power),
            _ => throw new ArgumentOutOfRangeException(nameof(expression)),
        };

        StringBuilder Infix(Expression.Binary binary, string symbol, Binding left, Binding right)
        {
            Append(text, binary.Left, notation, left, left == Binding.Sum ? terms + 1 : 1).Append(symbol);
            return Append(text, binary.Right, notation, right);
        }

        StringBuilder Call(string name, params Expression[] arguments)
        {
            text.Append(name);
            for (int i = 0; i < arguments.Length; i++)
            {
                string separator = i == 0 ? "(" : (name, i) is ("if", 1) ? " < " : ", ";
                Append(text.Append(separator), arguments[i], notation, Binding.Sum);
            }

            return text.Append(')');
        }
    }

    private static Binding BindingOf(Expression expression) => expression switch
    {
        Expression.Binary { Operator: BinaryOperator.Add or BinaryOperator.Subtract } => Binding.Sum,
        Expression.Binary { Operator: BinaryOperator.Multiply or BinaryOperator.Divide } => Binding.Product,
        Expression.Number number when Format(number.Value).Contains('/') => Binding.Product,
        Expression.Negation or Expression.Number { Value.Sign: < 0 } => Binding.Sign,
        Expression.Power => Binding.Power,
        _ => Binding.Atom,
    };
}
