using System.Numerics;

namespace RoaCertify.Checker.Algebra;

/// <summary>
/// An exact shortcut for large matrices. With its diagonal scaled to about 4^bits, A = L·Lᵀ + E for a rounded integer
/// factor L. If E is diagonally dominant, A is positive semidefinite.
/// </summary>
internal static class RoundedCholesky
{
    /// <summary>Whether the matrix with this lower triangle is positive semidefinite, or null if it is too near singular to tell.</summary>
    public static bool? Decide(BigInteger[][] lower) =>
        lower.Where((row, i) => row[i].Sign <= 0).Any() ? null : Decide<Int128>(lower, 62) ?? Decide<BigInteger>(lower, 160);

    // The squares in a row of L sum to less than 4^bits. By Cauchy-Schwarz so do products of rows, and 62 bits fit an Int128.
    private static bool? Decide<T>(BigInteger[][] lower, int bits)
        where T : IBinaryInteger<T>
    {
        int size = lower.Length;
        int[] shifts = [.. lower.Select((row, i) => bits - (int)((row[i].GetBitLength() + 1) / 2))];
        T[][] factor = [.. lower.Select(row => new T[row.Length])];

        // Off the diagonal, E holds what a division by L_jj ≤ 2^bits leaves, and less than 1 from scaling down.
        // So each such entry is at most 2^bits in size, and this much on the diagonal dominates a row.
        BigInteger reserve = new BigInteger(size) << bits;
        for (int i = 0; i < size; i++)
        {
            Budget.Spend(((long)i * i * bits / 1024) + i);
            BigInteger rest = Scaled(i, i) - reserve;
            for (int j = 0; j < i; j++)
            {
                T known = T.Zero;
                for (int k = 0; k < j; k++)
                {
                    known += factor[i][k] * factor[j][k];
                }

                BigInteger entry = (Scaled(i, j) - BigInteger.CreateChecked(known)) / BigInteger.CreateChecked(factor[j][j]);
                rest -= entry * entry;
                if (rest.Sign <= 0)
                {
                    return HasNegativeDirection(i, j, entry) ? false : null;
                }

                factor[i][j] = T.CreateChecked(entry);
            }

            factor[i][i] = T.CreateChecked(Integers.SquareRoot(rest));
        }

        return true;

        // Rounds down. A shift to the left by a negative count goes to the right.
        BigInteger Scaled(int i, int j) => lower[i][j] << (shifts[i] + shifts[j]);

        // Row i ran out at column j. Back substitution guesses a v with vᵀAv < 0, and exact arithmetic tests the guess.
        bool HasNegativeDirection(int i, int j, BigInteger last)
        {
            BigInteger[] v = new BigInteger[i + 1];
            v[i] = BigInteger.One << bits;
            for (int k = j; k >= 0; k--)
            {
                BigInteger sum = v[i] * (k == j ? last : BigInteger.CreateChecked(factor[i][k]));
                sum = Enumerable.Range(k + 1, j - k).Aggregate(sum, (total, m) => total + (v[m] * BigInteger.CreateChecked(factor[m][k])));
                Budget.Spend(2 * i, sum.GetBitLength(), bits);
                v[k] = -sum / BigInteger.CreateChecked(factor[k][k]);
            }

            int least = shifts.Min();
            v = [.. v.Select((entry, k) => entry << (shifts[k] - least))];
            return v.Select((entry, k) => entry * Enumerable.Range(0, k).Aggregate(lower[k][k] * entry, (sum, m) => sum + (2 * lower[k][m] * v[m])))
                .Aggregate(BigInteger.Add).Sign < 0;
        }
    }
}
