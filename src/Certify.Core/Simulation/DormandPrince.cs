using System.Runtime.CompilerServices;

namespace RoaCertify.Simulation;

/// <summary>The explicit Runge–Kutta pair of orders 5 and 4 by Dormand and Prince (1980).</summary>
internal sealed class DormandPrince(Flow flow)
{
    private const int Stages = 7;

    // The rows of the tableau, one after another. The last row gives the new state.
    private static readonly double[] Tableau =
    [
        1.0 / 5,
        3.0 / 40, 9.0 / 40,
        44.0 / 45, -56.0 / 15, 32.0 / 9,
        19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729,
        9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656,
        35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84,
    ];

    private static readonly double[] ErrorWeights = [71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40];

    private readonly double[] _slopes = new double[Stages * flow.Size];
    private readonly double[] _lastMove = new double[flow.Size];
    private double _step;

    /// <summary>Writes the state one step on, the rate there, and an estimate of the step's error.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step(ReadOnlySpan<double> state, ReadOnlySpan<double> rate, double step, Span<double> next, Span<double> nextRate, Span<double> error)
    {
        (int n, double[] slopes, double[] tableau) = (state.Length, _slopes, Tableau);
        rate.CopyTo(slopes);
        for (int stage = 1, row = 0; stage < Stages; row += stage++)
        {
            for (int i = 0; i < n; i++)
            {
                double sum = 0;
                for (int j = 0; j < stage; j++)
                {
                    sum += tableau[row + j] * slopes[(j * n) + i];
                }

                double value = state[i] + (step * sum);
                (_lastMove[i], next[i]) = (value - next[i], value);
            }

            flow.Evaluate(next, slopes.AsSpan(stage * n, n));
        }

        for (int i = 0; i < n; i++)
        {
            double sum = 0;
            for (int j = 0; j < Stages; j++)
            {
                sum += ErrorWeights[j] * slopes[(j * n) + i];
            }

            (error[i], nextRate[i]) = (step * sum, slopes[((Stages - 1) * n) + i]);
        }

        _step = step;
    }

    /// <summary>An estimate of h·|λ| for the fastest mode in the last step, whose last two stages are at the same time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Stiffness(double[] scales)
    {
        (int n, double slopeChange, double move) = (scales.Length, 0, 0);
        for (int i = 0; i < n; i++)
        {
            slopeChange += Math.Abs(_slopes[((Stages - 1) * n) + i] - _slopes[((Stages - 2) * n) + i]) / scales[i];
            move += Math.Abs(_lastMove[i]) / scales[i];
        }

        return move > 0 ? _step * slopeChange / move : 0;
    }
}
