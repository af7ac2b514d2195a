using RoaCertify.Sdp.Dense;
using RoaCertify.Sdp.Model;
using RoaCertify.Sdp.Newton;

namespace RoaCertify.Sdp;

/// <summary>The errors of an iterate in the linear equations, and how much of them the next step should remove.</summary>
internal sealed unsafe class Residuals(SdpModel model, double feasibilityTolerance, Arena arena)
{
    /// <summary>b − A(X) − Bu, and then c − Bᵀy.</summary>
    public readonly double* Equations = arena.Zeros<double>(model.RowCount + model.FreeCount);

    /// <summary>C − A*(y) − Z.</summary>
    public readonly double* Dual = arena.Zeros<double>(model.ConeLength);

    /// <summary>An error too small to chase: far below the tolerance, or at rounding level for data near 1.</summary>
    private readonly double _floor = Math.Max(1e-4 * feasibilityTolerance, 1e-13);

    /// <summary>A primal residual that is safely within the tolerance.</summary>
    private readonly double _acceptable = 0.5 * feasibilityTolerance * (1 + Vectors.MaxAbs(model.RightSide, model.RowCount));
    private bool _wasPrimalFeasible;

    /// <summary>Whether <see cref="Dual"/> was only rounding noise, and has been set to zero.</summary>
    public bool IsDualFeasible { get; private set; }

    /// <summary>Computes the residuals, and returns the largest on each side.</summary>
    public (double Primal, double Dual) Measure(in Point point)
    {
        Vectors.Copy(model.RightSide, Equations, model.RowCount + model.FreeCount);
        model.ApplyEquations(-1, point.X, Equations);
        Vectors.Add(model.Cost, -1, point.Z, Dual, model.ConeLength);
        model.ApplyAdjoint(-1, point.Y, Dual);
        double primal = Vectors.MaxAbs(Equations, model.RowCount);
        double dual = Vectors.MaxAbs(Dual, model.ConeLength);
        _wasPrimalFeasible |= primal < 0.01 * _acceptable;
        IsDualFeasible = dual < _floor && dual <= 1e-15 * Vectors.MaxAbs(point.Z, model.ConeLength);
        if (IsDualFeasible)
        {
            Vectors.Clear(Dual, model.ConeLength);
        }

        return (primal, Math.Max(dual, Vectors.MaxAbs(Equations + model.RowCount, model.FreeCount)));
    }

    /// <summary>The error that a direction may leave in the equations. Later steps shrink it along with the gap.</summary>
    public double DirectionTolerance(in SdpIterate state) =>
        Math.Max(_floor, 1e-7 * Math.Max(Math.Min(state.Complementarity, 0.01), Vectors.MaxAbs(Equations, model.RowCount + model.FreeCount)));

    /// <summary>
    /// Scales the residuals down to the part that the corrector should remove, and returns the factor of the dual one.
    /// Where one side has no interior, the other grows like the gap over that side's residual, and the Schur complement
    /// loses twice as many digits. So a residual that will not vanish is kept from falling far ahead of the gap.
    /// </summary>
    public double Restrain(in SdpIterate state, double centring, double lastDualStep)
    {
        double gapError = Math.Abs(state.PrimalObjective - state.DualObjective - state.Complementarity);
        if (!_wasPrimalFeasible && state.PrimalResidual < 100 * _acceptable && gapError < state.Complementarity)
        {
            Vectors.Scale(Math.Max(0, 1 - (_acceptable / state.PrimalResidual)), Equations, Equations, model.RowCount);
        }

        // A long step that did not remove the dual residual is the sign of a dual without interior.
        if (state.Iteration == 0 || lastDualStep < 0.75 || state.DualResidual < _floor)
        {
            return 1;
        }

        double share = 1 - Math.Min(centring, 0.9);
        Vectors.Scale(share, Dual, Dual, model.ConeLength);
        Vectors.Scale(share, Equations + model.RowCount, Equations + model.RowCount, model.FreeCount);
        return share;
    }
}
