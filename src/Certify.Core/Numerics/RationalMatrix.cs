using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using RoaCertify.Checker;
using RoaCertify.Checker.Algebra;

namespace RoaCertify.Numerics;

/// <summary>A small exact matrix.</summary>
internal sealed class RationalMatrix(IReadOnlyList<Rational[]> rows, int columns)
{
    public IReadOnlyList<Rational[]> Rows => rows;

    public int Columns => columns;

    public static RationalMatrix operator *(RationalMatrix a, RationalMatrix b) => Create(a.Rows.Count, b.Columns, (i, j) =>
        Enumerable.Range(0, a.Columns).Aggregate(Rational.Zero, (sum, k) => sum + (a.Rows[i][k] * b.Rows[k][j])));

    public static RationalMatrix Create(int rows, int columns, Func<int, int, Rational> entry) =>
        new([.. Enumerable.Range(0, rows).Select(i => Enumerable.Range(0, columns).Select(j => entry(i, j)).ToArray())], columns);

    public static RationalMatrix Identity(int size) => Create(size, size, (i, j) => i == j ? 1 : 0);

    /// <summary>This matrix plus a multiple of the identity.</summary>
    public RationalMatrix Shifted(Rational shift) => Create(rows.Count, columns, (i, j) => i == j ? rows[i][j] + shift : rows[i][j]);

    /// <summary>The product with a vector. Entries beyond the last column are ignored.</summary>
    public Polynomial[] Apply(IReadOnlyList<Polynomial> vector) => [.. rows.Select(row => Polynomial.Sum([.. row.Select((entry, j) => entry * vector[j])]))];

    public Matrix<double> ToDouble() => Matrix<double>.Build.Dense(rows.Count, columns, (i, j) => rows[i][j].ToDouble());

    /// <summary>The inverse of a regular matrix.</summary>
    public RationalMatrix Inverse()
    {
        RationalMatrix reduced = Create(columns, 2 * columns, (i, j) => j < columns ? rows[i][j] : j - columns == i ? 1 : 0).Reduced();
        return Create(columns, columns, (i, j) => reduced.Rows[i][columns + j]);
    }

    /// <summary>det(sI − A) in variable 0, by Faddeev and LeVerrier's recurrence on the matrix times its common denominator.</summary>
    public Polynomial CharacteristicPolynomial()
    {
        int n = columns;
        BigInteger denominator = Rational.CommonDenominator(rows.SelectMany(row => row).Select(cell => cell.Denominator));
        BigInteger[][] whole = [.. rows.Select(row => row.Select(cell => (cell * denominator).Numerator).ToArray())];
        long bits = whole.Max(row => row.Max(cell => cell.GetBitLength()));
        Budget.Spend((long)n * n * n * n, bits, bits * n / 2);
        (BigInteger[][] power, Polynomial result) = (whole, Polynomial.Term(Monomial.Of(0, n), 1));
        for (int k = 1; k <= n; k++)
        {
            BigInteger[][] last = power;
            BigInteger coefficient = -Sum(i => last[i][i]) / k;
            result += Polynomial.Term(Monomial.Of(0, n - k), new(coefficient, BigInteger.Pow(denominator, k)));
            power = [.. whole.Select(row => row.Select((cell, j) => (cell * coefficient) + Sum(i => row[i] * last[i][j])).ToArray())];
        }

        return result;

        BigInteger Sum(Func<int, BigInteger> term) => Enumerable.Range(0, n).Aggregate(BigInteger.Zero, (sum, i) => sum + term(i));
    }

    /// <summary>The reduced row echelon form, without its zero rows.</summary>
    public RationalMatrix Reduced()
    {
        List<Rational[]> done = [];
        List<Rational[]> rest = [.. rows];
        for (int column = 0; column < columns; column++)
        {
            if (rest.Find(row => !row[column].IsZero) is Rational[] found)
            {
                rest.Remove(found);
                Rational[] pivot = [.. found.Select(entry => entry / found[column])];
                Rational[] Cleared(Rational[] row) => row[column].IsZero ? row : [.. row.Select((entry, j) => entry - (row[column] * pivot[j]))];
                done = [.. done.Select(Cleared), pivot];
                rest = [.. rest.Select(Cleared)];
            }
        }

        return new(done, columns);
    }

    /// <summary>A basis of the null space. Each vector is 1 in its own free column and 0 in the other free columns.</summary>
    public IEnumerable<(int FreeColumn, Rational[] Vector)> NullSpace()
    {
        Dictionary<int, Rational[]> byPivot = Reduced().Rows.ToDictionary(row => Array.FindIndex(row, entry => !entry.IsZero));
        return Enumerable.Range(0, columns).Where(free => !byPivot.ContainsKey(free)).Select(free =>
            (free, Enumerable.Range(0, columns).Select(j => j == free ? Rational.One : byPivot.TryGetValue(j, out Rational[]? row) ? -row[free] : Rational.Zero).ToArray()));
    }
}
