using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace RoaCertify.Simulation.Digital;

/// <summary>Rough rates at which a loop moves. They choose what to try and for how long, and decide nothing.</summary>
/// <param name="Fast">The greatest.</param>
/// <param name="Slow">The least.</param>
/// <param name="Resonances">The half-period of each mode that oscillates.</param>
internal sealed record Pace(double Fast, double Slow, IReadOnlyList<double> Resonances)
{
    // A mode slower than this share of the fastest is taken for an integrator.
    private const double Negligible = 1e-4;

    /// <summary>From the linearisation at the centre, and the speed at a typical state.</summary>
    public static Pace Of(Flow flow, double[] scales)
    {
        int n = flow.Size;
        double[] slopes = new double[n * n];
        flow.Jacobian(new double[n], slopes);
        Complex[] values = slopes.All(slope => Math.Abs(slope) < 1e100)
            ? Linearisation.Eigenvalues(Matrix<double>.Build.DenseOfRowMajor(n, n, slopes))
            : [];
        Complex[] modes = [.. values.Select(value => flow.Discrete ? Complex.Log(value) : value).Where(Complex.IsFinite)];

        double[] typical = [.. scales.Select((scale, i) => scale / (1.3 + (0.1 * i)))];
        IEnumerable<double> speeds = flow.Motion(typical).Motion.Select((rate, i) => Math.Abs(rate) / scales[i]);
        double[] rates = [.. modes.Select(mode => mode.Magnitude)];
        double fast = rates.Concat(speeds).Where(rate => rate is > 1e-100 and < 1e100).DefaultIfEmpty(1).Max();
        double slow = rates.Where(rate => rate > Negligible * fast).Append(fast).Min();
        IEnumerable<double> frequencies = modes.Select(mode => mode.Imaginary).Where(each => each > Negligible * fast);
        return new(fast, slow, [.. frequencies.Select(frequency => Math.PI / frequency)]);
    }
}
