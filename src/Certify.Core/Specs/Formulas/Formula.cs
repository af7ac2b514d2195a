using RoaCertify.Checker;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;

namespace RoaCertify.Specs.Formulas;

/// <summary>What a formula varies with.</summary>
[Flags]
internal enum Dependence
{
    None = 0,
    States = 1,
    Parameters = 2,
    Disturbances = 4,
    Any = States | Parameters | Disturbances,
}

/// <summary>An expression, with what is costly to learn from a tree whose signals are shared.</summary>
/// <param name="Tree">The expression.</param>
/// <param name="Uses">What it varies with.</param>
/// <param name="Size">
/// Its nodes as a claim writes them: a constant in full each time, and a signal that varies as one.
/// </param>
/// <param name="Depth">Its height.</param>
/// <param name="IsPartial">Whether it may be undefined somewhere.</param>
/// <param name="IsValid">False if a part of it was reported as wrong.</param>
internal sealed record Formula(
    Expression Tree,
    Dependence Uses = Dependence.None,
    int Size = 1,
    int Depth = 1,
    bool IsPartial = false,
    bool IsValid = true)
{
    /// <summary>Stands for a part that was reported, so that reading goes on with no further errors from it.</summary>
    public static Formula Invalid { get; } = new(new Expression.Pi(), IsValid: false);

    public static Formula Pi { get; } = new(new Expression.Pi());

    /// <summary>The value, if it is a rational constant.</summary>
    public Rational? Value => Tree is Expression.Number number ? number.Value : null;

    /// <exception cref="InputException">The number is too long.</exception>
    public static Formula Of(Rational value)
    {
        long bits = Math.Max(value.Numerator.GetBitLength(), value.Denominator.GetBitLength());
        Budget.Spend(10, bits, bits);
        return bits <= SpecLimits.Bits ? new(new Expression.Number(value)) : throw NumberTooLong();
    }

    /// <summary>Bounds on the value of a valid formula that names no variable.</summary>
    /// <exception cref="InputException">It has no value.</exception>
    public Interval Enclose() => Value is Rational value ? Interval.Constant(value) : Tree.Enclose([]) ?? throw Undefined();

    public static InputException Undefined() =>
        new(Codes.Undefined, "A constant here has no value: it divides by zero, or leaves the domain of log, sqrt or tan.");

    public static InputException NumberTooLong() =>
        new(Codes.TooLarge, $"The exact value of this number is longer than the limit of {SpecLimits.Bits} bits.");

    /// <summary>A tree whose children are the trees of the parts.</summary>
    /// <exception cref="InputException">It is too large.</exception>
    public static Formula Over(Expression tree, bool isPartial, params ReadOnlySpan<Formula> parts)
    {
        (Dependence uses, int size, int depth) = (Dependence.None, 1, 1);
        foreach (Formula part in parts)
        {
            if (!part.IsValid)
            {
                return Invalid;
            }

            uses |= part.Uses;
            size += part.Size;
            depth = Math.Max(depth, part.Depth + 1);
            isPartial = isPartial || part.IsPartial;
        }

        return size > SpecLimits.FormulaSize ? throw TooLarge()
            : depth > SpecLimits.FormulaDepth ? throw new InputException(
                Codes.TooLarge,
                "With its signals written out, "
                    + $"the formula is deeper than the limit of {SpecLimits.FormulaDepth} operations.")
            : new(tree, uses, size, depth, isPartial);
    }

    public static InputException TooLarge() => new(
        Codes.TooLarge,
        "With their constants written out, "
            + $"the formulas are longer than the limit of {SpecLimits.FormulaSize} operations.");
}

/// <summary>The statement Smaller ≤ Larger, or Smaller &lt; Larger.</summary>
/// <param name="Smaller">One side.</param>
/// <param name="Larger">The other.</param>
/// <param name="Text">As the user wrote it.</param>
/// <param name="Strict">Where its sign stands, if that is &lt; or &gt;.</param>
internal sealed record Inequality(Formula Smaller, Formula Larger, string Text, SourcePosition? Strict)
{
    /// <summary>The formula that is ≥ 0 where the inequality holds.</summary>
    public Formula Slack => Arithmetic.Subtract(Larger, Smaller);
}
