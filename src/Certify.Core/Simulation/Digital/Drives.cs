using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Numerics;

namespace RoaCertify.Simulation.Digital;

/// <summary>
/// The drives worth trying: constant disturbances, square waves, and short patterns of intervals. Knobs choose one.
/// With disturbances they are the kind, the dwell, and two levels. With a range of periods, a length and a pattern follow.
/// </summary>
internal sealed class Drives
{
    private const int LongestPattern = 3;
    private const int Digits = 3;
    private const int Rungs = 7;

    // A kind below 0 is a constant, and one above this is the seed of a random drive, if those are wanted.
    private const double RandomKinds = 0.5;
    private const int RandomLength = 7;

    // A survey starts with this many of the simplest drives, which make the clearest messages.
    private const int SimpleTrials = 12;

    private readonly DynamicalSystem _system;
    private readonly int[] _disturbances;
    private readonly Interval? _period;
    private readonly double _shortestDwell;
    private readonly double _dwellRatio;
    private readonly double[] _resonances;

    public Drives(DynamicalSystem system, Pace pace)
    {
        _system = system;
        _disturbances = [.. Enumerable.Range(0, system.Parameters.Count).Where(k => system.Parameters[k].Varies)];
        _period = system.Sampling is { } sampling ? AsWritten(sampling.Period) : null;
        double unit = _period?.High.ToDouble() ?? 1;
        _shortestDwell = CountsDwell ? 1 : 0.5 / pace.Fast;
        _dwellRatio = Math.Clamp(8 / pace.Slow / unit / _shortestDwell, 4, 1e6);
        _resonances = [.. pace.Resonances.Select(time => (2 * Math.Log(time / unit / _shortestDwell, _dwellRatio)) - 1)];
    }

    /// <summary>Whether some knobs give random levels and intervals, which are too long for a message.</summary>
    public bool HasRandomOnes { get; set; }

    public int Knobs => SignalKnobs + (Jitters ? 1 + LongestPattern : 0);

    private int SignalKnobs => _disturbances.Length == 0 ? 0 : 2 + (2 * _disturbances.Length);

    private bool Jitters => _period?.Low < _period?.High;

    private bool CountsDwell => _system.Discrete || _period is not null;

    public Drive At(double[] parameters, double[] knobs)
    {
        int count = _disturbances.Length;
        double kind = knobs.FirstOrDefault();
        Random? random = HasRandomOnes && kind > RandomKinds ? new((int)(1e6 * kind)) : null;
        IEnumerable<double[]> levels = count == 0 ? [[]]
            : random is not null ? Enumerable.Range(0, RandomLength).Select(_ => MostlyExtreme(random, count))
            : knobs[2..SignalKnobs].Chunk(count).Take(kind < 0 ? 1 : 2);
        IEnumerable<double> pattern = !Jitters ? [1]
            : random is not null ? MostlyExtreme(random, RandomLength)
            : knobs[^LongestPattern..].Take(1 + (int)(0.999 * LongestPattern * Share(knobs[SignalKnobs])));

        Rational[] constants = [.. parameters.Select(value => Conversions.RoundToBits(value, 53))];
        Rational[][] values = [.. levels.Select(level => Level(constants, level))];
        Rational[] intervals = _period is Interval period ? [.. pattern.Select(knob => Within(period, knob))] : [];
        bool isConstant = values.All(level => level.SequenceEqual(values[0]));
        return new(
            isConstant ? [values[0]] : values,
            isConstant ? 1 : Dwell(knobs[1]),
            intervals.Distinct().Count() == 1 ? [intervals[0]] : intervals);
    }

    public double[] RandomKnobs(Random random, int trial)
    {
        bool isSimple = trial < SimpleTrials;
        double[] first = MostlyExtreme(random, _disturbances.Length);
        double[] second = random.Next(4) == 0 ? MostlyExtreme(random, first.Length) : [.. first.Select(knob => -knob)];
        double kind = isSimple || random.Next(3) == 0 ? -1 : random.NextDouble();
        bool resonates = _resonances.Length > 0 && random.Next(3) == 0;
        double dwell = resonates ? _resonances[random.Next(_resonances.Length)] : Uniform(random);
        double[] signal = first.Length == 0 ? [] : [kind, dwell, .. first, .. second];
        double[] pattern = isSimple ? [-1, 1, 1, 1] : [Uniform(random), .. MostlyExtreme(random, LongestPattern)];
        return Jitters ? [.. signal, .. pattern] : signal;
    }

    /// <summary>
    /// The disturbances constant at corners of their ranges, with the longest intervals. The list reversed has the
    /// opposite corners.
    /// </summary>
    public IEnumerable<Drive> Extremes(double[] parameters) =>
        Corners().Select(corner => At(parameters, Wave(-1, 0, corner, [-1, 1, 1, 1])));

    /// <summary>
    /// Square waves between opposite corners, of many dwells, with the longest and the shortest interval in turn.
    /// </summary>
    public IEnumerable<Drive> Switching(double[] parameters)
    {
        IEnumerable<double> ladder = Enumerable.Range(0, Rungs).Select(rung => (2.0 * rung / (Rungs - 1)) - 1);
        IEnumerable<double> dwells = _disturbances.Length > 0 ? ladder.Concat(_resonances) : Jitters ? [0] : [];
        return
            from corner in Corners().Where(corner => corner.FirstOrDefault() >= 0)
            from dwell in dwells
            select At(parameters, Wave(0, dwell, corner, [0, 1, -1, 1]));
    }

    // An irrational end was rounded outwards to many digits. A shorter decimal inside the range is inside the true one.
    private static Interval AsWritten(Interval period)
    {
        const int ShortDigits = 14;
        Rational low = IsLong(period.Low) ? Short(period.Low, 1 + 1e-12) : period.Low;
        Rational high = IsLong(period.High) ? Short(period.High, 1 - 1e-15) : period.High;
        return low <= high ? new(low, high) : Interval.Constant(period.Midpoint);

        static bool IsLong(Rational end) => end.Numerator.GetBitLength() > 80;

        static Rational Short(Rational end, double factor) => Conversions.FloorToDigits(factor * end.ToDouble(), ShortDigits);
    }

    private static double Share(double knob) => (Math.Clamp(knob, -1, 1) + 1) / 2;

    private static double Uniform(Random random) => (2 * random.NextDouble()) - 1;

    private static double[] MostlyExtreme(Random random, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => random.Next(6) == 0 ? Uniform(random) : 1.0 - (2 * random.Next(2)))];

    private static Rational Within(Interval range, double knob) =>
        range.Low + ((range.High - range.Low) * new Rational((int)Math.Round(200 * Share(knob)), 200));

    private Rational[] Level(Rational[] constants, double[] knobs)
    {
        Rational[] level = [.. constants];
        foreach ((int k, double knob) in _disturbances.Zip(knobs))
        {
            level[k] = Within(_system.Parameters[k].Range, knob);
        }

        return level;
    }

    private Rational Dwell(double knob)
    {
        double dwell = _shortestDwell * Math.Pow(_dwellRatio, Share(knob));
        return CountsDwell ? (int)Math.Round(dwell) : Conversions.FloorToDigits(dwell, Digits);
    }

    private double[] Wave(double kind, double dwell, double[] corner, double[] pattern)
    {
        double[] signal = corner.Length == 0 ? [] : [kind, dwell, .. corner, .. corner.Select(knob => -knob)];
        return Jitters ? [.. signal, .. pattern] : signal;
    }

    // All of them for up to three disturbances. A further one follows the third before it.
    private IEnumerable<double[]> Corners() => Enumerable.Range(0, 1 << Math.Min(_disturbances.Length, 3))
        .Select(corner => _disturbances.Select((_, k) => 1.0 - (2 * ((corner >> (k % 3)) & 1))).ToArray());
}
