namespace RoaCertify.Simulation.Digital;

/// <summary>The motion that a careful run ends by repeating. It may be a point of rest.</summary>
/// <param name="loop">The loop.</param>
/// <param name="drive">What acts on it.</param>
/// <param name="run">The run, which has ended.</param>
internal sealed class Orbit(DigitalLoop loop, Drive drive, DigitalRun run)
{
    // As shares of the orbit's size: how far away its neighbours start, and how near they must end.
    private const double Away = 1e-4;
    private const double Near = 2e-6;

    private readonly double _size = loop.Magnitude(run.Recent.Sway);

    /// <summary>A state on it at the start of a lap.</summary>
    public double[] Mark { get; } = run.Laps[^1].State;

    /// <summary>
    /// Whether it leaves the target, or else keeps away from the equilibrium, by much more than its own error.
    /// </summary>
    public bool IsAstray => loop.Target is null
        ? !loop.Autonomous.IsHome(Mark)
        : loop.IsOutside(run.Recent.Target.State, [.. loop.Scales.Select(scale => 10 * Near * _size * scale)]);

    /// <summary>
    /// Whether it draws in its neighbours on both sides in every watched state. A very slow drift also seems to repeat,
    /// but does not.
    /// </summary>
    public bool Attracts() => loop.Watched.All(state => DrawsIn(Neighbour(state, 1)) && DrawsIn(Neighbour(state, -1)));

    /// <summary>Whether the solution from this state, at the start of a lap, ends on the orbit.</summary>
    public bool DrawsIn(double[] start)
    {
        DigitalRun other = new(loop, drive, start, Effort.Careful);
        other.ToEnd();
        IEnumerable<Lap> period = other.Laps.Where(lap => lap.Time >= other.Recent.First.Time);
        return other.Repeats && period.Any(lap => loop.Distance(lap.State, Mark) < Near * _size);
    }

    private double[] Neighbour(int state, int side) =>
        [.. Mark.Select((value, i) => i == state ? value + (side * Away * _size * loop.Scales[i]) : value)];
}
