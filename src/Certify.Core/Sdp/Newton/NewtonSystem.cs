using RoaCertify.Sdp.Dense;
using RoaCertify.Sdp.Model;

namespace RoaCertify.Sdp.Newton;

/// <summary>
/// Finds HKM directions: A(ΔX) + BΔu = r, BᵀΔy = g, A*(Δy) + ΔZ = R and ΔX = sym((H − XΔZ) Z⁻¹) − X, for a target H of XZ.
/// The factored Schur complement is only a preconditioner: the first two equations are refined against the true operators
/// by the generalised conjugate residual method, which also makes up for its shifted diagonal.
/// </summary>
internal sealed unsafe class NewtonSystem
{
    private const int MostRefinements = 20;

    /// <summary>Refinement gives up after this many steps in a row that hardly help.</summary>
    private const int MostSlowSteps = 5;

    private readonly SdpModel _model;
    private readonly Cone _cone;
    private readonly SchurSystem _schur;
    private readonly Worker _worker;
    private readonly double* _x;
    private readonly double* _inverse;
    private readonly double* _adjoint;
    private readonly double* _product;
    private readonly double* _residual;

    /// <summary>Each row is a correction (ΔX, Δy, Δu) followed by its effect on the equations. The effects are orthonormal.</summary>
    private readonly Matrix _corrections;
    private readonly int _equations;
    private readonly int _unknowns;

    /// <summary>The cone vector X is read at each factorisation and solve.</summary>
    public NewtonSystem(SdpModel model, Cone cone, double* x, Worker worker, Arena arena)
    {
        _model = model;
        _cone = cone;
        _worker = worker;
        _x = x;
        _equations = model.RowCount + model.FreeCount;
        _unknowns = model.ConeLength + _equations;
        _inverse = arena.Zeros<double>(model.ConeLength);
        _adjoint = arena.Reserve<double>(model.ConeLength);
        _product = arena.Reserve<double>(model.ConeLength);
        _residual = arena.Reserve<double>(_equations);
        _corrections = arena.ReserveMatrix(MostRefinements, _unknowns + _equations);
        _schur = new SchurSystem(model, x, _inverse, arena);
    }

    /// <summary>A rough cost of <see cref="TryFactor"/>.</summary>
    public double FactorFlops => _schur.Flops;

    /// <summary>Prepares for solves at the current X and the Z with this inverse root. False if the numbers have overflowed.</summary>
    public bool TryFactor(double* dualRoot)
    {
        _cone.Invert(dualRoot, _inverse);
        return _schur.TryFactor(_worker);
    }

    /// <summary>Finds a direction, and returns the number of refinements that it took.</summary>
    /// <param name="target">H − XR, or null for zero.</param>
    /// <param name="equations">The residuals r and g.</param>
    /// <param name="dualResidual">R.</param>
    /// <param name="tolerance">The error allowed in r and g. Infinity skips the check.</param>
    /// <param name="direction">Receives the direction.</param>
    public int Solve(double* target, double* equations, double* dualResidual, double tolerance, in Point direction)
    {
        int coneLength = _model.ConeLength;
        Vectors.Scale(-1, _x, direction.X, coneLength);
        if (target != null)
        {
            _cone.Multiply(1, target, _inverse, direction.X, add: true);
        }

        Vectors.Copy(equations, _residual, _equations);
        _model.Apply(-1, direction.X, _residual);
        Correct(direction.X, add: true);
        Vectors.Add(dualResidual, -1, _adjoint, direction.Z, coneLength);
        _cone.Symmetrise(direction.X);
        int refinements = double.IsFinite(tolerance) ? Refine(equations, tolerance, direction) : 0;
        if (refinements > 0)
        {
            Vectors.Copy(dualResidual, direction.Z, coneLength);
            _model.ApplyAdjoint(-1, direction.Y, direction.Z);
        }

        return refinements;
    }

    /// <summary>Solves for the current residual: Δy and Δu, and the change X A*(Δy) Z⁻¹ that they make in ΔX.</summary>
    private void Correct(double* correction, bool add)
    {
        double* multipliers = correction + _model.ConeLength;
        _schur.Solve(_residual, multipliers);
        Vectors.Clear(_adjoint, _model.ConeLength);
        _model.ApplyAdjoint(1, multipliers, _adjoint);
        _cone.Multiply(1, _x, _adjoint, _product);
        _cone.Multiply(1, _product, _inverse, correction, add);
    }

    private int Refine(double* equations, double tolerance, in Point direction)
    {
        Vectors.Copy(equations, _residual, _equations);
        _model.ApplyEquations(-1, direction.X, _residual);
        int count = 0;
        int slowSteps = 0;
        double error = Vectors.MaxAbs(_residual, _equations);
        while (error > tolerance && count < MostRefinements && slowSteps < MostSlowSteps)
        {
            double* correction = _corrections[count], effect = correction + _unknowns;
            Correct(correction, add: false);
            _cone.Symmetrise(correction);
            Vectors.Clear(effect, _equations);
            _model.ApplyEquations(1, correction, effect);
            double before = Vectors.Dot(effect, effect, _equations);
            for (int earlier = 0; earlier < count; earlier++)
            {
                double overlap = Vectors.Dot(effect, _corrections[earlier] + _unknowns, _equations);
                Vectors.Add(correction, -overlap, _corrections[earlier], correction, _corrections.Columns);
            }

            // An effect that the earlier ones span is left as rounding noise.
            double squares = Vectors.Dot(effect, effect, _equations);
            if (!(squares > 1e-20 * before) || !double.IsFinite(squares))
            {
                break;
            }

            Vectors.Scale(1 / Math.Sqrt(squares), correction, correction, _corrections.Columns);
            double weight = Vectors.Dot(effect, _residual, _equations);
            Vectors.Add(direction.X, weight, correction, direction.X, _unknowns);
            Vectors.Add(_residual, -weight, effect, _residual, _equations);
            double previous = error;
            error = Vectors.MaxAbs(_residual, _equations);
            slowSteps = error > 0.7 * previous ? slowSteps + 1 : 0;
            count++;
        }

        return count;
    }
}
