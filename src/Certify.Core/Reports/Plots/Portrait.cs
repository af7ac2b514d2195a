using RoaCertify.Checker.Claims;
using RoaCertify.Numerics;
using RoaCertify.Simulation;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Reports.Plots;

/// <summary>The picture of one slice: the region, the sets, the limits, and simulated solutions.</summary>
internal sealed class Portrait
{
    private readonly Scene _scene;
    private readonly Tracer _tracer;
    private readonly Slice _slice;
    private readonly Func<Spot, double>? _region;

    public Portrait(Scene scene, Tracer tracer, Slice slice)
    {
        (_scene, _tracer, _slice) = (scene, tracer, slice);
        _region = scene.Claim is null ? null : slice.Slack(scene.Claim.Region.AsSet());
        Window = Frame();
        Region = new(Style.Region, _region is null ? [] : Grid.Sample(Window, _region, 300).Loops());
    }

    public Window Window { get; }

    public Layer Region { get; }

    public Layer Equilibrium => new(
        _scene.Target is null ? Style.Equilibrium : Style.Equilibrium with { Label = "centre" },
        [[_slice.Project(_tracer.Flow.Equilibrium, Window.X.At(0.985))]]);

    public Layer Target => Walls(_scene.Target, Style.Target);

    // The last time that is shown, if the picture is against time.
    private double? End => _slice.Across is null ? Window.X.High : null;

    /// <param name="failures">Positive where states fail, if that is known.</param>
    /// <param name="failing">Whether to draw the counterexample.</param>
    public Layer[] Layers(Grid? failures, bool failing)
    {
        Layer[] sets =
        [
            .. _scene.Sets.Select(set => Outline(set, _scene.Required ? Style.Required : Style.Contained)),
            .. _scene.Baseline is { } baseline ? [Outline(baseline, Style.Baseline)] : (Layer[])[],
        ];
        Layer[] layers =
        [
            new(Style.Failing, failures?.Loops() ?? []),
            .. Solutions(),
            new(Style.OtherRegions, [.. _scene.OtherRegions.SelectMany(region => Outline(region, Style.OtherRegions).Paths)]),
            Region,
            new(Style.Limit, [.. _tracer.Limits.SelectMany(limit => Grid.Sample(Window, spot => limit.Evaluate([.. _slice.State(spot), .. _tracer.Parameters])).VisibleLoops())]),
            new(Style.StickingOut, _scene.Required && _region is not null ? [.. sets.SelectMany(set => set.Paths).SelectMany(OutsideRegion)] : []),
            new(Style.RequiredFailing, failing ? [.. sets.SelectMany(set => set.Paths).SelectMany(FailingParts)] : []),
            .. sets,
            Walls(_scene.HasOtherTarget ? _scene.Claim!.Target : null, Style.ProvedTarget),
            Target,
            .. failing ? Failure(_scene.Counterexample!) : [],
            Equilibrium,
        ];
        return [.. layers.Where(layer => layer.Paths.Count > 0)];
    }

    private Layer[] Failure(Counterexample counterexample)
    {
        double[] start = counterexample.State.ToDoubles();
        List<(double Time, double[] State)> path = _tracer.Follow(start, Effort.Careful, until: End).Path;
        return [new(Style.Counterexample, [.. Visible(path, 12)]), new(Style.FailingStart, [[_slice.Project(start)]])];
    }

    // Everything that is drawn must fit. Rays from the centre miss what lies round a corner, so a coarse grid looks for more of the region.
    private Window Frame()
    {
        List<Spot> spots = [_slice.Project(_tracer.Flow.Equilibrium), _slice.Project(_slice.Through.ToDoubles())];
        spots.AddRange(_scene.Shapes.Select(_slice.Section).OfType<SetSampler>().SelectMany(_slice.Rim));
        for (int round = 0; round < 3 && _region is not null && _slice.Across is not null; round++)
        {
            spots.AddRange(Grid.Sample(Around(spots, 0.3), _region, 80).Inside());
        }

        Window window = Around(spots, _region is null ? 0.4 : 0.16);
        return _slice.Across is not null ? window : window with { X = new(_scene.System.Discrete ? "step" : "t", 0, SettlingTime(spots)) };
    }

    private Window Around(List<Spot> spots, double padding)
    {
        return new(_slice.Across is int across ? Axis(across, spots.Select(spot => spot.X)) : new("", 0, 1), Axis(_slice.Up, spots.Select(spot => spot.Y)));

        // A coordinate in which everything is flat gets the size that the dynamics give it.
        Range Axis(int state, IEnumerable<double> values) =>
            Range.Around(
                _scene.System.States[state],
                values,
                padding,
                values.Max() - values.Min() > 1e-6 * _tracer.Scales[state] ? 0 : 2 * _tracer.Scales[state]);
    }

    private double SettlingTime(List<Spot> spots)
    {
        double centre = _tracer.Flow.Equilibrium[0];
        double far = spots.Select(spot => spot.Y - centre).Append(_tracer.Scales[0] / 2).MaxBy(Math.Abs);
        if (_tracer.Digital is { } digital)
        {
            return digital.Duration(digital.Extremes.Select(drive => (new[] { 0.9 * far }, drive)));
        }

        List<(double Time, double[] State)> path = _tracer.Follow([centre + (0.9 * far)], Effort.Quick).Path;
        double time = path.TakeWhile(point => Math.Abs((point.State[0] - centre) / far) is > 0.05 and < 10).LastOrDefault(path[^1]).Time;
        return time is > 0 and < 1e100 ? (1.3 * time) + (_scene.System.Discrete ? 2 : 0) : 1;
    }

    // Rays draw a convex set exactly, however thin or flat it is. Any other set is traced on a grid.
    private Layer Outline(ContainedSet set, Style style)
    {
        SetSampler? section = _slice.Section(set);
        bool byRays = section is not null && (section.IsBox || section.Dimension < 2 || set.AsInequalities() is [{ Degree: 2 }]);
        Spot[][] paths = byRays ? [_slice.Rim(section!)] : section is null ? [] : Grid.Sample(Window, _slice.Slack(set), 300).Loops();
        if (_slice.Across is null)
        {
            return new(style, [.. paths.SelectMany(path => new[] { path[0].Y, path[^1].Y }).Distinct()
                .Select(y => new Spot[] { new(Window.X.Low, y), new(Window.X.High, y) })]);
        }

        return new(section?.Dimension != 0 ? style : _scene.Required ? Style.RequiredPoint : Style.ContainedPoint, paths);
    }

    // A target may be unbounded, and then rays cannot draw it.
    private Layer Walls(ContainedSet? target, Style style) => target is null ? new(style, [])
        : _slice.Section(target) is { IsBox: true } ? Outline(target, style)
        : new(style, Grid.Sample(Window, _slice.Slack(target), 300).VisibleLoops());

    private IEnumerable<Spot[]> OutsideRegion(Spot[] path)
    {
        double rounding = 1e-9 * Math.Abs(_region!(_slice.Project(_tracer.Flow.Equilibrium)));
        return Marked(path, spot => _region(spot) < -rounding);
    }

    private IEnumerable<Spot[]> FailingParts(Spot[] path) =>
        Marked(path, spot => _tracer.Fails(_slice.State(spot), isRequired: true));

    // A near miss may be one sample long, and must still be seen, so it is drawn to the neighbouring sample.
    private static IEnumerable<Spot[]> Marked(Spot[] path, Func<Spot, bool> test) =>
        Runs(path, test, reach: 0).Zip(Runs(path, test, reach: 1), (run, wider) => run.Length > 1 ? run : wider).Where(run => run.Length > 1);

    // Each start is the spot farthest from all curves so far, so that the curves spread evenly.
    private IEnumerable<Layer> Solutions()
    {
        Spot[] starts = _slice.Across is null
            ? [.. Enumerable.Range(0, 17).Select(k => Window.At(0, (k + 0.5) / 17))]
            : [.. Enumerable.Range(0, 19 * 19).Select(k => Window.At(((k % 19) + 0.5) / 19, ((k / 19) + 0.5) / 19))];
        double[] room = [.. starts.Select(start => Window.Distance(start, Equilibrium.Paths[0][0]))];
        List<(Style Style, Spot[] Path)> curves = [];
        for (int count = 0; count < (_slice.Hidden.Any() ? 26 : 40) && room.Max() > (_slice.Across is null ? 0 : 0.07); count++)
        {
            int next = Array.IndexOf(room, room.Max());
            (List<(double Time, double[] State)> path, Outcome outcome) =
                _tracer.Follow(_slice.State(starts[next]), Effort.Patient, count, End);
            Style style = outcome.Fate switch
            {
                Fate.Converges => _scene.Target is null ? Style.Converging : Style.Converging with { Label = "settles" },
                Fate.Undecided => Style.Unclear,
                Fate.BreaksLimit => Style.Breaking,
                _ => _scene.Target is null ? Style.Diverging : Style.Diverging with { Label = "does not settle" },
            };
            double length = End is not null && _scene.IsDigital ? 4 : 1.6;
            Spot[] curve = Visible(path, _slice.Hidden.Any() ? 0.6 : length).FirstOrDefault([]);

            // The projection of a failing solution may pass over the region, which would look like a contradiction.
            curve = outcome.Fails && _region is not null && _slice.Hidden.Any() ? [.. curve.TakeWhile(spot => !(_region(spot) >= 0))] : curve;
            curves.Add((style, curve));
            Spot[] taken = [starts[next], .. _slice.Across is null ? [] : curve];
            room = [.. starts.Select((start, k) => Math.Min(room[k], taken.Min(spot => Window.Distance(spot, start))))];
        }

        return curves.Where(curve => curve.Path.Length > 1).GroupBy(curve => curve.Style, curve => curve.Path)
            .OrderBy(group => group.Key.Label, StringComparer.Ordinal).Select(group => new Layer(group.Key, [.. group]));
    }

    // The parts of a solution that are in the window, up to a total length in units of its side.
    private IEnumerable<Spot[]> Visible(List<(double Time, double[] State)> path, double length)
    {
        Spot[] spots = [.. path.Select(point => _slice.Project(point.State, point.Time)).TakeWhile(spot => Window.Shows(spot, 1e4))];
        int count = 1;
        for (; count < spots.Length && length > 0; count++)
        {
            length -= Window.Shows(spots[count]) ? Window.Distance(spots[count - 1], spots[count]) : 0;
        }

        return Runs([.. spots.Take(count)], spot => Window.Shows(spot), reach: 1).Where(run => run.Length > 1);
    }

    // Each stretch of the path on which the test holds, with this many more points at both ends.
    private static IEnumerable<Spot[]> Runs(Spot[] path, Func<Spot, bool> test, int reach)
    {
        for (int start = 0, end; start < path.Length; start = end + 1)
        {
            end = start + path.Skip(start).TakeWhile(test).Count();
            if (end > start)
            {
                yield return path[Math.Max(0, start - reach)..Math.Min(path.Length, end + reach)];
            }
        }
    }
}
