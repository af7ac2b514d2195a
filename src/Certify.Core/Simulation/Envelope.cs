using System.Runtime.CompilerServices;

namespace RoaCertify.Simulation;

/// <summary>The history of one solution's size, over spans of steps that double in length.</summary>
/// <param name="start">The size that growth is measured against.</param>
internal sealed class Envelope(double start)
{
    private readonly List<(double Peak, double MeanStep)> _spans = [];
    private double _peak;
    private double _time;
    private double _spanStart;
    private int _steps;
    private int _instantRecords;

    /// <summary>The present size over the first.</summary>
    public double Growth { get; private set; }

    /// <summary>The largest size so far.</summary>
    public double Record { get; private set; }

    /// <summary>The integral of the squared size.</summary>
    public double Detour { get; private set; }

    /// <summary>Whether it keeps growing while the clock all but stands still, as it does before an escape in finite time.</summary>
    public bool BlowsUp => _instantRecords > 30 && Growth > 10;

    /// <summary>Whether its last span was clearly smaller than the one before.</summary>
    public bool Shrinking => _spans.Count < 2 || _spans[^1].Peak < 0.95 * _spans[^2].Peak;

    /// <summary>
    /// Whether, at the end of a run, it is still at its largest, and is either enormous or has long been growing ever faster.
    /// The transient of a stable linear system may be large, but its steps do not shorten.
    /// </summary>
    public bool RunsAway => Math.Max(_peak, _spans.Count > 0 ? _spans[^1].Peak : 0) == Record && (Growth > 1e30 || (Record > 100 * start && Quickens));

    private bool Quickens => _spans.Count > 10
        && Enumerable.Range(1, 4).All(k => _spans[^k].Peak > 1.1 * _spans[^(k + 1)].Peak && _spans[^k].MeanStep < 0.9 * _spans[^(k + 1)].MeanStep);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double size, double step)
    {
        double before = _steps == 0 ? size : Growth * start;
        Detour += step * ((size * size) + (before * before)) / 2;
        _time += step;
        _instantRecords = step > 1e-15 * _time ? 0 : size > 1.001 * Record ? _instantRecords + 1 : _instantRecords;
        (Growth, Record, _peak) = (size / start, Math.Max(Record, size), Math.Max(_peak, size));
        if (int.IsPow2(++_steps))
        {
            _spans.Add((_peak, 2 * (_time - _spanStart) / _steps));
            (_peak, _spanStart) = (0, _time);
        }
    }
}
