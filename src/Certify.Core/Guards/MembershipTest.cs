using System.Globalization;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Numerics;

namespace RoaCertify.Guards;

/// <summary>C# statements that decide, in double precision, whether a state is certainly inside a region.</summary>
/// <remarks>
/// With c a double near the equilibrium and s a power of two, put z = s(x − c) and write each R_i − γ exactly as Σ a_k z^k,
/// scaled so that |a_k| ≤ 2. Let u = 2⁻⁵³. A computed z_j is off by a factor 1 ± u and a stored a_k by 1 ± 3u, so a computed term
/// of degree d is off by at most (2d + 3)u of its size, and adding N terms costs at most Nu of the sum of their sizes.
/// The test allows twice that. It goes on only when every |z_j| ≤ 1, so nothing overflows and no product magnifies an underflow:
/// each costs under 1e-307, and 1e-290 covers them all.
/// </remarks>
internal static class MembershipTest
{
    /// <summary>The body of a method that returns bool, given an expression for each state.</summary>
    /// <param name="claim">A checked claim.</param>
    /// <param name="states">The expressions.</param>
    /// <param name="prefix">Starts every local's name, and no name in the expressions.</param>
    public static IEnumerable<string> Statements(Claim claim, IReadOnlyList<string> states, string prefix)
    {
        // The region lies within √bound of the equilibrium, so all of it has |z_j| ≤ 1/2.
        int exponent = Math.Clamp((Log2(claim.Region.Bound) / 2) + 2, -900, 900);
        double[] centre = claim.System.Equilibrium.Anchor.ToDoubles();
        for (int j = 0; j < states.Count; j++)
        {
            yield return $"double {prefix}z{j} = ({states[j]} - {Literal(centre[j])}) * {Literal(Math.ScaleB(1, -exponent))};";
            yield return $"if (!({prefix}z{j} >= -1.0 && {prefix}z{j} <= 1.0)) return false;";
        }

        Polynomial[] statesFromZ = [.. centre.Select((c, j) => Polynomial.Constant(Conversions.RoundToBits(c, 53)) + (Rational.Dyadic(1, exponent) * Polynomial.Variable(j)))];
        yield return $"double {prefix}term, {prefix}sum, {prefix}size;";
        foreach (Polynomial piece in claim.Region.Pieces)
        {
            Polynomial excess = (piece - Polynomial.Constant(claim.Region.Level)).Substitute(statesFromZ);
            Rational scale = Rational.Dyadic(1, -Log2(excess.Terms.Max(term => term.Coefficient.Abs())));
            yield return $"{prefix}sum = {prefix}size = 0.0;";
            foreach ((Monomial monomial, Rational coefficient) in excess.Terms)
            {
                string factors = string.Concat(Enumerable.Range(0, monomial.Length).SelectMany(j => Enumerable.Repeat($" * {prefix}z{j}", monomial[j])));
                yield return $"{prefix}term = {Literal((scale * coefficient).ToDouble())}{factors}; {prefix}sum += {prefix}term; {prefix}size += global::System.Math.Abs({prefix}term);";
            }

            double allowance = Math.ScaleB((2 * excess.Degree) + 3 + excess.Count, -52);
            yield return $"if (!({prefix}sum + {Literal(allowance)} * {prefix}size + 1E-290 <= 0.0)) return false;";
        }

        yield return "return true;";
    }

    /// <summary>A C# literal that gives exactly this double.</summary>
    public static string Literal(double value) => value.ToString("R", CultureInfo.InvariantCulture) + "d";

    // Within one of the binary logarithm.
    private static int Log2(Rational value) => (int)(value.Numerator.GetBitLength() - value.Denominator.GetBitLength());
}
