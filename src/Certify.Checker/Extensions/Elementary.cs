using System.Numerics;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Expressions;

namespace RoaCertify.Checker.Extensions;

/// <summary>Enclosures of π and of the functions of one argument, from their power series in integer arithmetic.</summary>
internal static class Elementary
{
    private const int Bits = Interval.Precision + 16;
    private const int LargestExponential = 2000;

    private static readonly Interval One = Interval.Constant(1);
    private static readonly Interval Wave = new(-1, 1);

    /// <summary>Machin's formula. It is computed once, and the end of one check's budget must not break it for the others.</summary>
    public static Interval Pi { get; } = Budget.Exempt(() => (16 * OddSeries(new Rational(1, 5), -1)) - (4 * OddSeries(new Rational(1, 239), -1)));

    private static Interval LogTwo { get; } = Budget.Exempt(() => 2 * OddSeries(new Rational(1, 3), 1));

    /// <summary>All values of the function on the interval, or null if it may be undefined there.</summary>
    public static Interval? Apply(Function function, Interval x) => function switch
    {
        Function.Sin => Sine(x, 0),
        Function.Cos => Sine(x, 1),
        Function.Tan => Sine(x, 1).Sign == 0 ? null : Sine(x, 0) * Sine(x, 1).Inverse(),
        Function.Atan => Increasing(Atan, x),
        Function.Tanh => Increasing(Tanh, x),
        Function.Exp => Increasing(Exp, x),
        Function.Log => x.Low.Sign > 0 ? Increasing(Log, x) : null,
        Function.Sqrt => x.Low.Sign >= 0 ? Increasing(Sqrt, x) : null,
        Function.Abs => x.Abs(),
        _ => throw new ArgumentOutOfRangeException(nameof(function)),
    };

    /// <summary>Whether the function is known to have all derivatives on the interval.</summary>
    public static bool IsSmooth(Function function, Interval x) => function switch
    {
        Function.Log or Function.Sqrt => x.Sign > 0,
        Function.Tan => Sine(x, 1).Sign != 0,
        _ => function != Function.Abs,
    };

    private static Interval Increasing(Func<Rational, Interval> function, Interval x) => x.Low == x.High ? function(x.Low) : new(function(x.Low).Low, function(x.High).High);

    // sin(x + quarters · π/2): its values at the ends, and ±1 where the interval may hold an odd multiple of π/2.
    private static Interval Sine(Interval x, int quarters)
    {
        if (x.Radius > 4 || x.Magnitude > 1L << 60)
        {
            return Wave;
        }

        Interval range = Sine(x.Low, quarters);
        if (x.Low == x.High)
        {
            return range;
        }

        range = range.Hull(Sine(x.High, quarters));
        Interval turns = 2 * x * Pi.Inverse();
        for (BigInteger k = -(-turns.Low).Floor(); k <= turns.High; k++)
        {
            range = (k + quarters).IsEven ? range : range.Hull(Interval.Constant(((k + quarters) & 3) == 1 ? 1 : -1));
        }

        return range;
    }

    // With x = k · π/2 + r and |r| about π/4 at most. Sine and cosine move no faster than r does.
    private static Interval Sine(Rational x, int quarters)
    {
        BigInteger k = ((2 * x / Pi.Low) + new Rational(1, 2)).Floor();
        Interval reduced = Interval.Constant(x) - (new Rational(k, 2) * Pi);
        Rational r = reduced.Midpoint;
        int quadrant = (int)((k + quarters) & 3);
        Interval value = quadrant % 2 == 0
            ? r * Series(-r * r, n => (1, ((2 * n) + 2) * ((2 * n) + 3)))
            : Series(-r * r, n => (1, ((2 * n) + 1) * ((2 * n) + 2)));
        return (quadrant < 2 ? value : -value) + Interval.Around(0, reduced.Radius);
    }

    private static Interval Exp(Rational x)
    {
        return x > LargestExponential ? throw new LimitException($"an argument of exp is above the limit of {LargestExponential}")
            : x < -LargestExponential ? new(0, Exp(-LargestExponential).High)
            : 2 * x.Abs() > 1 ? Exp(x / 2).Pow(2)
            : Series(x, n => (1, n + 1));
    }

    private static Interval Tanh(Rational x) => x.Sign < 0 ? -Tanh(-x) : (2 * (One + Exp(-2 * x)).Inverse()) - One;

    // With x = 2^k · m and m between 1/2 and 2, log m = 2 atanh((m − 1) / (m + 1)).
    private static Interval Log(Rational x)
    {
        int k = (int)(x.Numerator.GetBitLength() - x.Denominator.GetBitLength());
        Rational m = x * Rational.Dyadic(1, -k);
        return (k * LogTwo) + (2 * OddSeries((m - 1) / (m + 1), 1));
    }

    // The two reflections bring the argument to 1/2 or below.
    private static Interval Atan(Rational x) => x.Sign < 0 ? -Atan(-x)
        : x > 2 ? (new Rational(1, 2) * Pi) - Atan(1 / x)
        : 2 * x > 1 ? (new Rational(1, 4) * Pi) + Atan((x - 1) / (x + 1))
        : OddSeries(x, -1);

    // √(p/q) = √(p · q · 4^Bits) / (q · 2^Bits), which is exact for a square.
    private static Interval Sqrt(Rational x)
    {
        BigInteger scaled = (x.Numerator * x.Denominator) << (2 * Bits);
        BigInteger root = Integers.SquareRoot(scaled);
        return new Rational(1, x.Denominator << Bits) * new Interval(root, root * root == scaled ? root : root + 1);
    }

    // Σ sign^n · x^(2n+1) / (2n+1): atanh for sign 1, and atan for sign −1.
    private static Interval OddSeries(Rational x, int sign) => x * Series(sign * x * x, n => ((2 * n) + 1, (2 * n) + 3));

    // Σ t_n with t_0 = 1 and t_(n+1) = t_n · y · ratio(n), where each |y · ratio(n)| ≤ 1/2. In units of 2^-Bits, truncation
    // leaves each term wrong by less than 2. So when a term truncates to 0, the rest of the series is below 4.
    private static Interval Series(Rational y, Func<int, (int Top, int Bottom)> ratio)
    {
        (BigInteger top, BigInteger bottom) = (y.Numerator, y.Denominator);
        BigInteger sum = BigInteger.Zero;
        int n = 0;
        for (BigInteger term = BigInteger.One << Bits; !term.IsZero; n++)
        {
            Budget.Spend(2, Bits, bottom.GetBitLength());
            sum += term;
            term = term * top * ratio(n).Top / (bottom * ratio(n).Bottom);
        }

        int error = y.IsZero ? 0 : (2 * n) + 4;
        return new(Rational.Dyadic(sum - error, -Bits), Rational.Dyadic(sum + error, -Bits));
    }
}
