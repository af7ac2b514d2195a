using System.Runtime.CompilerServices;

namespace RoaCertify.Sdp.Dense;

/// <summary>Cache-blocked matrix products.</summary>
internal static unsafe class Products
{
    /// <summary>The rows of one packed panel: a strip of that depth stays in the first-level cache.</summary>
    public const int PanelDepth = 160;

    /// <summary>Up to this size the operands lie in cache as they are, and packing costs more than it saves.</summary>
    private const int LargestUnpacked = 96;

    /// <summary>The rows of the result that share one pass over a panel: their operands stay in the second-level cache.</summary>
    private const int RowsPerPass = 96;

    /// <summary>The scratch that a packed panel of so many columns takes.</summary>
    public static long PanelLength(int columns) => (long)PanelDepth * (columns + (2 * Strip.Width));

    /// <summary>C = scale · A B, or C += scale · A B.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(in Matrix a, in Matrix b, in Matrix c, double scale, bool add, Worker worker)
    {
        Strip strip = new() { ARowStep = a.Stride, ADepthStep = 1, BStride = b.Stride, CStride = c.Stride, Depth = a.Columns, Scale = scale, Add = add };
        if (Math.Max(b.Rows, b.Columns) > LargestUnpacked)
        {
            worker.For((c.Columns + Strip.Width - 1) / Strip.Width, 2.0 * c.Rows * c.Columns * a.Columns, new ColumnsJob(a, b, c, strip));
            return;
        }

        for (int row = 0; row < c.Rows; row += 4)
        {
            strip.A = a[row];
            strip.Run(b.Data, c[row], c.Columns);
        }
    }

    /// <summary>The upper triangle of C = AᵀA. If A is lower triangular, its zeros are skipped.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Gram(in Matrix a, bool lowerTriangular, in Matrix c, Worker worker)
    {
        if (a.Columns <= LargestUnpacked)
        {
            Strip strip = new() { ARowStep = 1, ADepthStep = a.Stride, BStride = a.Stride, CStride = c.Stride, Scale = 1 };
            for (int top = 0; top < a.Rows; top += PanelDepth, strip.Add = true)
            {
                int bottom = Math.Min(a.Rows, top + PanelDepth);
                for (int row = 0; row < c.Rows; row += 4)
                {
                    int first = lowerTriangular ? Math.Max(top, row) : top;
                    strip.A = a[first] + row;
                    strip.Depth = bottom - first;
                    strip.Run(strip.A, c[row] + row, c.Columns - row);
                }
            }

            return;
        }

        // The last panel comes first, because it alone reaches every column of a triangular matrix.
        for (int bottom = a.Rows; bottom > 0; bottom -= PanelDepth)
        {
            int depth = Math.Min(PanelDepth, bottom);
            int columns = lowerTriangular ? bottom : a.Columns;
            for (int column = 0; column < columns; column += Strip.Width)
            {
                Strip.Copy(
                    a[bottom - depth] + column,
                    a.Stride,
                    worker.Scratch + ((nint)column * depth),
                    Strip.Width,
                    depth,
                    Math.Min(Strip.Width, columns - column));
            }

            PackedGram(worker.Scratch, depth, c.Slice(0, 0, columns, columns), 1, bottom < a.Rows, worker);
        }
    }

    /// <summary>
    /// The part of C = scale · PᵀP (or C += …) on and right of the diagonal. P is packed: strips of
    /// <see cref="Strip.Width"/> columns, one after another.
    /// </summary>
    public static void PackedGram(double* panel, int depth, in Matrix c, double scale, bool add, Worker worker)
    {
        Strip strip = new() { ARowStep = 1, ADepthStep = Strip.Width, BStride = Strip.Width, CStride = c.Stride, Depth = depth, Scale = scale, Add = add };
        worker.For((c.Rows + RowsPerPass - 1) / RowsPerPass, (double)depth * c.Rows * ((2 * c.Columns) - c.Rows), new GramJob(panel, c, strip));
    }

    private readonly struct ColumnsJob(Matrix a, Matrix b, Matrix c, Strip template) : IJob
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        [SkipLocalsInit]
        public void Run(int item, Worker worker)
        {
            double* buffer = stackalloc double[(PanelDepth * Strip.Width) + 8];
            double* packed = (double*)(((nint)buffer + 63) & -64);
            int column = item * Strip.Width;
            int columns = Math.Min(Strip.Width, c.Columns - column);
            Strip strip = template;
            strip.BStride = Strip.Width;
            for (int top = 0; top < b.Rows; top += PanelDepth, strip.Add = true)
            {
                strip.Depth = Math.Min(PanelDepth, b.Rows - top);
                Strip.Copy(b[top] + column, b.Stride, packed, Strip.Width, strip.Depth, columns);
                for (int row = 0; row < c.Rows; row += 4)
                {
                    strip.A = a[row] + top;
                    strip.Run(packed, c[row] + column, columns);
                }
            }
        }
    }

    private readonly struct GramJob(double* panel, Matrix c, Strip template) : IJob
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(int item, Worker worker)
        {
            Strip strip = template;
            int top = item * RowsPerPass;
            int bottom = Math.Min(c.Rows, top + RowsPerPass);
            for (int column = top; column < c.Columns; column += Strip.Width)
            {
                int end = Math.Min(c.Columns, column + Strip.Width);
                for (int row = top; row < Math.Min(bottom, end); row += 4)
                {
                    int first = Math.Max(row, column);
                    int within = row % Strip.Width;
                    strip.A = panel + ((nint)(row - within) * strip.Depth) + within;
                    strip.Prefetch(c[row] + first);
                    strip.Run(panel + ((nint)column * strip.Depth) + (first - column), c[row] + first, end - first);
                }
            }
        }
    }
}
