using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Expressions;

namespace RoaCertify.Numerics;

/// <summary>Flattens formulas into a list of instructions, in which a repeated part is computed once.</summary>
internal sealed class Tape
{
    private readonly List<Instruction> _instructions = [];
    private readonly Dictionary<Instruction, int> _slots = [];

    // Substituted signals share subtrees, so a walk that ignored identity could take exponential time.
    private readonly Dictionary<Expression, int> _visited = new(ReferenceEqualityComparer.Instance);

    public Instruction[] ToArray() => [.. _instructions];

    /// <summary>Appends the instructions for a formula, and returns the slot of its value.</summary>
    public int Add(Expression expression)
    {
        if (!_visited.TryGetValue(expression, out int slot))
        {
            slot = expression switch
            {
                Expression.Number number => Constant(number.Value.ToDouble()),
                Expression.Variable variable => Emit(Operation.Variable, variable.Index),
                Expression.Pi => Constant(Math.PI),
                Expression.Negation negation => Emit(Operation.Subtract, Constant(0), Add(negation.Operand)),
                Expression.Binary binary => Emit(OperationOf(binary.Operator), Add(binary.Left), Add(binary.Right)),
                Expression.Power power => Power(Add(power.Base), power.Exponent),
                Expression.Call call => Emit(OperationOf(call.Function), Add(call.Argument)),
                Expression.Saturation sat => Emit(Operation.Min, Emit(Operation.Max, Add(sat.Value), Add(sat.Low)), Add(sat.High)),
                Expression.Conditional choice => Choose(choice),
                _ => throw new ArgumentOutOfRangeException(nameof(expression)),
            };
            _visited[expression] = slot;
        }

        return slot;
    }

    /// <summary>Appends the instructions for a polynomial, and returns the slot of its value.</summary>
    public int Add(Polynomial polynomial)
    {
        int sum = Constant(polynomial[Monomial.One].ToDouble());
        foreach ((Monomial monomial, Rational coefficient) in polynomial.Terms)
        {
            int product = -1;
            for (int variable = 0; variable < monomial.Length; variable++)
            {
                if (monomial[variable] > 0)
                {
                    int factor = Power(Emit(Operation.Variable, variable), monomial[variable]);
                    product = product < 0 ? factor : Emit(Operation.Multiply, product, factor);
                }
            }

            sum = product < 0 ? sum : Emit(Operation.AddMultiple, sum, product, coefficient.ToDouble());
        }

        return sum;
    }

    private static Operation OperationOf(BinaryOperator binary) => binary switch
    {
        BinaryOperator.Add => Operation.Add,
        BinaryOperator.Subtract => Operation.Subtract,
        BinaryOperator.Multiply => Operation.Multiply,
        BinaryOperator.Divide => Operation.Divide,
        BinaryOperator.Min => Operation.Min,
        BinaryOperator.Max => Operation.Max,
        _ => throw new ArgumentOutOfRangeException(nameof(binary)),
    };

    private static Operation OperationOf(Function function) => function switch
    {
        Function.Sin => Operation.Sin,
        Function.Cos => Operation.Cos,
        Function.Tan => Operation.Tan,
        Function.Atan => Operation.Atan,
        Function.Tanh => Operation.Tanh,
        Function.Exp => Operation.Exp,
        Function.Log => Operation.Log,
        Function.Sqrt => Operation.Sqrt,
        Function.Abs => Operation.Abs,
        _ => throw new ArgumentOutOfRangeException(nameof(function)),
    };

    private int Choose(Expression.Conditional choice)
    {
        int test = Emit(Operation.Subtract, Add(choice.Larger), Add(choice.Smaller));
        int then = Emit(Operation.When, test, Add(choice.Then));
        return Emit(Operation.Add, then, Emit(Operation.Unless, test, Add(choice.Otherwise)));
    }

    private int Power(int slot, int exponent) => exponent switch
    {
        0 => Constant(1),
        1 => slot,
        _ => Emit(Operation.Multiply, Power(slot, exponent / 2), exponent % 2 == 0 ? Power(slot, exponent / 2) : Power(slot, (exponent / 2) + 1)),
    };

    private int Constant(double value) => Emit(Operation.Constant, 0, 0, value);

    private int Emit(Operation operation, int a, int b = 0, double number = 0)
    {
        Instruction instruction = new(operation, a, b, number);
        if (!_slots.TryGetValue(instruction, out int slot))
        {
            _slots[instruction] = slot = _instructions.Count;
            _instructions.Add(instruction);
        }

        return slot;
    }
}

/// <summary>One step of a tape. A and B are the slots of earlier steps, except that a variable's A is its index.</summary>
internal readonly record struct Instruction(Operation Operation, int A, int B, double Number);

/// <summary>What an instruction computes.</summary>
internal enum Operation
{
    Constant,
    Variable,
    Add,
    Subtract,
    Multiply,

    /// <summary>A + Number · B.</summary>
    AddMultiple,
    Divide,
    Min,
    Max,

    /// <summary>B if A is above 0, and otherwise 0, even if B is undefined.</summary>
    When,

    /// <summary>0 if A is above 0, and otherwise B.</summary>
    Unless,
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
