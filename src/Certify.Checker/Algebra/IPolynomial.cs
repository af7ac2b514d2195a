namespace RoaCertify.Checker.Algebra;

/// <summary>
/// What the conditions of a proof need from a polynomial. The checker states them over exact coefficients,
/// and a search states the same conditions over unknown ones.
/// </summary>
internal interface IPolynomial<T> : IRing<T>
    where T : IPolynomial<T>
{
    T Derivative(int variable);

    /// <summary>
    /// D^k · p(N / D), where N replaces the first variables, the others stay, and k is the degree of p in those replaced.
    /// </summary>
    T Compose(IReadOnlyList<T> numerators, T denominator);

    /// <summary>The polynomial with offset + factor · v in place of one variable v.</summary>
    T Replace(int variable, Rational offset, Rational factor);

    /// <summary>The degree in the first <paramref name="count"/> variables.</summary>
    int DegreeIn(int count);
}
