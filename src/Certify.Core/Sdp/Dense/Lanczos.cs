using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace RoaCertify.Sdp.Dense;

/// <summary>Finds how far a positive definite matrix can move, from the least eigenvalue of the scaled direction.</summary>
internal static unsafe class Lanczos
{
    private const int MostSteps = 64;

    /// <summary>The search ends when an eigenvalue beyond this multiple of the estimate would have shown itself.</summary>
    private const double Accuracy = 1.02;

    /// <summary>An eigenvector can hide if the start has less than its usual weight 1 / size on it, by this factor.</summary>
    private const double Confidence = 200;

    /// <summary>The scratch for a matrix of this padded size.</summary>
    public static int ScratchLength(int size) => (5 * size) + (3 * MostSteps);

    /// <summary>
    /// Estimates the largest α ≤ limit with X + αD ⪰ 0, given the lower triangular R with R X Rᵀ = I:
    /// that is −1 / λmin(R D Rᵀ). The estimate can be slightly too long.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double StepToBoundary(in Matrix root, in Matrix direction, int size, double limit, double* scratch)
    {
        int length = root.Rows;
        double* previous = scratch, current = previous + length, next = current + length, work = next + length;
        double* diagonal = work + (2 * length), offSquared = diagonal + MostSteps, offInverse = offSquared + MostSteps;
        Vectors.Clear(scratch, 2 * length);
        uint seed = 1;
        for (int i = 0; i < size; i++)
        {
            seed = (seed * 1664525) + 1013904223;
            current[i] = (int)seed;
        }

        Vectors.Scale(1 / Math.Sqrt(Vectors.Dot(current, current, length)), current, current, length);
        double least = -1 / limit;
        double off = 0;
        double radius = 0;
        int mostSteps = Math.Min(size, MostSteps);
        for (int steps = 1; ; steps++)
        {
            Apply(root, direction, current, next, work);
            Vectors.Add(next, -off, previous, next, length);
            double along = diagonal[steps - 1] = Vectors.Dot(next, current, length);
            Vectors.Add(next, -along, current, next, length);
            double before = off;
            off = Math.Sqrt(offSquared[steps - 1] = Vectors.Dot(next, next, length));
            radius = Math.Max(radius, before + off - along);
            bool exhausted = steps == mostSteps || !(off > 1e-9 * (Math.Abs(along) + before));
            offInverse[steps - 1] = 1 / off;
            if (exhausted || (steps >= 4 && steps % 2 == 0))
            {
                least = HasEigenvalueBelow(diagonal, offSquared, steps, least) ? Bisect(diagonal, offSquared, steps, -radius, least) : least;
                if (exhausted || WeightBelow(diagonal, offSquared, offInverse, steps, Accuracy * least) * size * Confidence < 1)
                {
                    return -1 / least;
                }
            }

            double* spare = previous;
            previous = current;
            current = spare;
            Vectors.Scale(offInverse[steps - 1], next, current, length);
        }
    }

    /// <summary>result = R D Rᵀ x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Apply(in Matrix root, in Matrix direction, double* x, double* result, double* work)
    {
        int length = root.Rows;
        double* moved = work + length;
        for (int i = 0; i < length; i += 4)
        {
            Vector256<double>.Zero.Store(work + i);
            Vectors.AddRows(root[i], root.Stride, x[i], x[i + 1], x[i + 2], x[i + 3], work, i + 4);
        }

        for (int i = 0; i < length; i += 4)
        {
            Vectors.DotRows(direction[i], direction.Stride, work, length).Store(moved + i);
        }

        for (int i = 0; i < length; i += 4)
        {
            Vectors.DotRows(root[i], root.Stride, moved, i + 4).Store(result + i);
        }
    }

    /// <summary>
    /// The most weight that the start can have on eigenvalues below a bound which is itself below all Ritz values:
    /// 1 / Σ pᵢ(bound)² over the Lanczos polynomials, by the Chebyshev-Markov-Stieltjes inequality.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double WeightBelow(double* diagonal, double* offSquared, double* offInverse, int steps, double bound)
    {
        double carried = 0, value = 1, sum = 1;
        for (int i = 0; i < steps; i++)
        {
            (carried, value) = (offSquared[i] * offInverse[i] * value, (((bound - diagonal[i]) * value) - carried) * offInverse[i]);
            sum += value * value;
        }

        return 1 / sum;
    }

    /// <summary>A close lower bound on the least eigenvalue, which lies between two negative numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Bisect(double* diagonal, double* offSquared, int size, double low, double high)
    {
        for (int i = 0; i < 40 && low < high * 1.001; i++)
        {
            double middle = -Math.Sqrt(low * high);
            (low, high) = HasEigenvalueBelow(diagonal, offSquared, size, middle) ? (low, middle) : (middle, high);
        }

        return Math.Min(low, high);
    }

    /// <summary>Sturm's test for a tridiagonal matrix and a negative bound: a leading minor of I − T / bound is not positive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool HasEigenvalueBelow(double* diagonal, double* offSquared, int size, double bound)
    {
        double scale = -1 / bound;
        double older = 1;
        double minor = 1 + (diagonal[0] * scale);
        for (int i = 1; i < size && minor > 0; i++)
        {
            (older, minor) = (minor, ((1 + (diagonal[i] * scale)) * minor) - (offSquared[i - 1] * scale * scale * older));
            if (minor > 1e100)
            {
                (older, minor) = (older * 1e-100, minor * 1e-100);
            }
        }

        return !(minor > 0);
    }
}
