using RoaCertify.Sdp.Dense;
using RoaCertify.Sdp.Model;
using RoaCertify.Sdp.Newton;

namespace RoaCertify.Sdp;

/// <summary>The iterate of an infeasible primal-dual path-following method, and Mehrotra's predictor-corrector step.</summary>
internal sealed unsafe class InteriorPoint
{
    private const int MostExtraCorrectors = 2;

    private readonly SdpModel _model;
    private readonly Cone _cone;
    private readonly NewtonSystem _newton;
    private readonly Residuals _residuals;
    private readonly Point _point;
    private readonly double* _primalRoot;
    private readonly double* _dualRoot;

    /// <summary>−XR, for the dual residual R.</summary>
    private readonly double* _residualProduct;
    private readonly double* _work;

    /// <summary>A step shorter than this is worth another corrector.</summary>
    private readonly double _goodStep;
    private Point _direction;
    private Point _trial;
    private Steps _last = new(1, 1);
    private int _iteration;
    private bool _illConditioned;

    public InteriorPoint(SdpModel model, SdpOptions options, Arena arena, CancellationToken cancellation)
    {
        _model = model;
        Worker worker = new WorkTeam(options.Threads, Math.Max(Cone.ScratchLength(model), SchurSystem.ScratchLength(model)), arena, cancellation).Caller;
        _cone = new Cone(model, worker, arena);
        _point = new Point(model, arena);
        _direction = new Point(model, arena);
        _trial = new Point(model, arena);
        _newton = new NewtonSystem(model, _cone, _point.X, worker, arena);
        _residuals = new Residuals(model, options.FeasibilityTolerance, arena);
        _primalRoot = arena.Zeros<double>(model.ConeLength);
        _dualRoot = arena.Zeros<double>(model.ConeLength);
        _residualProduct = arena.Zeros<double>(model.ConeLength);
        _work = arena.Zeros<double>(model.ConeLength);

        // Correctors save about a sixth of the iterations, which repays them where the factorisation dominates.
        _goodStep = _newton.FactorFlops > 80 * _cone.ProductFlops ? 0.9 : 0.5;
        StartingPoint.Fill(model, _point);
        _cone.TryInverseRoot(_point.X, _primalRoot);
        _cone.TryInverseRoot(_point.Z, _dualRoot);
    }

    public Point Current => _point;

    /// <summary>Computes the residuals, which the next step uses.</summary>
    public SdpIterate Measure()
    {
        (double primalResidual, double dualResidual) = _residuals.Measure(_point);
        return new SdpIterate(
            _iteration,
            Vectors.Dot(_model.Cost, _point.X, _model.ConeLength) + Vectors.Dot(_model.RightSide + _model.RowCount, _point.U, _model.FreeCount),
            Vectors.Dot(_model.RightSide, _point.Y, _model.RowCount),
            Vectors.Dot(_point.X, _point.Z, _model.ConeLength),
            primalResidual,
            dualResidual);
    }

    /// <summary>Takes one step from the measured iterate. False if rounding errors leave none.</summary>
    public bool TryStep(in SdpIterate state)
    {
        if (!_newton.TryFactor(_dualRoot))
        {
            return false;
        }

        double tolerance = _residuals.DirectionTolerance(state);
        Steps predicted = Predict(_illConditioned ? 1e3 * tolerance : double.PositiveInfinity);
        double centring = Centring(state.Complementarity, predicted);
        double dualShare = _residuals.Restrain(state, centring, _last.Dual);
        Vectors.Scale(dualShare, _residualProduct, _residualProduct, _model.ConeLength);

        // The share of the way to the boundary: nearer while the steps are long.
        double share = 0.9 + (0.08 * Math.Min(predicted.Shorter, _last.Shorter));
        Steps steps = Correct(centring * state.Complementarity / Math.Max(_cone.Order, 1), tolerance, share);
        if (!double.IsFinite(Vectors.MaxAbs(_direction.X, _direction.Length)))
        {
            return false;
        }

        _last = new Steps(Advance(_point.X, _direction.X, _primalRoot, steps.Primal), Advance(_point.Z, _direction.Z, _dualRoot, steps.Dual));
        Vectors.Add(_point.U, _last.Primal, _direction.U, _point.U, _model.FreeCount);
        Vectors.Add(_point.Y, _last.Dual, _direction.Y, _point.Y, _model.RowCount);
        _iteration++;
        return Math.Max(_last.Primal, _last.Dual) > 1e-8;
    }

    /// <summary>Finds the direction towards XZ = 0, and how far it goes.</summary>
    private Steps Predict(double tolerance)
    {
        if (!_residuals.IsDualFeasible)
        {
            _cone.Multiply(-1, _point.X, _residuals.Dual, _residualProduct);
        }

        _newton.Solve(_residuals.IsDualFeasible ? null : _residualProduct, _residuals.Equations, _residuals.Dual, tolerance, _direction);
        return StepsAlong(_direction, 1);
    }

    /// <summary>The share of the gap to aim for: a power of the share that the predictor leaves, higher if its steps are long.</summary>
    private double Centring(double gap, Steps steps)
    {
        int length = _model.ConeLength;
        Vectors.Add(_point.X, steps.Primal, _direction.X, _work, length);
        double left = Vectors.Dot(_work, _point.Z, length) + (steps.Dual * Vectors.Dot(_work, _direction.Z, length));
        return gap > 0 ? Math.Pow(Math.Clamp(left / gap, 0, 1), Math.Max(1, 3 * steps.Shorter * steps.Shorter)) : 0;
    }

    /// <summary>Corrects the predictor, and then each corrector in turn for as long as that lengthens short steps.</summary>
    private Steps Correct(double mu, double tolerance, double share)
    {
        _illConditioned = SolveTowards(mu, 1, tolerance, _direction) > 1;
        Steps steps = StepsAlong(_direction, share);
        for (int extra = 0; extra < MostExtraCorrectors && steps.Shorter < _goodStep; extra++)
        {
            // A step α meets only α times the second-order term.
            SolveTowards(mu, Math.Min(1, steps.Shorter + 0.2), tolerance, _trial);
            Steps trial = StepsAlong(_trial, share);
            if (!(trial.Primal * trial.Dual > steps.Primal * steps.Dual))
            {
                break;
            }

            (_direction, _trial, steps) = (_trial, _direction, trial);
        }

        return steps;
    }

    /// <summary>Finds the direction towards XZ = μI − weight · ΔX ΔZ, for the current direction. Returns the refinements.</summary>
    private int SolveTowards(double mu, double weight, double tolerance, in Point result)
    {
        _cone.Multiply(-weight, _direction.X, _direction.Z, _work);
        if (!_residuals.IsDualFeasible)
        {
            Vectors.Add(_work, 1, _residualProduct, _work, _model.ConeLength);
        }

        _cone.AddIdentity(mu, _work);
        return _newton.Solve(_work, _residuals.Equations, _residuals.Dual, tolerance, result);
    }

    /// <summary>A share of the way to the boundary, and at most a full step.</summary>
    private Steps StepsAlong(in Point direction, double share) => new(
        Math.Min(1, share * _cone.StepToBoundary(_primalRoot, direction.X, 1.001 / share)),
        Math.Min(1, share * _cone.StepToBoundary(_dualRoot, direction.Z, 1.001 / share)));

    /// <summary>Takes the step, shortened until the new point can be factored, and returns its length.</summary>
    private double Advance(double* point, double* direction, double* root, double step)
    {
        for (; step > 1e-10; step *= 0.7)
        {
            Vectors.Add(point, step, direction, _work, _model.ConeLength);
            if (_cone.TryInverseRoot(_work, root))
            {
                Vectors.Copy(_work, point, _model.ConeLength);
                return step;
            }
        }

        _cone.TryInverseRoot(point, root);
        return 0;
    }

    private readonly record struct Steps(double Primal, double Dual)
    {
        public double Shorter => Math.Min(Primal, Dual);
    }
}
