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
    private readonly double* _reducedDiagonal;

    /// <summary>The cone vectors X and Z⁻¹ are read at each factorisation.</summary>
    public SchurSystem(SdpModel model, double* x, double* inverse, Arena arena)
    {
        _model = model;
        _x = x;
        _inverse = inverse;
        _components = new SchurComponent[model.Components.Length];
        double[] flops = new double[_components.Length];
        for (int i = 0; i < _components.Length; i++)
        {
            _components[i] = new SchurComponent(model, model.Components[i], x, inverse, arena);
            flops[i] = _components[i].Flops;
        }

        _workload = new Workload(flops);
        _factorComponent = FactorComponent;
        _loneFree = model.FreeRows.Slice(model.LoneRows.FirstRow, model.LoneRows.Rows.Count);
        _loneWeights = arena.Reserve<double>(_loneFree.Count);
        _reduced = arena.ReserveMatrix(model.FreeCount, model.FreeCount);
        _reducedDiagonal = arena.Reserve<double>(model.FreeCount);
    }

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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor(Worker worker)
    {
        worker.ForEach(_workload, _factorComponent);
        for (int row = 0; row < _reduced.Rows; row++)
        {
            Vectors.Clear(_reduced[row], _reduced.Columns);
        }

        foreach (SchurComponent component in _components)
        {
            component.AddCoupling(_reduced);
        }

        AddLoneRows();
        Cholesky.Factor(_reduced, _reducedDiagonal, worker);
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

    private void FactorComponent(int index, Worker worker) => _components[index].Factor(worker);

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
