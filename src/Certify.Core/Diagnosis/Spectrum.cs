using System.Numerics;
using MathNet.Numerics.LinearAlgebra.Double;
using RoaCertify.Checker;
using RoaCertify.Checker.Algebra;
using RoaCertify.Numerics;

namespace RoaCertify.Diagnosis;

internal enum Stability
{
    Stable,
    Marginal,
    Unstable,
}

/// <summary>
/// The eigenvalues of a linearisation. Floating point only shows them: it puts a repeated eigenvalue at 0 far into the
/// right half-plane, so the verdict comes from exact tests on the characteristic polynomial.
/// </summary>
internal sealed class Spectrum(Rational[][] matrix, bool isExact, bool discrete)
{
    private Polynomial Characteristic => new RationalMatrix(matrix, matrix.Length).CharacteristicPolynomial();

    /// <summary>
    /// A Jacobian's entries from their enclosures, or null if one is missing or wide. At a kink there is no
    /// linearisation: each side alone may be unstable in a stable system.
    /// </summary>
    public static Rational[][]? Entries(Interval[]?[] slopes)
    {
        return slopes.Any(row => row?.Any(IsWide) != false) ? null : [.. slopes.Select(row => row!.Select(Entry).ToArray())];

        static bool IsWide(Interval slope) =>
            slope.Radius > Rational.Dyadic(1, -60) * (slope.Sign == 0 ? 1 : slope.Magnitude);

        static Rational Entry(Interval slope) => slope switch
        {
            _ when slope.Low == slope.High => slope.Low,
            { Sign: 0 } => 0,
            _ => Interval.RoundDown(slope.Midpoint, 90),
        };
    }

    /// <summary>From the least stable to the most. Those that are exactly 0 are shown so.</summary>
    public Complex[] Eigenvalues()
    {
        double noise = 1e-14 * Size();
        int zeros = Characteristic.Monomials.Min()!.Degree;
        IEnumerable<Complex> bySize = FloatingEigenvalues(cell => cell).OrderBy(z => z.Magnitude);
        IEnumerable<Complex> shown = bySize.Select((z, rank) => rank < zeros ? 0 : WithoutNoise(z));
        return [.. shown.OrderByDescending(z => discrete ? z.Magnitude : z.Real)];

        Complex WithoutNoise(Complex z) => new(
            Math.Abs(z.Real) > noise || z.Imaginary == 0 ? z.Real : 0,
            Math.Abs(z.Imaginary) > noise ? z.Imaginary : 0);
    }

    public Stability Classify()
    {
        // Entries that are good to 24 digits move a triple eigenvalue by about 2^-27 of the matrix's size, and a simple
        // one far less.
        int size = Math.ILogB(Math.Max(Size(), discrete ? 1 : 1e-100));
        Polynomial characteristic = Characteristic;
        return RootsAreWithin(characteristic, -Margin(isExact ? 100 : 50)) ? Stability.Stable
            : RootsAreWithin(characteristic, Margin(isExact ? 100 : 23)) ? Stability.Marginal
            : Stability.Unstable;

        Rational Margin(int bits) => Rational.Dyadic(1, discrete ? Math.Min(size - bits, -10) : size - bits);
    }

    // Routh's test that all roots are in the open left half-plane. The coefficients start with the highest.
    private static bool IsHurwitz(Rational[] coefficients)
    {
        for (Rational[] c = coefficients; c.Length > 1;)
        {
            if (c[0].Sign * c[1].Sign <= 0)
            {
                return false;
            }

            (Rational[] row, Rational ratio) = (c, c[0] / c[1]);
            Budget.Spend(10 * row.Length, ratio.Numerator.GetBitLength(), ratio.Denominator.GetBitLength());
            c = [.. row.Select(Reduced).Skip(1)];

            Rational Reduced(Rational value, int k) =>
                k % 2 == 0 ? value - (ratio * row.ElementAtOrDefault(k + 1)) : value;
        }

        return true;
    }

    // Whether Re s < margin for each root, or |z| < 1 + margin: z = (1 + margin)(1 + s)/(1 − s) maps the half-plane to
    // that disc.
    private bool RootsAreWithin(Polynomial characteristic, Rational margin)
    {
        Polynomial s = Polynomial.Variable(0);
        Polynomial moved = discrete
            ? characteristic.Compose([(1 + margin) * (Polynomial.One + s)], Polynomial.One - s)
            : characteristic.Substitute([s + Polynomial.Constant(margin)]);
        IEnumerable<int> powers = Enumerable.Range(0, matrix.Length + 1).Reverse();
        return IsHurwitz([.. powers.Select(power => moved[Monomial.Of(0, power)])]);
    }

    // The spectral radius of the entries' sizes, which no change of the states' units alters.
    private double Size() => FloatingEigenvalues(Math.Abs).Max(z => z.Magnitude);

    // Osborne's balancing first evens out badly scaled units.
    private Complex[] FloatingEigenvalues(Func<double, double> map)
    {
        const int Sweeps = 20;
        int n = matrix.Length;
        DenseMatrix balanced =
            DenseMatrix.Create(n, n, (i, j) => map(Math.Clamp(matrix[i][j].ToDouble(), -1e100, 1e100)));
        for (int step = 0; step < Sweeps * n; step++)
        {
            int k = step % n;
            double rowWeight = balanced.Row(k).Where((_, j) => j != k).Sum(Math.Abs);
            double columnWeight = balanced.Column(k).Where((_, j) => j != k).Sum(Math.Abs);

            // With an empty row or column the diagonal entry is an eigenvalue, whatever the other holds.
            bool isCoupled = rowWeight > 0 && columnWeight > 0;
            double factor = isCoupled ? Math.ScaleB(1, (Math.ILogB(rowWeight) - Math.ILogB(columnWeight)) / 2) : 0;
            foreach (int j in Enumerable.Range(0, n).Where(j => j != k))
            {
                (balanced[k, j], balanced[j, k]) = (factor > 0 ? balanced[k, j] / factor : 0, balanced[j, k] * factor);
            }
        }

        return [.. balanced.Evd().EigenValues];
    }
}
