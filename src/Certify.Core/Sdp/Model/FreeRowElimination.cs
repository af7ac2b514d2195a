using System.Runtime.CompilerServices;
using RoaCertify.Sdp.Dense;

namespace RoaCertify.Sdp.Model;

/// <summary>
/// Removes the constraints Eu = e that have no matrix part. Gauss-Jordan elimination with complete pivoting solves them
/// for some variables, which are then substituted everywhere. Dependent and negligible rows drop out.
/// </summary>
internal sealed unsafe class FreeRowElimination
{
    private readonly SparseRows _original;
    private readonly int _freeCount;
    private readonly List<int> _constraints = [];

    private readonly RowReduction _table;

    /// <summary>The value of each variable when those that stay are zero.</summary>
    private readonly double[] _constant;

    /// <summary>The row of the table that gives each variable, or −1 if the variable stays.</summary>
    private readonly int[] _pivotRow;

    /// <summary>The new number of each variable that stays.</summary>
    private readonly int[] _renumbered;

    /// <summary>Rewrites the problem in the variables that stay.</summary>
    public FreeRowElimination(FlatProblem problem, Arena arena, CancellationToken cancellation)
    {
        _original = problem.FreeRows;
        _freeCount = problem.FreeCount;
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

        _table = new RowReduction(_constraints.Count, _freeCount, arena);
        _constant = new double[_freeCount];
        Reduce(problem.Values, cancellation);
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
            free[variable] = _constant[variable];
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
                dual[_constraints[i]] += slack[variable] * _table.Weights(_pivotRow[variable])[i];
            }
        }
    }

    private void Reduce(double* values, CancellationToken cancellation)
    {
        double[] rightSide = new double[Matrix.Pad(_constraints.Count)];
        for (int i = 0; i < _constraints.Count; i++)
        {
            double one = 1;
            _original.Slice(_constraints[i], 1).MultiplyTransposedAdd(1, &one, _table[i]);
            rightSide[i] = values[_constraints[i]];
        }

        // Small rows are not scaled up: one that is all rounding noise must not bind.
        _table.Reduce(1, cancellation);
        fixed (double* original = rightSide)
        {
            for (int i = 0; i < _constraints.Count; i++)
            {
                double value = Vectors.Dot(_table.Weights(i), original, rightSide.Length);
                if (_table.PivotColumn[i] is int variable and >= 0)
                {
                    (_pivotRow[variable], _constant[variable]) = (i, value);
                }
                else
                {
                    Inconsistency = Math.Max(Inconsistency, Math.Abs(value / _table.Weights(i)[i]));
                }
            }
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
                problem.Values[row] -= _original.Value[entry] * _constant[variable];
                rows.AddRow(expansions, variable, _original.Value[entry]);
            }

            rows.EndRow();
        }

        problem.FreeRows = rows.Rows;
    }
}
