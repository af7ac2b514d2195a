using RoaCertify.Numerics;

namespace RoaCertify.Simulation.Digital;

/// <summary>One solution of a digital loop, followed until its fate is clear or up to a given time.</summary>
internal sealed class DigitalRun
{
    // The sum of many intervals is off by far less than this share. So a sample that is due at a time is taken before
    // that time passes.
    private const double JustAfter = 1e-9;

    // Nothing counts as repeating before this many of the loop's slowest time constants.
    private const double LeastTime = 5;

    // The work of starting a run, and of watching a step.
    private const int SetUp = 3000;
    private const int Watching = 100;

    private readonly DigitalLoop _loop;
    private readonly Effort _effort;
    private readonly DigitalIntegrator _solution;
    private readonly LimitWatch _limits;
    private readonly LimitWatch _late;
    private readonly Envelope _envelope;
    private readonly double _by;
    private readonly long _deadline;
    private readonly List<Lap> _laps;
    private Stretch? _earlier;
    private double _detour;
    private bool _isLate;

    /// <param name="loop">The loop.</param>
    /// <param name="drive">What acts on it.</param>
    /// <param name="start">The first deviation.</param>
    /// <param name="effort">How carefully to go.</param>
    /// <param name="by">The time from which the solution must be in the target; infinite if there is none.</param>
    public DigitalRun(DigitalLoop loop, Drive drive, double[] start, Effort effort, double by = double.PositiveInfinity)
    {
        (_loop, _effort, _by) = (loop, effort, Passed(loop, by));

        // A limit's room is measured at the centre, with the values that are held there.
        drive.Levels[0].ToDoubles().CopyTo(loop.Flow.Parameters);
        loop.Sample(new double[start.Length]);
        (_limits, _late) = (new(loop.Flow, loop.Limits), new(loop.Flow, loop.Walls));
        _laps = [new(0, start)];
        Recent = new(loop, _laps[0]);
        _envelope = new(Math.Max(1, loop.Autonomous.Size(start)));
        _solution = new(loop, drive, effort, start);
        loop.Flow.Work += SetUp;
        _deadline = loop.Flow.Work + effort.Work;
    }

    public IReadOnlyList<Lap> Laps => _laps;

    /// <summary>The last laps. If the solution repeats, they are a whole number of its periods.</summary>
    public Stretch Recent { get; private set; }

    /// <summary>How far each state has been from the centre of late.</summary>
    public double[] Sway => Repeats || _earlier is null ? Recent.Sway : [.. Recent.Sway.Zip(_earlier.Sway, Math.Max)];

    public bool Repeats { get; private set; }

    /// <summary>The time and the deviation that the run has reached.</summary>
    public Lap Now => new(_solution.Time, [.. _solution.State]);

    private LimitWatch Worst => _limits.Broken || (!_late.Broken && _limits.Slack < _late.Slack) ? _limits : _late;

    private Fate Breach => _limits.Broken ? Fate.BreaksLimit : Fate.Late;

    private bool IsHome => _loop.Target is null && _loop.Autonomous.IsHome(_solution.State);

    private bool HasEscaped => _envelope.Growth > _effort.Horizon || _envelope.BlowsUp;

    // A run that has not repeated must have kept to the target for its last two stretches.
    private bool HasSettled => _loop.Target is null
        ? IsHome
        : !Recent.Target.Broken && (Repeats || _earlier?.Target.Broken == false);

    /// <summary>
    /// Goes on until the fate is clear or the work is spent. The observer is shown the start and each step.
    /// </summary>
    public Outcome ToEnd(Action<Integrator>? observer = null)
    {
        double before = double.PositiveInfinity;
        bool hasEnded = Follow(double.PositiveInfinity, observer, () =>
        {
            // The worst of a breach says more than its beginning.
            bool worsens = Worst.Slack < 1.001 * before || _solution.Step == 0;
            bool isOver = Worst.Broken && (Worst.Slack < -1 || !worsens);
            before = Worst.Slack;
            return isOver || (!Worst.Broken && (Repeats || IsHome || HasEscaped));
        });
        return Describe(Worst.Broken ? Breach : Eventual(hasEnded));
    }

    /// <summary>Goes on until just after a time, whatever happens. Null if it does not get there.</summary>
    public Outcome? To(double time, Action<Integrator>? observer = null)
    {
        double end = Passed(_loop, time);
        return Follow(end, observer, () => _solution.Time >= end) ? Describe(Worst.Broken ? Breach : Fate.Undecided) : null;
    }

    private static double Passed(DigitalLoop loop, double time) => loop.Flow.Discrete ? time : time * (1 + JustAfter);

    private bool Follow(double end, Action<Integrator>? observer, Func<bool> isOver)
    {
        do
        {
            observer?.Invoke(_solution);
            Watch();
            if (isOver())
            {
                return true;
            }

            _solution.Stop = _isLate ? end : Math.Min(end, _by);
        }
        while (_loop.Flow.Work < _deadline && _solution.Advance());
        return false;
    }

    private void Watch()
    {
        _loop.Flow.Work += Watching;
        _limits.Watch(_solution);
        if (_solution.Time >= _by)
        {
            _late.Watch(_solution, inside: _isLate);
            _isLate = true;
        }

        double size = _loop.Autonomous.Size(_solution.State);
        _envelope.Add(size, _solution.Step);
        Recent.Add(_solution);

        // Near the centre a disturbance would add to the detour for as long as the run lasts.
        _detour += _solution.Step * Math.Max(0, (size * size) - 0.25);
        if (!_solution.EndsLap)
        {
            return;
        }

        // Marks at growing intervals find a period of any number of laps, after any transient (Brent's method).
        Lap lap = Now;
        _laps.Add(lap);
        Repeats = lap.Time * _loop.Pace.Slow > LeastTime && Recent.IsClosedBy(lap, _effort.Tolerance);
        bool isDue = lap.Time >= 1.5 * Recent.First.Time;
        if (isDue && !Repeats)
        {
            (_earlier, Recent) = (Recent, new(_loop, lap));
        }
    }

    private Fate Eventual(bool hasEnded)
    {
        bool overflows = _solution.State.Concat(_solution.Rate).Any(double.IsInfinity);
        if (HasEscaped || (!hasEnded && (_envelope.RunsAway || overflows)))
        {
            return _loop.Target is null || Recent.Target.Broken ? Fate.Escapes : Fate.Undecided;
        }

        // A run that stops with work in hand has met the edge of the domain.
        bool isBlocked = !hasEnded && _loop.Flow.Work < _deadline;
        if (HasSettled && !isBlocked)
        {
            return Fate.Converges;
        }

        return !Repeats ? Fate.Undecided : Recent.IsStill ? Fate.Settles : Fate.Cycles;
    }

    private Outcome Describe(Fate fate)
    {
        LimitWatch? shown = Worst.Broken ? Worst : fate == Fate.Cycles && _loop.Target is not null ? Recent.Target : null;
        return new(fate, shown?.Time ?? _solution.Time, [.. shown?.State ?? _solution.State])
        {
            Detour = _detour + (1e-6 * _envelope.Record),
            Peak = _envelope.Record,
            Shrinking = _envelope.Shrinking,
            Lingers = Recent.Target.Broken && !_envelope.Shrinking,
            Slack = Repeats && !Worst.Broken ? Math.Min(Worst.Slack, Recent.Target.Slack) : Worst.Slack,
            Limit = _limits.Limit,
            Breach = -_limits.Value,
            Period = Repeats ? _laps[^1].Time - Recent.First.Time : 0,
        };
    }
}
