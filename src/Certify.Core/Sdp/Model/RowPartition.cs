using System.Runtime.CompilerServices;

namespace RoaCertify.Sdp.Model;

/// <summary>The constraints and blocks of one connected component, by their numbers in the problem.</summary>
internal sealed class RowPartition
{
    public List<int> Constraints { get; } = [];

    /// <summary>The blocks, largest first, so that the scalars come last.</summary>
    public List<int> Blocks { get; } = [];

    /// <summary>
    /// Splits the constraints that have a matrix part into components, largest first. The last part collects the lone rows
    /// and every block that no constraint uses.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static unsafe List<RowPartition> Split(FlatProblem problem)
    {
        SparseRows rows = problem.MatrixRows;
        int[] parent = new int[problem.BlockSizes.Length];
        for (int block = 0; block < parent.Length; block++)
        {
            parent[block] = block;
        }

        // Each row's key: the size of its largest block and then its entries there. Rows that are assembled together
        // then have about the same depth, and the dense ones, which are cheaper as the outer row, come first.
        long[] keys = new long[problem.ConstraintCount];
        int[] order = new int[problem.ConstraintCount];
        for (int row = 0; row < keys.Length; row++)
        {
            int previous = -1, largest = 0, entries = 0;
            for (int entry = rows.Start[row]; entry < rows.Start[row + 1]; entry++)
            {
                int block = problem.BlockOfCell[rows.Index[entry]];
                if (block != previous && previous >= 0)
                {
                    parent[Root(parent, block)] = Root(parent, previous);
                }

                int size = problem.BlockSizes[previous = block];
                (largest, entries) = size > largest ? (size, 1) : (largest, size == largest ? entries + 1 : entries);
            }

            keys[row] = row - ((long)Math.Min(largest, 0x7FFF) << 47) - ((long)Math.Min(entries, 0xFFFF) << 31);
            order[row] = row;
        }

        Array.Sort(keys, order);
        int[] weight = new int[parent.Length];
        foreach (int row in order)
        {
            if (problem.HasMatrixPart(row))
            {
                weight[Root(parent, problem.BlockOfCell[rows.Index[rows.Start[row]]])]++;
            }
        }

        List<RowPartition> parts = [];
        RowPartition lone = new();
        RowPartition?[] partOfRoot = new RowPartition?[parent.Length];
        foreach (int block in problem.BlocksBySize)
        {
            int root = Root(parent, block);
            if (partOfRoot[root] is null && weight[root] > (problem.BlockSizes[block] > 1 ? 0 : 1))
            {
                parts.Add(partOfRoot[root] = new RowPartition());
            }

            (partOfRoot[root] ?? lone).Blocks.Add(block);
        }

        foreach (int row in order)
        {
            if (problem.HasMatrixPart(row))
            {
                (partOfRoot[Root(parent, problem.BlockOfCell[rows.Index[rows.Start[row]]])] ?? lone).Constraints.Add(row);
            }
        }

        parts.Sort((a, b) => a.Constraints.Count != b.Constraints.Count ? b.Constraints.Count - a.Constraints.Count : a.Blocks[0] - b.Blocks[0]);
        parts.Add(lone);
        return parts;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Root(int[] parent, int block)
    {
        while (parent[block] != block)
        {
            block = parent[block] = parent[parent[block]];
        }

        return block;
    }
}
