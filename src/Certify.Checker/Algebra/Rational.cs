using System.Globalization;
using System.Numerics;

namespace RoaCertify.Checker.Algebra;

/// <summary>An exact fraction in lowest terms, with a positive denominator. The default value is 0.</summary>
internal readonly struct Rational : IEquatable<Rational>, IComparable<Rational>
{
    // Stored less one, so that the default value is 0/1.
    private readonly BigInteger _denominatorLessOne;

    public Rational(BigInteger numerator, BigInteger denominator)
    {
        if (denominator.IsZero)
        {
            throw new DivideByZeroException();
        }

        // Most denominators are powers of two, and a shift is far quicker than Euclid's algorithm.
        if (denominator.IsPowerOfTwo && !numerator.IsZero)
        {
            int shift = (int)BigInteger.Min(BigInteger.TrailingZeroCount(numerator), denominator.GetBitLength() - 1);
            (Numerator, _denominatorLessOne) = (numerator >> shift, (denominator >> shift) - 1);
            return;
        }

        BigInteger divisor = BigInteger.GreatestCommonDivisor(numerator, denominator) * denominator.Sign;
        Numerator = numerator / divisor;
        _denominatorLessOne = (denominator / divisor) - 1;
    }

    private Rational(BigInteger whole) => Numerator = whole;

    public static Rational Zero => default;

    public static Rational One => new(BigInteger.One);

    public BigInteger Numerator { get; }

    public BigInteger Denominator => _denominatorLessOne + 1;

    public int Sign => Numerator.Sign;

    public bool IsZero => Numerator.IsZero;

    public bool IsInteger => _denominatorLessOne.IsZero;

    public static implicit operator Rational(long value) => new(value);

    public static implicit operator Rational(BigInteger value) => new(value);

    public static Rational operator +(Rational a, Rational b) =>
        new((a.Numerator * b.Denominator) + (b.Numerator * a.Denominator), a.Denominator * b.Denominator);

    public static Rational operator -(Rational a) => new(-a.Numerator, a.Denominator);

    public static Rational operator -(Rational a, Rational b) =>
        new((a.Numerator * b.Denominator) - (b.Numerator * a.Denominator), a.Denominator * b.Denominator);

    public static Rational operator *(Rational a, Rational b) => new(a.Numerator * b.Numerator, a.Denominator * b.Denominator);

    public static Rational operator /(Rational a, Rational b) => new(a.Numerator * b.Denominator, a.Denominator * b.Numerator);

    public static bool operator ==(Rational a, Rational b) => a.Equals(b);

    public static bool operator !=(Rational a, Rational b) => !a.Equals(b);

    public static bool operator <(Rational a, Rational b) => a.CompareTo(b) < 0;

    public static bool operator >(Rational a, Rational b) => a.CompareTo(b) > 0;

    public static bool operator <=(Rational a, Rational b) => a.CompareTo(b) <= 0;

    public static bool operator >=(Rational a, Rational b) => a.CompareTo(b) >= 0;

    public static Rational Min(Rational a, Rational b) => a <= b ? a : b;

    public static Rational Max(Rational a, Rational b) => a >= b ? a : b;

    /// <summary>The number mantissa · 2^exponent.</summary>
    public static Rational Dyadic(BigInteger mantissa, int exponent) =>
        exponent >= 0 ? new(mantissa << exponent) : new(mantissa, BigInteger.One << -exponent);

    /// <summary>The least common multiple.</summary>
    public static BigInteger CommonDenominator(IEnumerable<BigInteger> denominators)
    {
        BigInteger common = BigInteger.One;
        foreach (BigInteger denominator in denominators.Where(denominator => !denominator.IsOne))
        {
            Budget.Spend(1, common.GetBitLength(), denominator.GetBitLength());
            common *= denominator / BigInteger.GreatestCommonDivisor(common, denominator);
            Limits.Require(common.GetBitLength(), Limits.CoefficientBits, "the number of bits in a common denominator");
        }

        return common;
    }

    public Rational Abs() => Sign < 0 ? -this : this;

    public Rational Pow(int exponent) => exponent >= 0
        ? new(BigInteger.Pow(Numerator, exponent), BigInteger.Pow(Denominator, exponent))
        : One / Pow(-exponent);

    /// <summary>The largest integer that is not above this number.</summary>
    public BigInteger Floor()
    {
        (BigInteger quotient, BigInteger remainder) = BigInteger.DivRem(Numerator, Denominator);
        return remainder.Sign < 0 ? quotient - 1 : quotient;
    }

    public int CompareTo(Rational other) => (Numerator * other.Denominator).CompareTo(other.Numerator * Denominator);

    public bool Equals(Rational other) => Numerator == other.Numerator && _denominatorLessOne == other._denominatorLessOne;

    public override bool Equals(object? obj) => obj is Rational other && Equals(other);

    public override int GetHashCode() => HashCode.Combine(Numerator, _denominatorLessOne);

    /// <summary>An integer, or a fraction such as -3/2.</summary>
    public override string ToString() => IsInteger
        ? Numerator.ToString(CultureInfo.InvariantCulture)
        : string.Create(CultureInfo.InvariantCulture, $"{Numerator}/{Denominator}");
}
