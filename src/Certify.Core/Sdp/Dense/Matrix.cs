using System.Runtime.CompilerServices;

namespace RoaCertify.Sdp.Dense;

/// <summary>A view of a matrix stored row by row. Its sizes are padded to multiples of four, so no kernel has a scalar tail.</summary>
internal readonly unsafe struct Matrix(double* data, int rows, int columns, int stride)
{
    public readonly double* Data = data;
    public readonly int Rows = rows;
    public readonly int Columns = columns;
    public readonly nint Stride = stride;

    /// <summary>The start of a row.</summary>
    public double* this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Data + (row * Stride);
    }

    /// <summary>The next multiple of four.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Pad(int size) => (size + 3) & ~3;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Matrix Slice(int row, int column, int rowCount, int columnCount) => new(this[row] + column, rowCount, columnCount, (int)Stride);

    /// <summary>Replaces a square matrix by the mean of itself and its transpose.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Symmetrise()
    {
        for (int i = 0; i < Rows; i += 4)
        {
            for (int j = i; j < Rows; j += 4)
            {
                Quad mean = Quad.Mean(Quad.Load(this[i] + j, Stride), Quad.Load(this[j] + i, Stride).Transposed());
                mean.Store(this[i] + j, Stride);
                mean.Transposed().Store(this[j] + i, Stride);
            }
        }
    }

    /// <summary>Copies the upper triangle of a square matrix to the lower, outside the 4 × 4 tiles on the diagonal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MirrorUpper()
    {
        for (int i = 0; i < Rows; i += 4)
        {
            for (int j = i + 4; j < Rows; j += 4)
            {
                Quad.Load(this[i] + j, Stride).Transposed().Store(this[j] + i, Stride);
            }
        }
    }
}
