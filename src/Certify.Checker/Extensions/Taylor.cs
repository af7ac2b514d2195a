using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Expressions;

namespace RoaCertify.Checker.Extensions;

/// <summary>Taylor coefficients, stated once for intervals and for symbolic constants.</summary>
internal static class Taylor
{
    /// <summary>φ⁽ʲ⁾(u) / j! for each j below the count, by the recurrence that the function's differential equation gives.</summary>
    /// <param name="function">The function φ, smooth at u.</param>
    /// <param name="u">The point.</param>
    /// <param name="count">How many coefficients, at least 1.</param>
    /// <param name="apply">The value of a function.</param>
    /// <param name="inverse">The reciprocal.</param>
    public static T[] Coefficients<T>(Function function, T u, int count, Func<Function, T, T> apply, Func<T, T> inverse)
        where T : IRing<T>
    {
        T[] c = new T[count];
        c[0] = apply(function, u);
        if (count == 1)
        {
            return c;
        }

        c[1] = function switch
        {
            Function.Sin => apply(Function.Cos, u),
            Function.Cos => Scaled(-1, 1, apply(Function.Sin, u)),
            Function.Tan => T.Constant(1) + (c[0] * c[0]),
            Function.Tanh => T.Constant(1) - (c[0] * c[0]),
            Function.Atan => inverse(T.Constant(1) + (u * u)),
            Function.Exp => c[0],
            Function.Log => inverse(u),
            Function.Sqrt => Scaled(1, 2, inverse(c[0])),
            _ => throw new ArgumentOutOfRangeException(nameof(function)),
        };
        for (int j = 2; j < count; j++)
        {
            c[j] = function switch
            {
                Function.Sin or Function.Cos => Scaled(-1, j * (j - 1), c[j - 2]),
                Function.Tan => Scaled(1, j, OfSquare(j - 1)),
                Function.Tanh => Scaled(-1, j, OfSquare(j - 1)),
                Function.Atan => c[1] * (Scaled(2 - (2 * j), j, u * c[j - 1]) + Scaled(2 - j, j, c[j - 2])),
                Function.Exp => Scaled(1, j, c[j - 1]),
                Function.Log => Scaled(1 - j, j, c[1] * c[j - 1]),
                _ => Scaled(6 - (4 * j), j, c[1] * c[1] * c[j - 1]),
            };
        }

        return c;

        static T Scaled(int top, int bottom, T value) => T.Constant(new Rational(top, bottom)) * value;

        // Coefficient j of φ².
        T OfSquare(int j) => Enumerable.Range(0, j + 1).Select(i => c[i] * c[j - i]).Aggregate((sum, term) => sum + term);
    }

    /// <summary>Enclosures of the coefficients over an interval, or null if it is too wide for them or leaves the domain.</summary>
    public static Interval[]? Enclose(Function function, Interval u, int count)
    {
        try
        {
            return Elementary.IsSmooth(function, u) ? Coefficients(function, u, count, (f, x) => Elementary.Apply(f, x)!.Value, x => x.Inverse()) : null;
        }
        catch (DivideByZeroException)
        {
            return null;
        }
    }

    /// <summary>Q⁽ʲ⁾(u) / j! for each j below the count, by repeated synthetic division of a polynomial in variable 0.</summary>
    public static T[] Coefficients<T>(Polynomial polynomial, T u, int count)
        where T : IRing<T>
    {
        int degree = polynomial.Degree;
        T[] c = [.. Enumerable.Range(0, Math.Max(count, degree + 1)).Select(j => T.Constant(polynomial[Monomial.Of(0, j)]))];
        for (int j = 0; j < count; j++)
        {
            for (int i = degree - 1; i >= j; i--)
            {
                c[i] += u * c[i + 1];
            }
        }

        return c[..count];
    }
}
