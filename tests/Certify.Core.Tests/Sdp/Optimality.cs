using MathNet.Numerics.LinearAlgebra;
using RoaCertify.Sdp;

namespace RoaCertify.Tests.Sdp;

/// <summary>Checks a solution from the problem's own entries, with none of the solver's code.</summary>
internal static class Optimality
{
    public static double Evaluate(LinearForm form, SdpProblem problem, SdpSolution solution) =>
        form.Free.Sum(entry => entry.Value * solution.Free[entry.Variable])
        + form.Matrix.Sum(entry => entry.Value * (entry.Row == entry.Column ? 1 : 2) * solution.Blocks[entry.Block][(entry.Row * problem.BlockSizes[entry.Block]) + entry.Column]);

    public static double PrimalResidual(SdpProblem problem, SdpSolution solution) =>
        problem.Constraints.Select(constraint => Math.Abs(Evaluate(constraint.Form, problem, solution) - constraint.Value)).Append(0).Max();

    /// <summary>Both sides are feasible and their objectives agree, which proves both optimal.</summary>
    public static void AssertOptimal(SdpProblem problem, SdpSolution solution)
    {
        Assert.Equal(SdpStatus.Optimal, solution.Status);
        Assert.InRange(PrimalResidual(problem, solution), 0, 1e-7);

        Matrix<double>[] slack = [.. problem.BlockSizes.Select(size => Matrix<double>.Build.Dense(size, size))];
        double[] freeSlack = new double[problem.FreeCount];
        foreach ((LinearForm form, double weight) in problem.Constraints.Select((constraint, i) => (constraint.Form, -solution.Dual[i])).Append((problem.Objective, 1)))
        {
            foreach (MatrixEntry entry in form.Matrix)
            {
                slack[entry.Block][entry.Column, entry.Row] = slack[entry.Block][entry.Row, entry.Column] += weight * entry.Value;
            }

            foreach (FreeEntry entry in form.Free)
            {
                freeSlack[entry.Variable] += weight * entry.Value;
            }
        }

        Assert.All(freeSlack, error => Assert.InRange(error, -1e-7, 1e-7));
        Assert.All(slack, block => Assert.True(LeastEigenvalue(block) > -1e-7));
        Assert.All(solution.Blocks.Zip(problem.BlockSizes), block => Assert.True(LeastEigenvalue(Matrix<double>.Build.Dense(block.Second, block.Second, block.First)) > 0));

        double primal = Evaluate(problem.Objective, problem, solution);
        double tolerance = 1e-6 * (1 + Math.Abs(primal));
        Assert.Equal(primal, problem.Constraints.Select((constraint, i) => constraint.Value * solution.Dual[i]).Sum(), tolerance);
        Assert.Equal(primal, solution.Last.PrimalObjective, tolerance);
        Assert.Equal(primal, solution.Last.DualObjective, tolerance);
    }

    private static double LeastEigenvalue(Matrix<double> matrix) => matrix.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real);
}
