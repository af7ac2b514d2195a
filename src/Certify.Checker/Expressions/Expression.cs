using RoaCertify.Checker.Algebra;

namespace RoaCertify.Checker.Expressions;

/// <summary>A formula as it was written, with its names resolved. Two expressions are equal when their trees are.</summary>
internal abstract record Expression
{
    /// <summary>An exact number.</summary>
    public sealed record Number(Rational Value) : Expression;

    /// <summary>A numbered variable: the states first, then the parameters.</summary>
    public sealed record Variable(int Index) : Expression;

    /// <summary>The constant π.</summary>
    public sealed record Pi : Expression;

    /// <summary>The negative of the operand.</summary>
    public sealed record Negation(Expression Operand) : Expression;

    /// <summary>An operation on two operands.</summary>
    public sealed record Binary(BinaryOperator Operator, Expression Left, Expression Right) : Expression;

    /// <summary>A power with a whole exponent that is not negative.</summary>
    public sealed record Power(Expression Base, int Exponent) : Expression;

    /// <summary>A function of one argument.</summary>
    public sealed record Call(Function Function, Expression Argument) : Expression;

    /// <summary>min(max(Value, Low), High). The short form sat(u, limit) has Low = -limit.</summary>
    public sealed record Saturation(Expression Value, Expression Low, Expression High) : Expression;
}

/// <summary>The operations on two operands.</summary>
internal enum BinaryOperator
{
    Add,
    Subtract,
    Multiply,
    Divide,
    Min,
    Max,
}

/// <summary>The functions of one argument.</summary>
internal enum Function
{
    Sin,
    Cos,
    Tan,
    Atan,
    Tanh,
    Exp,
    Log,
    Sqrt,
    Abs,
}
