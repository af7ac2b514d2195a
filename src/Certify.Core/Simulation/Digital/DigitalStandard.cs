using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Extensions;
using RoaCertify.Diagnosis;
using RoaCertify.Numerics;
using RoaCertify.Simulation.Confirming;

namespace RoaCertify.Simulation.Digital;

/// <summary>
/// The <see cref="Standard"/>, for a digital loop under one drive. A loop that only has to settle may have saddles
/// anywhere, and errors would throw a solution off one, so the replays must also keep together.
/// </summary>
/// <param name="loop">The loop.</param>
/// <param name="drive">Values that the spec allows, as it was written.</param>
/// <param name="start">The start, whose parameters are the drive's first level.</param>
/// <param name="by">The time by which it must settle; infinite if there is none.</param>
internal sealed class DigitalStandard(DigitalLoop loop, Drive drive, Start start, double by)
{
    // The replays may differ by this share of the state, and by this share of a breach.
    private const double Together = 1e-2;
    private const double Spread = 0.1;

    // An escape is compared until it has grown by this factor.
    private const double WayOut = 3;

    /// <summary>
    /// The failure that meets the standard, given a careful run from the start and what it saw; or null.
    /// </summary>
    public Outcome? Confirm(DigitalRun run, Outcome seen) => seen.Fate switch
    {
        Fate.Converges => null,
        Fate.BreaksLimit or Fate.Late => Breach(seen.Time),
        Fate.Settles or Fate.Cycles => Stays() ?? (Attracts(run) ? seen : null) ?? Overdue(run, seen) ?? Trapped(run),
        Fate.Escapes => Escapes() ? seen : Trapped(run),
        _ => AsAutonomous() ?? Trapped(run),
    };

    // The careful run and the replays up to a time, or null unless they all get there together.
    private List<(DigitalRun Run, Outcome Outcome)>? Replayed(double time)
    {
        List<(DigitalRun Run, Outcome Outcome)> runs = [];
        foreach (Effort effort in Effort.Replays.Prepend(Effort.Careful))
        {
            DigitalRun run = new(loop, drive, start.Deviation, effort, by);
            if (run.To(time) is not Outcome outcome || (runs.Count > 0 && !KeepTogether(runs[0].Run, run)))
            {
                return null;
            }

            runs.Add((run, outcome));
        }

        return runs;
    }

    private bool KeepTogether(DigitalRun first, DigitalRun second) => first.Laps.Zip(second.Laps).Append((first.Now, second.Now))
        .All(pair => loop.Distance(pair.Item1.State, pair.Item2.State) <= Together * loop.Magnitude(pair.Item1.State));

    private Outcome? Breach(double time)
    {
        if (Replayed(time) is not [(_, { Fails: true } careful), ..] runs)
        {
            return null;
        }

        return runs.TrueForAll(each => IsAlike(each.Outcome)) ? careful : null;

        bool IsAlike(Outcome again) =>
            again.Fate == careful.Fate && Math.Abs(again.Slack - careful.Slack) <= Spread * -careful.Slack;
    }

    // An orbit need not attract to be outside the target at the required time.
    private Outcome? Overdue(DigitalRun run, Outcome seen) =>
        double.IsFinite(by) ? Breach(Math.Max(by, run.Now.Time) + seen.Period) : null;

    private bool Attracts(DigitalRun run)
    {
        Orbit orbit = new(loop, drive, run);
        return orbit.IsAstray && orbit.Attracts()
            && Replayed(run.Now.Time)?.TrueForAll(each => orbit.DrawsIn(each.Run.Laps[^1].State)) == true;
    }

    private bool Escapes()
    {
        Outcome leaving = new DigitalRun(loop, drive, start.Deviation, Effort.Careful with { Horizon = WayOut }).ToEnd();
        return Replayed(leaving.Time) is not null
            && Effort.Replays.All(effort => new DigitalEscape(loop, drive, effort).GoesOnFrom(start.Deviation));
    }

    // The start itself rests, or sticks on a jump. A sampled loop rests exactly where its instantaneous form does.
    private Outcome? Stays()
    {
        bool isRational = start.Variables.All(value => value.Radius.IsZero);
        bool stays = isRational && drive.Levels.Count == 1 && Exactly(() => IsAstray() && Rests());
        return stays ? new(Fate.Stays, 0, start.Deviation) : null;

        bool IsAstray() => loop.Target?.Walls.Any(wall => wall.Enclose(start.Variables)?.Sign < 0)
            ?? ExactFacts.ExcludesEquilibrium(loop.System, start.Variables);

        bool Rests() => ExactValue.IsEquilibrium(loop.System.Instantaneous(), start.State, start.Parameters)
            || Jump.Sticks(loop.System with { Equilibrium = new(start.State) }, start.Parameters);
    }

    // With no samples and a constant disturbance, the arguments for an ordinary system hold. It may cycle at a period
    // of its own.
    private Outcome? AsAutonomous()
    {
        if (!drive.IsAutonomous)
        {
            return null;
        }

        Simulator simulator = loop.Autonomous;
        long before = simulator.Flow.Work;
        Outcome seen = simulator.Run(start.Deviation, start.Parameters.ToDoubles(), Effort.Careful);
        bool countsAnywhere = loop.Target is null || seen.Fate == Fate.LeavesDomain;
        Outcome? astray = countsAnywhere ? seen : seen.Fate == Fate.Cycles ? OutsideOn(seen) : null;
        bool isConfirmed = astray is { Fails: true } && new Standard(simulator, [], start).Confirm(seen)?.Fate == seen.Fate;
        loop.Flow.Work += simulator.Flow.Work - before;
        return isConfirmed ? astray : null;
    }

    // The cycle, at its farthest outside the target, if that is clearly outside.
    private Outcome? OutsideOn(Outcome cycle)
    {
        Outcome? round = new DigitalRun(loop, drive, cycle.End, Effort.Careful, by: 0).To(cycle.Period);
        bool isOutside = round?.Fate == Fate.Late
            && loop.IsOutside(round.End, [.. loop.Scales.Select(scale => 1e-4 * loop.Magnitude(round.End) * scale)]);
        return isOutside ? cycle with { End = round!.End } : null;
    }

    // At the start, or else early enough in the run for the costlier replays to get there.
    private Outcome? Trapped(DigitalRun run)
    {
        Trap trap = new(loop.System, loop.Scales) { Walls = loop.Target?.Walls ?? [] };
        if (Exactly(() => Around(start.Variables)) is { } first)
        {
            return new(Fate.Trapped, 0, start.Deviation) { Barrier = first };
        }

        Lap lap = run.Laps[run.Repeats ? ^1 : run.Laps.Count / 8];
        if (lap.Time == 0 || Barrier(lap) is not { } later)
        {
            return null;
        }

        bool trapsAll = Replayed(lap.Time)?.TrueForAll(each => Barrier(each.Run.Laps[^1]) is not null) == true;
        return trapsAll ? new(Fate.Trapped, lap.Time, lap.State) { Barrier = later } : null;

        (int, double)? Barrier(Lap at) => Exactly(() => Around(loop.Flow.ExactVariables(at.State)));

        (int, double)? Around(Interval[] state) => trap.Around([.. state[..loop.Flow.Size], .. drive.Ranges]);
    }

    private T? Exactly<T>(Func<T> argument) => Standard.Exactly(loop.Flow, argument);
}
