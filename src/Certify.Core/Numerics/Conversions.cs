using System.Numerics;
using RoaCertify.Checker.Algebra;

namespace RoaCertify.Numerics;

/// <summary>Between exact numbers and floating point.</summary>
internal static class Conversions
{
    /// <summary>The value to within one unit in the last place, however long the numerator and denominator are.</summary>
    public static double ToDouble(this Rational value)
    {
        if (value.IsZero)
        {
            return 0;
        }

        int shift = 64 - (int)(value.Numerator.GetBitLength() - value.Denominator.GetBitLength());
        BigInteger quotient = shift >= 0 ? (value.Numerator << shift) / value.Denominator : value.Numerator / (value.Denominator << -shift);
        return Math.ScaleB((double)quotient, -shift);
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
