using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;

namespace RoaCertify.Checker.Extensions;

/// <summary>Proves that |φ⁽ᵏ⁾ − Q⁽ᵏ⁾| ≤ k! · Remainder on an approximation's range, by halving the range until each part is settled, or that a sector holds.</summary>
internal static class ApproximationBound
{
    private const int MostParts = 4096;
    private const int MostHalvings = 60;

    // With this many Taylor terms beyond Q's, the last one is small on all but the widest parts.
    private const int ExtraTerms = 4;

    /// <summary>Whether the function is smooth on the range and the bound was proved.</summary>
    public static bool Holds(Approximation approximation)
    {
        Interval range = new(approximation.Low, approximation.High);
        int parts = 0;
        return range.Low <= range.High && Elementary.IsSmooth(approximation.Term.Function, range)
            && (approximation.Order == 0 ? SectorHolds(approximation, range.Magnitude) : HoldsOn(range, 0));

        bool HoldsOn(Interval part, int halvings) => ++parts <= MostParts && halvings <= MostHalvings
            && (Decide(approximation, part) ?? (HoldsOn(new(part.Low, part.Midpoint), halvings + 1) && HoldsOn(new(part.Midpoint, part.High), halvings + 1)));
    }

    // tanh and atan are odd, and concave above 0. So where |u| ≤ M, the ratio φ(u) / u falls from 1 to φ(M) / M.
    private static bool SectorHolds(Approximation sector, Rational reach)
    {
        Rational slope = sector.Polynomial[Monomial.Of(0)];
        return sector.Term.Function is Function.Tanh or Function.Atan
            && sector.Polynomial.Equals(slope * Polynomial.Variable(0))
            && slope + sector.Remainder >= 1
            && (slope - sector.Remainder) * reach <= Elementary.Apply(sector.Term.Function, Interval.Constant(reach))!.Value.Low;
    }

    // Let e_j be the Taylor coefficients of φ − Q at the part's middle m. Then (φ − Q)⁽ᵏ⁾(m + t) / k! = Σ C(j, k) e_j t^(j−k).
    // The last term is Lagrange's remainder: its coefficient is taken over the whole part, and Q adds nothing to it.
    private static bool? Decide(Approximation approximation, Interval part)
    {
        int order = approximation.Order;
        int last = Math.Max(approximation.Polynomial.Degree, order) + ExtraTerms;
        Interval middle = Interval.Constant(part.Midpoint);
        if (Taylor.Enclose(approximation.Term.Function, middle, last) is not { } function)
        {
            return false;
        }

        Interval[] error = [.. function.Zip(Taylor.Coefficients(approximation.Polynomial, middle, last), (a, b) => a - b)];
        if (error[order].Abs().Low > approximation.Remainder)
        {
            return false;
        }

        Interval weight = Interval.Constant(1);
        Interval bound = default;
        for (int j = order; j < last; j++)
        {
            bound += error[j].Magnitude * weight;
            weight = new Rational(j + 1, j + 1 - order) * part.Radius * weight;
        }

        return bound.High <= approximation.Remainder
            && Taylor.Enclose(approximation.Term.Function, part, last + 1) is { } overPart
            && (bound + (overPart[last].Magnitude * weight)).High <= approximation.Remainder ? true : null;
    }
}
