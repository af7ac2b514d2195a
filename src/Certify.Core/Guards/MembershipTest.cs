using System.Globalization;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Numerics;

namespace RoaCertify.Guards;

/// <summary>C# statements that return false unless, in double precision, a state is certainly inside a region.</summary>
/// <remarks>
/// With c a double near the equilibrium and s a power of two, put z = s(x − c) and write each R_i − γ exactly as Σ a_k z^k,
/// scaled so that |a_k| ≤ 2. Let u = 2⁻⁵³. A computed z_j is off by a factor 1 ± u and a stored a_k by 1 ± 3u, so a
/// computed term of degree d is off by at most (2d + 3)u of its size, and adding N terms costs at most Nu of the sum of
/// their sizes. The test allows twice that. It goes on only when every |z_j| ≤ 1, so nothing overflows and no product
/// magnifies an underflow: each costs under 1e-307, and 1e-290 covers them all. Where the equilibrium is known only to
/// within ±w, R_i − γ is written in z and in that shift, and the factor of each power of the shift counts with its
/// size.
/// </remarks>
/// <param name="claim">A checked claim.</param>
/// <param name="states">An expression for each state.</param>
/// <param name="prefix">Starts every local's name, and no name in the expressions.</param>
internal sealed class MembershipTest(Claim claim, IReadOnlyList<string> states, string prefix)
{
    private DynamicalSystem System => claim.System;

    /// <summary>A C# literal that gives exactly this double.</summary>
    public static string Literal(double value) => value.ToString("R", CultureInfo.InvariantCulture) + "d";

    /// <summary>For every value of the claim's parameters.</summary>
    public IEnumerable<string> ForAll()
    {
        bool moves = System.Equilibrium.Moving is not null;
        Interval[] rest = moves ? Recentring.Enclose(System) : [.. System.Equilibrium.Anchor.Select(Interval.Constant)];
        double[] centre = [.. rest.Select(range => range.Midpoint.ToDouble())];
        string[] literals = [.. centre.Select(Literal)];
        Interval[] shifts = [.. rest.Select((range, j) => Interval.Constant(Exact(centre[j])) - (moves ? range : default))];
        return InRegion(literals, shifts);
    }

    /// <summary>Statements that return false unless a system certainly allows these values of its parameters.</summary>
    public static IEnumerable<string> Allowed(DynamicalSystem system, IReadOnlyList<string> parameters) =>
    [
        .. system.Parameters.Select((parameter, k) =>
            $"if (!({parameters[k]} >= {Literal(Above(parameter.Min))} "
            + $"&& {parameters[k]} <= {Literal(-Above(-parameter.Max))})) return false;"),
        .. system.ParameterConstraints.Select(g =>
            $"if (!({Sum(g, system, parameters)} >= {Literal(Above(Error(g, system)))})) return false;"),
    ];

    /// <summary>For these values of the parameters, which must be allowed ones.</summary>
    public IEnumerable<string> For(IReadOnlyList<string> parameters)
    {
        if (System.Equilibrium.Moving is not { } moving)
        {
            return [.. Allowed(System, parameters), .. ForAll()];
        }

        Polynomial[] centres = [.. moving.Select(coordinate => coordinate.Centre.ToPolynomial()!)];
        Interval[] shifts =
            [.. moving.Select((coordinate, j) => Interval.Around(0, coordinate.Radius + Error(centres[j], System)))];
        return
        [
            .. Allowed(System, parameters),
            .. InRegion([.. centres.Select(centre => Sum(centre, System, parameters))], shifts),
        ];
    }

    private static string Sum(Polynomial p, DynamicalSystem system, IReadOnlyList<string> parameters)
    {
        IEnumerable<string> products = p.Terms.Select(term => Product(term, [.. system.States, .. parameters]));
        return $"({string.Join(" + ", products.DefaultIfEmpty("0.0"))})";
    }

    // Of that sum, anywhere in the ranges.
    private static Rational Error(Polynomial p, DynamicalSystem system)
    {
        Rational[] sizes =
            [.. new Rational[system.States.Count], .. system.Parameters.Select(parameter => parameter.Range.Magnitude)];
        return (Exact(Allowance(p)) * p.Abs().Evaluate(sizes)) + Rational.Dyadic(1, -900);
    }

    private static Rational Exact(double value) => Conversions.RoundToBits(value, 53);

    // The least double that is not below the value.
    private static double Above(Rational value)
    {
        double nearest = value.ToDouble();
        return double.IsFinite(nearest) && Exact(nearest) < value ? Math.BitIncrement(nearest) : nearest;
    }

    private static double Allowance(Polynomial p) => Math.ScaleB((2 * p.Degree) + 3 + p.Count, -52);

    private static string Product((Monomial Monomial, Rational Coefficient) term, string[] variables) =>
        Literal(term.Coefficient.ToDouble())
        + string.Concat(Enumerable.Range(0, term.Monomial.Length)
            .SelectMany(j => Enumerable.Repeat($" * {variables[j]}", term.Monomial[j])));

    // Within one of the binary logarithm.
    private static int Log2(Rational value) => (int)(value.Numerator.GetBitLength() - value.Denominator.GetBitLength());

    // The region's own variables are x − centre + shift, for some shift in its range.
    private IEnumerable<string> InRegion(string[] centre, Interval[] shifts)
    {
        // The region lies within √bound of the equilibrium, so all of it has |z_j| ≤ 1/2.
        int count = states.Count;
        int exponent = Math.Clamp((Log2(claim.Region.Bound) / 2) + 2, -900, 900);
        string[] z = [.. states.Select((_, j) => $"{prefix}z{j}")];
        for (int j = 0; j < count; j++)
        {
            yield return $"double {z[j]} = ({states[j]} - {centre[j]}) * {Literal(Math.ScaleB(1, -exponent))};";
            yield return $"if (!({z[j]} >= -1.0 && {z[j]} <= 1.0)) return false;";
        }

        Polynomial[] fromZ = [.. shifts.Select((shift, j) => Polynomial.Constant(shift.Midpoint)
            + (Rational.Dyadic(1, exponent) * Polynomial.Variable(j))
            + (Exact(Above(shift.Radius)) * Polynomial.Variable(count + j)))];
        yield return $"double {prefix}term, {prefix}part, {prefix}sum, {prefix}size;";
        foreach (Polynomial piece in claim.Region.Pieces)
        {
            Polynomial excess = (piece - Polynomial.Constant(claim.Region.Level)).Substitute(fromZ);
            excess = Rational.Dyadic(1, -Log2(excess.Terms.Max(term => term.Coefficient.Abs()))) * excess;
            yield return $"{prefix}sum = {prefix}size = 0.0;";
            foreach (IGrouping<Monomial, (Monomial Monomial, Rational Coefficient)> factor
                in excess.Terms.GroupBy(term => term.Monomial.Tail(count)))
            {
                yield return $"{prefix}part = 0.0;";
                foreach ((Monomial monomial, Rational coefficient) in factor)
                {
                    string product = Product((monomial.Head(count), coefficient), z);
                    yield return $"{prefix}term = {product}; {prefix}part += {prefix}term; "
                        + $"{prefix}size += global::System.Math.Abs({prefix}term);";
                }

                string part = factor.Key.Degree == 0 ? $"{prefix}part" : $"global::System.Math.Abs({prefix}part)";
                yield return $"{prefix}sum += {part};";
            }

            yield return $"if (!({prefix}sum + {Literal(Allowance(excess))} * {prefix}size + 1E-290 <= 0.0)) return false;";
        }
    }
}
