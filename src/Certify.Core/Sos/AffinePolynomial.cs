using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Obligations;
using RoaCertify.Numerics;

namespace RoaCertify.Sos;

/// <summary>
/// The polynomial Value + Σ δ_k · Slopes[k], where the δ_k are the unknowns of a programme.
/// A product of two such drops its terms in δ², so conditions that are bilinear come out linearised at δ = 0.
/// </summary>
internal sealed class AffinePolynomial(RealPolynomial value, IReadOnlyDictionary<int, RealPolynomial> slopes)
    : IPolynomial<AffinePolynomial>
{
    private static readonly Dictionary<int, RealPolynomial> NoSlopes = [];

    public RealPolynomial Value => value;

    public IReadOnlyDictionary<int, RealPolynomial> Slopes => slopes;

    /// <summary>Every monomial that can occur, some more than once.</summary>
    public IEnumerable<Monomial> Support => slopes.Values.Prepend(value).SelectMany(part => part.Terms.Keys);

    public static implicit operator AffinePolynomial(RealPolynomial known) => new(known, NoSlopes);

    public static AffinePolynomial operator +(AffinePolynomial a, AffinePolynomial b) =>
        new(a.Value + b.Value, Merge(a.Slopes, b.Slopes));

    public static AffinePolynomial operator -(AffinePolynomial a, AffinePolynomial b) => a + b.Select(part => -1 * part);

    public static AffinePolynomial operator *(AffinePolynomial a, AffinePolynomial b) => new(
        a.Value * b.Value,
        Merge(
            a.Slopes.ToDictionary(slope => slope.Key, slope => slope.Value * b.Value),
            b.Slopes.ToDictionary(slope => slope.Key, slope => slope.Value * a.Value)));

    public static AffinePolynomial Constant(Rational value) => RealPolynomial.Constant(value.ToDouble());

    /// <summary>The image under a linear map.</summary>
    public AffinePolynomial Select(Func<RealPolynomial, RealPolynomial> map) =>
        new(map(value), slopes.ToDictionary(slope => slope.Key, slope => map(slope.Value)));

    /// <summary>The value of a linear functional, as a constant polynomial.</summary>
    public AffinePolynomial Measure(Func<RealPolynomial, double> functional) =>
        Select(part => RealPolynomial.Constant(functional(part)));

    /// <summary>The polynomial at given values of the unknowns.</summary>
    public RealPolynomial At(IReadOnlyList<double> unknowns) =>
        RealPolynomial.Combine(slopes.Select(slope => (unknowns[slope.Key], slope.Value)).Prepend((1, value)));

    public AffinePolynomial Derivative(int variable) => Select(part => part.Derivative(variable));

    public AffinePolynomial Replace(int variable, Rational offset, Rational factor) =>
        Select(part => part.Replace(variable, offset, factor));

    public int DegreeIn(int count) => Support.Select(monomial => monomial.DegreeIn(count)).DefaultIfEmpty().Max();

    /// <summary>The numerators and the denominator are known polynomials.</summary>
    public AffinePolynomial Compose(IReadOnlyList<AffinePolynomial> numerators, AffinePolynomial denominator)
    {
        int count = numerators.Count;
        int degree = DegreeIn(count);
        Substitution substitution = new([.. numerators.Select(numerator => numerator.Value)]);
        RealPolynomial[] powers = [.. Enumerable.Range(0, degree + 1).Select(denominator.Value.Pow)];
        return Select(part => RealPolynomial.Combine(part.Terms.Select(term =>
            (term.Value, substitution.Apply(RealPolynomial.Term(term.Key)) * powers[degree - term.Key.DegreeIn(count)]))));
    }

    /// <summary>A model whose polynomials are all known.</summary>
    public static Model<AffinePolynomial> Known(Model<Polynomial> model) =>
        model.Select<AffinePolynomial>(exact => RealPolynomial.From(exact));

    private static Dictionary<int, RealPolynomial> Merge(
        IReadOnlyDictionary<int, RealPolynomial> a, IReadOnlyDictionary<int, RealPolynomial> b)
    {
        Dictionary<int, RealPolynomial> sum = new(a);
        foreach ((int unknown, RealPolynomial slope) in b)
        {
            sum[unknown] = sum.TryGetValue(unknown, out RealPolynomial? other) ? other + slope : slope;
        }

        return sum;
    }
}
