using MathNet.Numerics.LinearAlgebra;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Numerics;

namespace RoaCertify.Diagnosis;

/// <summary>Follows an equilibrium in floating point, as the parameters go along a line. A point gives the states, then the parameters.</summary>
/// <param name="system">The system, whose equilibrium is that at the start.</param>
/// <param name="start">The parameters there.</param>
internal sealed class Continuation(DynamicalSystem system, IReadOnlyList<Rational> start)
{
    // Shares of the line.
    private const double LongestStep = 1.0 / 16;
    private const double ShortestStep = 1e-6;

    private readonly Newton _newton = new(system);
    private readonly CompiledExpression _dynamics = CompiledExpression.From(system.Dynamics);
    private readonly double[] _start = [.. system.Equilibrium.Anchor.Concat(start).ToDoubles()];

    private int States => system.States.Count;

    /// <summary>The equilibrium for these parameters, or null if it ends before them.</summary>
    public double[]? To(double[] parameters) => Follow(parameters, _ => true) is (double[] point, true) ? point : null;

    /// <summary>The last point on the way that the equilibrium reaches, if it does not reach these parameters.</summary>
    public double[]? End(double[] parameters) => Follow(parameters, _ => true) is (double[] point, false) ? point : null;

    /// <summary>The last stable point on the way, if the start is stable and a later point is not.</summary>
    public double[]? LastStable(double[] parameters) =>
        IsStable(_start) && Follow(parameters, IsStable) is (double[] point, false) ? point : null;

    public Matrix<double> Jacobian(double[] point)
    {
        double[] slopes = new double[States * States];
        _dynamics.Jacobian(point, new double[States], slopes);
        return Matrix<double>.Build.DenseOfRowMajor(States, States, slopes);
    }

    private bool IsStable(double[] point) => Jacobian(point) is { } jacobian && jacobian.Enumerate().All(double.IsFinite)
        && jacobian.Evd().EigenValues.All(value => system.Discrete ? value.Magnitude < 1 : value.Real < 0);

    private (double[] Point, bool Arrived) Follow(double[] parameters, Func<double[], bool> isAllowed)
    {
        (double[] point, double done) = (_start, 0);
        for (double step = LongestStep; done < 1 && step >= ShortestStep;)
        {
            double share = Math.Min(1, done + step);
            IEnumerable<double> values = _start[States..].Zip(parameters, (from, to) => share == 1 ? to : from + (share * (to - from)));
            if (_newton.Solve([.. point[..States], .. values]) is double[] next && isAllowed(next))
            {
                (point, done, step) = (next, share, Math.Min(LongestStep, 1.5 * step));
            }
            else
            {
                step /= 4;
            }
        }

        return (point, done == 1);
    }
}
