using RoaCertify.Sdp.Dense;
using RoaCertify.Sdp.Model;
using RoaCertify.Sdp.Newton;

namespace RoaCertify.Sdp;

/// <summary>
/// A primal-dual interior-point solver for semidefinite programmes with free variables. Solves may run side by side.
/// </summary>
internal static unsafe class SdpSolver
{
    /// <summary>Six doubles for each cell of a Schur complement, with the workspace.</summary>
    public const double BytesPerPair = 48;

    // Two solves of the largest size can run side by side.
    private const double ShareOfMemory = 0.4;

    /// <summary>Whether there is memory for a Schur complement with so many cells.</summary>
    public static bool Fits(double pairsOfRows) =>
        BytesPerPair * pairsOfRows <= ShareOfMemory * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>Solves the problem. The multipliers y satisfy C − A*(y) ⪰ 0 and Bᵀy = c.</summary>
    /// <exception cref="ArgumentException">An entry is out of range or not finite.</exception>
    /// <exception cref="InsufficientMemoryException">The problem is too large.</exception>
    /// <exception cref="OperationCanceledException">The solve was cancelled.</exception>
    public static SdpSolution Solve(SdpProblem problem, SdpOptions options, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        using Arena arena = new();
        FlatProblem flat = new(problem, arena);
        DependentRows dependent = new(flat, arena, cancellation);
        FreeRowElimination elimination = new(flat, arena, cancellation);
        SdpModel model = ModelCompiler.Compile(flat, arena);
        InteriorPoint method = new(model, options, arena, cancellation);
        Convergence convergence = new(model, options);
        Point best = new(model, arena);
        SdpIterate bestState = default;
        double constant = -flat.Values[flat.ConstraintCount];
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            SdpIterate state = method.Measure();
            state = state with
            {
                PrimalObjective = state.PrimalObjective + constant,
                DualObjective = state.DualObjective + constant,
                PrimalResidual = Math.Max(state.PrimalResidual, elimination.Inconsistency),
            };
            SdpStatus? status = convergence.Judge(state);
            status = convergence.IsContradiction(elimination.Inconsistency) ? SdpStatus.PrimalInfeasible : status;
            if (status is not (null or SdpStatus.Stalled or SdpStatus.NoInterior or SdpStatus.IterationLimit))
            {
                return Extract(status.Value, state, method.Current, flat, model, dependent, elimination);
            }

            if (convergence.IsBest)
            {
                Vectors.Copy(method.Current.X, best.X, best.Length - model.ConeLength);
                bestState = state;
            }

            if (status is not null || !method.TryStep(state))
            {
                return Extract(status ?? SdpStatus.Stalled, bestState, best, flat, model, dependent, elimination);
            }
        }
    }

    /// <summary>
    /// Solves a tiny problem, so that the kernels are compiled for this processor before a search waits for them.
    /// </summary>
    public static void WarmUp()
    {
        const int Size = 12;
        List<SdpConstraint> diagonal = [];
        for (int i = 0; i < Size; i++)
        {
            diagonal.Add(new(new([new(0, i, i, 1)], [new(0, 1)]), 1));
        }

        Solve(
            new([Size], 1, new([], [new(0, -1)]), diagonal),
            new() { Threads = 1, MaxIterations = 2 },
            CancellationToken.None);
    }

    private static SdpSolution Extract(
        SdpStatus status,
        SdpIterate state,
        Point point,
        FlatProblem flat,
        SdpModel model,
        DependentRows dependent,
        FreeRowElimination elimination)
    {
        double[][] blocks = new double[flat.BlockSizes.Length][];
        for (int block = 0; block < blocks.Length; block++)
        {
            int size = flat.BlockSizes[block];
            blocks[block] = new double[size * size];
            for (int row = 0; row < size; row++)
            {
                new Span<double>(point.X + model.BlockOffsets[block] + (row * Matrix.Pad(size)), size)
                    .CopyTo(blocks[block].AsSpan(row * size));
            }
        }

        double[] dual = new double[flat.ConstraintCount];
        for (int constraint = 0; constraint < dual.Length; constraint++)
        {
            int row = model.RowOfConstraint[constraint];
            dual[constraint] = row < 0 ? 0 : point.Y[row];
        }

        elimination.RestoreDual(dual);
        dependent.RestoreDual(dual);
        return new SdpSolution(status, state, blocks, elimination.RestoreFree(point.U), dual);
    }
}
