using System.Numerics;

namespace RoaCertify.Specs.Formulas;

/// <summary>Products and linear systems of formulas. A shape that does not fit throws an <see cref="InputException"/>.</summary>
/// <param name="signals">Names the parts that are used more than once.</param>
internal sealed class LinearAlgebra(SignalTable signals)
{
    public static FormulaArray Transpose(FormulaArray a) => a.IsNumber ? a : new(
        a.Rows,
        [.. Enumerable.Range(0, a.Columns).SelectMany(j => Enumerable.Range(0, a.Rows).Select(i => a[i, j]))])
    {
        IsLying = a.Columns == 1,
    };

    /// <summary>
    /// A sum or difference. A matrix takes no number: A − B*K, with vectors B and K,
    /// would otherwise pass with their dot product.
    /// </summary>
    public static FormulaArray Add(Func<Formula, Formula, Formula> operation, FormulaArray a, FormulaArray b)
    {
        bool mixes = a.IsValid && b.IsValid && a.IsNumber != b.IsNumber && !a.IsVector && !b.IsVector;
        return mixes ? throw FormulaArray.Mismatch(a, b, "cannot be added") : FormulaArray.Map(x => operation(x[0], x[1]), a, b);
    }

    /// <summary>The matrix product. A vector on the left lies down, unless a row follows it.</summary>
    public FormulaArray Multiply(FormulaArray a, FormulaArray b)
    {
        if (!a.IsValid || !b.IsValid || a.IsNumber || b.IsNumber)
        {
            bool repeats = a.IsNumber != b.IsNumber;
            (a, b) = (Shared(a, repeats && a.IsNumber), Shared(b, repeats && b.IsNumber));
            return FormulaArray.Map(x => Arithmetic.Multiply(x[0], x[1]), a, b);
        }

        FormulaArray left = a.Columns == 1 && b.Rows > 1 ? Transpose(a) : a;
        FormulaArray right = b.IsLying && left.Columns > 1 ? Transpose(b) : b;
        if (left.Columns != right.Rows)
        {
            throw FormulaArray.Mismatch(a, b, "have no matrix product. For a product entry by entry, write .*");
        }

        (left, right) = (Shared(left, right.Columns > 1), Shared(right, left.Rows > 1));
        IEnumerable<Formula> entries =
            from i in Enumerable.Range(0, left.Rows)
            from j in Enumerable.Range(0, right.Columns)
            select Arithmetic.Sum(Enumerable.Range(0, left.Columns).Select(k => Arithmetic.Multiply(left[i, k], right[k, j])));
        return FormulaArray.Of(right.Columns, entries) with { IsLying = left.IsLying && right.Columns > 1 };
    }

    /// <summary>
    /// The x with M·x = b, by Cramer's rule. All entries are over one determinant, which a search can keep as a factor.
    /// </summary>
    public FormulaArray Solve(FormulaArray matrix, FormulaArray right)
    {
        if (!matrix.IsValid || !right.IsValid)
        {
            return FormulaArray.Invalid;
        }

        int size = matrix.Rows;
        right = right.IsLying ? Transpose(right) : right;
        if (matrix.Columns != size || right.Rows != size)
        {
            throw FormulaArray.Mismatch(matrix, right, "are not a square matrix and a right-hand side of its height");
        }

        if (size > SpecLimits.SolveSize)
        {
            throw new InputException(
                Codes.TooLarge, $"This matrix has more rows than the limit of {SpecLimits.SolveSize} for solve.");
        }

        (matrix, right) = (Shared(matrix, true), Shared(right, true));
        Dictionary<(int Rows, int Columns), Formula> minors = [];
        int all = (1 << size) - 1;
        Formula determinant = Minor(all, all);
        IEnumerable<Formula> entries =
            from i in Enumerable.Range(0, size)
            from j in Enumerable.Range(0, right.Columns)
            let terms = Enumerable.Range(0, size).Select(k => Cofactor(i, k, right[k, j]))
            select Arithmetic.Divide(Alternating(terms, i), determinant);
        return determinant.Value is { IsZero: true }
            ? throw new InputException(Codes.Undefined, "This matrix is singular.")
            : FormulaArray.Of(right.Columns, entries);

        Formula Cofactor(int column, int row, Formula factor) =>
            Arithmetic.Multiply(Minor(all ^ (1 << row), all ^ (1 << column)), factor);

        // The determinant of the rows and columns whose bits are set, expanded along its first row.
        Formula Minor(int rows, int columns)
        {
            if (rows == 0)
            {
                return Formula.Of(1);
            }

            if (!minors.TryGetValue((rows, columns), out Formula? minor))
            {
                int top = BitOperations.TrailingZeroCount(rows);
                IEnumerable<Formula> terms = Enumerable.Range(0, size)
                    .Where(j => (columns & (1 << j)) != 0)
                    .Select(j => Arithmetic.Multiply(matrix[top, j], Minor(rows ^ (1 << top), columns ^ (1 << j))));
                minors[(rows, columns)] = minor = signals.Share(Alternating(terms, 0), rows == all ? "det" : "minor");
            }

            return minor;
        }
    }

    // Σ (−1)^(k + shift) · term k.
    private static Formula Alternating(IEnumerable<Formula> terms, int shift)
    {
        ILookup<bool, Formula> bySign = terms.Index().ToLookup(term => (term.Index + shift) % 2 == 0, term => term.Item);
        return bySign[false].Aggregate(bySign[true].Aggregate(Formula.Of(0), Arithmetic.Add), Arithmetic.Subtract);
    }

    private FormulaArray Shared(FormulaArray a, bool repeats) =>
        repeats ? a.Select(entry => signals.Share(entry, "part")) : a;
}
