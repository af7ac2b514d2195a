using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace RoaCertify.Sdp.Dense;

/// <summary>
/// Four rows of a matrix product, the kernel under every product and factorisation:
/// C[i, j] = (C[i, j] if Add) + Scale · Σₖ A[i · ARowStep + k · ADepthStep] · B[k, j].
/// </summary>
internal unsafe struct Strip
{
    public double* A;
    public nint ARowStep;
    public nint ADepthStep;
    public nint BStride;
    public nint CStride;
    public int Depth;
    public double Scale;
    public bool Add;

    /// <summary>The columns of the widest tile, and so of a packed operand.</summary>
    public static int Width
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Vector512.IsHardwareAccelerated ? 24 : 12;
    }

    /// <summary>A tile's row of zeros, read in place of C when C is overwritten. Constant data never moves.</summary>
    public static double* Zeros
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (double*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(ZeroRow));
    }

    private static ReadOnlySpan<double> ZeroRow => [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];

    /// <summary>Asks for a tile of C, so that it arrives from memory while its sums are computed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Prefetch(double* c)
    {
        for (int row = 0; Sse.IsSupported && row < 4; row++, c += CStride)
        {
            Sse.Prefetch0(c);
            Sse.Prefetch0(c + (Width / 2));
            Sse.Prefetch0(c + Width - 1);
        }
    }

    /// <summary>Copies <paramref name="rows"/> rows of up to <see cref="Width"/> columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Copy(double* source, nint sourceStride, double* target, nint targetStride, int rows, int columns)
    {
        for (int row = 0; row < rows; row++, source += sourceStride, target += targetStride)
        {
            for (int column = 0; column < columns; column += 4)
            {
                Vector256.Load(source + column).Store(target + column);
            }
        }
    }

    /// <summary>Computes a multiple of four columns with the widest vectors that the processor has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly void Run(double* b, double* c, int columns)
    {
        int done = Vector512.IsHardwareAccelerated ? Tiles<Lanes512, Vector512<double>>.Run(this, b, c, 0, columns) : 0;
        _ = Vector256.IsHardwareAccelerated
            ? Tiles<Lanes256, Vector256<double>>.Run(this, b, c, done, columns)
            : Tiles<Lanes128, Vector128<double>>.Run(this, b, c, done, columns);
    }
}
