using System.Runtime.CompilerServices;
using RoaCertify.Sdp.Dense;

namespace RoaCertify.Sdp.Model;

/// <summary>Lays out the rows that have a matrix part, component by component, in time linear in their entries.</summary>
internal static unsafe class ModelCompiler
{
    /// <exception cref="InsufficientMemoryException">The Schur complement would not fit.</exception>
    public static SdpModel Compile(FlatProblem problem, Arena arena)
    {
        List<RowPartition> parts = RowPartition.Split(problem);
        if (!SdpSolver.Fits(pairsOfRows: parts[..^1].Sum(part => Math.Pow(part.Constraints.Count, 2))))
        {
            throw new InsufficientMemoryException();
        }

        int[] constraintOfRow = RowOrder(parts);
        int[] offsets = new int[problem.BlocksBySize.Length];
        int scalarCount = PlaceScalars(problem, parts, offsets);
        int coneLength = Matrix.Pad(scalarCount);
        Block?[] blockOf = new Block?[offsets.Length];
        List<Block> blocks = [];
        foreach (int index in problem.BlocksBySize)
        {
            if (problem.BlockSizes[index] > 1)
            {
                blocks.Add(blockOf[index] = new Block(problem.BlockSizes[index], offsets[index] = coneLength));
                coneLength = checked(coneLength + (blocks[^1].Padded * blocks[^1].Padded));
            }
        }

        SparseRows matrixRows = Select(problem.MatrixRows, constraintOfRow, arena);
        SparseRows columns = matrixRows.Transposed(problem.FirstCell[^1], arena);
        Component[] components = new Component[parts.Count];
        int firstRow = 0, firstScalar = 0, mostTerms = 0;
        for (int i = 0; i < components.Length; i++)
        {
            components[i] = CompileComponent(problem, parts[i], columns, blockOf, firstRow, firstScalar, arena);
            firstRow += components[i].Rows.Count;
            firstScalar += components[i].ScalarCount;
            mostTerms = Math.Max(mostTerms, components[i].TermCount);
        }

        SdpModel model = new()
        {
            Blocks = [.. blocks],
            Components = components[..^1],
            LoneRows = components[^1],
            ScalarCount = scalarCount,
            ConeLength = coneLength,
            RowCount = constraintOfRow.Length,
            FreeCount = Matrix.Pad(problem.FreeCount),
            FreeRows = Select(problem.FreeRows, constraintOfRow, arena),
            Cost = arena.Zeros<double>(coneLength),
            RightSide = arena.Zeros<double>(constraintOfRow.Length + Matrix.Pad(problem.FreeCount)),
            RowNorms = arena.Zeros<double>(constraintOfRow.Length),
            BlockOffsets = offsets,
            RowOfConstraint = new int[problem.ConstraintCount],
            Terms = arena.Reserve<double>(mostTerms),
        };
        CopyRightSides(problem, constraintOfRow, matrixRows, model);
        CopyObjective(problem, model);
        return model;
    }

    /// <summary>The constraint of each row, or −1 for the padding after a component.</summary>
    private static int[] RowOrder(List<RowPartition> parts)
    {
        List<int> order = [];
        foreach (RowPartition part in parts)
        {
            order.AddRange(part.Constraints);
            while (order.Count % 4 != 0)
            {
                order.Add(-1);
            }
        }

        return [.. order];
    }

    private static int PlaceScalars(FlatProblem problem, List<RowPartition> parts, int[] offsets)
    {
        int count = 0;
        foreach (RowPartition part in parts)
        {
            foreach (int block in part.Blocks)
            {
                offsets[block] = problem.BlockSizes[block] == 1 ? count++ : 0;
            }
        }

        return count;
    }

    private static Component CompileComponent(
        FlatProblem problem,
        RowPartition part,
        SparseRows columns,
        Block?[] blockOf,
        int firstRow,
        int firstScalar,
        Arena arena)
    {
        int rowCount = Matrix.Pad(part.Constraints.Count);
        int mostTerms = 0;
        foreach (int index in part.Blocks)
        {
            mostTerms += problem.FirstCell[index + 1] - problem.FirstCell[index] + 3;
        }

        int[] cellOfTerm = new int[mostTerms];
        int terms = 0, scalars = 0;
        List<Block> blocks = [];
        foreach (int index in part.Blocks)
        {
            int firstCell = problem.FirstCell[index];
            if (blockOf[index] is Block block)
            {
                fixed (int* cells = &cellOfTerm[terms])
                {
                    BlockTerms.Choose(block, columns.Slice(firstCell, block.Size * block.Size), firstRow, rowCount, cells, arena);
                    Shift(cells, block.TermCount, firstCell);
                }

                block.FirstTerm = terms;
                terms += block.TermCount;
                blocks.Add(block);
            }
            else if (problem.BlockSizes[index] == 1)
            {
                cellOfTerm[terms++] = firstCell;
                scalars++;
            }
        }

        SparseRows termColumns = Select(columns, cellOfTerm.AsSpan(0, terms), arena);
        Shift(termColumns.Index, termColumns.EntryCount, -firstRow);
        return new Component(firstRow, termColumns.Transposed(rowCount, arena), [.. blocks], firstScalar, scalars, terms);
    }

    /// <summary>Adds to every index but the −1 of padding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Shift(int* indices, int count, int by)
    {
        for (int i = 0; i < count; i++)
        {
            indices[i] += indices[i] < 0 ? 0 : by;
        }
    }

    /// <summary>The given rows in the given order, where −1 stands for an empty row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static SparseRows Select(SparseRows source, ReadOnlySpan<int> rows, Arena arena)
    {
        int entries = 0;
        foreach (int row in rows)
        {
            entries += row < 0 ? 0 : source.Start[row + 1] - source.Start[row];
        }

        SparseRows result = SparseRows.Reserve(rows.Length, entries, arena);
        int end = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            if (rows[i] >= 0)
            {
                for (int entry = source.Start[rows[i]], last = source.Start[rows[i] + 1]; entry < last; entry++, end++)
                {
                    result.Index[end] = source.Index[entry];
                    result.Value[end] = source.Value[entry];
                }
            }

            result.Start[i + 1] = end;
        }

        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CopyRightSides(FlatProblem problem, int[] constraintOfRow, SparseRows matrixRows, SdpModel model)
    {
        Array.Fill(model.RowOfConstraint, -1);
        for (int row = 0; row < constraintOfRow.Length; row++)
        {
            if (constraintOfRow[row] < 0)
            {
                continue;
            }

            double squares = 0;
            for (int entry = matrixRows.Start[row]; entry < matrixRows.Start[row + 1]; entry++)
            {
                squares += 2 * matrixRows.Value[entry] * matrixRows.Value[entry];
            }

            model.RowNorms[row] = Math.Sqrt(squares);
            model.RightSide[row] = problem.Values[constraintOfRow[row]];
            model.RowOfConstraint[constraintOfRow[row]] = row;
        }
    }

    private static void CopyObjective(FlatProblem problem, SdpModel model)
    {
        SparseRows matrix = problem.MatrixRows.Slice(problem.ConstraintCount, 1);
        for (int entry = matrix.Start[0]; entry < matrix.Start[1]; entry++)
        {
            int block = problem.BlockOfCell[matrix.Index[entry]];
            int size = problem.BlockSizes[block];
            (int row, int column) = Math.DivRem(matrix.Index[entry] - problem.FirstCell[block], size);
            double* cost = model.Cost + model.BlockOffsets[block];
            cost[(row * Matrix.Pad(size)) + column] += matrix.Value[entry];
            cost[(column * Matrix.Pad(size)) + row] += size > 1 ? matrix.Value[entry] : 0;
        }

        double one = 1;
        problem.FreeRows.Slice(problem.ConstraintCount, 1).MultiplyTransposedAdd(1, &one, model.RightSide + model.RowCount);
    }
}
