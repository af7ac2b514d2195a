using RoaCertify.Checker.Algebra;

namespace RoaCertify.Checker.Expressions;

/// <summary>
/// A formula as it was written, with its names resolved. Two expressions are equal when their trees are.
/// Signals make formulas share their parts, so a tree may be exponentially larger than its distinct nodes: walk it with
/// a memo. Hashing takes constant time, and so does comparing nodes that were compared before.
/// </summary>
internal abstract class Expression : IEquatable<Expression>
{
    private static long _created;

    private readonly long _serial = Interlocked.Increment(ref _created);
    private readonly int _label;
    private readonly int _hash;
    private readonly bool _namesVariable;

    // An older node that was found equal to this one. Any such node will do, so threads may race to set it.
    private Expression? _twin;

    // The label tells apart the nodes of one type, but for numbers, where it is a hash.
    private Expression(int label, bool isPolynomial, params ReadOnlySpan<Expression> operands)
    {
        (_label, _hash) = (label, HashCode.Combine(GetType(), label));
        (_namesVariable, HasPolynomialForm) = (this is Variable, isPolynomial);
        foreach (Expression operand in operands)
        {
            _hash = HashCode.Combine(_hash, operand._hash);
            _namesVariable |= operand._namesVariable;
            HasPolynomialForm &= operand.HasPolynomialForm;
            Depth = Math.Max(Depth, operand.Depth + 1);
        }
    }

    /// <summary>The height of the tree: 0 for a number, a variable or π.</summary>
    public int Depth { get; }

    /// <summary>Whether it has no function, no π and no divisor that names a variable.</summary>
    public bool HasPolynomialForm { get; }

    public static bool operator ==(Expression? a, Expression? b) => a?.Equals(b) ?? b is null;

    public static bool operator !=(Expression? a, Expression? b) => !(a == b);

    /// <summary>Whether a variable occurs in it as written.</summary>
    public bool NamesVariable() => _namesVariable;

    public bool Equals(Expression? other)
    {
        if (other is null || _hash != other._hash || _label != other._label || GetType() != other.GetType())
        {
            return false;
        }

        (Expression a, Expression b) = (OldestTwin(), other.OldestTwin());
        if (ReferenceEquals(a, b))
        {
            return true;
        }

        bool equal = a is Number number
            ? number.Value == ((Number)b).Value
            : a.Operands().AsSpan().SequenceEqual(b.Operands());
        if (equal)
        {
            (Expression older, Expression newer) = a._serial < b._serial ? (a, b) : (b, a);
            newer._twin = older;
        }

        return equal;
    }

    public sealed override bool Equals(object? obj) => Equals(obj as Expression);

    public sealed override int GetHashCode() => _hash;

    private static bool KeepsPolynomials(BinaryOperator operation, Expression right) =>
        operation == BinaryOperator.Divide
            ? !right._namesVariable
            : operation is not (BinaryOperator.Min or BinaryOperator.Max);

    // Each step shortens the way for the next search.
    private Expression OldestTwin()
    {
        Expression node = this;
        while (node._twin is { } twin)
        {
            node = node._twin = twin._twin ?? twin;
        }

        return node;
    }

    /// <summary>An exact number.</summary>
    public sealed class Number(Rational value)
        : Expression(value.GetHashCode(), isPolynomial: true)
    {
        public Rational Value { get; } = value;
    }

    /// <summary>A numbered variable: the states first, then the parameters.</summary>
    public sealed class Variable(int index)
        : Expression(index, isPolynomial: true)
    {
        public int Index { get; } = index;
    }

    /// <summary>The constant π.</summary>
    public sealed class Pi() : Expression(0, isPolynomial: false);

    /// <summary>The negative of the operand.</summary>
    public sealed class Negation(Expression operand)
        : Expression(0, isPolynomial: true, operand)
    {
        public Expression Operand { get; } = operand;
    }

    /// <summary>An operation on two operands.</summary>
    public sealed class Binary(BinaryOperator operation, Expression left, Expression right)
        : Expression((int)operation, KeepsPolynomials(operation, right), left, right)
    {
        public BinaryOperator Operator { get; } = operation;

        public Expression Left { get; } = left;

        public Expression Right { get; } = right;

        public void Deconstruct(out BinaryOperator operation, out Expression left, out Expression right) =>
            (operation, left, right) = (Operator, Left, Right);
    }

    /// <summary>A power with a whole exponent that is not negative.</summary>
    public sealed class Power(Expression operand, int exponent)
        : Expression(exponent, isPolynomial: true, operand)
    {
        public Expression Base { get; } = operand;

        public int Exponent { get; } = exponent;
    }

    /// <summary>A function of one argument.</summary>
    public sealed class Call(Function function, Expression argument)
        : Expression((int)function, isPolynomial: false, argument)
    {
        public Function Function { get; } = function;

        public Expression Argument { get; } = argument;
    }

    /// <summary>min(max(Value, Low), High). The short form sat(u, limit) has Low = -limit.</summary>
    public sealed class Saturation(Expression value, Expression low, Expression high)
        : Expression(0, isPolynomial: false, value, low, high)
    {
        public Expression Value { get; } = value;

        public Expression Low { get; } = low;

        public Expression High { get; } = high;
    }

    /// <summary>
    /// Then where Smaller &lt; Larger, and Otherwise elsewhere. Only the branch that is taken need be defined.
    /// </summary>
    public sealed class Conditional(Expression smaller, Expression larger, Expression then, Expression otherwise)
        : Expression(0, isPolynomial: false, smaller, larger, then, otherwise)
    {
        public Expression Smaller { get; } = smaller;

        public Expression Larger { get; } = larger;

        public Expression Then { get; } = then;

        public Expression Otherwise { get; } = otherwise;
    }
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

    /// <summary>
    /// The argument's value at the last sample. Nothing evaluates it: <see cref="Extensions.SampledLoop"/> removes it
    /// first.
    /// </summary>
    Hold,
}
