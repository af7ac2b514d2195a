using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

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
