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

    /// <summary>States on the boundary, and half-way there.</summary>
    public double[][] States => field ??=
        [.. boundary.SelectMany(point => new[] { frame.ToUser(point), frame.ToUser(point, 0.5) })];

    /// <summary>
    /// Points of the boundary where a function is at or near its greatest value, which is first. Each comes with the
    /// value, and how fast that rises as the boundary moves out under a rise of the slack there.
    /// </summary>
    public IEnumerable<(double[] Point, double Value, double Rise)> Peaks(Func<double[], double> function, int most)
    {
        (double greatest, double[] summit) = Maximum(function);
        double[][] high = [.. boundary.Where((_, k) => function(States[2 * k]) > NearPeak * greatest)];
        int stride = 1 + (high.Length / most);
        return high.Where((_, k) => k % stride == 0).Prepend(summit).Select(point =>
        {
            double[] further = [.. point.Select(z => z * (1 + Nudge))];
            double fall = slacks.Min(slack => slack.Evaluate(point)) - slacks.Min(slack => slack.Evaluate(further));
            double value = function(frame.ToUser(point));
            return (point, value, fall > 0 ? (function(frame.ToUser(further)) - value) / fall : 0);
        });
    }

    /// <summary>
    /// The greatest value of a function of the state: the best of the samples, improved by ascent along the boundary.
    /// </summary>
    public (double Value, double[] Point) Maximum(Func<double[], double> function)
    {
        double[] values = [.. States.Select(function)];

        // An ellipsoid has one summit in each direction. Another region can have several, so ascents start far from
        // each other.
        bool hasOneSummit = boundary[0].Length <= DenseDimensions || slacks.All(slack => slack.DegreeIn(boundary[0].Length) <= 2);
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
        double[] gradient = [.. point.Select((_, j) => function([.. point.Select((z, i) => i == j ? z + Nudge : z)]) - here)];
        double norm = Math.Sqrt(gradient.Sum(slope => slope * slope));
        return [.. gradient.Select(slope => norm > 0 ? slope / norm : 0)];
    }
}
