using System.Runtime.CompilerServices;
using RoaCertify.Sdp.Dense;
using RoaCertify.Sdp.Model;

namespace RoaCertify.Sdp.Newton;

/// <summary>One component's block M of the Schur complement and its columns of B, factored into [U | W] with W = U⁻ᵀB.</summary>
internal sealed unsafe class SchurComponent
{
    private readonly SchurAssembler _assembler;
    private readonly SparseRows _terms;
    private readonly SparseRows _free;
    private readonly int _firstRow;

    /// <summary>The free variables that the rows use, in rising order.</summary>
    private readonly int* _variables;
    private readonly int _variableCount;

    /// <summary>The column of the factor for each entry of B.</summary>
    private readonly int* _columnOfEntry;
    private readonly Matrix _factor;

    /// <summary>WᵀW. If that is much larger than W, it lives in memory that such components use in turn.</summary>
    private readonly Matrix _coupling;
    private readonly bool _ownsCoupling;
    private readonly double* _vector;
    private DiagonalShift _shift = new();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SchurComponent(SdpModel model, Component component, double* x, double* inverse, Matrix sharedCoupling, Arena arena)
    {
        _assembler = new SchurAssembler(component, x, inverse, arena);
        _terms = component.Rows;
        _firstRow = component.FirstRow;
        int rows = _terms.Count;
        _free = model.FreeRows.Slice(_firstRow, rows);
        int* column = arena.Zeros<int>(model.FreeCount);
        for (int entry = _free.Start[0]; entry < _free.Start[rows]; entry++)
        {
            column[_free.Index[entry]] = 1;
        }

        _variables = arena.Reserve<int>(Math.Min(model.FreeCount, _free.EntryCount));
        for (int variable = 0; variable < model.FreeCount; variable++)
        {
            if (column[variable] != 0)
            {
                column[variable] = rows + _variableCount;
                _variables[_variableCount++] = variable;
            }
        }

        _columnOfEntry = arena.Reserve<int>(_free.EntryCount) - _free.Start[0];
        for (int entry = _free.Start[0]; entry < _free.Start[rows]; entry++)
        {
            _columnOfEntry[entry] = column[_free.Index[entry]];
        }

        int width = Matrix.Pad(_variableCount);
        _factor = arena.ReserveMatrix(rows, rows + width);
        _ownsCoupling = width <= Math.Max(64, 2 * rows);
        _coupling = _ownsCoupling ? arena.ReserveMatrix(width, width) : sharedCoupling.Slice(0, 0, width, width);
        _vector = arena.Reserve<double>(rows + width);
        Flops = _assembler.Flops + (rows * (((double)rows * ((rows / 3.0) + width)) + ((double)width * width)));
    }

    /// <summary>A rough cost of <see cref="TryFactor"/>.</summary>
    public double Flops { get; }

    /// <summary>Assembles and factors. False if no shift helps.</summary>
    public bool TryFactor(Worker worker)
    {
        for (Assemble(worker); !Cholesky.TryFactor(_factor, _shift.Value, worker); Assemble(worker))
        {
            if (!_shift.TryRaise())
            {
                return false;
            }
        }

        if (_ownsCoupling)
        {
            ComputeCoupling(worker);
        }

        return true;
    }

    /// <summary>Adds BᵀM⁻¹B to the upper triangle of the reduced system.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddCoupling(in Matrix reduced, Worker worker)
    {
        if (!_ownsCoupling)
        {
            ComputeCoupling(worker);
        }

        for (int i = 0; i < _variableCount; i++)
        {
            double* source = _coupling[i], target = reduced[_variables[i]];
            for (int j = i; j < _variableCount; j++)
            {
                target[_variables[j]] += source[j];
            }
        }
    }

    /// <summary>Starts a solve with the right side h, and adds BᵀM⁻¹h to that of the reduced system.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Eliminate(double* rows, double* reduced)
    {
        Vectors.Copy(rows + _firstRow, _vector, _factor.Rows);
        Vectors.Clear(_vector + _factor.Rows, _coupling.Rows);
        Cholesky.SolveForward(_factor, _vector);
        for (int i = 0; i < _variableCount; i++)
        {
            reduced[_variables[i]] -= _vector[_factor.Rows + i];
        }
    }

    /// <summary>Ends the solve: Δy = M⁻¹(h − BΔu).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Substitute(double* free, double* rows)
    {
        for (int i = 0; i < _variableCount; i++)
        {
            _vector[_factor.Rows + i] = free[_variables[i]];
        }

        Cholesky.SolveBackward(_factor, _vector);
        Vectors.Copy(_vector, rows + _firstRow, _factor.Rows);
    }

    private void ComputeCoupling(Worker worker) => Products.Gram(_factor.Slice(0, _factor.Rows, _factor.Rows, _coupling.Rows), false, _coupling, worker);

    /// <summary>Fills in [M | B], with 1 on the diagonal of the padding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Assemble(Worker worker)
    {
        _assembler.Assemble(_factor, worker);
        for (int row = 0; row < _factor.Rows; row++)
        {
            double* target = _factor[row];
            target[row] = _terms.Start[row + 1] > _terms.Start[row] ? target[row] : 1;
            Vectors.Clear(target + _factor.Rows, _coupling.Rows);
            for (int entry = _free.Start[row]; entry < _free.Start[row + 1]; entry++)
            {
                target[_columnOfEntry[entry]] = _free.Value[entry];
            }
        }
    }
}
