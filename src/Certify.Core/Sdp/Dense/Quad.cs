using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace RoaCertify.Sdp.Dense;

/// <summary>A 4 × 4 tile held in registers, one row to a vector.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct Quad(Vector256<double> a, Vector256<double> b, Vector256<double> c, Vector256<double> d)
{
    public readonly Vector256<double> A = a;
    public readonly Vector256<double> B = b;
    public readonly Vector256<double> C = c;
    public readonly Vector256<double> D = d;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Quad Load(double* source, nint stride) =>
        new(Vector256.Load(source), Vector256.Load(source + stride), Vector256.Load(source + (2 * stride)), Vector256.Load(source + (3 * stride)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Quad Mean(Quad x, Quad y) => new((x.A + y.A) * 0.5, (x.B + y.B) * 0.5, (x.C + y.C) * 0.5, (x.D + y.D) * 0.5);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(double* target, nint stride)
    {
        A.Store(target);
        B.Store(target + stride);
        C.Store(target + (2 * stride));
        D.Store(target + (3 * stride));
    }

    /// <summary>The sum of each row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> RowSums()
    {
        Quad columns = Transposed();
        return (columns.A + columns.B) + (columns.C + columns.D);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Quad Transposed()
    {
        if (!Avx.IsSupported)
        {
            return new Quad(
                Vector256.Create(A[0], B[0], C[0], D[0]),
                Vector256.Create(A[1], B[1], C[1], D[1]),
                Vector256.Create(A[2], B[2], C[2], D[2]),
                Vector256.Create(A[3], B[3], C[3], D[3]));
        }

        Vector256<double> evenAb = Avx.UnpackLow(A, B);
        Vector256<double> oddAb = Avx.UnpackHigh(A, B);
        Vector256<double> evenCd = Avx.UnpackLow(C, D);
        Vector256<double> oddCd = Avx.UnpackHigh(C, D);
        return new Quad(
            Avx.Permute2x128(evenAb, evenCd, 0x20),
            Avx.Permute2x128(oddAb, oddCd, 0x20),
            Avx.Permute2x128(evenAb, evenCd, 0x31),
            Avx.Permute2x128(oddAb, oddCd, 0x31));
    }
}
