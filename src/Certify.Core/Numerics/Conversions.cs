using System.Numerics;
using RoaCertify.Checker.Algebra;

namespace RoaCertify.Numerics;

/// <summary>Between exact numbers and floating point.</summary>
internal static class Conversions
{
    /// <summary>The nearest double, so that 1/10 prints as 0.1, however long the numerator and denominator are.</summary>
    public static double ToDouble(this Rational value)
    {
        if (value.IsZero)
        {
            return 0;
        }

        // A quotient of 61 or 62 bits, made odd if it is inexact, rounds to 53 bits as the true value does.
        BigInteger size = BigInteger.Abs(value.Numerator);
        int shift = 61 - (int)(size.GetBitLength() - value.Denominator.GetBitLength());
        (BigInteger quotient, BigInteger rest) = shift >= 0
            ? BigInteger.DivRem(size << shift, value.Denominator)
            : BigInteger.DivRem(size, value.Denominator << -shift);
        return value.Sign * Math.ScaleB((long)quotient | (rest.IsZero ? 0L : 1L), -shift);
    }

    public static double[] ToDoubles(this IEnumerable<Rational> values) => [.. values.Select(ToDouble)];

    /// <summary>The nearest multiple of 2^exponent.</summary>
    public static Rational RoundToMultiple(double value, int exponent) =>
        Rational.Dyadic(new BigInteger(Math.Round(Math.ScaleB(value, -exponent))), exponent);

    /// <summary>The nearest number with this many significant bits. With 53 it is the double's exact value.</summary>
    public static Rational RoundToBits(double value, int bits) => value == 0 ? Rational.Zero : RoundToMultiple(value, Math.ILogB(value) + 1 - bits);

    /// <summary>A number with this many significant decimal digits: the nearest one that is not above a positive value.</summary>
    public static Rational FloorToDigits(double value, int digits)
    {
        Rational unit = ((Rational)10).Pow((int)Math.Floor(Math.Log10(value)) + 1 - digits);
        return (RoundToBits(value, 53) / unit).Floor() * unit;
    }
}
