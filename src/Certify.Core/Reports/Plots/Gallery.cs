using RoaCertify.Checker.Algebra;
using RoaCertify.Diagnosis;
using RoaCertify.Numerics;
using RoaCertify.Simulation;
using RoaCertify.Specs;

namespace RoaCertify.Reports.Plots;

/// <summary>Chooses the pictures of a scene.</summary>
internal sealed class Gallery(Scene scene, CancellationToken cancellation)
{
    private const int MostSlices = 6;

    // About two seconds of simulation for all the shading of a scene.
    private const long ShadingWork = 600_000_000;

    private static readonly string[] Colours = ["#0b5cad", "#d55e00", "#009e73", "#8e44ad", "#e69f00", "#1a1a1a"];

    private readonly Tracer _tracer = new(scene, cancellation);

    private IReadOnlyList<string> States => scene.System.States;

    private IReadOnlyList<Rational> Anchor => scene.System.Equilibrium.Anchor;

    /// <summary>The state space, slice by slice, with any failing solution first.</summary>
    public IEnumerable<Figure> Portraits()
    {
        Slice[] slices = [.. Slices()];
        if (scene.Counterexample is { } failing)
        {
            double[] start = failing.State.ToDoubles();
            yield return Portrait(SliceThrough(failing, start), slices.Length, failing: true);
            if (failing.Outcome.Time > 0 && (States.Count > 1 || failing.Limit is not null))
            {
                yield return History(failing, start);
            }
        }

        foreach (Slice slice in slices.Where(_ => scene.Counterexample is null || States.Count > 2))
        {
            yield return Portrait(slice, slices.Length, failing: false);
        }
    }

    /// <summary>
    /// The functions that the proof is made of, on the first slice. Those of a sampled loop need the lags and the
    /// clock.
    /// </summary>
    public IEnumerable<Figure> Functions()
    {
        Slice slice = Slices().First();
        return scene.Claim is null || slice.Across is null || scene.System.Sampling is not null
            ? []
            : new LyapunovViews(scene.Claim, _tracer, slice, new(scene, _tracer, slice)).Figures(Where(slice));
    }

    /// <summary>For a loop with samples, disturbances or a target, its states against time.</summary>
    public IEnumerable<Figure> Responses() =>
        _tracer.Digital is { } digital ? new Responses(scene, _tracer, digital).Figures() : [];

    // Every pair of up to four states. Beyond that, neighbours in the spec's order, which are most often a position and its rate.
    private IEnumerable<Slice> Slices()
    {
        int n = States.Count;
        IEnumerable<(int Across, int Up)> pairs = n <= 4
            ? Enumerable.Range(1, n - 1).SelectMany(up => Enumerable.Range(0, up).Select(across => (across, up)))
            : Enumerable.Range(0, (n + 1) / 2).Select(k => Math.Min(2 * k, n - 2)).Select(across => (across, across + 1));
        return n == 1 ? [new(null, 0, Anchor)] : pairs.Take(MostSlices).Select(pair => new Slice(pair.Across, pair.Up, Anchor));
    }

    // Along the state in which the failing solution starts farthest out, and the other state in which it ends farthest out.
    private Slice SliceThrough(Counterexample failing, double[] start)
    {
        int first = Farthest(_tracer.Deviation(start), except: -1);
        int second = States.Count == 1 ? first : Farthest(failing.Outcome.End, except: first);
        return new(first == second ? null : Math.Min(first, second), Math.Max(first, second), failing.State);

        int Farthest(double[] deviation, int except) =>
            Enumerable.Range(0, States.Count).Where(i => i != except).MaxBy(i => Math.Abs(deviation[i]) / _tracer.Scales[i]);
    }

    private string Where(Slice slice)
    {
        IEnumerable<string> values = slice.Hidden.Select(i => Wording.Number(slice.Through[i].ToDouble(), 5));
        string place = Wording.Assignments(slice.Hidden.Select(i => States[i]), values);
        return (place == "" ? "" : $" The slice at {place}.") + _tracer.Circumstances;
    }

    private string Driven()
    {
        string disturbed = scene.System.HasDisturbances() ? " Disturbances are extreme or switching." : "";
        string sampled = scene.Claim is null
            ? " Each curve starts at a sample."
            : " Each curve starts at a sample, and may leave the region on its way.";
        return disturbed + (scene.System.Sampling is null ? "" : sampled);
    }

    private Figure Portrait(Slice slice, int count, bool failing)
    {
        Portrait portrait = new(scene, _tracer, slice);
        Grid? failures = _tracer.Failures(slice, portrait.Window, ShadingWork / count);
        string plane = slice.Across is int across ? $"{States[slice.Up]} against {States[across]}" : $"{States[0]} against time";
        string projected = slice.Hidden.Any() ? " Solutions start in the slice and leave it, so the curves are projections." : "";
        return new(
            failing && slice.Hidden.Any() ? $"{plane}, through the failing state" : plane,
            (Where(slice) + Driven() + projected + (failures is null ? " Shading would take too long here." : "")).TrimStart(),
            portrait.Window,
            portrait.Layers(failures, failing));
    }

    // Up to the point at which the picture would show nothing but the escape.
    private Figure History(Counterexample failing, double[] start)
    {
        List<(double Time, double[] State)> whole = _tracer.Follow(start, Effort.Careful).Path;
        int tame = whole.TakeWhile(point => _tracer.Deviation(point.State).Zip(_tracer.Scales).All(pair => Math.Abs(pair.First) < 8 * pair.Second)).Count();
        (double Time, double[] State)[] path = [.. failing.Outcome.Fate is Fate.Escapes or Fate.Spins ? whole.Take(Math.Max(tame, 2)) : whole];
        Range time = new(scene.System.Discrete ? "step" : "t", 0, path[^1].Time > 0 ? path[^1].Time : 1);
        if (failing.Limit is { } limit)
        {
            Spot[] slack = [.. path.Select(point => new Spot(point.Time, _tracer.Room(failing.Outcome.Limit, point.State)))
                .Where(spot => double.IsFinite(spot.Y))];
            return new(
                "The broken limit against time",
                $"The room left in {SafeText.Quote(limit.Value.Name)}. Below 0 it is broken.",
                new(time, Range.Around("room left", slack.Select(spot => spot.Y).Append(0), 0.08)),
                [new(Style.Limit, [[new(0, 0), new(time.High, 0)]]), new(Style.Counterexample with { Arrows = false }, [slack])]);
        }

        Layer[] curves = [.. States.Select((state, i) => new Layer(
            new(state, Colours[i % Colours.Length], 1.6) { Dashes = i < Colours.Length ? null : [4, 2] },
            [[.. path.Select(point => new Spot(point.Time, Math.Clamp((point.State[i] - _tracer.Flow.Equilibrium[i]) / _tracer.Scales[i], -1e50, 1e50)))]]))];
        return new(
            "The failing solution against time",
            "Each state's distance from the equilibrium, in units of the sets' extent in that state.",
            new(time, Range.Around("relative distance", curves.SelectMany(curve => curve.Paths[0]).Select(spot => spot.Y).Append(0), 0.05)),
            curves);
    }
}
