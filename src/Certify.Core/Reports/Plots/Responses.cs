using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Numerics;
using RoaCertify.Simulation;
using RoaCertify.Simulation.Digital;
using RoaCertify.Specs;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Reports.Plots;

/// <summary>
/// The states of a digital loop against time, from the edges of its sets, with the target and what the proof promises.
/// </summary>
internal sealed class Responses
{
    private const int MostStates = 4;
    private const int MostSolutions = 20;

    // In units of the scales: a solution that goes farther leaves the picture.
    private const double InView = 4;

    private readonly Scene _scene;
    private readonly Tracer _tracer;
    private readonly DigitalTracer _digital;
    private readonly ProvedBound? _bound;
    private readonly double _duration;
    private readonly List<(Style Style, List<(double Time, double[] State)> Path)> _solutions = [];

    public Responses(Scene scene, Tracer tracer, DigitalTracer digital)
    {
        (_scene, _tracer, _digital) = (scene, tracer, digital);
        _bound = scene.Proof is null ? null : new(scene.Proof, tracer.Parameters, Centre, tracer.Scales);

        // Each start comes once before any comes again, and the drives take turns.
        double[][] starts = [.. Starts().Select(tracer.Deviation)];
        int drives = digital.Extremes.Length + digital.Switching.Length;
        (double[] Start, Drive Drive)[] runs = [.. Enumerable.Range(0, drives)
            .SelectMany(round => starts.Select((start, k) => (start, digital.DriveOf(round + k)))).Take(MostSolutions)];
        _duration = digital.Duration(runs);
        foreach ((double[] start, Drive drive) in runs)
        {
            _solutions.Add((StyleOf(drive), digital.Follow(start, drive, Effort.Patient, _duration).Path));
        }

        if (scene.Counterexample is { Drive: Drive failing } found)
        {
            double[] start = tracer.Deviation(found.State.ToDoubles());
            Style style = Style.Counterexample with { Arrows = false };
            _solutions.Add((style, digital.Follow(start, failing, Effort.Careful, _duration).Path));
        }
    }

    private double[] Centre => _tracer.Flow.Equilibrium;

    private DynamicalSystem System => _scene.System;

    // Those that the target names come first.
    private IEnumerable<int> States => Enumerable.Range(0, Centre.Length)
        .OrderBy(j => _scene.Target?.AsInequalities().Any(side => side.PowerOf(j) > 0) != true).Take(MostStates);

    public IEnumerable<Figure> Figures() => States.Where(_ => _solutions.Count > 0).Select(Draw);

    // The proof's bound holds for the sets that the proof has, which may be smaller than the required ones.
    private IEnumerable<double[]> Starts()
    {
        ContainedSet[] proved =
            [.. (_scene.Claim?.Contains ?? []).Where(set => _bound?.Settled is null || set.By is not null)];
        IEnumerable<ContainedSet> sets =
            _scene.Claim is null ? _scene.Sets : proved.DefaultIfEmpty(_scene.Claim.Region.AsSet());
        IEnumerable<SetSampler> samplers =
            sets.Select(set => SetSampler.Of(set, System.Equilibrium.Anchor)).OfType<SetSampler>();
        return samplers.SelectMany(set => Edge(set).Index()).OrderBy(point => point.Index).Select(point => point.Item);

        static IEnumerable<double[]> Edge(SetSampler set) => set.Dimension == 0 ? [set.Centre] : set.Extremes(8).Skip(1)
            .Concat(Enumerable.Range(0, set.IsBox || set.Dimension == 1 ? 0 : 2 * Math.Min(set.Dimension, MostStates))
                .Select(k =>
                    set.At([.. Enumerable.Range(0, set.Dimension).Select(i => i == k / 2 ? 1.0 - (2 * (k % 2)) : 0)])));
    }

    private Style StyleOf(Drive drive) => (_digital.Switching.Contains(drive), System.HasDisturbances()) switch
    {
        (true, true) => Style.Switching,
        (true, false) => Style.Switching with { Label = "uneven samples" },
        (false, true) => Style.Response with { Label = "extreme disturbances" },
        _ => Style.Response,
    };

    private Figure Draw(int state)
    {
        Spot[][] sides = _bound is null
            ? []
            : [Placed(_bound.Side(state, 1, _duration)), Placed(_bound.Side(state, -1, _duration))];
        double[] target = Ends(_scene.Target, state);
        double[] provedTarget = _scene.HasOtherTarget ? Ends(_scene.Claim!.Target, state) : [];
        Layer[] curves = [.. _solutions.GroupBy(each => each.Style, each => Curve(each.Path, state))
            .Select(group => new Layer(group.Key, [.. group]))];

        IEnumerable<Spot[]> paths = curves.SelectMany(layer => layer.Paths).Concat(sides);
        IEnumerable<double> heights = paths.SelectMany(path => path).Select(spot => spot.Y);
        IEnumerable<double> shown = heights.Concat(target).Concat(provedTarget).Where(value => IsInView(value, state));
        Range up = Range.Around(System.States[state], shown.Append(Centre[state]), 0.06);
        Window window = new(new(System.Discrete ? "step" : "t", 0, _duration), up);
        Rational? provedTime = _scene.Claim?.Contains.Min(set => set.By);
        Rational? requiredTime = _scene.Sets.Min(set => set.By);
        Layer[] layers =
        [
            new(Style.Bound, sides is [Spot[] above, Spot[] below] ? [[.. Band(above, below.Reverse(), window)]] : []),
            .. curves,
            new(Style.Target, Lines(target)),
            new(Style.ProvedTarget, Lines(provedTarget)),
            new(Style.ProvedTime, Upright(provedTime)),
            new(Style.RequiredTime, Upright(requiredTime == provedTime ? null : requiredTime)),
        ];
        string title = $"{System.States[state]} against time";
        return new(title, Caption(), window, [.. layers.Where(layer => layer.Paths.Count > 0)]);

        Spot[] Placed(Spot[] side) => [.. side.Select(spot => spot with { Y = Centre[state] + spot.Y })];

        Spot[][] Lines(double[] values) =>
            [.. values.Where(value => IsInView(value, state)).Select(Spot[] (y) => [new(0, y), new(_duration, y)])];

        Spot[][] Upright(Rational? time) => time?.ToDouble() is double x ? [[new(x, up.Low), new(x, up.High)]] : [];
    }

    // A loop whose upright sides lie outside the window.
    private static IEnumerable<Spot> Band(Spot[] above, IEnumerable<Spot> below, Window window)
    {
        (double low, double high) = (window.Y.At(-10), window.Y.At(10));
        Spot[] edge = [.. above.Concat(below).Select(spot => spot with { Y = Math.Clamp(spot.Y, low, high) })];
        (double before, double after) = (window.X.At(-0.1), Math.Max(window.X.At(1.1), above[^1].X));
        Spot first = edge[0] with { X = before };
        Spot[] right = [edge[above.Length - 1] with { X = after }, edge[above.Length] with { X = after }];
        return [first, .. edge[..above.Length], .. right, .. edge[above.Length..], edge[^1] with { X = before }, first];
    }

    private bool IsInView(double value, int state) => Math.Abs(value - Centre[state]) < InView * _tracer.Scales[state];

    private Spot[] Curve(List<(double Time, double[] State)> path, int state) => [.. path
        .TakeWhile(point => Math.Abs(point.State[state] - Centre[state]) < 1e3 * _tracer.Scales[state])
        .Select(point => new Spot(point.Time, point.State[state]))];

    // The least and the greatest value of a state in a target, where it has them.
    private double[] Ends(ContainedSet? target, int state)
    {
        SetShape? shape = target is null ? null : new(target.AsInequalities(), System.Equilibrium.Anchor);
        return shape is null || !Holds(new double[Centre.Length], 0)
            ? []
            : [.. new[] { -1, 1 }.Select(End).Where(double.IsFinite)];

        double End(int side) => Centre[state] + new Extent(_tracer.Scales, state, side).Of(Holds);

        bool Holds(double[] deviation, double clock) => shape.Slack([.. deviation.Zip(Centre, (d, x) => d + x)]) > 0;
    }

    private string Caption()
    {
        string set = System.Sampling is null
            ? "the region"
            : "the proof's tube, which holds the solutions between samples too";
        string sets = _scene.Claim is null ? "the required sets"
            : _scene.Claim.Contains.Count > 0 ? "the sets that are proved"
            : "the region";
        string bound = _bound is null ? ""
            : _bound.Settled is null ? $" The bound is the extent of {set}."
            : " The bound follows from the proved decay of V.";
        return $"Solutions start on the edge of {sets}.{bound}{_tracer.Circumstances}";
    }
}
