using System.Runtime.CompilerServices;

namespace RoaCertify.Sdp.Dense;

/// <summary>The register tiles of a <see cref="Strip"/> for one vector width: four rows by three, two or one vectors.</summary>
internal static unsafe class Tiles<TLanes, TVector>
    where TLanes : struct, ILanes<TVector>
    where TVector : struct
{
    /// <summary>Computes the columns from <paramref name="first"/> on that fill whole vectors, and returns where they end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Run(in Strip strip, double* b, double* c, int first, int columns)
    {
        int column = first;
        for (; columns - column >= 3 * TLanes.Count && columns - column != 4 * TLanes.Count; column += 3 * TLanes.Count)
        {
            Triple(strip, b + column, c + column);
        }

        for (; columns - column >= 2 * TLanes.Count; column += 2 * TLanes.Count)
        {
            Pair(strip, b + column, c + column);
        }

        if (columns - column >= TLanes.Count)
        {
            Lone(strip, b + column, c + column);
            column += TLanes.Count;
        }

        return column;
    }

    /// <summary>Twelve sums, three operands and one factor fill the sixteen registers of AVX2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Triple(in Strip strip, double* b, double* c)
    {
        TVector c00 = default, c01 = default, c02 = default;
        TVector c10 = default, c11 = default, c12 = default;
        TVector c20 = default, c21 = default, c22 = default;
        TVector c30 = default, c31 = default, c32 = default;
        double* a = strip.A;
        nint row1 = strip.ARowStep, row2 = 2 * row1, row3 = 3 * row1, aStep = strip.ADepthStep, bStep = strip.BStride;
        for (int left = strip.Depth; left > 0; left--)
        {
            TVector b0 = TLanes.Load(b), b1 = TLanes.Load(b + TLanes.Count), b2 = TLanes.Load(b + (2 * TLanes.Count));
            TVector factor = TLanes.Broadcast(a[0]);
            c00 = TLanes.MultiplyAdd(factor, b0, c00);
            c01 = TLanes.MultiplyAdd(factor, b1, c01);
            c02 = TLanes.MultiplyAdd(factor, b2, c02);
            factor = TLanes.Broadcast(a[row1]);
            c10 = TLanes.MultiplyAdd(factor, b0, c10);
            c11 = TLanes.MultiplyAdd(factor, b1, c11);
            c12 = TLanes.MultiplyAdd(factor, b2, c12);
            factor = TLanes.Broadcast(a[row2]);
            c20 = TLanes.MultiplyAdd(factor, b0, c20);
            c21 = TLanes.MultiplyAdd(factor, b1, c21);
            c22 = TLanes.MultiplyAdd(factor, b2, c22);
            factor = TLanes.Broadcast(a[row3]);
            c30 = TLanes.MultiplyAdd(factor, b0, c30);
            c31 = TLanes.MultiplyAdd(factor, b1, c31);
            c32 = TLanes.MultiplyAdd(factor, b2, c32);
            a += aStep;
            b += bStep;
        }

        TVector scale = TLanes.Broadcast(strip.Scale);
        double* old = strip.Add ? c : Strip.Zeros;
        nint stride = strip.CStride, oldStride = strip.Add ? stride : 0;
        Write(c00, scale, old, c, 0);
        Write(c01, scale, old, c, 1);
        Write(c02, scale, old, c, 2);
        Write(c10, scale, old + oldStride, c + stride, 0);
        Write(c11, scale, old + oldStride, c + stride, 1);
        Write(c12, scale, old + oldStride, c + stride, 2);
        Write(c20, scale, old + (2 * oldStride), c + (2 * stride), 0);
        Write(c21, scale, old + (2 * oldStride), c + (2 * stride), 1);
        Write(c22, scale, old + (2 * oldStride), c + (2 * stride), 2);
        Write(c30, scale, old + (3 * oldStride), c + (3 * stride), 0);
        Write(c31, scale, old + (3 * oldStride), c + (3 * stride), 1);
        Write(c32, scale, old + (3 * oldStride), c + (3 * stride), 2);
    }

    /// <summary>Eight sums still hide the latency of a multiply-add.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Pair(in Strip strip, double* b, double* c)
    {
        TVector c00 = default, c01 = default;
        TVector c10 = default, c11 = default;
        TVector c20 = default, c21 = default;
        TVector c30 = default, c31 = default;
        double* a = strip.A;
        nint row1 = strip.ARowStep, row2 = 2 * row1, row3 = 3 * row1, aStep = strip.ADepthStep, bStep = strip.BStride;
        for (int left = strip.Depth; left > 0; left--)
        {
            TVector b0 = TLanes.Load(b), b1 = TLanes.Load(b + TLanes.Count);
            TVector factor = TLanes.Broadcast(a[0]);
            c00 = TLanes.MultiplyAdd(factor, b0, c00);
            c01 = TLanes.MultiplyAdd(factor, b1, c01);
            factor = TLanes.Broadcast(a[row1]);
            c10 = TLanes.MultiplyAdd(factor, b0, c10);
            c11 = TLanes.MultiplyAdd(factor, b1, c11);
            factor = TLanes.Broadcast(a[row2]);
            c20 = TLanes.MultiplyAdd(factor, b0, c20);
            c21 = TLanes.MultiplyAdd(factor, b1, c21);
            factor = TLanes.Broadcast(a[row3]);
            c30 = TLanes.MultiplyAdd(factor, b0, c30);
            c31 = TLanes.MultiplyAdd(factor, b1, c31);
            a += aStep;
            b += bStep;
        }

        TVector scale = TLanes.Broadcast(strip.Scale);
        double* old = strip.Add ? c : Strip.Zeros;
        nint stride = strip.CStride, oldStride = strip.Add ? stride : 0;
        Write(c00, scale, old, c, 0);
        Write(c01, scale, old, c, 1);
        Write(c10, scale, old + oldStride, c + stride, 0);
        Write(c11, scale, old + oldStride, c + stride, 1);
        Write(c20, scale, old + (2 * oldStride), c + (2 * stride), 0);
        Write(c21, scale, old + (2 * oldStride), c + (2 * stride), 1);
        Write(c30, scale, old + (3 * oldStride), c + (3 * stride), 0);
        Write(c31, scale, old + (3 * oldStride), c + (3 * stride), 1);
    }

    /// <summary>The last vector of a row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Lone(in Strip strip, double* b, double* c)
    {
        TVector c00 = default, c10 = default, c20 = default, c30 = default;
        double* a = strip.A;
        nint row1 = strip.ARowStep, row2 = 2 * row1, row3 = 3 * row1, aStep = strip.ADepthStep, bStep = strip.BStride;
        for (int left = strip.Depth; left > 0; left--)
        {
            TVector b0 = TLanes.Load(b);
            c00 = TLanes.MultiplyAdd(TLanes.Broadcast(a[0]), b0, c00);
            c10 = TLanes.MultiplyAdd(TLanes.Broadcast(a[row1]), b0, c10);
            c20 = TLanes.MultiplyAdd(TLanes.Broadcast(a[row2]), b0, c20);
            c30 = TLanes.MultiplyAdd(TLanes.Broadcast(a[row3]), b0, c30);
            a += aStep;
            b += bStep;
        }

        TVector scale = TLanes.Broadcast(strip.Scale);
        double* old = strip.Add ? c : Strip.Zeros;
        nint stride = strip.CStride, oldStride = strip.Add ? stride : 0;
        Write(c00, scale, old, c, 0);
        Write(c10, scale, old + oldStride, c + stride, 0);
        Write(c20, scale, old + (2 * oldStride), c + (2 * stride), 0);
        Write(c30, scale, old + (3 * oldStride), c + (3 * stride), 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Write(TVector sum, TVector scale, double* old, double* row, int vector) =>
        TLanes.Store(TLanes.MultiplyAdd(sum, scale, TLanes.Load(old + (vector * TLanes.Count))), row + (vector * TLanes.Count));
}
