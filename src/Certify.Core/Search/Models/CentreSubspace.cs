using RoaCertify.Checker.Algebra;
using RoaCertify.Numerics;

namespace RoaCertify.Search.Models;

/// <summary>
/// Exact coordinates that set the marginal modes of a linearisation apart. On their subspace no V can fall
/// quadratically, so low powers of those coordinates must leave the bases, or no certificate is interior.
/// </summary>
/// <param name="Coordinates">Rows that give the new coordinates. The first ones vanish on the centre subspace.</param>
/// <param name="StableCount">How many those are.</param>
internal sealed record CentreSubspace(RationalMatrix Coordinates, int StableCount)
{
    /// <summary>The split for a Jacobian, or null if it has no eigenvalue on the edge of stability.</summary>
    public static CentreSubspace? Of(RationalMatrix jacobian, bool discrete)
    {
        // Marginal eigenvalues come in pairs λ, −λ (or λ, 1/λ), so they are the roots that χ shares with its mirror
        // image.
        int size = jacobian.Columns;
        Polynomial chi = jacobian.CharacteristicPolynomial();
        List<Rational> characteristic = [.. Enumerable.Range(0, size + 1).Select(k => chi[Monomial.Of(0, size - k)])];
        List<Rational> mirrored = discrete
            ? [.. Enumerable.Reverse(characteristic)]
            : [.. characteristic.Select((c, i) => i % 2 == 0 ? c : -c)];
        List<Rational> marginal = CommonDivisor(characteristic, mirrored);
        if (marginal.Count == 1)
        {
            return null;
        }

        RationalMatrix zero = RationalMatrix.Create(size, size, (_, _) => 0);
        RationalMatrix annihilator = marginal.Aggregate(zero, (sum, c) => (sum * jacobian).Shifted(c));
        List<Rational[]> rows = [.. annihilator.Reduced().Rows];
        int stableCount = rows.Count;

        // Within a Jordan chain, coordinates that vanish on more of the chain come first.
        RationalMatrix step = discrete ? jacobian.Shifted(-1) : jacobian;
        List<RationalMatrix> powers = [RationalMatrix.Identity(size)];
        while (powers.Count < size - stableCount)
        {
            powers.Insert(0, powers[0] * step);
        }

        foreach (Rational[] row in powers.SelectMany(power => power.Reduced().Rows))
        {
            if (new RationalMatrix([.. rows, row], size).Reduced().Rows.Count > rows.Count)
            {
                rows.Add(row);
            }
        }

        return new(new(rows, size), stableCount);
    }

    /// <summary>
    /// Whether a monomial has centre coordinates only, and a square of lower degree than the flatness.
    /// </summary>
    public bool IsTooLow(Monomial monomial, int flatness) =>
        2 * monomial.Degree < flatness && monomial.Head(StableCount).Degree == 0;

    // Euclid's algorithm, one leading term at a time. Coefficients run from the highest power down.
    private static List<Rational> CommonDivisor(List<Rational> a, List<Rational> b)
    {
        b = [.. b.SkipWhile(c => c.IsZero)];
        while (b.Count > 0)
        {
            List<Rational> divisor = b;
            while (a.Count >= divisor.Count)
            {
                Rational quotient = a[0] / divisor[0];
                a = [.. a.Select((c, i) => i < divisor.Count ? c - (quotient * divisor[i]) : c).SkipWhile(c => c.IsZero)];
            }

            (a, b) = (divisor, a);
        }

        return a;
    }
}
