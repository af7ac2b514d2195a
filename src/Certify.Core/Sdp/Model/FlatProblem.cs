using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RoaCertify.Sdp.Dense;

namespace RoaCertify.Sdp.Model;

/// <summary>
/// A problem copied into arrays, checked, with repeated entries added up and zeros dropped. The objective is the last row.
/// Cells are numbered block by block, and a diagonal cell's coefficient is halved, because a <see cref="Cell"/> counts it twice.
/// </summary>
internal sealed unsafe class FlatProblem
{
    public readonly int[] BlockSizes;

    /// <summary>The blocks, largest first.</summary>
    public readonly int[] BlocksBySize;

    /// <summary>The number of each block's cell (0, 0), and then the number of cells. Cell (i, j) follows it by i · size + j.</summary>
    public readonly int[] FirstCell;

    /// <summary>The block of each cell.</summary>
    public readonly int* BlockOfCell;

    public readonly int ConstraintCount;

    public FlatProblem(SdpProblem problem, Arena arena)
    {
        BlockSizes = [.. problem.BlockSizes];
        FirstCell = new int[BlockSizes.Length + 1];
        BlocksBySize = new int[BlockSizes.Length];
        long[] keys = new long[BlockSizes.Length];
        for (int block = 0; block < BlockSizes.Length; block++)
        {
            ArgumentOutOfRangeException.ThrowIfNegative(BlockSizes[block], nameof(problem));
            FirstCell[block + 1] = checked(FirstCell[block] + (BlockSizes[block] * BlockSizes[block]));
            (keys[block], BlocksBySize[block]) = (block - ((long)BlockSizes[block] << 32), block);
        }

        Array.Sort(keys, BlocksBySize);
        BlockOfCell = arena.Reserve<int>(FirstCell[^1]);
        for (int block = 0; block < BlockSizes.Length; block++)
        {
            new Span<int>(BlockOfCell + FirstCell[block], FirstCell[block + 1] - FirstCell[block]).Fill(block);
        }

        ConstraintCount = problem.Constraints.Count;
        FreeCount = problem.FreeCount;
        Values = arena.Zeros<double>(ConstraintCount + 1);
        CopyRows(problem, arena);
    }

    public SparseRows MatrixRows { get; set; }

    public SparseRows FreeRows { get; set; }

    public int FreeCount { get; set; }

    /// <summary>The right sides. That of the objective is subtracted from it.</summary>
    public double* Values { get; set; }

    public bool HasMatrixPart(int row) => MatrixRows.Start[row + 1] > MatrixRows.Start[row];

    /// <summary>The items of a list, without a copy where its type allows.</summary>
    public static ReadOnlySpan<T> AsSpan<T>(IReadOnlyList<T> list) => list switch
    {
        T[] array => array,
        List<T> growable => CollectionsMarshal.AsSpan(growable),
        _ => list.ToArray(),
    };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CopyRows(SdpProblem problem, Arena arena)
    {
        ReadOnlySpan<SdpConstraint> constraints = AsSpan(problem.Constraints);
        int matrixEntries = problem.Objective.Matrix.Count;
        int freeEntries = problem.Objective.Free.Count;
        foreach (SdpConstraint constraint in constraints)
        {
            matrixEntries += constraint.Form.Matrix.Count;
            freeEntries += constraint.Form.Free.Count;
        }

        RowBuilder matrix = new(ConstraintCount + 1, FirstCell[^1], matrixEntries, arena);
        RowBuilder free = new(ConstraintCount + 1, FreeCount, freeEntries, arena);
        for (int row = 0; row <= ConstraintCount; row++)
        {
            LinearForm form = row < ConstraintCount ? constraints[row].Form : problem.Objective;
            Values[row] = row < ConstraintCount ? constraints[row].Value : 0;
            bool valid = double.IsFinite(Values[row]);
            foreach (MatrixEntry entry in AsSpan(form.Matrix))
            {
                int size = (uint)entry.Block < BlockSizes.Length ? BlockSizes[entry.Block] : 0;
                valid &= entry.Row >= 0 && entry.Row <= entry.Column && entry.Column < size && double.IsFinite(entry.Value);
                if (valid)
                {
                    matrix.Add(
                        FirstCell[entry.Block] + (entry.Row * size) + entry.Column,
                        entry.Row == entry.Column && size > 1 ? entry.Value / 2 : entry.Value);
                }
            }

            foreach (FreeEntry entry in AsSpan(form.Free))
            {
                valid &= (uint)entry.Variable < FreeCount && double.IsFinite(entry.Value);
                if (valid)
                {
                    free.Add(entry.Variable, entry.Value);
                }
            }

            if (!valid)
            {
                throw Invalid(row, nameof(problem));
            }

            matrix.EndRow();
            free.EndRow();
        }

        MatrixRows = matrix.Rows;
        FreeRows = free.Rows;
    }

    private ArgumentException Invalid(int row, string parameter) => new(
        $"{(row < ConstraintCount ? $"Constraint {row}" : "The objective")} has a number that is not finite, or an entry outside the variables or below a diagonal.",
        parameter);
}
