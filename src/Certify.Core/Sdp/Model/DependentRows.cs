using System.Runtime.CompilerServices;
using RoaCertify.Sdp.Dense;

namespace RoaCertify.Sdp.Model;

/// <summary>
/// Replaces each constraint whose matrix part is a combination of others by the equation that this leaves on the free
/// variables. Such a row makes the Schur complement singular, and a shifted pivot would swamp the reduced system.
/// Without free variables a shift is harmless, and nothing is done.
/// </summary>
internal sealed unsafe class DependentRows
{
    /// <summary>For each replaced constraint, the combination that replaces it.</summary>
    private readonly Dictionary<int, (int Row, double Weight)[]> _combinations = [];

    public DependentRows(FlatProblem problem, Arena arena, CancellationToken cancellation)
    {
        if (problem.FreeCount == 0 || Suspects(problem, arena) is not bool[] suspect)
        {
            return;
        }

        foreach (RowPartition part in RowPartition.Split(problem))
        {
            List<int> rows = part.Constraints.FindAll(row => suspect[row]);
            if (rows.Exists(row => problem.FreeRows.Start[row + 1] > problem.FreeRows.Start[row]))
            {
                FindCombinations(problem.MatrixRows, rows, arena, cancellation);
            }
        }

        if (_combinations.Count > 0)
        {
            Replace(problem, arena);
        }
    }

    /// <summary>Turns multipliers of the new constraints into those of the old.</summary>
    public void RestoreDual(double[] dual)
    {
        foreach ((int replaced, (int Row, double Weight)[] combination) in _combinations)
        {
            double multiplier = dual[replaced];
            dual[replaced] = 0;
            foreach ((int row, double weight) in combination)
            {
                dual[row] += multiplier * weight;
            }
        }
    }

    /// <summary>The rows that remain when those with a cell of their own are struck out again and again, or null if none do.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool[]? Suspects(FlatProblem problem, Arena arena)
    {
        SparseRows rows = problem.MatrixRows;
        int* uses = arena.Zeros<int>(problem.FirstCell[^1]);
        for (int entry = 0; entry < rows.Start[problem.ConstraintCount]; entry++)
        {
            uses[rows.Index[entry]]++;
        }

        bool[] suspect = new bool[problem.ConstraintCount];
        int left = suspect.Length;
        for (int before = int.MaxValue; left > 0 && left < before;)
        {
            bool firstSweep = before == int.MaxValue;
            before = left;
            for (int row = 0; row < suspect.Length; row++)
            {
                if (!firstSweep && !suspect[row])
                {
                    continue;
                }

                suspect[row] = problem.HasMatrixPart(row);
                for (int entry = rows.Start[row]; suspect[row] && entry < rows.Start[row + 1]; entry++)
                {
                    suspect[row] = uses[rows.Index[entry]] > 1;
                }

                left -= suspect[row] ? 0 : 1;
                for (int entry = rows.Start[row]; !suspect[row] && entry < rows.Start[row + 1]; entry++)
                {
                    uses[rows.Index[entry]]--;
                }
            }
        }

        return left > 0 ? suspect : null;
    }

    private void FindCombinations(SparseRows matrix, List<int> rows, Arena arena, CancellationToken cancellation)
    {
        Dictionary<int, int> columnOfCell = [];
        foreach (int row in rows)
        {
            for (int entry = matrix.Start[row]; entry < matrix.Start[row + 1]; entry++)
            {
                columnOfCell.TryAdd(matrix.Index[entry], columnOfCell.Count);
            }
        }

        RowReduction reduction = new(rows.Count, columnOfCell.Count, arena);
        for (int i = 0; i < rows.Count; i++)
        {
            for (int entry = matrix.Start[rows[i]]; entry < matrix.Start[rows[i] + 1]; entry++)
            {
                reduction[i][columnOfCell[matrix.Index[entry]]] = matrix.Value[entry];
            }
        }

        reduction.Reduce(0, cancellation);
        for (int i = 0; i < rows.Count; i++)
        {
            if (reduction.PivotColumn[i] < 0)
            {
                // With weight 1 on the replaced row, the new equation's residual is in that row's units.
                double[] weights = new Span<double>(reduction.Weights(i), rows.Count).ToArray();
                double own = weights[i];
                _combinations[rows[i]] = [.. rows.Zip(weights, (row, weight) => (Row: row, Weight: weight / own)).Where(part => part.Weight != 0)];
            }
        }
    }

    private void Replace(FlatProblem problem, Arena arena)
    {
        SparseRows matrix = problem.MatrixRows, free = problem.FreeRows;
        RowBuilder newMatrix = new(matrix.Count, problem.FirstCell[^1], matrix.EntryCount, arena);
        RowBuilder newFree = new(free.Count, problem.FreeCount, checked(free.EntryCount + (_combinations.Count * problem.FreeCount)), arena);
        for (int row = 0; row < matrix.Count; row++)
        {
            if (_combinations.TryGetValue(row, out (int Row, double Weight)[]? combination))
            {
                double value = 0;
                foreach ((int other, double weight) in combination)
                {
                    newFree.AddRow(free, other, weight);
                    value += weight * problem.Values[other];
                }

                problem.Values[row] = value;
            }
            else
            {
                newMatrix.AddRow(matrix, row, 1);
                newFree.AddRow(free, row, 1);
            }

            newMatrix.EndRow();
            newFree.EndRow();
        }

        (problem.MatrixRows, problem.FreeRows) = (newMatrix.Rows, newFree.Rows);
    }
}
