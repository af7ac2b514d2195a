using RoaCertify.Checker.Algebra;
using RoaCertify.Numerics;
using RoaCertify.Simulation.Confirming;

namespace RoaCertify.Simulation.Digital;

/// <summary>Simulates a digital loop for a hunt in one set.</summary>
/// <param name="loop">The loop.</param>
/// <param name="by">The time by which that set must settle; infinite if there is none.</param>
internal sealed class DigitalSimulator(DigitalLoop loop, double by) : ISimulator
{
    public Flow Flow => loop.Flow;

    public int Knobs => loop.Drives.Knobs;

    public double[] RandomKnobs(Random random, int trial) => loop.Drives.RandomKnobs(random, trial);

    public double Size(double[] state) => loop.Autonomous.Size(state);

    public Outcome Run(double[] start, double[] parameters, double[] knobs, Effort effort) =>
        new DigitalRun(loop, loop.Drives.At(parameters, knobs), start, effort, by).ToEnd();

    /// <summary>
    /// Rounds a suspect into the sets as they were written, and runs it with care. Null if it cannot be rounded.
    /// </summary>
    public FailedRun? Retry(Trial suspect, Start.Source source, int digits)
    {
        Drive tried = loop.Drives.At(suspect.Parameters, suspect.Knobs[^Knobs..]);
        Rational[][] levels = [.. tried.Levels.Select(level => source.Allowed(level.ToDoubles(), digits)).OfType<Rational[]>()];
        if (levels.Length < tried.Levels.Count || source.Near(suspect.State, tried.Levels[0].ToDoubles(), digits) is not { } start)
        {
            return null;
        }

        // No constraint names a disturbance, so any allowed level goes with the start's constants.
        Drive drive = tried with { Levels = [.. levels.Select(WithConstants)] };
        DigitalRun careful = new(loop, drive, start.Deviation, Effort.Careful, by);
        Outcome seen = careful.ToEnd();
        Outcome? confirmed = new DigitalStandard(loop, drive, start, by).Confirm(careful, seen);
        return new(null, start.State, start.Parameters, confirmed ?? seen, IsConfirmed: confirmed is not null) { Drive = drive };

        Rational[] WithConstants(Rational[] level) =>
            [.. level.Select((value, k) => loop.System.Parameters[k].Varies ? value : start.Parameters[k])];
    }
}
