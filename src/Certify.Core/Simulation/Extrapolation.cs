using System.Runtime.CompilerServices;
using RoaCertify.Numerics;

namespace RoaCertify.Simulation;

/// <summary>
/// The linearly implicit Euler method, extrapolated from 1, 2, … substeps to infinitely many (Deuflhard, 1985).
/// It suits stiff and other systems alike, and shares no formula with the methods that find suspects.
/// </summary>
internal sealed class Extrapolation(Flow flow)
{
    public const int Order = 6;

    private readonly double[] _jacobian = new double[flow.Size * flow.Size];
    private readonly double[][] _moves = [.. Enumerable.Range(0, Order).Select(_ => new double[flow.Size])];
    private readonly LuSolver _solver = new(flow.Size);

    /// <summary>Takes the Jacobian for the steps from this state.</summary>
    public void Linearise(ReadOnlySpan<double> state)
    {
        flow.Jacobian(state, _jacobian);

        // The method keeps its order with any matrix, so an infinite slope may be left out.
        for (int k = 0; k < _jacobian.Length; k++)
        {
            _jacobian[k] = double.IsFinite(_jacobian[k]) ? _jacobian[k] : 0;
        }
    }

    /// <summary>Writes the state one step on, the rate there, and an estimate of the step's error.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step(ReadOnlySpan<double> state, ReadOnlySpan<double> rate, double step, Span<double> next, Span<double> nextRate, Span<double> error)
    {
        for (int row = 0; row < Order; row++)
        {
            Euler(state, rate, step, row + 1, _moves[row]);

            // Aitken and Neville's scheme in place: entry k then holds the extrapolation from rows k to this one.
            for (int k = row - 1; k >= 0; k--)
            {
                double weight = (k + 1.0) / (row - k);
                for (int i = 0; i < state.Length; i++)
                {
                    _moves[k][i] = _moves[k + 1][i] + (weight * (_moves[k + 1][i] - _moves[k][i]));
                }
            }
        }

        for (int i = 0; i < state.Length; i++)
        {
            (next[i], error[i]) = (state[i] + _moves[0][i], _moves[0][i] - _moves[1][i]);
        }

        flow.Evaluate(next, nextRate);
    }

    // Each substep solves (I/h − J)u = f.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Euler(ReadOnlySpan<double> state, ReadOnlySpan<double> rate, double step, int substeps, double[] move)
    {
        Span<double> point = stackalloc double[state.Length];
        Span<double> change = stackalloc double[state.Length];
        _solver.Factor(substeps / step, _jacobian);
        Array.Clear(move);
        rate.CopyTo(change);
        for (int substep = 1; substep <= substeps; substep++)
        {
            _solver.Solve(change);
            for (int i = 0; i < state.Length; i++)
            {
                move[i] += change[i];
                point[i] = state[i] + move[i];
            }

            if (substep < substeps)
            {
                flow.Evaluate(point, change);
            }
        }
    }
}
