namespace RoaCertify.Simulation;

/// <summary>
/// Finds where a set, growing about the equilibrium, first meets a failing state. It takes failing states of a larger copy of the set,
/// and follows each inward along the edge of the true region. The edge has many local minima, so it starts again and again.
/// </summary>
/// <param name="hunt">The set and the system.</param>
/// <param name="work">The arithmetic allowed.</param>
internal sealed class EdgeSearch(Hunt hunt, long work)
{
    private long _end;

    /// <summary>Knobs whose state fails at a scale, each scale smaller than the last. There are none if nothing fails up to the largest scale.</summary>
    public IEnumerable<(double[] Knobs, double Scale)> Edges(double largest)
    {
        _end = hunt.Work + work;
        (double[]? knobs, double scale) = (null, 0.5);
        while (knobs is null && (scale *= 2) <= largest)
        {
            knobs = FirstFailing(hunt.Trials(work / 40, scale));
        }

        if (knobs is null)
        {
            yield break;
        }

        (double[] Knobs, double Scale) best = Descend(knobs, scale, [0.1, 0.02]);
        yield return best;
        for (int start = 0; start < 12 * hunt.Dimension && hunt.Work < _end - (work / 5); start++)
        {
            // Nearer copies point at good minima, and farther ones at narrow minima.
            double outer = best.Scale * (1.1 + (0.3 * (start % 4)));
            if (FirstFailing(Enumerable.Range(0, 10 * hunt.Dimension).Select(_ => hunt.Try(hunt.RandomKnobs(), outer))) is { } other
                && Descend(other, outer, [0.1, 0.02]) is { } edge && edge.Scale < best.Scale)
            {
                yield return best = edge;
            }
        }

        yield return Descend(best.Knobs, best.Scale, [0.02, 4e-3, 1e-3, 2e-4, 4e-5]);
    }

    private double[]? FirstFailing(IEnumerable<Trial> trials) => trials.TakeWhile(_ => hunt.Work < _end).FirstOrDefault(trial => trial.Outcome.Fails)?.Knobs;

    // Just inside the edge the detour rises steeply toward it, so a climb there soon finds a failing state further in.
    private (double[] Knobs, double Scale) Descend(double[] knobs, double scale, double[] insets)
    {
        foreach (double inset in insets)
        {
            while (scale > 1e-6 && FirstFailing(hunt.Near(knobs, scale * (1 - inset), Math.Sqrt(inset), 8)) is { } nearer)
            {
                (knobs, scale) = (nearer, scale * (1 - inset));
            }
        }

        return (knobs, scale);
    }
}
