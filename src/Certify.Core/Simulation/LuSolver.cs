using System.Runtime.CompilerServices;

namespace RoaCertify.Simulation;

/// <summary>Solves (sI − J)u = b by LU with row pivoting, in place: a library's matrix objects cost more than the arithmetic at these sizes.</summary>
internal sealed class LuSolver(int size)
{
    private readonly double[] _factors = new double[size * size];
    private readonly int[] _pivots = new int[size];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor(double shift, double[] jacobian)
    {
        (int n, double[] lu) = (size, _factors);
        for (int k = 0; k < lu.Length; k++)
        {
            lu[k] = (k % (n + 1) == 0 ? shift : 0) - jacobian[k];
        }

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

            for (int i = k + 1; i < n; i++)
            {
                double multiple = lu[(i * n) + k] /= lu[(k * n) + k];
                for (int j = k + 1; j < n; j++)
                {
                    lu[(i * n) + j] -= multiple * lu[(k * n) + j];
                }
            }
        }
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
}
