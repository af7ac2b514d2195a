using RoaCertify.Checker.Algebra;

namespace RoaCertify.Simulation.Digital;

/// <summary>
/// All that acts on a loop: its parameters, a signal for its disturbances, and its sample times. The levels and the
/// intervals each come in turn, from time 0 and for ever. A lap is the time after which both start again together.
/// </summary>
/// <param name="Levels">Values of all the parameters, which differ only in the disturbances.</param>
/// <param name="Dwell">How long a level lasts: a time, or a whole number of samples or of steps.</param>
/// <param name="Intervals">The times between samples, or none.</param>
internal sealed record Drive(IReadOnlyList<Rational[]> Levels, Rational Dwell, IReadOnlyList<Rational> Intervals)
{
    /// <summary>Whether nothing depends on time, so that the loop is an ordinary flow or map.</summary>
    public bool IsAutonomous => Levels.Count == 1 && Intervals.Count == 0;

    /// <summary>The range that each parameter takes.</summary>
    public Interval[] Ranges =>
        [.. Levels[0].Select((_, k) => new Interval(Levels.Min(level => level[k]), Levels.Max(level => level[k])))];
}
