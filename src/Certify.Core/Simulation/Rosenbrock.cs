using System.Runtime.CompilerServices;
using RoaCertify.Numerics;

namespace RoaCertify.Simulation;

/// <summary>
/// RODAS, the L-stable linearly implicit pair of orders 4 and 3 (Hairer and Wanner, Solving Ordinary Differential Equations II).
/// Stage i solves (I/(γh) − J) u_i = f(x + Σ a_ij u_j) + Σ c_ij u_j / h.
/// </summary>
internal sealed class Rosenbrock(Flow flow)
{
    private const int Stages = 6;
    private const double Gamma = 0.25;

    private static readonly double[] A =
    [
        1.544,
        0.9466785280815826, 0.2557011698983284,
        3.314825187068521, 2.896124015972201, 0.9986419139977817,
        1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950,
        1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950, 1,
    ];

    private static readonly double[] C =
    [
        -5.6688,
        -2.430093356833875, -0.2063599157091915,
        -0.1073529058151375, -9.594562251023355, -20.47028614809616,
        7.496443313967647, -10.24680431464352, -33.99990352819905, 11.70890893206160,
        8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054,
    ];

    private readonly int _size = flow.Size;
    private readonly double[] _jacobian = new double[flow.Size * flow.Size];
    private readonly LuSolver _solver = new(flow.Size);
    private readonly double[] _stages = new double[Stages * flow.Size];

    /// <summary>Takes the Jacobian for the steps from this state.</summary>
    public void Linearise(ReadOnlySpan<double> state) => flow.Jacobian(state, _jacobian);

    /// <summary>A bound on the Jacobian's eigenvalues.</summary>
    public double RateBound(double[] scales)
    {
        double bound = 0;
        for (int i = 0; i < _size; i++)
        {
            double row = 0;
            for (int j = 0; j < _size; j++)
            {
                row += Math.Abs(_jacobian[(i * _size) + j]) * scales[j];
            }

            bound = Math.Max(bound, row / scales[i]);
        }

        return bound;
    }

    /// <summary>Writes the state one step on, the rate there, and an estimate of the step's error.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step(ReadOnlySpan<double> state, ReadOnlySpan<double> rate, double step, Span<double> next, Span<double> nextRate, Span<double> error)
    {
        int n = _size;
        _solver.Factor(1 / (Gamma * step), _jacobian);
        rate.CopyTo(_stages);
        _solver.Solve(_stages.AsSpan(0, n));
        for (int stage = 1, row = 0; stage < Stages; row += stage++)
        {
            Span<double> u = _stages.AsSpan(stage * n, n);
            for (int i = 0; i < n; i++)
            {
                (next[i], error[i]) = (state[i], 0);
                for (int j = 0; j < stage; j++)
                {
                    next[i] += A[row + j] * _stages[(j * n) + i];
                    error[i] += C[row + j] * _stages[(j * n) + i];
                }
            }

            flow.Evaluate(next, u);
            for (int i = 0; i < n; i++)
            {
                u[i] += error[i] / step;
            }

            _solver.Solve(u);
        }

        for (int i = 0; i < n; i++)
        {
            error[i] = _stages[((Stages - 1) * n) + i];
            next[i] += error[i];
        }

        flow.Evaluate(next, nextRate);
    }
}
