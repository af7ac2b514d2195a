using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;

namespace RoaCertify.Checker.Extensions;

/// <summary>Where the equilibrium is, when it is not a rational point.</summary>
internal static class EquilibriumBox
{
    /// <summary>An enclosure of each coordinate of x*.</summary>
    /// <exception cref="LiftingException">A coordinate is undefined.</exception>
    public static Interval[] Enclose(Equilibrium equilibrium) => equilibrium.Exact is null
        ? [.. equilibrium.Anchor.Select((anchor, j) => Interval.Around(anchor, equilibrium.Radius?[j] ?? 0))]
        : [.. equilibrium.Exact.Select(coordinate => coordinate.Enclose([]) ?? throw new LiftingException("a coordinate of the equilibrium is undefined"))];

    /// <summary>That, and then the range of each parameter.</summary>
    public static Interval[] WithParameters(DynamicalSystem system) =>
        [.. Enclose(system.Equilibrium), .. system.Parameters.Select(parameter => new Interval(parameter.Min, parameter.Max))];

    /// <summary>
    /// Krawczyk's test that, for each value of the parameters, an equilibrium lies within Radius of the anchor a.
    /// Let g be f, or f − x in discrete time, and Y an invertible matrix. By the mean value theorem, x − Y·g(x) lies in
    /// a − Y·g(a) + (I − Y·J)(x − a), with J all slopes of g on the box. If that is inside the box, Brouwer's theorem
    /// gives a fixed point, and there g = 0.
    /// </summary>
    /// <exception cref="LimitException">A value is too large.</exception>
    public static bool Holds(DynamicalSystem system)
    {
        if (system.Equilibrium.Radius is not { } radius || radius.Any(half => half.Sign < 0))
        {
            return false;
        }

        int[] states = [.. Enumerable.Range(0, radius.Count)];
        Interval[] parameters = [.. system.Parameters.Select(parameter => new Interval(parameter.Min, parameter.Max))];
        Interval[] centre = [.. system.Equilibrium.Anchor.Select(Interval.Constant), .. parameters];
        Enclosures atCentre = new(centre);
        Enclosures onBox = new(WithParameters(system), states.Length);
        Interval[] g = new Interval[states.Length];
        Interval[][] slopes = new Interval[states.Length][];
        foreach (int i in states)
        {
            if (atCentre.Value(system.Dynamics[i]) is not { } value || onBox.Slopes(system.Dynamics[i]) is not { } row)
            {
                return false;
            }

            g[i] = system.Discrete ? value - centre[i] : value;
            row[i] -= Interval.Constant(system.Discrete ? 1 : 0);
            slopes[i] = row;
        }

        return Inverse([.. slopes.Select(row => row.Select(slope => slope.Midpoint).ToArray())]) is { } y && states.All(i =>
            states.Aggregate(Times(y[i], k => g[k]), (image, j) =>
                image + (Interval.Around(0, radius[j]) * (Interval.Constant(i == j ? 1 : 0) - Times(y[i], k => slopes[k][j])))).Magnitude <= radius[i]);

        Interval Times(Rational[] row, Func<int, Interval> column) => states.Aggregate(default(Interval), (sum, k) => sum + (row[k] * column(k)));
    }

    // Gauss-Jordan elimination on [A | I], or null if A is singular.
    private static Rational[][]? Inverse(Rational[][] matrix)
    {
        int size = matrix.Length;
        Rational[][] rows = [.. matrix.Select((row, i) => row.Concat(Enumerable.Range(0, size).Select(j => (Rational)(i == j ? 1 : 0))).ToArray())];
        for (int k = 0; k < size; k++)
        {
            int found = Array.FindIndex(rows, k, row => !row[k].IsZero);
            if (found < 0)
            {
                return null;
            }

            long bits = rows.SelectMany(row => row).Max(cell => cell.Numerator.GetBitLength() + cell.Denominator.GetBitLength());
            Budget.Spend(2L * size * size, bits, bits);
            Rational[] pivot = [.. rows[found].Select(cell => cell / rows[found][k])];
            rows[found] = rows[k];
            rows = [.. rows.Select((row, i) => i == k ? pivot : [.. row.Zip(pivot, (cell, above) => cell - (row[k] * above))])];
        }

        return [.. rows.Select(row => row[size..])];
    }
}
