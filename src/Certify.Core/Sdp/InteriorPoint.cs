using RoaCertify.Sdp.Dense;
using RoaCertify.Sdp.Model;
using RoaCertify.Sdp.Newton;

namespace RoaCertify.Sdp;

/// <summary>The iterate of an infeasible primal-dual path-following method, and Mehrotra's predictor-corrector step.</summary>
internal sealed unsafe class InteriorPoint
{
    private readonly SdpModel _model;
    private readonly Cone _cone;
    private readonly NewtonSystem _newton;
    private readonly Point _point;
    private readonly Point _direction;
    private readonly double* _primalRoot;
    private readonly double* _dualRoot;

    /// <summary>b − A(X) − Bu, and then c − Bᵀy.</summary>
    private readonly double* _equations;

    /// <summary>C − A*(y) − Z.</summary>
    private readonly double* _dualResidual;
    private readonly double* _residualProduct;
    private readonly double* _work;
    private readonly double _refinementFloor;
    private int _iteration;
    private bool _dualFeasible;
    private bool _illConditioned;
    private double _lastStep = 1;

    public InteriorPoint(SdpModel model, SdpOptions options, Arena arena, CancellationToken cancellation)
    {
        _model = model;
        Worker worker = new WorkTeam(options.Threads, Math.Max(Cone.ScratchLength(model), SchurSystem.ScratchLength(model)), arena, cancellation).Caller;
        _cone = new Cone(model, worker, arena);
        _point = new Point(model, arena);
        _direction = new Point(model, arena);
        _newton = new NewtonSystem(model, _cone, _point.X, worker, arena);
        _primalRoot = arena.Zeros<double>(model.ConeLength);
        _dualRoot = arena.Zeros<double>(model.ConeLength);
        _dualResidual = arena.Zeros<double>(model.ConeLength);
        _residualProduct = arena.Zeros<double>(model.ConeLength);
        _work = arena.Zeros<double>(model.ConeLength);
        _equations = arena.Zeros<double>(model.RowCount + model.FreeCount);
        _refinementFloor = Math.Max(1e-4 * options.FeasibilityTolerance, 1e-13);
        Start();
    }

    public Point Current => _point;

    /// <summary>Computes the residuals, which the next step uses.</summary>
    public SdpIterate Measure()
    {
        int rows = _model.RowCount, free = _model.FreeCount, cone = _model.ConeLength;
        Vectors.Copy(_model.RightSide, _equations, rows + free);
        _model.ApplyEquations(-1, _point.X, _equations);
        Vectors.Add(_model.Cost, -1, _point.Z, _dualResidual, cone);
        _model.ApplyAdjoint(-1, _point.Y, _dualResidual);
        double dualError = Vectors.MaxAbs(_dualResidual, cone);
        _dualFeasible = dualError <= 1e-15 * Vectors.MaxAbs(_point.Z, cone) && dualError < _refinementFloor;
        if (_dualFeasible)
        {
            Vectors.Clear(_dualResidual, cone);
        }

        return new SdpIterate(
            _iteration,
            Vectors.Dot(_model.Cost, _point.X, cone) + Vectors.Dot(_model.RightSide + rows, _point.U, free),
            Vectors.Dot(_model.RightSide, _point.Y, rows),
            Vectors.Dot(_point.X, _point.Z, cone),
            Vectors.MaxAbs(_equations, rows),
            Math.Max(dualError, Vectors.MaxAbs(_equations + rows, free)));
    }

    /// <summary>Takes one step from the measured iterate. False if rounding errors leave none.</summary>
    public bool TryStep(in SdpIterate state)
    {
        double tolerance = Math.Max(_refinementFloor, 1e-7 * Vectors.MaxAbs(_equations, _model.RowCount + _model.FreeCount));
        if (!_newton.TryFactor(_dualRoot))
        {
            return false;
        }

        double centring = Predict(state.Complementarity, _illConditioned ? 1e3 * tolerance : double.PositiveInfinity, out double reach);
        int refinements = Correct(centring * state.Complementarity / Math.Max(_cone.Order, 1), tolerance);
        _illConditioned = refinements > 1;
        if (!double.IsFinite(Vectors.MaxAbs(_direction.X, _direction.Length)))
        {
            return false;
        }

        double share = 0.9 + (0.08 * Math.Min(reach, _lastStep));
        double primalStep = Advance(_point.X, _direction.X, _primalRoot, share);
        double dualStep = Advance(_point.Z, _direction.Z, _dualRoot, share);
        Vectors.Add(_point.U, primalStep, _direction.U, _point.U, _model.FreeCount);
        Vectors.Add(_point.Y, dualStep, _direction.Y, _point.Y, _model.RowCount);
        _lastStep = Math.Min(primalStep, dualStep);
        _iteration++;
        return Math.Max(primalStep, dualStep) > 1e-8;
    }

    /// <summary>Multiples of the identity that are large next to the data.</summary>
    private void Start()
    {
        double primal = 0, dual = Math.Sqrt(Vectors.Dot(_model.Cost, _model.Cost, _model.ConeLength));
        for (int row = 0; row < _model.RowCount; row++)
        {
            primal = Math.Max(primal, (1 + Math.Abs(_model.RightSide[row])) / (1 + _model.RowNorms[row]));
            dual = Math.Max(dual, _model.RowNorms[row]);
        }

        dual = Math.Max(dual, Vectors.MaxAbs(_model.RightSide + _model.RowCount, _model.FreeCount));
        _cone.AddIdentity(10 * Math.Max(1, primal), _point.X);
        _cone.AddIdentity(Math.Max(1, dual), _point.Z);
        _cone.TryInverseRoot(_point.X, _primalRoot);
        _cone.TryInverseRoot(_point.Z, _dualRoot);
    }

    /// <summary>Finds the direction towards XZ = 0, and from its progress the share of the gap to aim for.</summary>
    private double Predict(double gap, double tolerance, out double reach)
    {
        int cone = _model.ConeLength;
        if (!_dualFeasible)
        {
            _cone.Multiply(-1, _point.X, _dualResidual, _residualProduct);
        }

        _newton.Solve(_dualFeasible ? null : _residualProduct, _equations, _dualResidual, tolerance, _direction);
        double primalStep = _cone.StepToBoundary(_primalRoot, _direction.X, 1);
        double dualStep = _cone.StepToBoundary(_dualRoot, _direction.Z, 1);
        Vectors.Add(_point.X, primalStep, _direction.X, _work, cone);
        double predicted = Vectors.Dot(_work, _point.Z, cone) + (dualStep * Vectors.Dot(_work, _direction.Z, cone));
        reach = Math.Min(primalStep, dualStep);
        return gap > 0 ? Math.Max(0, Math.Pow(Math.Clamp(predicted / gap, 0, 1), Math.Max(1, 3 * reach * reach))) : 0;
    }

    /// <summary>Finds the direction towards XZ = μI, less the predictor's second-order term.</summary>
    private int Correct(double mu, double tolerance)
    {
        _cone.Multiply(-1, _direction.X, _direction.Z, _work);
        if (!_dualFeasible)
        {
            Vectors.Add(_work, 1, _residualProduct, _work, _model.ConeLength);
        }

        _cone.AddIdentity(mu, _work);
        return _newton.Solve(_work, _equations, _dualResidual, tolerance, _direction);
    }

    /// <summary>Goes a share of the way to the boundary, at most a full step. The new point's factorisation confirms the step.</summary>
    private double Advance(double* point, double* direction, double* root, double share)
    {
        double boundary = _cone.StepToBoundary(root, direction, 1.001 / share);
        for (double step = Math.Min(1, share * boundary); step > 1e-10; step *= 0.7)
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
}
