using System.Collections.Concurrent;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Checker.Surrogates;
using RoaCertify.Numerics;

namespace RoaCertify.Search.Models;

/// <summary>How closely a curve is fitted.</summary>
/// <param name="Tolerance">The error, as a share of the largest secant, that is fine enough.</param>
/// <param name="RangeBits">
/// Its range is widened to ends with about this many bits, so that curves and steps can share a fit.
/// </param>
internal sealed record CurveQuality(double Tolerance, int RangeBits);

/// <summary>
/// Proposes the polynomial Q of a curve φ. The checker bounds the secants of φ − Q from the argument's value a at the
/// equilibrium, so Q(u) / (u − a) is the truncated Chebyshev series of φ's own secant, which is near the best there is.
/// </summary>
internal sealed class CurveFitter
{
    private const int Nodes = 96;
    private const int Samples = 1024;

    // The remainder is this far above the sampled error. That covers the gaps between samples, and keeps the checker's
    // subdivision short.
    private const double Headroom = 1.15;

    private readonly ConcurrentDictionary<(Expression, Interval, Interval, int, double), Fit?> _fits = new();

    /// <summary>
    /// A fit of at most this degree on a range that holds the values, or null if they leave the function's domain.
    /// </summary>
    public Fit? Fit(Expression function, Interval values, Interval atRest, int degree, CurveQuality quality)
    {
        double width = 2 * values.Radius.ToDouble();
        int exponent = Math.ILogB(Math.Max(width, 1e-12 * (1 + values.Magnitude.ToDouble())));

        // Near the end of a domain, only a finer widening fits.
        return new[] { quality.RangeBits, 2 * quality.RangeBits }
            .Select(bits => Widened(values, exponent - bits))
            .Select(range => _fits.GetOrAdd((function, range, atRest, degree, quality.Tolerance), On))
            .FirstOrDefault(fit => fit is not null);
    }

    // Strictly wider, so that another checker's rounding of the values stays inside.
    private static Interval Widened(Interval values, int exponent)
    {
        Rational unit = Rational.Dyadic(1, exponent);
        Rational room = new(1, 16);
        return new(((values.Low / unit) - room).Floor() * unit, -((-values.High / unit) - room).Floor() * unit);
    }

    private static Fit? On((Expression Function, Interval Range, Interval AtRest, int Degree, double Tolerance) wanted)
    {
        (Expression function, Interval range, Interval atRest, int highest, double tolerance) = wanted;
        Secants secants = new(function, range, atRest);
        double[] series = ChebyshevSeries.Of(secants.At, Nodes, highest);
        if (!secants.AreFinite || !series.All(double.IsFinite) || !IsDefinedOn(function, range, 0))
        {
            return null;
        }

        // The lowest degree that is fine enough, or nearly as good as the highest.
        double[] errors = secants.Errors(series);
        double tolerable = Math.Max(tolerance * secants.Largest, 1.1 * errors.Min());
        int count = Array.FindIndex(errors, error => error <= tolerable) + 1;

        // Rounding adds under 2% to the error, and removes what should be 0 by symmetry.
        double floor = Math.Max(tolerance / 100 * secants.Largest, 1e-300);
        int exponent = Math.ILogB(Math.Max(errors[count - 1], floor) / (32 * count));
        Rational[] rounded = [.. series.Take(count).Select(weight => Conversions.RoundToMultiple(weight, exponent))];
        double error = secants.Errors(rounded.ToDoubles())[^1];

        ChebyshevBox fromCentre = new([range - Interval.Constant(secants.Centre)]);
        Polynomial roundedSeries = Polynomial.FromTerms(rounded.Select((weight, k) => (Monomial.Of(0, k), weight)));
        Polynomial secant = fromCentre.Contract(roundedSeries);
        Polynomial exact = secant * Polynomial.Variable(0);
        Polynomial polynomial = Polynomial.FromTerms(exact.Terms.Select(term =>
            (term.Monomial, Conversions.RoundToBits(term.Coefficient.ToDouble(), Math.Min(53, 26 + (2 * count))))));
        return new(range, secants.Centre, polynomial, Conversions.RoundToBits((Headroom * error) + floor, 8));
    }

    // Samples can step over a pole.
    private static bool IsDefinedOn(Expression function, Interval piece, int halvings) =>
        function.EncloseGradient([piece], 1) is not null
        || (halvings < 8
            && IsDefinedOn(function, new(piece.Low, piece.Midpoint), halvings + 1)
            && IsDefinedOn(function, new(piece.Midpoint, piece.High), halvings + 1));

    // Samples of φ, with the range mapped to t in [−1, 1].
    private sealed class Secants
    {
        private readonly CompiledExpression _function;
        private readonly double _middle;
        private readonly double _half;
        private readonly double _centre;
        private readonly double[] _starts;
        private readonly double[] _points;
        private readonly double[] _values;

        public Secants(Expression function, Interval range, Interval atRest)
        {
            _function = CompiledExpression.From(function);
            (_middle, _half) = (range.Midpoint.ToDouble(), range.Radius.ToDouble());
            Centre = Conversions.RoundToMultiple(atRest.Midpoint.ToDouble(), Math.ILogB(_half) - 30);
            _centre = Centre.ToDouble();

            // Secants start from each value at rest. Points crowd towards those, where a kink or a sharp bend shows
            // most.
            double spread = atRest.Radius.ToDouble();
            _starts = spread > 1e-9 * _half
                ? [.. Enumerable.Range(-8, 17).Select(k => _centre + (k * spread / 8))]
                : [_centre];
            IEnumerable<double> even = Enumerable.Range(0, Samples + 1)
                .Select(i => _middle + (_half * ((2.0 * i / Samples) - 1)));
            IEnumerable<double> close = Enumerable.Range(4, 60)
                .SelectMany(k => new[] { Math.Pow(0.8, k), -Math.Pow(0.8, k) });
            IEnumerable<double> near = _starts.SelectMany(start => close.Select(share => start + (share * _half)));
            _points = [.. _starts, .. even, .. near.Where(u => Math.Abs(u - _middle) <= _half)];
            _values = [.. _points.Select(u => _function.Evaluate([u]))];
            Largest = Steepest(_values);
        }

        public Rational Centre { get; }

        public double Largest { get; }

        public bool AreFinite => _values.All(double.IsFinite);

        public double At(double t)
        {
            double u = _middle + (_half * t);
            u = Math.Abs(u - _centre) < 1e-7 * _half ? _centre + (1e-7 * _half) : u;
            return (_function.Evaluate([u]) - _function.Evaluate([_centre])) / (u - _centre);
        }

        /// <summary>The largest secant of φ − Q for each length of the series.</summary>
        public double[] Errors(double[] series)
        {
            double[] gaps = [.. _values];
            double[] errors = new double[series.Length];
            double[] t = [.. _points.Select(u => (u - _middle) / _half)];
            (double[] previous, double[] current) = ([.. t], [.. t.Select(_ => 1.0)]);
            for (int k = 0; k < series.Length; k++)
            {
                for (int i = 0; i < gaps.Length; i++)
                {
                    gaps[i] -= series[k] * current[i] * (_points[i] - _centre);
                    (previous[i], current[i]) = (current[i], (2 * t[i] * current[i]) - previous[i]);
                }

                errors[k] = Steepest(gaps);
            }

            return errors;
        }

        private double Steepest(double[] values)
        {
            double steepest = 0;
            for (int start = 0; start < _starts.Length; start++)
            {
                for (int i = 0; i < values.Length; i++)
                {
                    double run = Math.Abs(_points[i] - _points[start]);
                    steepest = run > 1e-7 * _half
                        ? Math.Max(steepest, Math.Abs(values[i] - values[start]) / run)
                        : steepest;
                }
            }

            return steepest;
        }
    }
}
