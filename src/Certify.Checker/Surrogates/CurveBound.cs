using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;

namespace RoaCertify.Checker.Surrogates;

/// <summary>
/// Proves a fit: with g = φ − Q, that |g(u) − g(a)| ≤ Remainder · |u − a| for all u in its range and all a in a part of
/// that. Among the a, the slope of g must be that small. Going outwards from them, each piece either has such a slope,
/// and so passes the bound on from its inner end, or has values that meet the bound directly.
/// </summary>
internal static class CurveBound
{
    private const int MostPieces = 4096;
    private const int MostHalvings = 60;

    // Terms of φ's expansion on a piece before Lagrange's remainder.
    private const int Order = 6;

    /// <summary>g(u), or null if φ may be undefined there.</summary>
    public static Interval? Gap(Expression function, Fit fit, Rational u) =>
        function.Enclose([Interval.Constant(u)]) - Interval.Constant(fit.Polynomial.Evaluate([u - fit.Centre]));

    /// <summary>Whether φ has a bounded slope on the range, and the bound was proved.</summary>
    public static bool Holds(Expression function, Fit fit, Interval atRest)
    {
        int pieces = 0;
        return Gap(function, fit, atRest.Low) is Interval atLow
            && Gap(function, fit, atRest.High) is Interval atHigh
            && HoldsOn(atRest, null, 0)
            && HoldsOn(new(fit.Range.Low, atRest.Low), (atRest.Low, atLow), 0)
            && HoldsOn(new(atRest.High, fit.Range.High), (atRest.High, atHigh), 0);

        bool HoldsOn(Interval piece, (Rational Point, Interval Gap)? start, int halvings)
        {
            if (++pieces > MostPieces || halvings > MostHalvings)
            {
                return false;
            }

            if (Enclose(function, fit, piece) is (Interval values, Interval slopes))
            {
                bool isFlat = slopes.Magnitude <= fit.Remainder;
                bool isNear = start is (Rational a, Interval gap)
                    && (values - gap).Magnitude <= fit.Remainder * (piece - Interval.Constant(a)).Abs().Low;
                if (isFlat || isNear)
                {
                    return true;
                }
            }

            // A short point near the middle, since the ends at rest can be long.
            Rational middle = ShortMiddle(piece);
            return HoldsOn(new(piece.Low, middle), start, halvings + 1)
                && HoldsOn(new(middle, piece.High), start, halvings + 1);
        }
    }

    private static Rational ShortMiddle(Interval piece)
    {
        Rational radius = piece.Radius;
        long exponent = radius.Numerator.GetBitLength() - radius.Denominator.GetBitLength();
        Rational unit = Rational.Dyadic(1, (int)exponent - 4);
        return radius.IsZero ? piece.Low : (piece.Midpoint / unit).Floor() * unit;
    }

    // All values and slopes of g on a piece, from the expansion about a point m in it. The last coefficient of φ is
    // taken over the whole piece.
    private static (Interval Values, Interval Slopes)? Enclose(Expression function, Fit fit, Interval piece)
    {
        Rational middle = ShortMiddle(piece);
        if (Expansion(function, Interval.Constant(middle), piece) is not Interval[] ofFunction)
        {
            return null;
        }

        Polynomial fromCentre = Polynomial.Variable(0) + Polynomial.Constant(middle - fit.Centre);
        Polynomial shifted = fit.Polynomial.Substitute([fromCentre]);
        Rational reach = -Interval.RoundDown(-(piece - Interval.Constant(middle)).Magnitude, 16);
        Interval Coefficient(int j) => ofFunction.ElementAtOrDefault(j) - Interval.Constant(shifted[Monomial.Of(0, j)]);

        (Rational higherValues, Rational higherSlopes, Rational power) = (0, 0, 1);
        for (int j = 1; j <= Math.Max(shifted.Degree, ofFunction.Length - 1); j++, power *= reach)
        {
            Rational size = -Interval.RoundDown(-Coefficient(j).Magnitude * power, 32);
            higherValues += size * reach;
            higherSlopes += j > 1 ? j * size : 0;
        }

        return (Coefficient(0) + Interval.Around(0, higherValues), Coefficient(1) + Interval.Around(0, higherSlopes));
    }

    // Across a kink only the mean value theorem holds, with the hull of the slopes.
    private static Interval[]? Expansion(Expression function, Interval middle, Interval piece)
    {
        if (new Series(piece, Order + 1).Of(function) is { } overPiece
            && new Series(middle, Order).Of(function) is { } atMiddle)
        {
            return [.. atMiddle, overPiece[Order]];
        }

        Interval[]? gradient = function.EncloseGradient([piece], 1);
        return gradient is [Interval slopes] && function.Enclose([middle]) is Interval value ? [value, slopes] : null;
    }
}
