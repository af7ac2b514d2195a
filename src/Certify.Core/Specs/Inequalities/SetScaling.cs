using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;

namespace RoaCertify.Specs.Inequalities;

/// <summary>Exact scaling of a set about a point.</summary>
internal static class SetScaling
{
    /// <summary>The set {centre + factor · (x − centre) : x in the set}, under the same name. The factor is positive.</summary>
    public static ContainedSet Scale(ContainedSet set, IReadOnlyList<Rational> centre, Rational factor)
    {
        if (set is ContainedSet.Point point)
        {
            return point with { State = [.. point.State.Select((x, j) => centre[j] + (factor * (x - centre[j])))] };
        }

        ContainedSet.Where where = (ContainedSet.Where)set;
        Polynomial[] unscaled = [.. centre.Select((c, j) => Polynomial.Constant(c) + (1 / factor * (Polynomial.Variable(j) - Polynomial.Constant(c))))];
        return where with { Inequalities = [.. where.Inequalities.Select(g => g.Substitute(unscaled))] };
    }
}
