using RoaCertify.Checker.Algebra;

namespace RoaCertify.Sos;

/// <summary>Replaces the first variables by polynomials, remembering the image of each monomial for the next use.</summary>
internal sealed class Substitution(IReadOnlyList<RealPolynomial> values)
{
    private readonly Dictionary<Monomial, RealPolynomial> _images = new() { [Monomial.One] = RealPolynomial.One };

    public RealPolynomial Apply(RealPolynomial polynomial) => RealPolynomial.Combine(polynomial.Terms.Select(term => (term.Value, Image(term.Key))));

    private RealPolynomial Image(Monomial monomial)
    {
        if (!_images.TryGetValue(monomial, out RealPolynomial? image))
        {
            int last = monomial.Length - 1;
            RealPolynomial factor = last < values.Count ? values[last] : RealPolynomial.Term(Monomial.Of(last));
            _images[monomial] = image = Image(monomial.With(last, monomial[last] - 1)) * factor;
        }

        return image;
    }
}
