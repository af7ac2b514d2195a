using System.Numerics;

namespace RoaCertify.Checker.Algebra;

/// <summary>The exact test that a symmetric matrix is positive semidefinite.</summary>
internal static class Semidefinite
{
    // Below this size, elimination is as quick as the shortcut.
    private const int ShortcutSize = 8;

    /// <summary>Reads the lower triangle only.</summary>
    public static bool Holds(IReadOnlyList<Rational[]> matrix)
    {
        // A row of zeros changes nothing, and would defeat the shortcut.
        int[] kept = [.. Enumerable.Range(0, matrix.Count)
            .Where(i => Enumerable.Range(0, matrix.Count).Any(j => !matrix[Math.Max(i, j)][Math.Min(i, j)].IsZero))];
        Rational[][] rows = [.. kept.Select((i, count) => kept.Take(count + 1).Select(j => matrix[i][j]).ToArray())];
        BigInteger denominator = Rational.CommonDenominator(rows.SelectMany(row => row).Select(cell => cell.Denominator).Distinct());
        Budget.Spend((long)rows.Length * rows.Length, denominator.GetBitLength(), 1024);
        Budget.Hold((long)rows.Length * rows.Length * denominator.GetBitLength() / 16);
        BigInteger[][] lower = [.. rows.Select(row => row.Select(cell => cell.Numerator * (denominator / cell.Denominator)).ToArray())];
        return (lower.Length < ShortcutSize ? null : RoundedCholesky.Decide(lower)) ?? ByElimination(lower);
    }

    /// <summary>
    /// LDLᵀ without fractions (Bareiss), in place. Each entry stays a positive multiple of the Schur complement's,
    /// and the division by the previous pivot is exact.
    /// </summary>
    public static bool ByElimination(BigInteger[][] lower)
    {
        BigInteger previous = BigInteger.One;
        for (int k = 0; k < lower.Length; k++)
        {
            BigInteger pivot = lower[k][k];
            if (pivot.Sign < 0 || (pivot.IsZero && lower.Skip(k + 1).Any(row => !row[k].IsZero)))
            {
                return false;
            }

            if (pivot.IsZero)
            {
                continue;
            }

            for (int i = k + 1; i < lower.Length; i++)
            {
                long bits = Math.Max(pivot.GetBitLength(), Math.Max(lower[i][k].GetBitLength(), lower[i][i].GetBitLength()));
                Budget.Spend(3 * (i - k), bits, bits);
                for (int j = k + 1; j <= i; j++)
                {
                    lower[i][j] = ((pivot * lower[i][j]) - (lower[i][k] * lower[j][k])) / previous;
                }
            }

            previous = pivot;
        }

        return true;
    }
}
