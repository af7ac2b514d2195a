using RoaCertify.Checker.Algebra;

namespace RoaCertify.Specs.Inequalities;

/// <summary>A range for each of some variables.</summary>
internal sealed class Box(IReadOnlyDictionary<int, (Rational Low, Rational High)> ranges)
{
    private const int MostCornerVariables = 10;

    /// <summary>The ranges that linear inequalities in one variable give.</summary>
    public static Box Of(IEnumerable<Polynomial> inequalities)
    {
        (Dictionary<int, Rational> lows, Dictionary<int, Rational> highs) = ([], []);
        foreach (Polynomial g in inequalities)
        {
            if (g.Degree == 1 && g.Variables() is [int j])
            {
                Rational slope = g[Monomial.Of(j)];
                Rational end = -g[Monomial.One] / slope;
                if (slope.Sign > 0)
                {
                    lows[j] = Rational.Max(end, lows.GetValueOrDefault(j, end));
                }
                else
                {
                    highs[j] = Rational.Min(end, highs.GetValueOrDefault(j, end));
                }
            }
        }

        return new(lows.Keys.Where(highs.ContainsKey).ToDictionary(j => j, j => (lows[j], highs[j])));
    }

    /// <summary>The two inequalities of one range.</summary>
    public static Polynomial[] Sides(int variable, Rational low, Rational high) =>
        [Polynomial.Variable(variable) - Polynomial.Constant(low), Polynomial.Constant(high) - Polynomial.Variable(variable)];

    /// <summary>The middle, as a point in the first variables. One with no range is 0.</summary>
    public Rational[] Centre(int count) =>
        [.. Enumerable.Range(0, count).Select(j => ranges.TryGetValue(j, out (Rational Low, Rational High) range) ? (range.Low + range.High) / 2 : 0)];

    /// <summary>The corners in the first variables, or none if there are too many.</summary>
    public IEnumerable<Rational[]> Corners(int count)
    {
        int[] wide = [.. ranges.Keys.Where(j => j < count && ranges[j].Low != ranges[j].High).Order()];
        Rational[] centre = Centre(count);
        for (int corner = 0; wide.Length <= MostCornerVariables && corner < 1 << wide.Length; corner++)
        {
            Rational[] point = [.. centre];
            for (int k = 0; k < wide.Length; k++)
            {
                point[wide[k]] = ((corner >> k) & 1) == 0 ? ranges[wide[k]].Low : ranges[wide[k]].High;
            }

            yield return point;
        }
    }

    public Box[] Halves(int variable)
    {
        (Rational low, Rational high) = ranges[variable];
        return [With((low, (low + high) / 2)), With(((low + high) / 2, high))];

        Box With((Rational, Rational) range) => new(new Dictionary<int, (Rational, Rational)>(ranges) { [variable] = range });
    }

    /// <summary>A number that the polynomial is never below on the box, or null if a variable of it has no range.</summary>
    public Rational? LowerBound(Polynomial p)
    {
        if (!p.Variables().All(ranges.ContainsKey))
        {
            return null;
        }

        // Over t in [−1, 1], a term is at least minus its coefficient's size, and a positive square at least 0.
        Polynomial centred = p.Substitute([.. Centre(p.Reach()).Select((centre, j) =>
            Polynomial.Constant(centre) + ((ranges.GetValueOrDefault(j).High - centre) * Polynomial.Variable(j)))]);
        return centred.Terms.Aggregate(Rational.Zero, (bound, term) =>
            bound + (term.Monomial.Degree == 0 ? term.Coefficient : term.Coefficient.Sign > 0 && term.Monomial.IsSquare() ? 0 : -term.Coefficient.Abs()));
    }

    /// <summary>True only if the polynomial is ≥ 0 on the whole box. A concave one is least at a corner.</summary>
    public bool Satisfies(Polynomial p) => LowerBound(p) is Rational bound && (bound.Sign >= 0
        || (p.Degree == 2 && Quadratic.IsConcave(p) && Corners(p.Reach()).ToList() is { Count: > 0 } corners && corners.TrueForAll(corner => p.Evaluate(corner).Sign >= 0)));
}
