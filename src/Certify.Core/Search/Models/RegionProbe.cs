using RoaCertify.Search.Regions;
using RoaCertify.Sos;

namespace RoaCertify.Search.Models;

/// <summary>Finds the values that formulas take on a bounded region.</summary>
/// <param name="slacks">γ − R_i for each piece, in the frame.</param>
/// <param name="boundary">Points on the region's boundary, in the frame.</param>
/// <param name="frame">The coordinates.</param>
internal sealed class RegionProbe(IReadOnlyList<RealPolynomial> slacks, IReadOnlyList<double[]> boundary, Frame frame)
{
    // In few dimensions the points of the boundary are dense enough as they are.
    private const int DenseDimensions = 2;
    private const int MostStarts = 6;
    private const double StartSpacing = 0.6;
    private const int MostAscents = 30;
    private const double NearPeak = 0.8;
    private const double Nudge = 1e-6;

    /// <summary>For a region with a clock, the same at its other times.</summary>
    public IReadOnlyList<RegionProbe> Others { get; init; } = [];

    /// <summary>The values of the variables after the states: 0 for each, but for the clock.</summary>
    public double[] Time { get; init; } = [];

    /// <summary>States on the boundary, and half-way there, at all times.</summary>
    public IEnumerable<double[]> AllStates => Others.Prepend(this).SelectMany(probe => probe.States);

    /// <summary>The points on the boundary, in the frame, at all times.</summary>
    public IEnumerable<double[]> AllPoints => boundary.Concat(Others.SelectMany(probe => probe.AllPoints));

    private double[][] States => field ??=
        [.. boundary.SelectMany(point => new[] { frame.ToUser(point), frame.ToUser(point, 0.5) })];

    /// <summary>
    /// Points of the boundary where a function is at or near its greatest value, which is first. Each comes with the
    /// value, and how fast that rises as the boundary moves out under a rise of the slack there.
    /// </summary>
    public IEnumerable<(double[] Point, double Value, double Rise)> Peaks(Func<double[], double> function, int most)
    {
        (double[] Point, double Value, double Rise)[] peaks =
            [.. Others.Prepend(this).SelectMany(probe => probe.PeaksNow(function, most))];
        return Others.Count == 0 ? peaks : peaks.OrderByDescending(peak => peak.Value);
    }

    /// <summary>The greatest value of a function of the state.</summary>
    public double Maximum(Func<double[], double> function) =>
        Others.Prepend(this).Select(probe => probe.Summit(function).Value).Aggregate(Math.Max);

    private IEnumerable<(double[] Point, double Value, double Rise)> PeaksNow(Func<double[], double> function, int most)
    {
        (double greatest, double[] summit) = Summit(function);
        double[][] high = [.. boundary.Where((_, k) => function(States[2 * k]) > NearPeak * greatest)];
        int stride = 1 + (high.Length / most);
        return high.Where((_, k) => k % stride == 0).Prepend(summit).Select(point =>
        {
            double[] further = [.. point.Select(z => z * (1 + Nudge))];
            double fall = slacks.Min(slack => slack.Evaluate(point)) - slacks.Min(slack => slack.Evaluate(further));
            double value = function(frame.ToUser(point));
            return ((double[])[.. point, .. Time], value, fall > 0 ? (function(frame.ToUser(further)) - value) / fall : 0);
        });
    }

    // The best of the samples, improved by ascent along the boundary.
    private (double Value, double[] Point) Summit(Func<double[], double> function)
    {
        double[] values = [.. States.Select(function)];

        // An ellipsoid has one summit in each direction. Another region can have several, so ascents start far from
        // each other.
        bool hasOneSummit = boundary[0].Length <= DenseDimensions
            || slacks.All(slack => slack.DegreeIn(boundary[0].Length) <= 2);
        List<int> starts = [];
        IEnumerable<int> highestFirst = Enumerable.Range(0, values.Length).OrderByDescending(k => values[k]);
        foreach (int sample in highestFirst.Take(hasOneSummit ? 1 : values.Length / 8))
        {
            if (starts.Count < MostStarts
                && starts.TrueForAll(start => Distance(boundary[start / 2], boundary[sample / 2]) > StartSpacing))
            {
                starts.Add(sample);
            }
        }

        return values.Any(double.IsNaN) ? (double.NaN, boundary[0])
            : starts.Select(start => Ascend(function, boundary[start / 2], values[start])).MaxBy(summit => summit.Value);

        static double Distance(double[] a, double[] b) => Math.Sqrt(a.Zip(b, (x, y) => (x - y) * (x - y)).Sum());
    }

    private (double Value, double[] Point) Ascend(Func<double[], double> function, double[] point, double greatest)
    {
        double length = 0.5;
        for (int ascent = 0; point.Length > DenseDimensions && ascent < MostAscents && length > 0.01; ascent++)
        {
            double[] uphill = UnitGradient(z => function(frame.ToUser(z)), point);
            double[] inward = UnitGradient(z => slacks.Min(slack => slack.Evaluate(z)), point);
            double[] direction = [.. point.Select((z, j) => z + (length * (uphill[j] + inward[j])))];
            double radius = Rays.Crossings(slacks, direction).LastOrDefault().Radius;
            double[] next = [.. direction.Select(z => radius * z)];
            double value = function(frame.ToUser(next));
            bool rises = value > greatest + (1e-4 * Math.Abs(greatest));
            (point, greatest, length) = rises ? (next, value, 1.3 * length) : (point, greatest, length / 3);
        }

        return (greatest, point);
    }

    // 0 where the function is flat.
    private static double[] UnitGradient(Func<double[], double> function, double[] point)
    {
        double here = function(point);
        double[] gradient = [.. point.Select((_, j) => function(Nudged(j)) - here)];
        double norm = Math.Sqrt(gradient.Sum(slope => slope * slope));
        return [.. gradient.Select(slope => norm > 0 ? slope / norm : 0)];

        double[] Nudged(int j) => [.. point.Select((z, i) => i == j ? z + Nudge : z)];
    }
}
