using System.Collections.Concurrent;
using MathNet.Numerics.Distributions;
using RoaCertify.Checker.Algebra;
using RoaCertify.Sos;

namespace RoaCertify.Search.Regions;

/// <summary>Rays from the origin, and where they meet the boundary of a region.</summary>
internal static class Rays
{
    private static readonly ConcurrentDictionary<(int States, int Detail), double[][]> Known = new();

    /// <summary>Unit vectors spread over the sphere, the same on every run.</summary>
    public static double[][] Directions(int states, int detail = 1) =>
        Known.GetOrAdd((states, detail), key => Spread(key.States, key.Detail));

    /// <summary>Each r > 0 at which the least slack at r · direction changes sign, with −r · ∂slack/∂r there.</summary>
    public static List<(double Radius, double Steepness)> Crossings(
        IReadOnlyList<RealPolynomial> slacks, double[] direction)
    {
        double[][] along = [.. slacks.Select(slack => Restrict(slack, direction))];
        double near = 1 / along.Max(coefficients => RootBound([.. Enumerable.Reverse(coefficients)]));
        double far = Math.Min(along.Max(RootBound), near * 1e9);
        List<(double, double)> crossings = [];
        for (double inner = near, sign = 1; inner < far && near > 0; inner *= 1.06)
        {
            double low = inner;
            double high = inner * 1.06;
            if (Least(along, high) * sign < 0)
            {
                for (int halving = 0; halving < 24; halving++)
                {
                    double middle = (low + high) / 2;
                    (low, high) = Least(along, middle) * sign < 0 ? (low, middle) : (middle, high);
                }

                double slope = (Least(along, low * (1 - 1e-5)) - Least(along, low * (1 + 1e-5))) / 2e-5;
                crossings.Add((low, Math.CopySign(slope, sign)));
                sign = -sign;
            }
        }

        return crossings;
    }

    private static double[][] Spread(int states, int detail)
    {
        int count = detail * (states == 2 ? 192 : 240 * states);
        Random random = new(states);
        return states == 1 ? [[1], [-1]] : [.. Enumerable.Range(0, count).Select(k =>
        {
            // Equal angles on the circle, a Fibonacci lattice on the sphere, and normal samples above.
            double height = 1 - ((2 * k + 1.0) / count);
            (double sine, double cosine) = Math.SinCos(states == 2 ? Math.PI * height : k * Math.PI * (3 - Math.Sqrt(5)));
            double[] vector = states == 2 ? [cosine, sine]
                : states == 3 ? [cosine, sine, height / Math.Sqrt(1 - (height * height))]
                : [.. Enumerable.Range(0, states).Select(_ => Normal.Sample(random, 0, 1))];
            double length = Math.Sqrt(vector.Sum(x => x * x));
            return vector.Select(x => x / length).ToArray();
        })];
    }

    // The coefficients in r, lowest power first, with a non-zero last one.
    private static double[] Restrict(RealPolynomial polynomial, double[] direction)
    {
        Span<double> coefficients = stackalloc double[64];
        int degree = 0;
        foreach ((Monomial monomial, double coefficient) in polynomial.Terms)
        {
            coefficients[monomial.Degree] += coefficient * monomial.Evaluate(direction);
            degree = Math.Max(degree, monomial.Degree);
        }

        while (degree > 0 && coefficients[degree] == 0)
        {
            degree--;
        }

        return coefficients[..(degree + 1)].ToArray();
    }

    // Every positive root is below twice the largest |c_k / c_top|^(1 / (top − k)) over the c_k of the other sign than
    // c_top.
    private static double RootBound(double[] coefficients)
    {
        int top = coefficients.Length - 1;
        double bound = 0;
        for (int k = 0; k < top; k++)
        {
            if (coefficients[k] / coefficients[top] is double ratio and < 0)
            {
                bound = Math.Max(bound, Math.Pow(-ratio, 1.0 / (top - k)));
            }
        }

        return 2.01 * bound;
    }

    private static double Least(double[][] polynomials, double r)
    {
        double least = double.PositiveInfinity;
        foreach (double[] coefficients in polynomials)
        {
            double value = 0;
            for (int k = coefficients.Length - 1; k >= 0; k--)
            {
                value = (value * r) + coefficients[k];
            }

            least = Math.Min(least, value);
        }

        return least;
    }
}
