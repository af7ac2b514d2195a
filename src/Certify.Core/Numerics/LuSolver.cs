using System.Runtime.CompilerServices;
using RoaCertify.Exact;

namespace RoaCertify.Numerics;

/// <summary>
/// Solves Au = b by LU with row pivoting, in place: a library's matrix objects cost more than the arithmetic at these
/// sizes. Matrices are given row after row. A singular one gives a solution that is not finite.
/// </summary>
internal sealed class LuSolver(int size)
{
    private readonly double[] _factors = new double[size * size];
    private readonly int[] _pivots = new int[size];

    public void Factor(ReadOnlySpan<double> matrix)
    {
        matrix.CopyTo(_factors);
        Eliminate();
    }

    /// <summary>Factors A = sI − J.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor(double shift, double[] jacobian)
    {
        for (int k = 0; k < _factors.Length; k++)
        {
            bool isDiagonal = k % (size + 1) == 0;
            _factors[k] = (isDiagonal ? shift : 0) - jacobian[k];
        }

        Eliminate();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Span<double> b)
    {
        (int n, double[] lu) = (size, _factors);
        for (int k = 0; k < n; k++)
        {
            (b[k], b[_pivots[k]]) = (b[_pivots[k]], b[k]);
            for (int i = k + 1; i < n; i++)
            {
                b[i] -= lu[(i * n) + k] * b[k];
            }
        }

        for (int i = n - 1; i >= 0; i--)
        {
            for (int j = i + 1; j < n; j++)
            {
                b[i] -= lu[(i * n) + j] * b[j];
            }

            b[i] /= lu[(i * n) + i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Eliminate()
    {
        (int n, double[] lu) = (size, _factors);
        for (int k = 0; k < n; k++)
        {
            int pivot = k;
            for (int i = k + 1; i < n; i++)
            {
                pivot = Math.Abs(lu[(i * n) + k]) > Math.Abs(lu[(pivot * n) + k]) ? i : pivot;
            }

            _pivots[k] = pivot;
            for (int j = k; j < n; j++)
            {
                (lu[(k * n) + j], lu[(pivot * n) + j]) = (lu[(pivot * n) + j], lu[(k * n) + j]);
            }

            Elimination.ClearBelow<double, RealField>(lu, n, k);
        }
    }

    private readonly struct RealField : IField<double>
    {
        public static double Divide(double dividend, double divisor) => dividend / divisor;

        public static double SubtractMultiple(double value, double multiple, double other) =>
            value - (multiple * other);
    }
}
