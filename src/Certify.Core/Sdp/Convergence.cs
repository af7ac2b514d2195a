using RoaCertify.Sdp.Dense;
using RoaCertify.Sdp.Model;

namespace RoaCertify.Sdp;

/// <summary>Decides from the iterates when a solve has ended, and which of them is the best.</summary>
internal sealed unsafe class Convergence(SdpModel model, SdpOptions options)
{
    /// <summary>A ray proves infeasibility once any solution would have to be this many times larger than the data.</summary>
    private const double RayLength = 1e8;

    /// <summary>The iterations without progress after which a solve has stalled.</summary>
    private const int Patience = 6;

    /// <summary>The iterations that may pass without halving the gap once the primal shows that it has no interior.</summary>
    private const int PatienceWithoutInterior = 3;

    /// <summary>A relative residual below this is no sign of infeasibility, whatever the tolerance.</summary>
    private const double SmallResidual = 1e-8;

    private readonly double _primalScale = 1 + Vectors.MaxAbs(model.RightSide, model.RowCount);
    private readonly double _dualScale = 1 + Math.Max(
        Vectors.MaxAbs(model.Cost, model.ConeLength),
        Vectors.MaxAbs(model.RightSide + model.RowCount, model.FreeCount));
    private double _bestError = double.PositiveInfinity;
    private double _primalMark = double.PositiveInfinity;
    private double _dualMark = double.PositiveInfinity;
    private double _gapMark = double.PositiveInfinity;
    private double _rayMark;
    private int _lastProgress;
    private double _creepMark = double.PositiveInfinity;
    private int _creepingSteps;

    /// <summary>Whether the iterate last judged is the best so far.</summary>
    public bool IsBest { get; private set; }

    /// <summary>Whether 0 = value is false by more than the tolerance, and by more than elimination can have rounded.</summary>
    public bool IsContradiction(double value) => value > Math.Max(options.FeasibilityTolerance, 1e-9) * _primalScale;

    /// <summary>How the solve ends at this iterate, or null if it goes on.</summary>
    public SdpStatus? Judge(in SdpIterate state)
    {
        double size = 1 + Math.Abs(state.PrimalObjective) + Math.Abs(state.DualObjective);
        double gap = Math.Max(state.Complementarity, Math.Abs(state.PrimalObjective - state.DualObjective));
        double primalError = state.PrimalResidual / _primalScale / options.FeasibilityTolerance;
        double dualError = state.DualResidual / _dualScale / options.FeasibilityTolerance;
        double error = Math.Max(gap / size / options.GapTolerance, Math.Max(primalError, dualError));
        IsBest = error < _bestError || state.Iteration == 0;
        _bestError = IsBest ? error : _bestError;
        if (!double.IsFinite(gap + state.PrimalResidual + state.DualResidual))
        {
            return SdpStatus.Stalled;
        }

        if (state.Iteration > 0 && options.StopWhen?.Invoke(state) == true)
        {
            return SdpStatus.Stopped;
        }

        if (error <= 1)
        {
            return SdpStatus.Optimal;
        }

        // With ‖A*(y) + Z‖ and ‖Bᵀy‖ at most d, a feasible (X, u) has ‖(X, u)‖₁ ≥ bᵀy / d; likewise for the dual.
        double dualRay = state.DualObjective / (_dualScale + state.DualResidual) / _primalScale;
        double primalRay = -state.PrimalObjective / (_primalScale + state.PrimalResidual) / _dualScale;
        if (Math.Max(dualRay, primalRay) > RayLength)
        {
            return dualRay > primalRay ? SdpStatus.PrimalInfeasible : SdpStatus.DualInfeasible;
        }

        bool progress = Lowers(ref _primalMark, Math.Max(primalError, 1)) | Lowers(ref _dualMark, Math.Max(dualError, 1)) | Lowers(ref _gapMark, gap);
        if (progress || Math.Max(dualRay, primalRay) > 1.5 * _rayMark)
        {
            _rayMark = Math.Max(_rayMark, Math.Max(dualRay, primalRay));
            _lastProgress = state.Iteration;
        }

        bool isCreeping = ShowsNoInterior(state) && gap > _creepMark / 2;
        (_creepingSteps, _creepMark) = isCreeping ? (_creepingSteps + 1, _creepMark) : (0, gap);
        return _creepingSteps >= PatienceWithoutInterior ? SdpStatus.NoInterior
            : state.Iteration - _lastProgress >= Patience ? SdpStatus.Stalled
            : state.Iteration >= options.MaxIterations ? SdpStatus.IterationLimit
            : null;
    }

    // A feasible dual point has primal − dual = ⟨X, Z⟩ − yᵀr, for the primal residual r. Without a primal interior, y is
    // unbounded, so even a tiny r puts the dual objective above the primal one. That error falls only like a root of r.
    private bool ShowsNoInterior(in SdpIterate state)
    {
        double residual = Math.Max(state.PrimalResidual / _primalScale, state.DualResidual / _dualScale);
        return residual <= Math.Max(options.FeasibilityTolerance, SmallResidual)
            && state.DualObjective - state.PrimalObjective > state.Complementarity;
    }

    private static bool Lowers(ref double mark, double value)
    {
        bool lower = value < 0.9 * mark;
        mark = lower ? value : mark;
        return lower;
    }
}
