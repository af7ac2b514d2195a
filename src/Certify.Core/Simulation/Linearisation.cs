using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Complex = System.Numerics.Complex;

namespace RoaCertify.Simulation;

/// <summary>What the Jacobian says about the solutions near a state.</summary>
internal sealed class Linearisation(Flow flow, double[] scales)
{
    /// <summary>Whether a stable equilibrium, other than x*, seems to lie very near this deviation.</summary>
    public bool IsAtStableEquilibrium(double[] deviation)
    {
        if (Jacobian(deviation) is not { } jacobian)
        {
            return false;
        }

        // Newton's correction, with the rounding error counted in. Under x' = −x³ it is a third of x, however slow the
        // motion.
        (double[] motion, double[] error) = flow.Motion(deviation);
        Matrix<double> inverse = OfMotion(jacobian).Inverse();
        Vector<double> correction = (inverse * Scaled(motion)).PointwiseAbs() + (inverse.PointwiseAbs() * Scaled(error));
        Vector<double> size = Scaled(deviation).PointwiseAbs();
        return Enumerable.Range(0, flow.Size).All(i => correction[i] < 1e-4 * (size[i] + 1e-3)) && IsStable(jacobian);
    }

    /// <summary>The deviation at which Newton's method ends, if the linearisation there is stable; or null.</summary>
    public double[]? StableRestNear(double[] deviation)
    {
        for (int iteration = 0; iteration < 6 && Jacobian(deviation) is { } jacobian; iteration++)
        {
            Vector<double> correction = OfMotion(jacobian).Solve(Scaled(flow.Motion(deviation).Motion));
            deviation = [.. deviation.Select((value, i) => value - (correction[i] * scales[i]))];
        }

        return deviation.All(double.IsFinite) && Jacobian(deviation) is { } last && IsStable(last) ? deviation : null;
    }

    /// <summary>Whether x* has a mode that clearly grows within this time.</summary>
    public bool IsUnstable(double time)
    {
        if (Jacobian(new double[flow.Size]) is not { } jacobian)
        {
            return false;
        }

        // With a kink at x*, one side's Jacobian says nothing of the whole.
        bool smooth = Around(1e-9).All(deviation =>
            Jacobian(deviation) is { } near && (near - jacobian).InfinityNorm() <= 1e-5 * jacobian.InfinityNorm());
        return smooth && Growth(jacobian) > Math.Max(1e-6 * Rate(jacobian), 3 / time);
    }

    /// <summary>
    /// Whether samples at all sizes up to the scale show no change of volume. Rounding may hide a small one.
    /// </summary>
    public bool SeemsToKeepVolume() =>
        Enumerable.Range(0, 8).SelectMany(power => Around(Math.Pow(0.1, power))).All(SeemsToKeepVolumeAt);

    private bool SeemsToKeepVolumeAt(double[] deviation)
    {
        double[] entries = new double[flow.Size * flow.Size];
        flow.Jacobian(deviation, entries);
        Matrix<double> jacobian = Matrix<double>.Build.DenseOfRowMajor(flow.Size, flow.Size, entries);
        return flow.Discrete ? Math.Abs(jacobian.Determinant()) == 1 : jacobian.Trace() == 0;
    }

    private static double Rate(Matrix<double> jacobian) => Eigenvalues(jacobian).Max(value => value.Magnitude);

    /// <summary>NaN if the iteration fails. That fails every test, so it is evidence of nothing.</summary>
    public static Complex[] Eigenvalues(Matrix<double> jacobian)
    {
        try
        {
            return [.. jacobian.Evd(Symmetricity.Asymmetric).EigenValues];
        }
        catch (NonConvergenceException)
        {
            return [Complex.NaN];
        }
    }

    private Matrix<double> OfMotion(Matrix<double> jacobian) =>
        flow.Discrete ? jacobian - Matrix<double>.Build.DenseIdentity(flow.Size) : jacobian;

    private bool IsStable(Matrix<double> jacobian) => Growth(jacobian) < -1e-12 * Rate(jacobian);

    // The exponential rate of the fastest growing mode.
    private double Growth(Matrix<double> jacobian) =>
        Eigenvalues(jacobian).Max(value => flow.Discrete ? Math.Log(value.Magnitude) : value.Real);

    private IEnumerable<double[]> Around(double size) =>
        from k in Enumerable.Range(1, 4)
        from sign in Enumerable.Range(0, 2)
        select scales.Select((scale, i) => ((2 * sign) - 1) * size * scale * Math.Sin(k * (i + 1.5) * (i + 1.5))).ToArray();

    private Vector<double> Scaled(double[] values) => Vector<double>.Build.Dense(flow.Size, i => values[i] / scales[i]);

    // In units of the scales; null where it is not finite.
    private Matrix<double>? Jacobian(double[] deviation)
    {
        int n = flow.Size;
        double[] entries = new double[n * n];
        flow.Jacobian(deviation, entries);
        flow.Work += 2000 + (30 * n * n * n);
        Matrix<double> jacobian = Matrix<double>.Build.Dense(n, n, (i, j) => entries[(i * n) + j] * scales[j] / scales[i]);
        return jacobian.ForAll(entry => Math.Abs(entry) < 1e100) ? jacobian : null;
    }
}
