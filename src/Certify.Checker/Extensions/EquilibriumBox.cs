using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;

namespace RoaCertify.Checker.Extensions;

/// <summary>Where the equilibrium is, when it is not a rational point.</summary>
internal static class EquilibriumBox
{
    /// <summary>An enclosure of each coordinate of x*.</summary>
    /// <exception cref="LiftingException">A coordinate is undefined.</exception>
    public static Interval[] Enclose(Equilibrium equilibrium) => equilibrium.Exact is null
        ? [.. equilibrium.Anchor.Select((anchor, j) => Interval.Around(anchor, equilibrium.Radius?[j] ?? 0))]
        : [.. equilibrium.Exact.Select(coordinate => coordinate.Enclose([])
            ?? throw new LiftingException("a coordinate of the equilibrium is undefined"))];

    /// <summary>That, and then the range of each parameter.</summary>
    public static Interval[] WithParameters(DynamicalSystem system) =>
        [.. Enclose(system.Equilibrium), .. system.Parameters.Select(parameter => parameter.Range)];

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

        Interval[] centre =
        [
            .. system.Equilibrium.Anchor.Select(Interval.Constant),
            .. system.Parameters.Select(parameter => parameter.Range),
        ];
        Expression[] residuals = [.. system.Dynamics.Select((f, j) =>
            system.Discrete ? new Expression.Binary(BinaryOperator.Subtract, f, new Expression.Variable(j)) : f)];
        Enclosures atCentre = new(centre);
        Enclosures onBox = new(WithParameters(system), radius.Count);
        Rational[]? image = Image([.. residuals.Select(atCentre.Value)], [.. residuals.Select(onBox.Slopes)], radius);
        return image?.Zip(radius).All(pair => pair.First <= pair.Second) == true;
    }

    /// <summary>
    /// The size of Y·g + (I − Y·J)·δ in each state, for all δ within the radii. Null if a part is undefined or J is
    /// singular.
    /// </summary>
    /// <param name="values">g at the centre.</param>
    /// <param name="slopes">
    /// J, row by row. Columns beyond the states are for further variables, and have no part in I or Y.
    /// </param>
    /// <param name="radius">One for each column.</param>
    public static Rational[]? Image(Interval?[] values, Interval[]?[] slopes, IReadOnlyList<Rational> radius)
    {
        int[] states = [.. Enumerable.Range(0, values.Length)];
        if (values.Contains(null) || slopes.Contains(null))
        {
            return null;
        }

        Rational[][] middle = [.. slopes.Select(row => row![..states.Length].Select(slope => slope.Midpoint).ToArray())];
        if (Inverse(middle) is not { } y)
        {
            return null;
        }

        return [.. states.Select(i => radius.Select((half, j) => half * Gain(i, j).Magnitude)
            .Aggregate(Times(y[i], k => values[k]!.Value).Magnitude, (sum, term) => sum + term))];

        Interval Gain(int i, int j) => Interval.Constant(i == j ? 1 : 0) - Times(y[i], k => slopes[k]![j]);

        Interval Times(Rational[] row, Func<int, Interval> column) =>
            states.Aggregate(default(Interval), (sum, k) => sum + (row[k] * column(k)));
    }

    // Gauss-Jordan elimination on [A | I], or null if A is singular.
    private static Rational[][]? Inverse(Rational[][] matrix)
    {
        int size = matrix.Length;
        Rational[][] rows = [.. matrix.Select((row, i) =>
            row.Concat(Enumerable.Range(0, size).Select(j => (Rational)(i == j ? 1 : 0))).ToArray())];
        for (int k = 0; k < size; k++)
        {
            int found = Array.FindIndex(rows, k, row => !row[k].IsZero);
            if (found < 0)
            {
                return null;
            }

            long bits = rows
                .SelectMany(row => row)
                .Max(cell => cell.Numerator.GetBitLength() + cell.Denominator.GetBitLength());
            Budget.Spend(2L * size * size, bits, bits);
            Rational[] pivot = [.. rows[found].Select(cell => cell / rows[found][k])];
            rows[found] = rows[k];
            rows = [.. rows.Select((row, i) =>
                i == k ? pivot : [.. row.Zip(pivot, (cell, above) => cell - (row[k] * above))])];
        }

        return [.. rows.Select(row => row[size..])];
    }
}
