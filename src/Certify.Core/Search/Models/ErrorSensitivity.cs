using System.Collections.Concurrent;
using RoaCertify.Checker;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Extensions;
using RoaCertify.Numerics;

namespace RoaCertify.Search.Models;

/// <summary>
/// Finds how the error of a surrogate grows with each end of its inputs' ranges, by fitting it again with that end
/// further out.
/// </summary>
internal sealed class ErrorSensitivity(SurrogateFitter fitter)
{
    // The shares by which an end moves. The second is for an end near the edge of a domain.
    private static readonly double[] Probes = [0.08, 0.02];

    // An exponent changes slowly, so it is found again only when the logarithm of the ranges has changed by about this.
    private const double Bin = 0.2;

    // Beyond this, an exponent changes quickly.
    private const double Steep = 8;

    private readonly ConcurrentDictionary<(PlannedTerm, int Input, int Sign, int Size), double> _known = new();

    /// <summary>d log(error) / d log(end), which is infinite where the end cannot move.</summary>
    /// <param name="surrogate">The surrogate.</param>
    /// <param name="plan">Its term.</param>
    /// <param name="degree">Its degree.</param>
    /// <param name="input">The number of an input.</param>
    /// <param name="sign">−1 for the low end, and 1 for the high one.</param>
    public double Exponent(Surrogate surrogate, PlannedTerm plan, int degree, int input, int sign)
    {
        IEnumerable<Rational> ends = surrogate.Inputs.SelectMany(each => new[] { -each.Range.Low, each.Range.High });
        int size = (int)Math.Floor(ends.Average(end => Math.Log(end.ToDouble())) / Bin);

        // The ends of a range that is symmetric share the error's growth, unless one of them is near an edge.
        if (surrogate.Inputs[input].Range.Midpoint.IsZero && Remembered(0) is double both and < Steep)
        {
            return both / 2;
        }

        return Remembered(sign) is double one and < Steep ? one : Measure(surrogate, plan, degree, input, sign);

        double Remembered(int end) =>
            _known.GetOrAdd((plan, input, end, size), _ => Measure(surrogate, plan, degree, input, end));
    }

    // The sign 0 moves both ends.
    private double Measure(Surrogate surrogate, PlannedTerm plan, int degree, int input, int sign)
    {
        foreach (double probe in Probes)
        {
            Interval[] ranges = [.. surrogate.Inputs.Select(each => each.Range)];
            (Rational low, Rational high) = ranges[input];
            ranges[input] = new(sign <= 0 ? Further(low, probe) : low, sign >= 0 ? Further(high, probe) : high);
            try
            {
                Surrogate wider = fitter.Fit(surrogate.Name, plan, ranges, degree);
                return Math.Max(0, Math.Log(Error(wider) / Error(surrogate)) / Math.Log(1 + probe));
            }
            catch (Exception fault) when (fault is LiftingException or LimitException)
            {
                // The range has left a domain.
            }
        }

        return double.PositiveInfinity;

        static Rational Further(Rational end, double share) => Conversions.RoundToBits(end.ToDouble() * (1 + share), 11);

        // Both are measured at the corner of the present box.
        double Error(Surrogate fitted) => fitted.Remainder.ToDouble() * Math.Sqrt(fitted.Inputs
            .Zip(surrogate.Inputs, (each, now) => (each.Weight * now.Range.Magnitude.Pow(2)).ToDouble())
            .Sum());
    }
}
