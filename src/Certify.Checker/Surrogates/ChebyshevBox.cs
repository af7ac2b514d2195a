using RoaCertify.Checker.Algebra;

namespace RoaCertify.Checker.Surrogates;

/// <summary>
/// Bounds polynomials on a box by their coefficients over products of Chebyshev polynomials, each of which stays in
/// [−1, 1]. Such a product Π T_k(variable) is written as the monomial with the exponents k.
/// </summary>
/// <param name="ranges">The range of each variable.</param>
internal sealed class ChebyshevBox(IReadOnlyList<Interval> ranges)
{
    private readonly Dictionary<(int Variable, int Degree), Polynomial> _powers = [];
    private readonly Dictionary<(int Variable, int Degree), Polynomial> _chebyshev = [];

    /// <summary>The sum of the sizes of the coefficients, which bounds an expansion.</summary>
    public static Rational Norm(Polynomial expansion) => expansion.Norm();

    /// <summary>From powers to Chebyshev polynomials.</summary>
    public Polynomial Expand(Polynomial polynomial) => Replace(polynomial, Power);

    /// <summary>From Chebyshev polynomials to powers.</summary>
    public Polynomial Contract(Polynomial expansion) => Replace(expansion, Chebyshev);

    /// <summary>All values on the box.</summary>
    public Interval Enclose(Polynomial polynomial)
    {
        Polynomial expansion = Expand(polynomial);
        return Interval.Around(expansion[Monomial.One], Norm(expansion.Where(monomial => monomial.Degree > 0)));
    }

    // One variable at a time. The image of a power names only that variable, so a plain product puts it in place.
    private static Polynomial Replace(Polynomial polynomial, Func<int, int, Polynomial> image)
    {
        SortedSet<int> variables =
            [.. polynomial.Monomials.SelectMany(m => Enumerable.Range(0, m.Length).Where(j => m[j] > 0))];
        foreach (int variable in variables)
        {
            Polynomial before = polynomial;
            IEnumerable<int> degrees = before.Monomials.Select(monomial => monomial[variable]).Distinct();
            polynomial = Polynomial.Sum([.. degrees.Select(degree =>
                before.Where(m => m[variable] == degree).Rename(m => m.With(variable, 0)) * image(variable, degree))]);
        }

        return polynomial;
    }

    // The variable is middle + radius · s, and s · T_k = (T_(k+1) + T_|k−1|) / 2.
    private Polynomial Power(int variable, int degree)
    {
        if (degree == 0 || _powers.ContainsKey((variable, degree)))
        {
            return _powers.GetValueOrDefault((variable, degree), Polynomial.One);
        }

        Polynomial lower = Power(variable, degree - 1);
        Polynomial neighbours = Polynomial.FromTerms(lower.Terms.Select(term =>
            (Monomial.Of(variable, Math.Abs(term.Monomial.Degree - 1)), term.Coefficient)));
        Polynomial timesS = (lower * Polynomial.Variable(variable)) + neighbours;
        Interval range = ranges[variable];
        return _powers[(variable, degree)] = (range.Midpoint * lower) + (range.Radius / 2 * timesS);
    }

    // T_(k+1) = 2s · T_k − T_(k−1).
    private Polynomial Chebyshev(int variable, int degree)
    {
        if (degree == 0 || _chebyshev.ContainsKey((variable, degree)))
        {
            return _chebyshev.GetValueOrDefault((variable, degree), Polynomial.One);
        }

        Interval range = ranges[variable];
        Polynomial s = 1 / range.Radius * (Polynomial.Variable(variable) - Polynomial.Constant(range.Midpoint));
        return _chebyshev[(variable, degree)] = degree == 1 ? s
            : (2 * s * Chebyshev(variable, degree - 1)) - Chebyshev(variable, degree - 2);
    }
}
