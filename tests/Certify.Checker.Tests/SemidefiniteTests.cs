using System.Numerics;
using RoaCertify.Checker.Algebra;

namespace RoaCertify.Checker.Tests;

public sealed class SemidefiniteTests
{
    [Fact]
    public void The_verdict_follows_the_known_inertia()
    {
        Random random = new(6);
        for (int trial = 0; trial < 400; trial++)
        {
            // Definite, singular, and each of these with one negative eigenvalue of any size.
            Rational[] pivots = [.. Enumerable.Range(0, random.Next(1, 16)).Select(_ => trial % 2 == 0 && random.Next(3) == 0 ? 0 : Rational.Dyadic(random.Next(1, 99), -random.Next(30)))];
            bool indefinite = trial % 4 >= 2;
            pivots[random.Next(pivots.Length)] = indefinite ? -((Rational)10).Pow(-random.Next(70)) : new Rational(1, 3);
            Assert.Equal(!indefinite, Semidefinite.Holds(Congruent(pivots, random)));
        }
    }

    [Theory]
    [InlineData(0, 0, 1, true)]
    [InlineData(0, 1, 1000, false)]
    [InlineData(4, 6, 9, true)]
    [InlineData(4, 6, 8, false)]
    public void Singular_corners_are_decided(int a, int b, int c, bool expected) => Assert.Equal(expected, Semidefinite.Holds([[a, b], [b, c]]));

    [Theory]
    [InlineData(1, true)]
    [InlineData(0, null)]
    [InlineData(-1, false)]
    public void The_shortcut_decides_a_large_matrix_unless_it_is_singular(int shift, bool? expected)
    {
        // B·Bᵀ has rank below its size, so its least eigenvalue is the shift: about 1e-12 of its diagonal.
        Random random = new(7);
        long[][] b = [.. Enumerable.Range(0, 120).Select(_ => Enumerable.Range(0, 100).Select(_ => (long)random.Next(-200_000, 200_000)).ToArray())];
        BigInteger[][] lower = [.. b.Select((row, i) => b.Take(i + 1).Select((other, j) => (BigInteger)(row.Zip(other, (p, q) => p * q).Sum() + (i == j ? shift : 0))).ToArray())];
        Assert.Equal(expected, RoundedCholesky.Decide(lower));
    }

    // L·D·Lᵀ with a unit triangular L, rows and columns shuffled alike. By Sylvester's law it has the signs of D.
    private static Rational[][] Congruent(Rational[] pivots, Random random)
    {
        int[][] factor = [.. pivots.Select((_, i) => pivots.Select((_, j) => j < i ? random.Next(-2, 3) : j == i ? 1 : 0).ToArray())];
        random.Shuffle(factor);
        return [.. factor.Select(left => factor.Select(right => pivots.Select((pivot, k) => left[k] * right[k] * pivot).Aggregate((sum, term) => sum + term)).ToArray())];
    }
}
