using System.Runtime.CompilerServices;
using RoaCertify.Sdp.Dense;
using RoaCertify.Sdp.Model;

namespace RoaCertify.Sdp.Newton;

/// <summary>
/// Solves MΔy + BΔu = h, BᵀΔy = g. M is block diagonal, so each component is factored on its own,
/// and the free variables come from the dense reduced system BᵀM⁻¹B Δu = BᵀM⁻¹h − g.
/// </summary>
internal sealed unsafe class SchurSystem
{
    /// <summary>The pivot of a variable that no row uses. It stays at zero, unless it has a cost: then it runs off along a ray.</summary>
    private const double UnusedPivot = 1e-20;

    private readonly SdpModel _model;
    private readonly double* _x;
    private readonly double* _inverse;
    private readonly SchurComponent[] _components;
    private readonly Workload _workload;
    private readonly Action<int, Worker> _factorComponent;
    private readonly SparseRows _loneFree;

    /// <summary>M⁻¹ on the lone rows.</summary>
    private readonly double* _loneWeights;
    private readonly Matrix _reduced;
    private DiagonalShift _shift = new();
    private bool _failed;

    /// <summary>The cone vectors X and Z⁻¹ are read at each factorisation.</summary>
    public SchurSystem(SdpModel model, double* x, double* inverse, Arena arena)
    {
        _model = model;
        _x = x;
        _inverse = inverse;
        _components = new SchurComponent[model.Components.Length];
        Matrix sharedCoupling = arena.ReserveMatrix(model.FreeCount, model.FreeCount);
        double[] flops = new double[_components.Length];
        for (int i = 0; i < _components.Length; i++)
        {
            _components[i] = new SchurComponent(model, model.Components[i], x, inverse, sharedCoupling, arena);
            flops[i] = _components[i].Flops;
            Flops += flops[i];
        }

        Flops += Math.Pow(model.FreeCount, 3) / 3;
        _workload = new Workload(flops);
        _factorComponent = FactorComponent;
        _loneFree = model.FreeRows.Slice(model.LoneRows.FirstRow, model.LoneRows.Rows.Count);
        _loneWeights = arena.Reserve<double>(_loneFree.Count);
        _reduced = arena.ReserveMatrix(model.FreeCount, model.FreeCount);
    }

    /// <summary>A rough cost of <see cref="TryFactor"/>.</summary>
    public double Flops { get; }

    /// <summary>The scratch that each worker needs.</summary>
    public static long ScratchLength(SdpModel model)
    {
        long most = Products.PanelLength(model.FreeCount);
        foreach (Component component in model.Components)
        {
            most = Math.Max(most, Math.Max(SchurAssembler.ScratchLength(component), Products.PanelLength(component.Rows.Count + model.FreeCount)));
        }

        return most;
    }

    /// <summary>False if the numbers have overflowed.</summary>
    public bool TryFactor(Worker worker)
    {
        worker.ForEach(_workload, _factorComponent);
        while (!_failed)
        {
            AssembleReduced(worker);
            if (Cholesky.TryFactor(_reduced, _shift.Value, worker))
            {
                return true;
            }

            _failed = !_shift.TryRaise();
        }

        return false;
    }

    /// <summary>Turns the right side (h, g) into the solution (Δy, Δu).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double* rightSide, double* solution)
    {
        int firstLone = _model.LoneRows.FirstRow;
        double* free = solution + _model.RowCount, lone = solution + firstLone;
        Vectors.Scale(-1, rightSide + _model.RowCount, free, _model.FreeCount);
        foreach (SchurComponent component in _components)
        {
            component.Eliminate(rightSide, free);
        }

        for (int row = 0; row < _loneFree.Count; row++)
        {
            lone[row] = rightSide[firstLone + row] * _loneWeights[row];
        }

        _loneFree.MultiplyTransposedAdd(1, lone, free);
        Cholesky.SolveForward(_reduced, free);
        Cholesky.SolveBackward(_reduced, free);
        foreach (SchurComponent component in _components)
        {
            component.Substitute(free, solution);
        }

        Vectors.Copy(rightSide + firstLone, lone, _loneFree.Count);
        _loneFree.MultiplyAdd(-1, free, lone);
        for (int row = 0; row < _loneFree.Count; row++)
        {
            lone[row] *= _loneWeights[row];
        }
    }

    private void FactorComponent(int index, Worker worker)
    {
        if (!_components[index].TryFactor(worker))
        {
            _failed = true;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AssembleReduced(Worker worker)
    {
        Vectors.Clear(_reduced.Data, _reduced.Rows * (int)_reduced.Stride);
        foreach (SchurComponent component in _components)
        {
            component.AddCoupling(_reduced, worker);
        }

        AddLoneRows();
        for (int i = 0; i < _reduced.Rows; i++)
        {
            _reduced[i][i] = _reduced[i][i] == 0 ? UnusedPivot : _reduced[i][i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLoneRows()
    {
        SparseRows terms = _model.LoneRows.Rows;
        int firstScalar = _model.LoneRows.FirstScalar - _model.LoneRows.FirstScalarTerm;
        for (int row = 0; row < terms.Count; row++)
        {
            double diagonal = 0;
            for (int entry = terms.Start[row]; entry < terms.Start[row + 1]; entry++)
            {
                int scalar = firstScalar + terms.Index[entry];
                diagonal += terms.Value[entry] * terms.Value[entry] * _x[scalar] * _inverse[scalar];
            }

            double weight = _loneWeights[row] = diagonal > 0 ? 1 / diagonal : 0;
            for (int first = _loneFree.Start[row]; first < _loneFree.Start[row + 1]; first++)
            {
                for (int second = first; second < _loneFree.Start[row + 1]; second++)
                {
                    int a = _loneFree.Index[first], b = _loneFree.Index[second];
                    _reduced[Math.Min(a, b)][Math.Max(a, b)] += weight * _loneFree.Value[first] * _loneFree.Value[second];
                }
            }
        }
    }
}
