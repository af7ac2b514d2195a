using RoaCertify.Checker;
using RoaCertify.Checker.Algebra;
using RoaCertify.Exact;

namespace RoaCertify.Specs.Inequalities;

/// <summary>Exact facts about polynomials of degree at most 2.</summary>
internal static class Quadratic
{
    private const int MostCuts = 60;
    private const int MultiplierBits = 40;

    // Stands among the variables for the constant 1.
    private const int One = -1;

    public static bool IsNonnegative(Polynomial p) => Semidefinite.Holds(MatrixOf(p, [One, .. p.Variables()]));

    public static bool IsConcave(Polynomial p) => Semidefinite.Holds(MatrixOf(-p, p.Variables()));

    /// <summary>
    /// A direction in the first variables along which the square terms do not fall, or null if they fall along all.
    /// </summary>
    public static Rational[]? DirectionWithoutFall(Polynomial p, int count) =>
        NonpositiveDirection(MatrixOf(-p, [.. Enumerable.Range(0, count)]));

    /// <summary>
    /// True only if g ≥ 0 wherever h ≥ 0. It looks for λ ≥ 0 that makes the matrix of g − λh positive definite (the
    /// S-lemma). A direction v in which one λ fails confines the next by vᵀGv > λ vᵀHv.
    /// </summary>
    public static bool Follows(Polynomial g, Polynomial h)
    {
        int[] variables = [One, .. g.Variables().Union(h.Variables())];
        (Rational[][] target, Rational[][] given) = (MatrixOf(g, variables), MatrixOf(h, variables));
        (Rational low, Rational multiplier) = (0, 1);
        Rational? high = null;
        for (int cut = 0; cut < MostCuts && (high is null || low < high); cut++)
        {
            if (NonpositiveDirection(MatrixOf(g - (multiplier * h), variables)) is not Rational[] v)
            {
                return true;
            }

            Rational slope = Form(given, v, v);
            if (slope.IsZero)
            {
                return false;
            }

            Rational end = Form(target, v, v) / slope;
            (low, high) = slope.Sign > 0 ? (low, Rational.Min(high ?? end, end)) : (Rational.Max(low, end), high);
            Rational next = high is Rational bound ? (low + bound) / 2 : 2 * low;
            multiplier = Interval.RoundDown(next, MultiplierBits);
        }

        return false;
    }

    private static Rational[][] MatrixOf(Polynomial p, int[] variables)
    {
        Monomial[] basis = [.. variables.Select(j => j == One ? Monomial.One : Monomial.Of(j))];
        return [.. basis.Select(row => basis.Select(column => p[row * column] / (row.Equals(column) ? 1 : 2)).ToArray())];
    }

    private static Rational Form(Rational[][] matrix, Rational[] u, Rational[] v) =>
        Dot(u, [.. matrix.Select(row => Dot(row, v))]);

    private static Rational Dot(Rational[] u, Rational[] v) =>
        u.Zip(v, (a, b) => a * b).Aggregate((sum, term) => sum + term);

    // Some v ≠ 0 with vᵀAv ≤ 0, from the first pivot of elimination that is not positive. Null if A is positive definite.
    private static Rational[]? NonpositiveDirection(Rational[][] matrix)
    {
        int n = matrix.Length;
        int width = 2 * n;

        // Beside A stands the identity, which records each row as a combination of the first ones.
        Rational[] cells = [.. matrix.SelectMany((row, i) => row.Concat(UnitRow(i)))];
        for (int k = 0; k < n; k++)
        {
            Rational pivot = cells[(k * width) + k];
            if (pivot.Sign <= 0)
            {
                return cells[((k * width) + n)..((k + 1) * width)];
            }

            Budget.Spend(20L * n * (n - k), pivot.Numerator.GetBitLength(), pivot.Denominator.GetBitLength());
            Elimination.ClearBelow<Rational, RationalField>(cells, width, k);
        }

        return null;

        IEnumerable<Rational> UnitRow(int i) => Enumerable.Range(0, n).Select(j => (Rational)(i == j ? 1 : 0));
    }
}
