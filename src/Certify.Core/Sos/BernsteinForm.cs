using RoaCertify.Checker.Algebra;

namespace RoaCertify.Sos;

/// <summary>
/// Rewrites polynomials in variables u ∈ [−1, 1] over the products t^a (1 − t)^(D − a), with t = (1 + u) / 2, which are ≥ 0 there.
/// Such a product is written as the monomial s^a in u's place, so forms multiply like polynomials and their degrees add.
/// With D = 1 the coefficients are the values at the corners of the box.
/// </summary>
/// <param name="degrees">The degree D of each variable, as its exponent.</param>
internal sealed class BernsteinForm(Monomial degrees)
{
    private readonly Dictionary<Monomial, (Monomial Monomial, double Weight)[]> _images = [];

    public Monomial Degrees => degrees;

    /// <summary>Every s^a with a ≤ D.</summary>
    public IEnumerable<Monomial> Indices => Image(Monomial.One).Select(term => term.Monomial);

    /// <summary>The form whose products with a form of the given degrees have this form's degrees.</summary>
    public BernsteinForm Less(Monomial other) =>
        new(Enumerable.Range(0, other.Length).Aggregate(degrees, (rest, variable) => rest.With(variable, degrees[variable] - other[variable])));

    public RealPolynomial Of(RealPolynomial polynomial) => degrees.Degree == 0
        ? polynomial
        : RealPolynomial.FromTerms(polynomial.Terms.SelectMany(term => Image(term.Key).Select(part => (part.Monomial, part.Weight * term.Value))));

    public Polynomial Of(Polynomial polynomial) => degrees.Degree == 0
        ? polynomial
        : Polynomial.FromTerms(polynomial.Terms.SelectMany(term => Image(term.Monomial).Select(part => (part.Monomial, (long)part.Weight * term.Coefficient))));

    // u = t − (1 − t) and 1 = t + (1 − t), so u^k becomes (s − 1)^k (s + 1)^(D − k). The weights are small integers.
    private (Monomial Monomial, double Weight)[] Image(Monomial monomial)
    {
        if (!_images.TryGetValue(monomial, out (Monomial, double)[]? image))
        {
            Monomial rest = monomial;
            RealPolynomial product = RealPolynomial.One;
            foreach (int variable in Enumerable.Range(0, degrees.Length).Where(variable => degrees[variable] > 0))
            {
                RealPolynomial s = RealPolynomial.Term(Monomial.Of(variable));
                product *= (s - RealPolynomial.One).Pow(monomial[variable]) * (s + RealPolynomial.One).Pow(degrees[variable] - monomial[variable]);
                rest = rest.With(variable, 0);
            }

            _images[monomial] = image = [.. product.Terms.Select(term => (term.Key * rest, term.Value))];
        }

        return image;
    }
}
