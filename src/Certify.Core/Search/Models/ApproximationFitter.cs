using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Numerics;

namespace RoaCertify.Search.Models;

/// <summary>
/// Proposes the polynomial Q that stands for a function φ. The checker bounds φ⁽ᵏ⁾ − Q⁽ᵏ⁾,
/// so Q⁽ᵏ⁾ is the truncated Chebyshev series of φ⁽ᵏ⁾, which is near the best there is.
/// </summary>
internal static class ApproximationFitter
{
    private const int Nodes = 64;
    private const int Samples = 384;

    // The remainder is this far above the sampled error. That covers the gaps between samples, and keeps the checker's
    // subdivision short.
    private const double Headroom = 1.05;

    // Errors below this share of the function's size are lost in the rounding of doubles.
    private const double Noise = 1e-12;

    // Over more turns than this, the samples miss the peaks of a sine, and the checker's subdivision takes seconds.
    private const double MostTurns = 10;

    /// <summary>
    /// An approximation on a range with short ends that holds [low, high], or null if the function cannot be followed
    /// there.
    /// </summary>
    /// <param name="term">The call.</param>
    /// <param name="low">The least argument.</param>
    /// <param name="high">The greatest argument.</param>
    /// <param name="degree">The highest degree that Q may have.</param>
    /// <param name="order">The order k to which the remainder vanishes at the equilibrium.</param>
    public static Approximation? Fit(Expression.Call term, double low, double high, int degree, int order)
    {
        bool swingsTooOften = term.Function is Function.Sin or Function.Cos && high - low > MostTurns * 2 * Math.PI;
        if (swingsTooOften || Widen(term.Function, low, high) is not { } range)
        {
            return null;
        }

        (double middle, double half) = (range.Midpoint.ToDouble(), range.Radius.ToDouble());
        double[] points = [.. SamplePoints(middle, half)];
        double[] values = [.. points.Select(Target)];
        double noise = Noise * Math.Max(values.Max(Math.Abs), 1e-30) * (1 + Math.Abs(middle));
        double[] fit = ChebyshevFit(Target, Math.Max(degree - order + 1, 0));
        if (!double.IsFinite(noise + Error(fit)))
        {
            return null;
        }

        // Rounding adds under 2% to the error, and removes what should be 0 by symmetry.
        double step = (Error(fit) + noise) / (32 * (fit.Length + 1));
        double[] scales = [.. fit.Select((_, j) => Binomial(j + order, order) * Math.Pow(half, j))];
        Rational[] rounded = [.. fit.Select((coefficient, j) => Round(coefficient, step, scales[j]))];
        double error = Error([.. rounded.Select((coefficient, j) => coefficient.ToDouble() * scales[j])]);
        Polynomial centred = Polynomial.FromTerms(rounded.Select((value, j) => (Monomial.Of(0, j + order), value)));

        // The checker's expansion cancels the terms below the order, so they are left out.
        Polynomial fromMiddle = Polynomial.Variable(0) - Polynomial.Constant(range.Midpoint);
        Polynomial q = centred.Substitute([fromMiddle]).Where(monomial => monomial.Degree >= order);
        return new(term, range.Low, range.High, order, q, Conversions.RoundToBits((Headroom * error) + noise, 8));

        // φ⁽ᵏ⁾ / k! at the point t of [−1, 1].
        double Target(double t)
        {
            Real u = new(middle + (half * t));
            return Taylor.Coefficients(term.Function, u, order + 1, Apply, x => new Real(1 / x.Value))[order].Value;
        }

        double Error(double[] polynomial) => points
            .Zip(values, (t, value) => Math.Abs(value - MathNet.Numerics.Polynomial.Evaluate(t, [.. polynomial, 0])))
            .Max();
    }

    // Moves each end outwards to a short number: by a thousandth of the width, or by less where the domain ends sooner.
    private static Interval? Widen(Function function, double low, double high)
    {
        if (!double.IsFinite(high - low) || low > high)
        {
            return null;
        }

        double width = Math.Max(high - low, Math.Max(Math.Abs(high), 1e-3) * 1e-6);
        for (int exponent = Math.ILogB(width) - 10; exponent > Math.ILogB(width) - 50; exponent -= 4)
        {
            Rational unit = Rational.Dyadic(1, exponent);
            Rational below = (Conversions.RoundToBits(low, 53) / unit).Floor() * unit;
            Rational above = -(-Conversions.RoundToBits(high, 53) / unit).Floor() * unit;
            Interval range = new(below, above);
            range = range.Low == range.High ? Interval.Around(range.Low, unit) : range;
            if (Elementary.IsSmooth(function, range))
            {
                return range;
            }
        }

        return null;
    }

    // Dense at the ends, where the error swings fastest, and near the argument 0, where atan and tanh bend however wide
    // the range is.
    private static IEnumerable<double> SamplePoints(double middle, double half)
    {
        IEnumerable<double> extremes = Enumerable.Range(0, Samples + 1).Select(i => Math.Cos(Math.PI * i / Samples));
        IEnumerable<double> nearZero = Enumerable.Range(-128, half > 4 ? 257 : 0).Select(i => i / 32.0);
        return extremes.Concat(nearZero.Select(u => (u - middle) / half).Where(t => Math.Abs(t) <= 1));
    }

    // The first terms of the Chebyshev series on [−1, 1], as coefficients of powers.
    private static double[] ChebyshevFit(Func<double, double> function, int count)
    {
        double[] angles = [.. Enumerable.Range(0, Nodes).Select(i => Math.PI * (i + 0.5) / Nodes)];
        double[] values = [.. angles.Select(angle => function(Math.Cos(angle)))];
        double[] powers = new double[count];

        // T_(−1) = t and T_0 = 1 start the recurrence T_(j+1) = 2t·T_j − T_(j−1).
        (double[] previous, double[] current) = (new double[count + 2], new double[count + 2]);
        (previous[1], current[0]) = (1, 1);
        for (int j = 0; j < count; j++)
        {
            double projection = angles.Zip(values, (angle, value) => value * Math.Cos(j * angle)).Sum();
            double weight = (j == 0 ? 1.0 : 2.0) / Nodes * projection;
            weight = Math.Abs(weight) < Noise / 64 * values.Max(Math.Abs) ? 0 : weight;
            powers = [.. powers.Zip(current, (sum, coefficient) => sum + (weight * coefficient))];
            double[] next = [.. current.Prepend(0).Zip(previous, (shifted, before) => (2 * shifted) - before)];
            (previous, current) = (current, next);
        }

        return powers;
    }

    // A short number near coefficient / scale, which is wrong by at most half of step / scale.
    private static Rational Round(double coefficient, double step, double scale) =>
        double.IsNormal(step / scale) && Math.Abs(coefficient) > step / 2
            ? Conversions.RoundToMultiple(coefficient / scale, Math.ILogB(step / scale))
            : 0;

    private static double Binomial(int n, int k) => MathNet.Numerics.SpecialFunctions.Binomial(n, k);

    private static Real Apply(Function function, Real x) => new(function switch
    {
        Function.Sin => Math.Sin(x.Value),
        Function.Cos => Math.Cos(x.Value),
        Function.Tan => Math.Tan(x.Value),
        Function.Atan => Math.Atan(x.Value),
        Function.Tanh => Math.Tanh(x.Value),
        Function.Exp => Math.Exp(x.Value),
        Function.Log => Math.Log(x.Value),
        Function.Sqrt => Math.Sqrt(x.Value),
        _ => throw new ArgumentOutOfRangeException(nameof(function)),
    });

    // Lets the checker's Taylor recurrences run in floating point.
    private readonly record struct Real(double Value) : IRing<Real>
    {
        public static Real operator +(Real a, Real b) => new(a.Value + b.Value);

        public static Real operator -(Real a, Real b) => new(a.Value - b.Value);

        public static Real operator *(Real a, Real b) => new(a.Value * b.Value);

        public static Real Constant(Rational value) => new((double)value.Numerator / (double)value.Denominator);
    }
}
