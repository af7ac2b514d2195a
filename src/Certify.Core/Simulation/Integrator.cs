using System.Runtime.CompilerServices;

namespace RoaCertify.Simulation;

/// <summary>
/// Follows one solution with adaptive steps: explicit ones, and linearly implicit ones while the system is stiff.
/// In discrete time a step applies the map. Steps are not tied to the clock, so they can follow a blow-up as far as needed.
/// A pushed solution is a second opinion: it takes its steps by extrapolation, and is moved after each by more than the
/// step's error.
/// </summary>
internal class Integrator
{
    // Errors are relative, down to this share of a state's scale.
    private const double Floor = 1e-3;
    private const double PushOverError = 4;
    private const int StepsBeforeSwitch = 8;
    private const int MostRejections = 60;

    private readonly Flow _flow;
    private readonly double[] _scales;
    private readonly double _tolerance;
    private readonly double _stiffStep;
    private readonly DormandPrince _explicit;
    private readonly Push _push;
    private readonly Extrapolation? _extrapolation;
    private readonly double[] _error;
    private Rosenbrock? _implicit;
    private double[] _previousRate;
    private double _nextStep;
    private int _votesToSwitch;
    private bool _steppedImplicitly;

    public Integrator(Flow flow, double[] scales, double tolerance, ReadOnlySpan<double> start, Push push = Push.None)
    {
        (_flow, _scales, _push) = (flow, scales, push);
        (_tolerance, _extrapolation) =
            push == Push.None ? (tolerance, null) : (tolerance / PushOverError, new Extrapolation(flow));
        _explicit = new(flow);

        // A mode that still matters keeps h·|λ| near 5·tolerance^(1/5). One that is far above that has died out, and
        // only holds the step back.
        _stiffStep = Math.Min(2, 20 * Math.Pow(tolerance, 0.2));
        (State, Previous) = (start.ToArray(), start.ToArray());
        (Rate, _previousRate, _error) = (new double[flow.Size], new double[flow.Size], new double[flow.Size]);
        flow.Evaluate(State, Rate);
        GuessStep();
    }

    /// <summary>The deviation from the equilibrium. The array is reused.</summary>
    public double[] State { get; private set; }

    /// <summary>The deviation before the last step.</summary>
    public double[] Previous { get; private set; }

    /// <summary>The right-hand side at the state.</summary>
    public double[] Rate { get; private set; }

    public double Time { get; private set; }

    /// <summary>The length of the last step.</summary>
    public double Step { get; private set; }

    /// <summary>Whether the next step is implicit.</summary>
    public bool Stiff { get; private set; }

    /// <summary>
    /// Takes one step. False means that none can be taken: the formulas overflow or are undefined just ahead.
    /// </summary>
    public virtual bool Advance() => Advance(double.PositiveInfinity);

    /// <summary>The state at a fraction of the last step, in continuous time, as accurate as the step itself.</summary>
    public void Interpolate(double fraction, Span<double> state)
    {
        Span<double> rate = stackalloc double[state.Length];
        if (_extrapolation is not null)
        {
            _extrapolation.Step(Previous, _previousRate, fraction * Step, state, rate, _error);
        }
        else if (_steppedImplicitly)
        {
            _implicit!.Step(Previous, _previousRate, fraction * Step, state, rate, _error);
        }
        else
        {
            _explicit.Step(Previous, _previousRate, fraction * Step, state, rate, _error);
        }
    }

    /// <summary>The same, with a step of at most this length in continuous time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected bool Advance(double longest)
    {
        _flow.Cancellation.ThrowIfCancellationRequested();
        Swap();
        double planned = _nextStep;
        _nextStep = Math.Min(planned, longest);
        if (_flow.Discrete ? Iterate() : _extrapolation is null ? Integrate() : Extrapolate(_extrapolation))
        {
            // A step that was cut short says nothing against the planned one.
            _nextStep = Step == longest ? Math.Max(planned, _nextStep) : _nextStep;
            Disturb();
            Time += Step;
            return true;
        }

        Swap();
        return false;
    }

    /// <summary>Takes a step of no length.</summary>
    protected void Pause()
    {
        State.CopyTo(Previous, 0);
        Step = 0;
    }

    /// <summary>Undoes the last step, and plans a shorter one.</summary>
    protected void TakeBack()
    {
        Swap();
        Time -= Step;
        _nextStep = Step / 4;
    }

    protected void GuessStep() => _nextStep = Speed() > 0 ? 0.01 / Speed() : 1;

    /// <summary>The greatest rate of a state, over its size.</summary>
    protected double Speed()
    {
        double speed = 0;
        for (int i = 0; i < State.Length; i++)
        {
            speed = Math.Max(speed, Math.Abs(Rate[i]) / Math.Max(_scales[i], Math.Abs(State[i])));
        }

        return speed;
    }

    /// <summary>One coordinate of the slanted direction in which this solution is pushed, or 0 if there is none.</summary>
    protected double Slant(int i)
    {
        int sign = _push == Push.Forth ? 1 : _push == Push.Back ? -1 : 0;
        return (1 + (0.1 * i)) * (i % 2 == 0 ? sign : -sign);
    }

    private void Swap() => (State, Previous, Rate, _previousRate) = (Previous, State, _previousRate, Rate);

    private bool Iterate()
    {
        for (int i = 0; i < State.Length; i++)
        {
            State[i] = _previousRate[i] - _flow.Equilibrium[i];
            if (!double.IsFinite(State[i]))
            {
                return false;
            }
        }

        Step = 1;
        _flow.Evaluate(State, Rate);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Integrate()
    {
        _steppedImplicitly = Stiff;
        Rosenbrock? stiff = Stiff ? _implicit ??= new(_flow) : null;
        stiff?.Linearise(Previous);
        for (int rejections = 0; rejections < MostRejections && _nextStep is > 1e-290 and < 1e290; rejections++)
        {
            Step = _nextStep;
            if (stiff is null)
            {
                _explicit.Step(Previous, _previousRate, Step, State, Rate, _error);
            }
            else
            {
                stiff.Step(Previous, _previousRate, Step, State, Rate, _error);
            }

            double error = ErrorNorm();
            _nextStep *= double.IsFinite(error)
                ? Math.Clamp(0.85 * Math.Pow(error, Stiff ? -0.25 : -0.2), 0.1, rejections > 0 ? 1 : 5)
                : 0.2;
            if (error <= 1)
            {
                bool wantsSwitch = stiff is null
                    ? _explicit.Stiffness(_scales) > _stiffStep
                    : Step * stiff.RateBound(_scales) < _stiffStep / 2;
                _votesToSwitch = wantsSwitch ? _votesToSwitch + 1 : Math.Max(0, _votesToSwitch - 1);
                (Stiff, _votesToSwitch) = _votesToSwitch < StepsBeforeSwitch ? (Stiff, _votesToSwitch) : (!Stiff, 0);
                return true;
            }
        }

        return false;
    }

    private bool Extrapolate(Extrapolation method)
    {
        method.Linearise(Previous);
        for (int rejections = 0; rejections < MostRejections && _nextStep is > 1e-290 and < 1e290; rejections++)
        {
            Step = _nextStep;
            method.Step(Previous, _previousRate, Step, State, Rate, _error);
            double error = ErrorNorm();
            _nextStep *= double.IsFinite(error)
                ? Math.Clamp(0.8 * Math.Pow(error, -1.0 / Extrapolation.Order), 0.1, rejections > 0 ? 1 : 4)
                : 0.2;
            if (error <= 1)
            {
                return true;
            }
        }

        return false;
    }

    // The error of a map's step is its rounding alone.
    protected void Disturb()
    {
        if (_push == Push.None)
        {
            return;
        }

        double[]? rounding = _flow.Discrete ? _flow.Motion(Previous).Error : null;
        for (int i = 0; i < State.Length; i++)
        {
            double error = rounding is null
                ? AllowedError(i)
                : rounding[i] + (1e-15 * (Math.Abs(_flow.Equilibrium[i]) + Math.Abs(State[i])));
            double size = PushOverError * error;
            State[i] += _push == Push.Inward ? -Math.Clamp(State[i], -size, size) : Slant(i) * size;
        }

        _flow.Evaluate(State, Rate);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double AllowedError(int i)
    {
        double size = Math.Max(Floor * _scales[i], Math.Max(Math.Abs(State[i]), Math.Abs(Previous[i])));
        return (_tolerance * size) + (1e-15 * Math.Abs(_flow.Equilibrium[i]));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ErrorNorm()
    {
        double norm = 0;
        for (int i = 0; i < State.Length; i++)
        {
            double allowed = AllowedError(i);
            norm = double.IsFinite(Rate[i] + allowed) ? Math.Max(norm, Math.Abs(_error[i]) / allowed) : double.NaN;
        }

        return norm;
    }
}
