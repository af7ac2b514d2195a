using System.Numerics;
using RoaCertify.Numerics;

namespace RoaCertify.Simulation.Digital;

/// <summary>
/// Follows one solution of a driven loop, leg by leg. A leg runs from one sample, or change of level, to the next, and
/// no step crosses its end. In continuous time the start of a leg is a step of no length, so both its sides are seen.
/// </summary>
internal sealed class DigitalIntegrator : Integrator
{
    // An integrator comes within about this many tolerances of a jump before it chatters.
    private const double CaptureReach = 100;

    // Under a held input a solution may be a polynomial, whose peak one exact step would pass unseen. This is a share
    // of the scales.
    private const double LongestMove = 0.2;

    // A replay moves the parameters by this share, so that rounding does not choose a conditional's branch.
    private const double ParameterPush = 1e-12;

    private readonly DigitalLoop _loop;
    private readonly SlidingFlow _flow;
    private readonly Effort _effort;
    private readonly double[][] _levels;
    private readonly double[] _intervals;
    private readonly double _dwell;
    private readonly long _legsOfALevel = 1;
    private readonly long _legsOfALap;
    private readonly bool _isAutonomous;
    private long _legs;
    private double _left;

    /// <summary>Starts just after the first sample, if there are samples.</summary>
    public DigitalIntegrator(DigitalLoop loop, Drive drive, Effort effort, double[] start)
        : base(loop.Flow, loop.Scales, effort.Tolerance, start, effort.Push)
    {
        (_loop, _flow, _effort, _isAutonomous) = (loop, loop.Flow, effort, drive.IsAutonomous);
        _levels = [.. drive.Levels.Select(level => level.ToDoubles().Select(Pushed).ToArray())];
        (_intervals, _dwell) = (drive.Intervals.ToDoubles(), drive.Dwell.ToDouble());
        _legsOfALap = _levels.Length;
        if (_intervals.Length > 0)
        {
            _legsOfALevel = (long)_dwell;
            long signal = _levels.Length * _legsOfALevel;
            _legsOfALap = signal * _intervals.Length / (long)BigInteger.GreatestCommonDivisor(signal, _intervals.Length);
        }

        _levels[0].CopyTo(_flow.Parameters);
        Disturb();
        BeginLeg();
        GuessStep();

        double Pushed(double value, int k) => value * (1 + (ParameterPush * Slant(k)));
    }

    /// <summary>A time at which a step must end.</summary>
    public double Stop { get; set; } = double.PositiveInfinity;

    /// <summary>
    /// Whether the last step ended a lap. A solution that starts from the state then goes on as this one does.
    /// </summary>
    public bool EndsLap { get; private set; }

    public override bool Advance()
    {
        if (_left == 0)
        {
            EndsLap = false;
            Pause();
            BeginLeg();
            return State.All(double.IsFinite);
        }

        double longest = Math.Min(Stop > Time ? Math.Min(_left, Stop - Time) : _left, LongestMove / Speed());
        if (!(_flow.MayJump ? AdvanceAmongJumps(longest) : Advance(longest)))
        {
            return false;
        }

        _left = Math.Max(0, _left - Step);
        EndsLap = _left == 0 && _legs % _legsOfALap == 0;
        if (_left == 0 && _flow.Discrete)
        {
            BeginLeg();
        }

        return true;
    }

    // With nothing to wait for, legs grow with the time, so that the steps can.
    private void BeginLeg()
    {
        _levels[_legs / _legsOfALevel % _levels.Length].CopyTo(_flow.Parameters);
        _left = _intervals.Length > 0 ? _intervals[_legs % _intervals.Length]
            : _isAutonomous && !_flow.Discrete ? Math.Max(1 / _loop.Pace.Slow, Time / 8)
            : _dwell;
        _legs++;
        _loop.Sample(State);
        _flow.Release();
        _flow.Evaluate(State, Rate);
    }

    // Extrapolation does not see a jump late in its step, so a replay takes only a very short step across one.
    private bool AdvanceAmongJumps(double longest)
    {
        if (_flow.Capture(State, CaptureReach * _effort.Tolerance))
        {
            _flow.Evaluate(State, Rate);
        }

        double crossing = _effort.Push == Push.None ? double.PositiveInfinity : _effort.Tolerance / _loop.Pace.Fast;
        bool hasMoved = Advance(longest);
        while (hasMoved && Step > crossing && _flow.LiesBetween(Previous, State))
        {
            TakeBack();
            hasMoved = Advance(longest);
        }

        return hasMoved;
    }
}
