using System.Runtime.CompilerServices;
using RoaCertify.Sdp.Dense;

namespace RoaCertify.Sdp.Model;

/// <summary>
/// Removes the constraints Eu = e that have no matrix part. Gauss-Jordan elimination with complete pivoting solves them
/// for some variables, which are then substituted everywhere. Dependent and negligible rows drop out.
/// </summary>
internal sealed unsafe class FreeRowElimination
{
    /// <summary>A coefficient below this, in a row scaled down to at most 1, is what rounding left of a zero.</summary>
    private const double Negligible = 1e-12;

    private readonly SparseRows _original;
    private readonly int _freeCount;
    private readonly int _width;
    private readonly List<int> _constraints = [];

    /// <summary>[E | e | I], reduced in place: the last part records the row operations.</summary>
    private readonly Matrix _table;

    /// <summary>The row of the table that gives each variable, or −1 if the variable stays.</summary>
    private readonly int[] _pivotRow;

    /// <summary>The new number of each variable that stays.</summary>
    private readonly int[] _renumbered;

    /// <summary>Rewrites the problem in the variables that stay.</summary>
    public FreeRowElimination(FlatProblem problem, Arena arena, CancellationToken cancellation)
    {
        _original = problem.FreeRows;
        _freeCount = problem.FreeCount;
        _width = Matrix.Pad(_freeCount);
        _pivotRow = new int[_freeCount];
        _renumbered = new int[_freeCount];
        Array.Fill(_pivotRow, -1);
        for (int row = 0; row < problem.ConstraintCount; row++)
        {
            if (problem.HasMatrixPart(row))
            {
                continue;
            }

            if (_original.Start[row + 1] > _original.Start[row])
            {
                _constraints.Add(row);
            }
            else
            {
                Inconsistency = Math.Max(Inconsistency, Math.Abs(problem.Values[row]));
            }
        }

        _table = arena.ReserveMatrix(_constraints.Count, _width + Matrix.Pad(1 + _constraints.Count));
        FillTable(problem.Values);
        Reduce(cancellation);
        problem.FreeCount = 0;
        for (int variable = 0; variable < _freeCount; variable++)
        {
            _renumbered[variable] = _pivotRow[variable] < 0 ? problem.FreeCount++ : -1;
        }

        if (problem.FreeCount < _freeCount)
        {
            Substitute(problem, arena);
        }
    }

    /// <summary>The largest right side of a row that reduced to 0 = e.</summary>
    public double Inconsistency { get; private set; }

    /// <summary>All the free variables, from those that stayed.</summary>
    public double[] RestoreFree(double* kept)
    {
        double[] free = new double[_freeCount];
        for (int variable = 0; variable < _freeCount; variable++)
        {
            if (_pivotRow[variable] < 0)
            {
                free[variable] = kept[_renumbered[variable]];
                continue;
            }

            double* row = _table[_pivotRow[variable]];
            free[variable] = row[_width];
            for (int other = 0; other < _freeCount; other++)
            {
                free[variable] -= _pivotRow[other] < 0 ? row[other] * kept[_renumbered[other]] : 0;
            }
        }

        return free;
    }

    /// <summary>Fills in the multipliers of the removed rows, so that the dual equations of the removed variables hold.</summary>
    public void RestoreDual(double[] dual)
    {
        if (_constraints.Count == 0)
        {
            return;
        }

        double[] slack = new double[_freeCount];
        fixed (double* weights = (double[])[.. dual, -1], target = slack)
        {
            _original.MultiplyTransposedAdd(-1, weights, target);
        }

        for (int variable = 0; variable < _freeCount; variable++)
        {
            for (int i = 0; _pivotRow[variable] >= 0 && i < _constraints.Count; i++)
            {
                dual[_constraints[i]] += slack[variable] * _table[_pivotRow[variable]][_width + 1 + i];
            }
        }
    }

    private void FillTable(double* values)
    {
        for (int i = 0; i < _table.Rows; i++)
        {
            double* row = _table[i];
            Vectors.Clear(row, _table.Columns);
            for (int entry = _original.Start[_constraints[i]]; entry < _original.Start[_constraints[i] + 1]; entry++)
            {
                row[_original.Index[entry]] = _original.Value[entry];
            }

            row[_width] = values[_constraints[i]];
            row[_width + 1 + i] = 1;
            Vectors.Scale(1 / Math.Max(1, Vectors.MaxAbs(row, _width)), row, row, _table.Columns);
        }
    }

    private void Reduce(CancellationToken cancellation)
    {
        const double Used = -1;
        double[] largest = new double[_table.Rows];
        for (int i = 0; i < largest.Length; i++)
        {
            largest[i] = Vectors.MaxAbs(_table[i], _width);
        }

        while (largest.Length > 0 && largest.Max() is double size and > Negligible)
        {
            cancellation.ThrowIfCancellationRequested();
            int pivot = Array.IndexOf(largest, size);
            double* row = _table[pivot];
            int variable = new Span<double>(row, _width).IndexOfAny(size, -size);
            Vectors.Scale(1 / row[variable], row, row, _table.Columns);
            row[variable] = 1;
            _pivotRow[variable] = pivot;
            largest[pivot] = Used;
            for (int i = 0; i < largest.Length; i++)
            {
                if (i != pivot && _table[i][variable] != 0)
                {
                    Vectors.Add(_table[i], -_table[i][variable], row, _table[i], _table.Columns);
                    largest[i] = largest[i] == Used ? Used : Vectors.MaxAbs(_table[i], _width);
                }
            }
        }

        for (int i = 0; i < largest.Length; i++)
        {
            Inconsistency = Math.Max(Inconsistency, largest[i] == Used ? 0 : Math.Abs(_table[i][_width]));
        }
    }

    /// <summary>Each variable as a combination of those that stay, without its constant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private SparseRows Expansions(int keptCount, Arena arena)
    {
        RowBuilder expansions = new(_freeCount, keptCount, checked(keptCount * (1 + _freeCount - keptCount)), arena);
        for (int variable = 0; variable < _freeCount; variable++)
        {
            if (_pivotRow[variable] < 0)
            {
                expansions.Add(_renumbered[variable], 1);
            }

            for (int other = 0; _pivotRow[variable] >= 0 && other < _freeCount; other++)
            {
                if (_pivotRow[other] < 0)
                {
                    expansions.Add(_renumbered[other], -_table[_pivotRow[variable]][other]);
                }
            }

            expansions.EndRow();
        }

        return expansions.Rows;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Substitute(FlatProblem problem, Arena arena)
    {
        SparseRows expansions = Expansions(problem.FreeCount, arena);
        long mostEntries = 0;
        for (int entry = 0; entry < _original.EntryCount; entry++)
        {
            mostEntries += expansions.Start[_original.Index[entry] + 1] - expansions.Start[_original.Index[entry]];
        }

        RowBuilder rows = new(_original.Count, problem.FreeCount, checked((int)Math.Min(mostEntries, (long)_original.Count * problem.FreeCount)), arena);
        for (int row = 0; row < _original.Count; row++)
        {
            for (int entry = _original.Start[row]; entry < _original.Start[row + 1]; entry++)
            {
                int variable = _original.Index[entry];
                double value = _original.Value[entry];
                problem.Values[row] -= _pivotRow[variable] < 0 ? 0 : value * _table[_pivotRow[variable]][_width];
                for (int part = expansions.Start[variable]; part < expansions.Start[variable + 1]; part++)
                {
                    rows.Add(expansions.Index[part], value * expansions.Value[part]);
                }
            }

            rows.EndRow();
        }

        problem.FreeRows = rows.Rows;
    }
}
