using System.Runtime.CompilerServices;
using RoaCertify.Checker.Algebra;

namespace RoaCertify.Exact;

/// <summary>The arithmetic that elimination needs. A struct implements it, so each field gets its own code.</summary>
internal interface IField<T>
{
    static abstract T Divide(T dividend, T divisor);

    /// <summary>value − multiple · other.</summary>
    static abstract T SubtractMultiple(T value, T multiple, T other);
}

/// <summary>Gaussian elimination over any field. The caller chooses the pivots, and when to stop.</summary>
internal static class Elimination
{
    /// <summary>
    /// Subtracts from each row below row k the multiple of row k that clears column k. The multiple is kept in the
    /// cleared cell, so that doing this for each k in turn leaves the factors L and U.
    /// </summary>
    /// <param name="cells">The matrix, row after row.</param>
    /// <param name="width">The length of a row.</param>
    /// <param name="k">The row and column of the pivot.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ClearBelow<T, TField>(T[] cells, int width, int k)
        where TField : struct, IField<T>
    {
        int pivotRow = k * width;
        for (int row = pivotRow + width; row < cells.Length; row += width)
        {
            T multiple = TField.Divide(cells[row + k], cells[pivotRow + k]);
            cells[row + k] = multiple;
            for (int j = k + 1; j < width; j++)
            {
                cells[row + j] = TField.SubtractMultiple(cells[row + j], multiple, cells[pivotRow + j]);
            }
        }
    }
}

/// <summary>Exact arithmetic.</summary>
internal readonly struct RationalField : IField<Rational>
{
    public static Rational Divide(Rational dividend, Rational divisor) => dividend / divisor;

    public static Rational SubtractMultiple(Rational value, Rational multiple, Rational other) =>
        value - (multiple * other);
}
