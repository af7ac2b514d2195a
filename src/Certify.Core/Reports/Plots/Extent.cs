using MathNet.Numerics.Distributions;

namespace RoaCertify.Reports.Plots;

/// <summary>
/// Climbs to the point of a set that is farthest from 0 in one coordinate, on one side. It tries random points a little
/// farther than the best, and pushes each that is inside out along its ray. The set may depend on a clock in [0, 1].
/// </summary>
/// <param name="scales">A typical size for each coordinate.</param>
/// <param name="coordinate">The coordinate.</param>
/// <param name="side">1 or −1.</param>
internal sealed class Extent(double[] scales, int coordinate, int side)
{
    // In units of the scale: where the climb starts, and where a set counts as unbounded.
    private const double Least = 1e-7;
    private const double Most = 1e4;

    private readonly Random _random = new(1);
    private double[] _best = [.. scales.Select((scale, i) => i == coordinate ? side * Least * scale : 0)];
    private double _clock = 1;

    private double Size => Math.Abs(_best[coordinate]) / scales[coordinate];

    /// <summary>
    /// The coordinate's value, which is infinite if it has no bound. Each set must hold 0, and the set before it.
    /// </summary>
    public double Of(Func<double[], double, bool> holds, int trials = 600)
    {
        PushOut(holds);
        for (int trial = 0; trial < trials && Size < Most; trial++)
        {
            double stride = Math.Pow(0.01, _random.NextDouble());
            double[] point = [.. _best.Select((value, i) => value + Step(stride * Size * scales[i]))];
            point[coordinate] = 1.0005 * _best[coordinate];
            double clock = Math.Clamp(_clock + Step(stride), 0, 1);
            if (holds(point, clock))
            {
                (_best, _clock) = (point, clock);
                PushOut(holds);
            }
        }

        return Size < Most ? _best[coordinate] : side * double.PositiveInfinity;
    }

    private double Step(double size) => Normal.Sample(_random, 0, size);

    private void PushOut(Func<double[], double, bool> holds)
    {
        for (double gain = 1; gain > 1e-4 && Size < Most;)
        {
            double[] farther = [.. _best.Select(value => (1 + gain) * value)];
            (_best, gain) = holds(farther, _clock) ? (farther, gain) : (_best, gain / 2);
        }
    }
}
