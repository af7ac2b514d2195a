using System.Numerics;

namespace RoaCertify.Checker.Algebra;

/// <summary>
/// The real numbers from Low to High. The result of an operation holds every result on members of the operands.
/// It is exact while its ends are short, and is rounded outwards after that.
/// </summary>
internal readonly record struct Interval(Rational Low, Rational High) : IRing<Interval>
{
    /// <summary>The significant bits that rounding keeps.</summary>
    public const int Precision = 192;

    /// <summary>Sizes stay between 2^-Range and 2^Range.</summary>
    public const int Range = 8192;

    public Rational Midpoint => (Low + High) / 2;

    public Rational Radius => (High - Low) / 2;

    /// <summary>The largest absolute value of a member.</summary>
    public Rational Magnitude => Rational.Max(-Low, High);

    /// <summary>The sign that all members share, or 0 if the interval holds 0.</summary>
    public int Sign => Low.Sign > 0 ? 1 : High.Sign < 0 ? -1 : 0;

    public static Interval operator +(Interval a, Interval b) => Rounded(a.Low + b.Low, a.High + b.High);

    public static Interval operator -(Interval a) => new(-a.High, -a.Low);

    public static Interval operator -(Interval a, Interval b) => Rounded(a.Low - b.High, a.High - b.Low);

    public static Interval operator *(Rational a, Interval b) => a.Sign >= 0 ? Rounded(a * b.Low, a * b.High) : Rounded(a * b.High, a * b.Low);

    public static Interval operator *(Interval a, Interval b) => a.Low == a.High ? a.Low * b : (a.Low * b).Hull(a.High * b);

    public static Interval Constant(Rational value) => new(value, value);

    public static Interval Around(Rational centre, Rational radius) => new(centre - radius, centre + radius);

    /// <summary>The largest number with about this many significant bits that is not above the value.</summary>
    public static Rational RoundDown(Rational value, int bits)
    {
        int exponent = (int)Math.Max(value.Numerator.GetBitLength() - value.Denominator.GetBitLength() - bits, -Range);
        (BigInteger top, BigInteger bottom) = exponent >= 0 ? (value.Numerator, value.Denominator << exponent) : (value.Numerator << -exponent, value.Denominator);
        (BigInteger quotient, BigInteger remainder) = BigInteger.DivRem(top, bottom);
        return Rational.Dyadic(remainder.Sign < 0 ? quotient - 1 : quotient, exponent);
    }

    public bool Contains(Interval other) => Low <= other.Low && other.High <= High;

    public Interval Hull(Interval other) => new(Rational.Min(Low, other.Low), Rational.Max(High, other.High));

    public Interval Abs() => Sign == 0 ? new(0, Magnitude) : Sign > 0 ? this : -this;

    /// <exception cref="DivideByZeroException">The interval holds 0.</exception>
    public Interval Inverse() => Sign == 0 ? throw new DivideByZeroException() : Rounded(1 / High, 1 / Low);

    public Interval Pow(int exponent)
    {
        // An odd power is increasing, and an even one is on the absolute values.
        Interval ends = exponent % 2 == 0 ? Abs() : this;
        return new(Power(ends.Low).Low, Power(ends.High).High);

        Interval Power(Rational end) => Enumerable.Repeat(end, exponent).Aggregate(Constant(1), (product, factor) => factor * product);
    }

    private static Interval Rounded(Rational low, Rational high) => new(IsLong(low) ? RoundDown(low, Precision) : low, IsLong(high) ? -RoundDown(-high, Precision) : high);

    private static bool IsLong(Rational end)
    {
        (long top, long bottom) = (end.Numerator.GetBitLength(), end.Denominator.GetBitLength());
        Budget.Spend(4, top, bottom);
        Limits.Require(top - bottom, Range, "the number of bits in an enclosed value");
        return Math.Min(top, bottom) > 2 * Precision || bottom > Range;
    }
}
