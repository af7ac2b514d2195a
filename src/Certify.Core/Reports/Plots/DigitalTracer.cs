using RoaCertify.Checker.Algebra;
using RoaCertify.Numerics;
using RoaCertify.Simulation;
using RoaCertify.Simulation.Digital;

namespace RoaCertify.Reports.Plots;

/// <summary>
/// Simulates a loop with samples, disturbances or a target for its pictures, under a few telling drives.
/// </summary>
internal sealed class DigitalTracer
{
    private const int MostPoints = 30_000;
    private const int MostExtremes = 4;
    private const int MostSwitching = 2;
    private const double Nearly = 0.85;

    // A step is drawn in parts that each move about this share of the scales.
    private const double Smooth = 0.01;

    // With no target, a solution has all but arrived within this share of the scales.
    private const double Arrived = 0.03;

    private readonly Scene _scene;
    private readonly Drive[] _tested;

    public DigitalTracer(Scene scene, double[] parameters, double[] extents, CancellationToken cancellation)
    {
        _scene = scene;
        Loop = new(scene.System, extents, scene.Limits, Target.Of(scene.Target), cancellation);
        Drive[] corners = [.. Loop.Drives.Extremes(parameters)];
        Drive[] waves = [.. Loop.Drives.Switching(parameters)];
        Extremes = [.. Worst(corners).SelectMany(k => new[] { corners[k], corners[^(k + 1)] }).Distinct().Take(MostExtremes)];
        Switching = [.. Worst(waves).Select(k => waves[k]).Take(MostSwitching)];
        _tested = scene.Counterexample?.Drive is Drive failing
            ? [failing, .. Extremes.Take(2)]
            : [.. Extremes.Take(2), .. Switching.Take(1)];
    }

    public DigitalLoop Loop { get; }

    /// <summary>Constant disturbances and the longest intervals. There is at least one.</summary>
    public Drive[] Extremes { get; }

    /// <summary>Square waves and uneven intervals, if the loop allows them.</summary>
    public Drive[] Switching { get; }

    private double FailingTime => _scene.Counterexample?.Set?.Value.By?.ToDouble() ?? double.PositiveInfinity;

    /// <summary>
    /// The drives in turn, for a number of solutions. With no number it is the failing one, if there is one.
    /// </summary>
    public Drive DriveOf(int? turn) => turn is int k
        ? Extremes.Concat(Switching).ElementAt(k % (Extremes.Length + Switching.Length))
        : _tested[0];

    /// <summary>Whether the solution fails under any of a few drives.</summary>
    /// <param name="start">The deviation.</param>
    /// <param name="isRequired">Whether it is in the failing set, so that its time counts.</param>
    public bool Fails(double[] start, bool isRequired)
    {
        double by = isRequired ? FailingTime : double.PositiveInfinity;
        return _tested.Any(drive => new DigitalRun(Loop, drive, start, Effort.Quick, by).ToEnd().Fails);
    }

    /// <summary>
    /// The solution from a deviation, and its fate. The path goes on until that is clear, or else up to the given time.
    /// Each point has the states, then the parameters and the held values.
    /// </summary>
    public (List<(double Time, double[] State)> Path, Outcome Outcome) Follow(
        double[] start, Drive drive, Effort effort, double? until = null)
    {
        double by = drive == _scene.Counterexample?.Drive ? FailingTime : double.PositiveInfinity;
        List<(double Time, double[] State)> path = [];
        Outcome outcome = new DigitalRun(Loop, drive, start, effort, by).ToEnd(until is null ? Record : null);
        if (until is double end)
        {
            new DigitalRun(Loop, drive, start, effort).To(end, Record);
        }

        // Before the first sample nothing is held.
        double[] first = [.. Loop.Flow.Variables(start)[..start.Length], .. drive.Levels[0].ToDoubles()];
        path.Insert(0, (0, [.. first, .. path[0].State.Skip(first.Length).Select(_ => double.NaN)]));
        return (path, outcome);

        void Record(Integrator solution)
        {
            double move = solution.Step == 0 || Loop.Flow.Discrete ? 0 : Loop.Distance(solution.State, solution.Previous);
            int parts = (int)Math.Clamp(Math.Ceiling(move / Smooth), 1, 6);
            for (int part = 1; part <= parts && path.Count < MostPoints; part++)
            {
                double[] state = [.. solution.State];
                if (part < parts)
                {
                    solution.Interpolate((double)part / parts, state);
                }

                path.Add((solution.Time - ((parts - part) * solution.Step / parts), Loop.Flow.Variables(state).ToArray()));
            }
        }
    }

    /// <summary>A time that shows these solutions arrive, with any required or proved time.</summary>
    public double Duration(IEnumerable<(double[] Start, Drive Drive)> solutions)
    {
        IEnumerable<double> arrivals = solutions.Select(each => Arrival(each.Start, each.Drive));
        IEnumerable<Rational> stated = _scene.Sets.Concat(_scene.Claim?.Contains ?? []).Select(set => set.By).OfType<Rational>();
        double usual = arrivals.Select(time => 2 * time).Append(4 / Loop.Pace.Slow).Max();
        double failure = Math.Min(_scene.Counterexample?.Outcome.Time ?? 0, 4 * usual);
        double duration = Math.Max(usual, 1.2 * stated.ToDoubles().Append(failure).Max());
        return Loop.Flow.Discrete ? Math.Ceiling(duration) + 2 : duration;
    }

    // When it is last outside the target, or 0 if it does not settle.
    private double Arrival(double[] start, Drive drive)
    {
        double last = 0;
        double[] centre = new double[start.Length];
        Outcome outcome = new DigitalRun(Loop, drive, start, Effort.Patient).ToEnd(solution =>
        {
            bool isAway = Loop.Target is null
                ? Loop.Distance(solution.State, centre) > Arrived
                : Loop.IsOutside(solution.State, centre);
            last = isAway ? solution.Time : last;
        });
        return outcome.Fate == Fate.Converges ? last : 0;
    }

    // For each state, the quickest drive that sways it in the end by nearly as much as any.
    private IEnumerable<int> Worst(Drive[] drives)
    {
        double[][] sways = [.. drives.Select(Sway)];
        int[] byDwell = [.. Enumerable.Range(0, drives.Length).OrderBy(k => drives[k].Dwell).ThenByDescending(k => sways[k].Sum())];
        return Loop.Watched.DefaultIfEmpty().Where(_ => drives.Length > 0).Select(state =>
        {
            double most = sways.Max(sway => sway[state]);
            return byDwell.FirstOrDefault(k => sways[k][state] >= Nearly * most);
        }).Distinct();

        double[] Sway(Drive drive)
        {
            DigitalRun run = new(Loop, drive, [.. Loop.Scales.Select(scale => Smooth * scale)], Effort.Quick);
            run.ToEnd();
            return run.Sway;
        }
    }
}
