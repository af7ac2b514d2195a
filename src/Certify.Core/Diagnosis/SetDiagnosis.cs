using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Numerics;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Diagnosis;

/// <summary>Finds required sets that are provably empty or unbounded.</summary>
internal static class SetDiagnosis
{
    public static Diagnostic? Check(DynamicalSystem system, ContainedSet.Where set, SourcePosition position)
    {
        (IReadOnlyList<Polynomial> inequalities, int count) = (set.Inequalities, system.States.Count);
        Rational[] anchor = [.. system.Equilibrium.Anchor];
        bool holdsAnchor = Feasibility.Holds(inequalities, anchor);
        Feasibility feasibility = holdsAnchor ? new(anchor, false) : Feasibility.Of(inequalities, count);
        if (feasibility.IsEmpty)
        {
            return Diagnostic.Error(
                Codes.EmptySet,
                position,
                $"No state lies in {SafeText.Quote(set.Name)}, so requiring it would prove nothing. Check the signs.");
        }

        Rational[] start = feasibility.Point ?? anchor;
        Rational[]? direction = Directions(inequalities, count)
            .FirstOrDefault(d => HoldsFarAlong(inequalities, start, d));
        return direction is null ? null : Diagnostic.Error(
            Codes.UnboundedSet,
            position,
            $"{SafeText.Quote(set.Name)} is unbounded in the direction "
            + $"{{{Wording.Point(system.States, direction.ToDoubles())}}}, and a proved region is always bounded. "
            + "Bound every state, or use 'box', where a state that is left out stays at its equilibrium value. "
            + "A limit that trajectories must keep belongs under 'within'.");
    }

    // Whether each polynomial is ≥ 0 at start + t · direction for all large t.
    private static bool HoldsFarAlong(IReadOnlyList<Polynomial> inequalities, Rational[] start, Rational[] direction)
    {
        Polynomial[] ray = [.. start.Select((x, j) => Polynomial.Constant(x) + (direction[j] * Polynomial.Variable(0)))];
        return inequalities.All(g => g.Substitute(ray).Leading().Sign >= 0);
    }

    // The axes and diagonals, a direction in which a quadratic does not fall, and those that every linear inequality
    // allows.
    private static IEnumerable<Rational[]> Directions(IReadOnlyList<Polynomial> inequalities, int count)
    {
        int[] states = [.. Enumerable.Range(0, count)];
        Polynomial[] slopes =
            [.. inequalities.Where(g => g.Degree == 1).Select(g => g - Polynomial.Constant(g[Monomial.One]))];
        IEnumerable<Rational[]> plain = states.Select(i => Along(i, i, 1))
            .Concat(states.SelectMany(i => states[..i].SelectMany(j => new[] { Along(j, i, 1), Along(j, i, -1) })));
        IEnumerable<Rational[]?> flat =
            inequalities.Where(g => g.Degree == 2).Select(g => Quadratic.DirectionWithoutFall(g, count));
        IEnumerable<Rational[]?> open = slopes.Length < inequalities.Count
            ? []
            : states.SelectMany(j => new[] { Polynomial.Variable(j), -Polynomial.Variable(j) })
            .Select(coordinate => Feasibility.Of([.. slopes, coordinate - Polynomial.One], count).Point);
        return plain.Concat(flat).Concat(open).OfType<Rational[]>().SelectMany(d => new[] { d, [.. d.Select(x => -x)] });

        Rational[] Along(int first, int second, int sign) =>
            [.. states.Select(j => (Rational)(j == first ? 1 : j == second ? sign : 0))];
    }
}
