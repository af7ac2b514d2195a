using System.Numerics;
using RoaCertify.Checker.Algebra;

namespace RoaCertify.Exact;

/// <summary>Exact rounding to decimals, which read well in a claim.</summary>
internal static class Decimals
{
    /// <summary>
    /// The significant digits kept where an irrational number is rounded outwards. They are more than an anchor has,
    /// so that a set about the anchor has no terms of rounding error large enough to pass for a choice of units.
    /// </summary>
    public const int Outward = 30;

    /// <summary>The largest number with about this many significant digits that is not above the value.</summary>
    public static Rational Down(Rational value, int digits)
    {
        long bits = BigInteger.Abs(value.Numerator).GetBitLength() - value.Denominator.GetBitLength();
        Rational unit = ((Rational)10).Pow((int)(bits * 3 / 10) - digits);
        return (value / unit).Floor() * unit;
    }

    /// <summary>The smallest such number that is not below the value.</summary>
    public static Rational Up(Rational value, int digits) => -Down(-value, digits);

    /// <summary>The first convergent of the value's continued fraction that is within the tolerance.</summary>
    public static Rational Simplest(Rational value, Rational tolerance)
    {
        if (value.Abs() <= tolerance)
        {
            return 0;
        }

        (BigInteger top, BigInteger bottom, BigInteger lastTop, BigInteger lastBottom) = (1, 0, 0, 1);
        for (Rational rest = value; ; rest = 1 / (rest - rest.Floor()))
        {
            (top, bottom, lastTop, lastBottom) =
                ((rest.Floor() * top) + lastTop, (rest.Floor() * bottom) + lastBottom, top, bottom);
            if ((new Rational(top, bottom) - value).Abs() <= tolerance)
            {
                return new(top, bottom);
            }
        }
    }
}
