using MathNet.Numerics.Distributions;

namespace RoaCertify.Simulation;

/// <summary>One solution that a hunt tried.</summary>
/// <param name="Knobs">Those of the set, then those of the parameters, then those of the simulator.</param>
/// <param name="State">The first state.</param>
/// <param name="Parameters">The parameters.</param>
/// <param name="Outcome">What happened.</param>
internal sealed record Trial(double[] Knobs, double[] State, double[] Parameters, Outcome Outcome);

/// <summary>
/// Looks for a state of a set, and parameters, whose solution fails. It tries the axes, the corners and random points
/// of the boundary, then climbs from those that came nearest to failing. The same input gives the same trials.
/// </summary>
internal sealed class Hunt(
    ISimulator simulator, SetSampler set, SetSampler parameters, Effort effort, CancellationToken cancellation)
{
    private const int Climbs = 4;

    private readonly Random _random = new(1);

    /// <summary>The arithmetic done so far.</summary>
    public long Work => simulator.Flow.Work;

    /// <summary>The number of knobs.</summary>
    public int Dimension => set.Dimension + parameters.Dimension + simulator.Knobs;

    /// <summary>The trials, one at a time, until the work is spent or there is nothing more to try.</summary>
    /// <param name="work">The arithmetic allowed.</param>
    /// <param name="scale">The set is scaled about the equilibrium by this factor.</param>
    public IEnumerable<Trial> Trials(long work, double scale = 1)
    {
        Flow flow = simulator.Flow;
        long end = flow.Work + work;
        List<Trial> survey = [];
        long surveyEnd = (flow.Work + end) / 2;
        foreach (double[] knobs in Survey().TakeWhile((_, count) => count < 4 || flow.Work < surveyEnd))
        {
            survey.Add(Try(knobs, scale));
            yield return survey[^1];
        }

        Func<Trial, double>[] dangers = survey.Any(trial => double.IsFinite(trial.Outcome.Slack))
            ? [trial => -trial.Outcome.Slack, Detour]
            : [Detour];
        (Trial Start, Func<Trial, double> Danger)[] climbs =
            [.. dangers.SelectMany(danger => Peaks(survey, danger).Select(start => (start, danger)))];
        for (int k = 0; k < climbs.Length; k++)
        {
            long until = flow.Work + ((end - flow.Work) / (climbs.Length - k));
            foreach (Trial trial in Climb(climbs[k].Start, climbs[k].Danger, scale, 0.3, until))
            {
                yield return trial;
            }
        }
    }

    /// <summary>Knobs for a random point of the boundary, with parameters that are most often extreme.</summary>
    public double[] RandomKnobs() =>
        [.. set.RandomKnobs(_random), .. RandomParameters(), .. simulator.RandomKnobs(_random, int.MaxValue)];

    /// <summary>Trials that climb from these knobs toward failure.</summary>
    public IEnumerable<Trial> Near(double[] knobs, double scale, double stride, int count) =>
        Climb(
            Try(knobs, scale),
            trial => trial.Outcome.Slack < 0.2 ? 1 - trial.Outcome.Slack : -1 / Detour(trial),
            scale,
            stride,
            long.MaxValue)
            .Take(1 + (count * Dimension));

    public Trial Try(double[] knobs, double scale = 1)
    {
        cancellation.ThrowIfCancellationRequested();
        double[] origin = simulator.Flow.Equilibrium;
        double[] state = set.At(knobs.AsSpan(0, set.Dimension));
        double[] values = parameters.At(knobs.AsSpan(set.Dimension, parameters.Dimension));
        simulator.Flow.Work += set.Cost + parameters.Cost + 1000;
        double[] start = [.. state.Select((value, i) => scale * (value - origin[i]))];
        return new(knobs, state, values, simulator.Run(start, values, knobs[^simulator.Knobs..], effort));
    }

    private static double Detour(Trial trial) => trial.Outcome.Detour;

    // The most dangerous trials, no two close together.
    private static List<Trial> Peaks(List<Trial> survey, Func<Trial, double> danger)
    {
        List<Trial> peaks = [];
        foreach (Trial trial in survey.OrderByDescending(danger))
        {
            if (peaks.Count < Climbs
                && peaks.All(peak => peak.Knobs.Zip(trial.Knobs, (a, b) => (a - b) * (a - b)).Sum() > 0.5))
            {
                peaks.Add(trial);
            }
        }

        return peaks;
    }

    // The kinds of point take turns, so that a survey that is cut short has seen some of each.
    private IEnumerable<double[]> Survey()
    {
        int count = Dimension == 0 ? 1 : Math.Min(400, 24 * Dimension * Dimension);
        for (int k = 0; k < count; k++)
        {
            int turn = k / 4;
            double[] state = (k % 4) switch
            {
                0 when turn < 2 * set.Dimension => Axis(set.Dimension, turn),
                1 when set.IsBox || turn < 1 << Math.Min(set.Dimension, 4) => Corner(set.Dimension, turn),
                2 when turn % 2 == 1 => Shortened(set.RandomKnobs(_random)),
                _ => set.RandomKnobs(_random),
            };
            yield return [.. state, .. RandomParameters(), .. simulator.RandomKnobs(_random, k)];
        }
    }

    private double[] RandomParameters() => _random.Next(6) switch
    {
        0 => Shortened(parameters.RandomKnobs(_random)),
        1 => parameters.RandomKnobs(_random),
        _ => Corner(parameters.Dimension, _random.Next()),
    };

    private static double[] Axis(int size, int number) =>
        [.. Enumerable.Range(0, size).Select(i => i == number / 2 ? 1.0 - (2 * (number % 2)) : 0)];

    // Every corner in turn if there are few, else a random one.
    private double[] Corner(int size, int number) =>
        [.. Enumerable.Range(0, size).Select(i => 1.0 - (2 * (size <= 6 ? (number >> i) & 1 : _random.Next(2))))];

    private double[] Shortened(double[] knobs)
    {
        double length = _random.NextDouble();
        return [.. knobs.Select(knob => length * knob)];
    }

    // A (1+1) evolution strategy: a random step is kept if it raises the danger, and its length follows the one-fifth rule.
    private IEnumerable<Trial> Climb(Trial best, Func<Trial, double> danger, double scale, double stride, long end)
    {
        yield return best;
        for (int count = 0; count < 60 * Dimension && stride > 1e-3 && simulator.Flow.Work < end; count++)
        {
            double[] knobs = [.. best.Knobs.Select(knob => knob + Normal.Sample(_random, 0, stride / Math.Sqrt(Dimension)))];
            Range ofSet = ..set.Dimension;
            Range ofParameters = set.Dimension..^simulator.Knobs;
            double[] tethered =
            [
                .. Tether(set, knobs[ofSet], best.Knobs[ofSet]),
                .. Tether(parameters, knobs[ofParameters], best.Knobs[ofParameters]),
                .. knobs[^simulator.Knobs..].Select(InBox),
            ];
            Trial trial = Try(tethered, scale);
            yield return trial;
            (best, stride) = danger(trial) > danger(best) ? (trial, Math.Min(1, 1.5 * stride)) : (best, 0.9 * stride);
        }
    }

    // The overhang lets a knob rest on its end.
    private static double InBox(double knob) => Math.Clamp(knob, -1.2, 1.2);

    // Knobs stay in range, and a point on a curved boundary stays on it.
    private static double[] Tether(SetSampler sampler, double[] knobs, double[] before)
    {
        double length = Math.Sqrt(knobs.Sum(knob => knob * knob));
        bool onBoundary = length > 1 || before.Sum(knob => knob * knob) > 0.999;
        return [.. knobs.Select(knob => sampler.IsBox ? InBox(knob) : onBoundary ? knob / length : knob)];
    }
}
