using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace RoaCertify.Sdp.Dense;

/// <summary>Vector and matrix-vector kernels. Every length is a multiple of four.</summary>
internal static unsafe class Vectors
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Clear(double* target, int length) => new Span<double>(target, length).Clear();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Copy(double* source, double* target, int length) => new Span<double>(source, length).CopyTo(new Span<double>(target, length));

    /// <summary>target = x + scale · y. The target may be either operand.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(double* x, double scale, double* y, double* target, int length)
    {
        Vector256<double> factor = Vector256.Create(scale);
        for (nint i = 0; i < length; i += 4)
        {
            Vector256.MultiplyAddEstimate(factor, Vector256.Load(y + i), Vector256.Load(x + i)).Store(target + i);
        }
    }

    /// <summary>target = scale · x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(double scale, double* x, double* target, int length)
    {
        Vector256<double> factor = Vector256.Create(scale);
        for (nint i = 0; i < length; i += 4)
        {
            (factor * Vector256.Load(x + i)).Store(target + i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(double* x, double* y, int length)
    {
        Vector256<double> even = default, odd = default;
        nint i = 0;
        for (; i + 8 <= length; i += 8)
        {
            even = Vector256.MultiplyAddEstimate(Vector256.Load(x + i), Vector256.Load(y + i), even);
            odd = Vector256.MultiplyAddEstimate(Vector256.Load(x + i + 4), Vector256.Load(y + i + 4), odd);
        }

        if (i < length)
        {
            even = Vector256.MultiplyAddEstimate(Vector256.Load(x + i), Vector256.Load(y + i), even);
        }

        return Vector256.Sum(even + odd);
    }

    /// <summary>The largest absolute value, or NaN if there is one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double MaxAbs(double* x, int length)
    {
        Vector256<double> largest = default, sum = default;
        for (nint i = 0; i < length; i += 4)
        {
            Vector256<double> size = Vector256.Abs(Vector256.Load(x + i));
            largest = Vector256.MaxNative(largest, size);
            sum += size;
        }

        return double.IsNaN(Vector256.Sum(sum)) ? double.NaN : Math.Max(Math.Max(largest[0], largest[1]), Math.Max(largest[2], largest[3]));
    }

    /// <summary>The products of four rows with x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> DotRows(double* rows, nint stride, double* x, int length)
    {
        Vector256<double> a = default, b = default, c = default, d = default;
        double* row1 = rows + stride, row2 = row1 + stride, row3 = row2 + stride;
        for (nint i = 0; i < length; i += 4)
        {
            Vector256<double> value = Vector256.Load(x + i);
            a = Vector256.MultiplyAddEstimate(Vector256.Load(rows + i), value, a);
            b = Vector256.MultiplyAddEstimate(Vector256.Load(row1 + i), value, b);
            c = Vector256.MultiplyAddEstimate(Vector256.Load(row2 + i), value, c);
            d = Vector256.MultiplyAddEstimate(Vector256.Load(row3 + i), value, d);
        }

        return new Quad(a, b, c, d).RowSums();
    }

    /// <summary>Adds a combination of four rows to the target.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddRows(double* rows, nint stride, double w0, double w1, double w2, double w3, double* target, int length)
    {
        Vector256<double> a = Vector256.Create(w0), b = Vector256.Create(w1), c = Vector256.Create(w2), d = Vector256.Create(w3);
        double* row1 = rows + stride, row2 = row1 + stride, row3 = row2 + stride;
        for (nint i = 0; i < length; i += 4)
        {
            Vector256<double> first = Vector256.MultiplyAddEstimate(Vector256.Load(row1 + i), b, Vector256.Load(rows + i) * a);
            Vector256<double> second = Vector256.MultiplyAddEstimate(Vector256.Load(row3 + i), d, Vector256.Load(row2 + i) * c);
            (Vector256.Load(target + i) + (first + second)).Store(target + i);
        }
    }
}
