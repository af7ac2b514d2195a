using System.Numerics;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using RoaCertify.Specs.Formulas;
using static RoaCertify.Specs.CSharp.CodeValue;

namespace RoaCertify.Specs.CSharp;

/// <summary>
/// C#'s built-in operators and conversions: on real numbers without rounding, and on integers as C# has them.
/// </summary>
internal sealed class Operators(Machine machine)
{
    /// <summary>How often two real constants have been compared.</summary>
    public int RealComparisons { get; private set; }

    /// <summary>The value of a variable that was never assigned.</summary>
    public static CodeValue Default(ITypeSymbol? type) => type switch
    {
        INamedTypeSymbol { IsTupleType: true } tuple => Row(tuple.TupleElements.Select(item => Default(item.Type))),
        _ when type.Element() is not null => type!.IsValueType ? Row([]) : new Unassigned(),
        _ => type.IsTruth() ? False : new Whole(0),
    };

    public static Whole InRange(BigInteger number, ITypeSymbol? type) =>
        type.Range() is var (min, max) && number >= min && number <= max
            ? new(number)
            : throw Machine.Unsupported($"This overflows its type, {type}. Use a wider one.");

    public static BigInteger NumberOf(CodeValue value) => value is Whole whole
        ? whole.Number
        : throw Machine.Unsupported(
            "Turning a real number into an integer rounds it, and a proof cannot follow that. Keep it a double.");

    /// <param name="kind">The operator.</param>
    /// <param name="left">Its first operand.</param>
    /// <param name="right">Its second.</param>
    /// <param name="type">The type of the operands.</param>
    public CodeValue Binary(BinaryOperatorKind kind, CodeValue left, CodeValue right, ITypeSymbol? type) => kind switch
    {
        BinaryOperatorKind.GreaterThan => Binary(BinaryOperatorKind.LessThan, right, left, type),
        BinaryOperatorKind.LessThanOrEqual => machine.Not(Binary(BinaryOperatorKind.LessThan, right, left, type)),
        BinaryOperatorKind.GreaterThanOrEqual => machine.Not(Binary(BinaryOperatorKind.LessThan, left, right, type)),
        BinaryOperatorKind.NotEquals => machine.Not(Binary(BinaryOperatorKind.Equals, left, right, type)),
        _ when type.IsReal() => OnReals(kind, machine.AsReal(left), machine.AsReal(right)),
        _ => machine.Each(left, a => machine.Each(right, b => (a, b) is (Truth p, Truth q)
            ? OnTruths(kind, p.Holds, q.Holds)
            : OnIntegers(kind, NumberOf(a), NumberOf(b), type))),
    };

    public CodeValue Unary(UnaryOperatorKind kind, CodeValue operand, ITypeSymbol? type) => kind switch
    {
        UnaryOperatorKind.Plus => operand,
        UnaryOperatorKind.Minus => Binary(BinaryOperatorKind.Subtract, new Whole(0), operand, type),
        UnaryOperatorKind.Not => machine.Not(operand),
        _ => throw NoOperator(),
    };

    /// <summary>An integer stays one until it is used as a real number, and a float is as exact as a double.</summary>
    public CodeValue Convert(CodeValue value, ITypeSymbol? to) => to switch
    {
        INamedTypeSymbol { IsTupleType: true } tuple => machine.Each(
            value,
            each => Row(machine.ItemsOf(each).Entries.Zip(tuple.TupleElements, (entry, item) => Convert(entry, item.Type)))),
        _ when to.Range() is not null => machine.Each(value, each => InRange(NumberOf(each), to)),
        _ => value,
    };

    private static InputException NoOperator() =>
        Machine.Unsupported("This operator has no formula here. Use + - * / and comparisons, and % only on integers.");

    private static Truth OnTruths(BinaryOperatorKind kind, bool a, bool b) => kind switch
    {
        BinaryOperatorKind.And => new(a && b),
        BinaryOperatorKind.Or => new(a || b),
        BinaryOperatorKind.ExclusiveOr => new(a != b),
        BinaryOperatorKind.Equals => new(a == b),
        _ => throw NoOperator(),
    };

    // BigInteger divides toward 0, as C# does.
    private static CodeValue OnIntegers(BinaryOperatorKind kind, BigInteger a, BigInteger b, ITypeSymbol? type) => kind switch
    {
        BinaryOperatorKind.LessThan => new Truth(a < b),
        BinaryOperatorKind.Equals => new Truth(a == b),
        BinaryOperatorKind.Divide or BinaryOperatorKind.Remainder when b.IsZero =>
            throw new InputException(Codes.Undefined, "This divides by zero."),
        _ => InRange(
            kind switch
            {
                BinaryOperatorKind.Add => a + b,
                BinaryOperatorKind.Subtract => a - b,
                BinaryOperatorKind.Multiply => a * b,
                BinaryOperatorKind.Divide => a / b,
                BinaryOperatorKind.Remainder => a % b,
                BinaryOperatorKind.And => a & b,
                BinaryOperatorKind.Or => a | b,
                BinaryOperatorKind.ExclusiveOr => a ^ b,
                _ => throw NoOperator(),
            },
            type),
    };

    private CodeValue OnReals(BinaryOperatorKind kind, Formula a, Formula b) => kind switch
    {
        BinaryOperatorKind.Add => new Real(Arithmetic.Add(a, b)),
        BinaryOperatorKind.Subtract => new Real(Arithmetic.Subtract(a, b)),
        BinaryOperatorKind.Multiply => new Real(Arithmetic.Multiply(a, b)),
        BinaryOperatorKind.Divide => new Real(Arithmetic.Divide(a, b)),
        BinaryOperatorKind.LessThan => IsBelow(a, b),
        BinaryOperatorKind.Equals => machine.If(IsBelow(a, b), () => False, () => machine.Not(IsBelow(b, a))),
        _ => throw NoOperator(),
    };

    private CodeValue IsBelow(Formula a, Formula b)
    {
        RealComparisons += (a.Uses | b.Uses) == Dependence.None ? 1 : 0;
        if (a.Tree == b.Tree)
        {
            // As in u != u, which tests for NaN.
            machine.AssumeDefined(a);
        }

        return machine.IsBelow(a, b);
    }
}
