using MathNet.Numerics.LinearAlgebra;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Numerics;
using RoaCertify.Specs;

namespace RoaCertify.Diagnosis;

/// <summary>
/// Follows an equilibrium in floating point, as the parameters go along a line. A point gives the states, then the
/// parameters.
/// </summary>
/// <param name="system">The system, whose equilibrium is that at the start.</param>
/// <param name="start">The parameters there.</param>
/// <param name="formulas">
/// The equilibrium in the parameters, if the spec gives it. They are then followed, and not the dynamics.
/// </param>
internal sealed class Continuation(
    DynamicalSystem system, IReadOnlyList<Rational> start, IReadOnlyList<Expression>? formulas = null)
{
    // Shares of the line.
    private const double LongestStep = 1.0 / 16;
    private const double ShortestStep = 1e-6;

    // Beyond this, a step must leave the Jacobian nearly as it is. A shorter one may cross a kink.
    private const double StepOverAKink = 1e-3;
    private const double LargestChange = 0.5;
    private const int PointsOfACorrection = 8;

    private readonly CompiledExpression? _formulas = formulas is null ? null : CompiledExpression.From(formulas);
    private readonly Newton _newton = new(system);
    private readonly CompiledExpression _dynamics = CompiledExpression.From(system.Dynamics);
    private readonly double[] _start = [.. system.Equilibrium.Anchor.Concat(start).ToDoubles()];

    public Continuation(Problem problem)
        : this(problem.System.Ideal(), problem.Branch!.Central, problem.Branch.Formulas)
    {
    }

    private int States => system.States.Count;

    /// <summary>The equilibrium for these parameters, or null if it ends before them.</summary>
    public double[]? To(double[] parameters) => _formulas is not null ? Given(parameters)
        : Follow(parameters, _ => true) is (double[] point, true) ? point : null;

    /// <summary>The last point on the way that the equilibrium reaches, if it does not reach these parameters.</summary>
    public double[]? End(double[] parameters) =>
        _formulas is null && Follow(parameters, _ => true) is (double[] point, false) ? point : null;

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
            IEnumerable<double> values =
                _start[States..].Zip(parameters, (from, to) => share == 1 ? to : from + (share * (to - from)));
            if (Step(point, [.. values], mayCrossKink: step <= StepOverAKink) is double[] next && isAllowed(next))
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

    private double[]? Given(double[] parameters)
    {
        double[] states = new double[States];
        _formulas!.Evaluate([.. states, .. parameters], states);
        return states.All(double.IsFinite) ? [.. states, .. parameters] : null;
    }

    // Along the tangent, and then by Newton's method. Another branch lies beyond a place where the Jacobian is singular,
    // so it must stay regular all along the correction.
    private double[]? Step(double[] point, double[] parameters, bool mayCrossKink)
    {
        if (_formulas is not null || _newton.InverseJacobian(point) is not double[][] inverse)
        {
            return _formulas is null ? _newton.Solve([.. point[..States], .. parameters]) : Given(parameters);
        }

        const double Nudge = 1e-4;
        double[] nudged = Between(point, [.. point[..States], .. parameters], Nudge);
        double[] shift = Newton.Times(inverse, _newton.Residual(nudged));
        double[] predicted = [.. shift.Select((change, j) => point[j] - (change / Nudge)), .. parameters];
        double[]? found = _newton.Solve(predicted);
        Matrix<double> identity = Matrix<double>.Build.DenseIdentity(States);
        return found is not null && Enumerable.Range(0, PointsOfACorrection + 1).All(IsAlike) ? found : null;

        bool IsAlike(int k)
        {
            Matrix<double> slopes = Jacobian(Between(predicted, found, (double)k / PointsOfACorrection));
            Matrix<double> ratio =
                Matrix<double>.Build.DenseOfRowArrays(inverse) * (system.Discrete ? slopes - identity : slopes);
            return ratio.Enumerate().All(double.IsFinite) && ratio.Determinant() > 0
                && (mayCrossKink || ratio.Evd().EigenValues.All(value => (value - 1).Magnitude < LargestChange));
        }

        static double[] Between(double[] from, double[] to, double share) =>
            [.. from.Zip(to, (a, b) => a + (share * (b - a)))];
    }
}
