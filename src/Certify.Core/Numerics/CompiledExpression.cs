using System.Buffers;
using System.Runtime.CompilerServices;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Expressions;

namespace RoaCertify.Numerics;

/// <summary>
/// One formula, or several, ready for fast evaluation in floating point. It is immutable and allocates nothing as it runs.
/// Outside a function's domain the value is NaN or infinite.
/// </summary>
[SkipLocalsInit]
internal sealed class CompiledExpression
{
    private const int MostSlotsOnStack = 4096;
    private const double Epsilon = 2.3e-16;

    private readonly Instruction[] _instructions;
    private readonly int[] _outputs;

    private CompiledExpression(Tape tape, int[] outputs) => (_instructions, _outputs) = (tape.ToArray(), outputs);

    /// <summary>The number of formulas.</summary>
    public int Count => _outputs.Length;

    /// <summary>The operations in one evaluation.</summary>
    public int Cost => _instructions.Length;

    public static CompiledExpression From(Expression expression) => From([expression]);

    public static CompiledExpression From(Polynomial polynomial) => From([polynomial]);

    public static CompiledExpression From(IReadOnlyList<Expression> expressions)
    {
        Tape tape = new();
        return new(tape, [.. expressions.Select(tape.Add)]);
    }

    public static CompiledExpression From(IReadOnlyList<Polynomial> polynomials)
    {
        Tape tape = new();
        return new(tape, [.. polynomials.Select(tape.Add)]);
    }

    /// <summary>The value of the only formula.</summary>
    public double Evaluate(ReadOnlySpan<double> variables)
    {
        double value = 0;
        Evaluate(variables, new Span<double>(ref value));
        return value;
    }

    /// <summary>Writes the value of each formula.</summary>
    public void Evaluate(ReadOnlySpan<double> variables, Span<double> values) => Run(variables, values, [], []);

    /// <summary>The value of the only formula. Writes its derivatives by as many of the first variables as the gradient has room for.</summary>
    public double Gradient(ReadOnlySpan<double> variables, Span<double> gradient)
    {
        double value = 0;
        Jacobian(variables, new Span<double>(ref value), gradient);
        return value;
    }

    /// <summary>Writes each formula's value, and its gradient as one row of the Jacobian. At a kink the derivative is one-sided.</summary>
    public void Jacobian(ReadOnlySpan<double> variables, Span<double> values, Span<double> jacobian) => Run(variables, values, jacobian, []);

    /// <summary>Writes each formula's value, and a first-order bound on the rounding error in it, that of the variables included.</summary>
    public void EvaluateWithError(ReadOnlySpan<double> variables, Span<double> values, Span<double> errors) => Run(variables, values, [], errors);

    /// <summary>The derivatives of one instruction's value by its two operands.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double ByA, double ByB) Partials(in Instruction step, double a, double b, double value) => step.Operation switch
    {
        Operation.Add => (1, 1),
        Operation.Subtract => (1, -1),
        Operation.Multiply => (b, a),
        Operation.AddMultiple => (1, step.Number),
        Operation.Divide => (1 / b, -value / b),
        Operation.Min => a <= b ? (1, 0) : (0, 1),
        Operation.Max => a >= b ? (1, 0) : (0, 1),
        Operation.When => (0, a > 0 ? 1 : 0),
        Operation.Unless => (0, a > 0 ? 0 : 1),
        Operation.Sin => (Math.Cos(a), 0),
        Operation.Cos => (-Math.Sin(a), 0),
        Operation.Tan => (1 + (value * value), 0),
        Operation.Atan => (1 / (1 + (a * a)), 0),
        Operation.Tanh => (1 - (value * value), 0),
        Operation.Exp => (value, 0),
        Operation.Log => (1 / a, 0),
        Operation.Sqrt => (0.5 / value, 0),
        _ => (a >= 0 ? 1 : -1, 0),
    };

    // An infinite slope times a change of nothing is nothing.
    private static double Times(double slope, double change) => change == 0 || slope == 0 ? 0 : slope * change;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(ReadOnlySpan<double> variables, Span<double> values, Span<double> jacobian, Span<double> errors)
    {
        int size = jacobian.IsEmpty && errors.IsEmpty ? Cost : 2 * Cost;
        double[]? rented = size > MostSlotsOnStack ? ArrayPool<double>.Shared.Rent(size) : null;
        Span<double> slots = rented is null ? stackalloc double[size] : rented;
        Instruction[] instructions = _instructions;
        for (int i = 0; i < instructions.Length; i++)
        {
            ref readonly Instruction step = ref instructions[i];
            slots[i] = step.Operation switch
            {
                Operation.Constant => step.Number,
                Operation.Variable => variables[step.A],
                Operation.Add => slots[step.A] + slots[step.B],
                Operation.Subtract => slots[step.A] - slots[step.B],
                Operation.Multiply => slots[step.A] * slots[step.B],
                Operation.AddMultiple => slots[step.A] + (step.Number * slots[step.B]),
                Operation.Divide => slots[step.A] / slots[step.B],
                Operation.Min => Math.Min(slots[step.A], slots[step.B]),
                Operation.Max => Math.Max(slots[step.A], slots[step.B]),
                Operation.When => slots[step.A] > 0 ? slots[step.B] : slots[step.A] <= 0 ? 0 : double.NaN,
                Operation.Unless => slots[step.A] > 0 ? 0 : slots[step.B],
                Operation.Sin => Math.Sin(slots[step.A]),
                Operation.Cos => Math.Cos(slots[step.A]),
                Operation.Tan => Math.Tan(slots[step.A]),
                Operation.Atan => Math.Atan(slots[step.A]),
                Operation.Tanh => Math.Tanh(slots[step.A]),
                Operation.Exp => Math.Exp(slots[step.A]),
                Operation.Log => Math.Log(slots[step.A]),
                Operation.Sqrt => Math.Sqrt(slots[step.A]),
                _ => Math.Abs(slots[step.A]),
            };
        }

        Gather(slots, values, 1);
        int columns = jacobian.IsEmpty ? 0 : jacobian.Length / Count;
        for (int column = 0; column < columns; column++)
        {
            Differentiate(slots, column, slots[Cost..]);
            Gather(slots[Cost..], jacobian[column..], columns);
        }

        if (!errors.IsEmpty)
        {
            BoundErrors(slots, slots[Cost..]);
            Gather(slots[Cost..], errors, 1);
        }

        if (rented is not null)
        {
            ArrayPool<double>.Shared.Return(rented);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Gather(ReadOnlySpan<double> slots, Span<double> target, int stride)
    {
        for (int i = 0; i < _outputs.Length; i++)
        {
            target[i * stride] = slots[_outputs[i]];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Differentiate(ReadOnlySpan<double> slots, int variable, Span<double> tangents)
    {
        for (int i = 0; i < _instructions.Length; i++)
        {
            ref readonly Instruction step = ref _instructions[i];
            if (step.Operation <= Operation.Variable)
            {
                tangents[i] = step.Operation == Operation.Variable && step.A == variable ? 1 : 0;
                continue;
            }

            (double byA, double byB) = Partials(step, slots[step.A], slots[step.B], slots[i]);
            tangents[i] = Times(byA, tangents[step.A]) + Times(byB, tangents[step.B]);
        }
    }

    private void BoundErrors(ReadOnlySpan<double> slots, Span<double> errors)
    {
        for (int i = 0; i < _instructions.Length; i++)
        {
            ref readonly Instruction step = ref _instructions[i];
            errors[i] = Epsilon * Math.Abs(slots[i]);
            if (step.Operation > Operation.Variable)
            {
                (double byA, double byB) = Partials(step, slots[step.A], slots[step.B], slots[i]);
                errors[i] += Times(Math.Abs(byA), errors[step.A]) + Times(Math.Abs(byB), errors[step.B]);
            }
        }
    }
}
