namespace RoaCertify.Simulation.Digital;

/// <summary>
/// What a solution has done since the start of one lap: the range of each state, and its room in the target.
/// </summary>
internal sealed class Stretch(DigitalLoop loop, Lap first)
{
    public Lap First => first;

    public double[] Low { get; } = [.. first.State];

    public double[] High { get; } = [.. first.State];

    public LimitWatch Target { get; } = new(loop.Flow, loop.Walls);

    /// <summary>How far each state has been from the centre.</summary>
    public double[] Sway => [.. Low.Zip(High, (low, high) => Math.Max(-low, high))];

    /// <summary>Whether the solution has all but stood still.</summary>
    public bool IsStill => loop.Distance(Low, High) < 1e-3 * loop.Magnitude(High);

    public void Add(Integrator solution)
    {
        for (int i = 0; i < Low.Length; i++)
        {
            Low[i] = Math.Min(Low[i], solution.State[i]);
            High[i] = Math.Max(High[i], solution.State[i]);
        }

        Target.Watch(solution, inside: !Target.Broken);
    }

    /// <summary>
    /// Whether the solution is back, so nearly that such a drift would not have mattered over the whole run.
    /// </summary>
    public bool IsClosedBy(Lap lap, double tolerance) =>
        loop.Distance(lap.State, first.State) < 100 * tolerance * loop.Magnitude(Sway) * (1 - (first.Time / lap.Time));
}

/// <summary>The time and the deviation at the start of a lap, just before any sample.</summary>
internal sealed record Lap(double Time, double[] State);
