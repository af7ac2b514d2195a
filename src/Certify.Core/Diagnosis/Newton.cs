using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Numerics;

namespace RoaCertify.Diagnosis;

/// <summary>
/// Finds equilibria in floating point. A point gives the states, then the parameters, which stay as they are.
/// </summary>
internal sealed class Newton(DynamicalSystem system)
{
    private const int MostSteps = 200;
    private const int PointsOnAStep = 8;
    private const double ShortestStep = 1e-6;

    private readonly int _count = system.States.Count;
    private readonly CompiledExpression _residuals = CompiledExpression.From(Residuals(system));

    /// <summary>What is 0 at an equilibrium: f, or f − x in discrete time.</summary>
    public static Expression[] Residuals(DynamicalSystem system)
    {
        return [.. system.Discrete ? system.Dynamics.Select(Change) : system.Dynamics];

        static Expression Change(Expression next, int state) =>
            new Expression.Binary(BinaryOperator.Subtract, next, new Expression.Variable(state));
    }

    public double[] Residual(double[] point)
    {
        double[] values = new double[_count];
        _residuals.Evaluate(point, values);
        return values;
    }

    /// <summary>An equilibrium reached from the point, or null.</summary>
    public double[]? Solve(double[] start)
    {
        double[] point = start;
        for (int step = 0; step < MostSteps; step++)
        {
            if (IsSettled(point))
            {
                return point;
            }

            if (InverseJacobian(point) is not double[][] inverse || DampedStep(point, inverse) is not double[] next)
            {
                return null;
            }

            // A coordinate that heads for 0 never gets there to within its own rounding error.
            double[] before = point;
            point = [.. next.Select((x, j) => Math.Abs(x) < 1e-12 * Math.Abs(before[j]) ? 0 : x)];
        }

        // Towards a multiple root the steps only shrink by a fixed factor.
        point = [.. point.Select((x, j) => Math.Abs(x) < 1e-9 * Math.Abs(start[j]) ? 0 : x)];
        return IsSettled(point) ? point : null;
    }

    /// <summary>Null if the Jacobian is singular.</summary>
    public double[][]? InverseJacobian(double[] point)
    {
        double[] jacobian = new double[_count * _count];
        _residuals.Jacobian(point, new double[_count], jacobian);

        // Each row is scaled to size 1, so that the choice of pivots does not depend on the equations' units.
        double[] rowSizes = [.. jacobian.Chunk(_count).Select(row => row.Max(Math.Abs))];
        LuSolver solver = new(_count);
        solver.Factor([.. jacobian.Select((cell, k) => cell / rowSizes[k / _count])]);
        double[][] columns = [.. Enumerable.Range(0, _count).Select(Column)];
        bool isRegular = columns.All(column => column.All(double.IsFinite));
        return isRegular ? [.. Enumerable.Range(0, _count).Select(Row)] : null;

        double[] Column(int j)
        {
            double[] column = new double[_count];
            column[j] = 1 / rowSizes[j];
            solver.Solve(column);
            return column;
        }

        double[] Row(int i) => [.. columns.Select(column => column[i])];
    }

    public static double[] Times(double[][] matrix, double[] vector) =>
        [.. matrix.Select(row => row.Select((cell, j) => cell * vector[j]).Sum())];

    /// <summary>A bound on the rounding error in each residual.</summary>
    public double[] RoundingErrors(double[] point)
    {
        double[] errors = new double[_count];
        _residuals.EvaluateWithError(point, new double[_count], errors);
        return errors;
    }

    /// <summary>How far the rounding errors in the residuals can move each coordinate of a step.</summary>
    public double[] Uncertainty(double[] point, double[][] inverse) =>
        Times([.. inverse.Select(row => row.Select(Math.Abs).ToArray())], RoundingErrors(point));

    /// <summary>Whether each residual is within a few of its own rounding errors.</summary>
    public bool IsSettled(double[] point) =>
        Residual(point).Zip(RoundingErrors(point), IsRoundingError).All(isSmall => isSmall);

    private static bool IsRoundingError(double value, double error) =>
        double.IsFinite(error) && Math.Abs(value) <= 16 * error;

    // Halves the step until the residual falls all along it, so that it cannot leap past the nearest equilibrium to a
    // distant one. The residual is measured through the same inverse, so the test does not depend on the equations'
    // units. Rounding errors in large states can hide the progress of small ones, so the test allows for them.
    private double[]? DampedStep(double[] point, double[][] inverse)
    {
        double[] step = Times(inverse, Residual(point));
        double noise = Uncertainty(point, inverse).Sum();
        for (double length = 1; length >= ShortestStep; length /= 2)
        {
            if (Enumerable.Range(1, PointsOnAStep).All(k => Falls(length * k / PointsOnAStep)))
            {
                return At(length);
            }
        }

        return null;

        double[] At(double length) => [.. point.Select((x, j) => j < _count ? x - (length * step[j]) : x)];

        bool Falls(double length)
        {
            double[] trial = At(length);
            double remaining = Times(inverse, Residual(trial)).Sum(Math.Abs);
            double allowed = ((1 - (length / 2)) * step.Sum(Math.Abs)) + (2 * noise);
            return remaining <= allowed || IsSettled(trial);
        }
    }
}
