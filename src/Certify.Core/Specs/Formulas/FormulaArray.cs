namespace RoaCertify.Specs.Formulas;

/// <summary>A number, a vector or a matrix of formulas. A vector is one column, and one entry alone is a number.</summary>
/// <param name="Columns">The length of a row.</param>
/// <param name="Entries">Row by row.</param>
internal sealed record FormulaArray(int Columns, IReadOnlyList<Formula> Entries)
{
    public static FormulaArray Invalid { get; } = Formula.Invalid;

    public int Rows => Entries.Count / Columns;

    /// <summary>Whether it is a vector that lies as a row. That matters only in a product.</summary>
    public bool IsLying { get; init; }

    public bool IsNumber => Entries.Count == 1;

    public bool IsVector => !IsNumber && (Columns == 1 || IsLying);

    public bool IsValid => Entries.All(entry => entry.IsValid);

    public Dependence Uses => Entries.Aggregate(Dependence.None, (uses, entry) => uses | entry.Uses);

    /// <summary>Its shape, for a message.</summary>
    public string Shape => IsNumber ? "a number"
        : IsVector ? $"a {(IsLying ? "row" : "vector")} of {Entries.Count}"
        : $"a {Rows} by {Columns} matrix";

    public Formula this[int row, int column] => Entries[(row * Columns) + column];

    public static implicit operator FormulaArray(Formula number) => new(1, [number]);

    public static FormulaArray Vector(IEnumerable<Formula> entries) => Of(1, entries);

    /// <exception cref="InputException">There are too many entries.</exception>
    public static FormulaArray Of(int columns, IEnumerable<Formula> entries) =>
        entries.Take(SpecLimits.ArrayEntries + 1).ToArray() is { Length: <= SpecLimits.ArrayEntries } all
            ? new(columns, all)
            : throw new InputException(Codes.TooLarge, $"This has more entries than the limit of {SpecLimits.ArrayEntries}.");

    /// <summary>A list of numbers is a vector, and a list of vectors has them as its rows.</summary>
    /// <exception cref="InputException">The items do not fit together.</exception>
    public static FormulaArray List(IReadOnlyList<FormulaArray> items)
    {
        if (!items.All(item => item.IsValid))
        {
            return Invalid;
        }

        if (items.Count == 0 || items.Any(item => !item.IsNumber && !item.IsVector))
        {
            throw new InputException(Codes.Shape, "A list needs one or more numbers, or rows of numbers.");
        }

        int columns = items[0].Entries.Count;
        return items.FirstOrDefault(item => item.Entries.Count != columns) is FormulaArray other
            ? throw new InputException(
                Codes.Shape, $"The items of a list must be of one size, but this has {items[0].Shape} and {other.Shape}.")
            : Of(columns, items.SelectMany(item => item.Entries));
    }

    /// <summary>Applies an operation entry by entry. A number goes with every entry.</summary>
    /// <exception cref="InputException">The shapes differ.</exception>
    public static FormulaArray Map(Func<Formula[], Formula> operation, params IReadOnlyList<FormulaArray> operands)
    {
        if (!operands.All(operand => operand.IsValid))
        {
            return Invalid;
        }

        FormulaArray shape = operands.FirstOrDefault(operand => !operand.IsNumber) ?? operands[0];
        if (operands.FirstOrDefault(operand => !operand.IsNumber && !operand.HasShapeOf(shape)) is FormulaArray other)
        {
            throw Mismatch(shape, other, "do not match entry by entry");
        }

        Formula Entry(int k) => operation([.. operands.Select(operand => operand.Entries[operand.IsNumber ? 0 : k])]);
        return shape with { Entries = [.. Enumerable.Range(0, shape.Entries.Count).Select(Entry)] };
    }

    public static InputException Mismatch(FormulaArray a, FormulaArray b, string fault) =>
        new(Codes.Shape, $"The sizes do not fit: {a.Shape} and {b.Shape} {fault}.");

    public FormulaArray Select(Func<Formula, Formula> operation) => this with { Entries = [.. Entries.Select(operation)] };

    /// <summary>An entry of a vector, or a row of a matrix, counted from 0.</summary>
    /// <exception cref="InputException">There is no such item.</exception>
    public FormulaArray At(Formula index)
    {
        int count = IsVector ? Entries.Count : Rows;
        if (!IsValid || !index.IsValid)
        {
            return Invalid;
        }

        if (index.Value is not { IsInteger: true, Sign: >= 0 } position || position >= count)
        {
            throw new InputException(
                Codes.Shape,
                $"An index into {Shape} must be a constant whole number from 0 to {count - 1}. The first entry is [0].");
        }

        int length = Entries.Count / count;
        return Vector(Entries.Skip((int)position.Numerator * length).Take(length));
    }

    /// <exception cref="InputException">It is not a number.</exception>
    public Formula AsNumber() => !IsValid ? Formula.Invalid
        : IsNumber ? Entries[0]
        : throw new InputException(
            Codes.Shape, $"A number is expected here, not {Shape}. To take one entry, write an index such as [0].");

    private bool HasShapeOf(FormulaArray other) =>
        Entries.Count == other.Entries.Count && (Columns == other.Columns || (IsVector && other.IsVector));
}
