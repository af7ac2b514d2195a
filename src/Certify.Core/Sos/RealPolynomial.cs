using System.Runtime.InteropServices;
using RoaCertify.Checker.Algebra;
using RoaCertify.Numerics;

namespace RoaCertify.Sos;

/// <summary>A polynomial with floating-point coefficients. Only coefficients that are exactly zero are dropped.</summary>
internal sealed class RealPolynomial
{
    // Work on fewer terms than this is too short to be worth interrupting.
    private const int ManyTerms = 64;

    private readonly Dictionary<Monomial, double> _terms;

    private RealPolynomial(Dictionary<Monomial, double> terms)
    {
        if (terms.Count > ManyTerms)
        {
            Interruption.Check();
        }

        foreach ((Monomial monomial, double coefficient) in terms)
        {
            if (coefficient == 0)
            {
                terms.Remove(monomial);
            }
        }

        _terms = terms;
    }

    public static RealPolynomial Zero { get; } = Constant(0);

    public static RealPolynomial One { get; } = Constant(1);

    public IReadOnlyDictionary<Monomial, double> Terms => _terms;

    public bool IsZero => _terms.Count == 0;

    /// <summary>The largest absolute coefficient.</summary>
    public double Norm => _terms.Values.Select(Math.Abs).DefaultIfEmpty().Max();

    public double this[Monomial monomial] => _terms.GetValueOrDefault(monomial);

    public static RealPolynomial operator +(RealPolynomial a, RealPolynomial b) => a.Plus(1, b);

    public static RealPolynomial operator -(RealPolynomial a, RealPolynomial b) => a.Plus(-1, b);

    public static RealPolynomial operator *(double a, RealPolynomial b) => b.Weighted(_ => a);

    public static RealPolynomial operator *(RealPolynomial a, RealPolynomial b)
    {
        Dictionary<Monomial, double> product = new(Math.Max(a._terms.Count, b._terms.Count));
        foreach ((Monomial left, double x) in a._terms)
        {
            foreach ((Monomial right, double y) in b._terms)
            {
                CollectionsMarshal.GetValueRefOrAddDefault(product, left * right, out _) += x * y;
            }
        }

        return new(product);
    }

    public static RealPolynomial Constant(double value) => Term(Monomial.One, value);

    public static RealPolynomial Term(Monomial monomial, double coefficient = 1) => new(new() { [monomial] = coefficient });

    public static RealPolynomial From(Polynomial exact) =>
        new(exact.Terms.ToDictionary(term => term.Monomial, term => term.Coefficient.ToDouble()));

    /// <summary>The sum of the terms. A monomial may occur many times.</summary>
    public static RealPolynomial FromTerms(IEnumerable<(Monomial Monomial, double Coefficient)> terms)
    {
        Dictionary<Monomial, double> sum = [];
        foreach ((Monomial monomial, double coefficient) in terms)
        {
            CollectionsMarshal.GetValueRefOrAddDefault(sum, monomial, out _) += coefficient;
        }

        return new(sum);
    }

    /// <summary>Σ weight · polynomial.</summary>
    public static RealPolynomial Combine(IEnumerable<(double Weight, RealPolynomial Polynomial)> parts)
    {
        Dictionary<Monomial, double> sum = [];
        foreach ((double weight, RealPolynomial polynomial) in parts)
        {
            polynomial.AddTo(sum, weight);
        }

        return new(sum);
    }

    /// <summary>The sum of the squares of the first variables.</summary>
    public static RealPolynomial SquaredNorm(int count) =>
        FromTerms(Enumerable.Range(0, count).Select(j => (Monomial.Of(j, 2), 1.0)));

    public RealPolynomial Pow(int exponent) =>
        Enumerable.Repeat(this, exponent).Aggregate(One, (product, factor) => product * factor);

    /// <summary>The degree in the first <paramref name="count"/> variables.</summary>
    public int DegreeIn(int count) => _terms.Keys.Select(monomial => monomial.DegreeIn(count)).DefaultIfEmpty().Max();

    public RealPolynomial Derivative(int variable)
    {
        Dictionary<Monomial, double> derivative = [];
        foreach ((Monomial monomial, double coefficient) in _terms)
        {
            if (monomial[variable] is int power and > 0)
            {
                derivative[monomial.With(variable, power - 1)] = power * coefficient;
            }
        }

        return new(derivative);
    }

    /// <summary>The polynomial with offset + factor · v in place of one variable v.</summary>
    public RealPolynomial Replace(int variable, Rational offset, Rational factor)
    {
        RealPolynomial value = From(Polynomial.Constant(offset) + (factor * Polynomial.Variable(variable)));
        int highest = _terms.Keys.Select(m => m[variable]).DefaultIfEmpty().Max();
        RealPolynomial[] powers = [.. Enumerable.Range(0, 1 + highest).Select(value.Pow)];
        return FromTerms(_terms.SelectMany(term => powers[term.Key[variable]].Terms
            .Select(part => (term.Key.With(variable, part.Key[variable]), term.Value * part.Value))));
    }

    /// <summary>The polynomial with each coefficient multiplied by a weight that depends on its monomial.</summary>
    public RealPolynomial Weighted(Func<Monomial, double> weight)
    {
        Dictionary<Monomial, double> weighted = new(_terms.Count);
        foreach ((Monomial monomial, double coefficient) in _terms)
        {
            weighted.Add(monomial, coefficient * weight(monomial));
        }

        return new(weighted);
    }

    /// <summary>The terms whose monomials pass the test.</summary>
    public RealPolynomial Where(Func<Monomial, bool> keep) => Weighted(monomial => keep(monomial) ? 1 : 0);

    /// <summary>p(factor · z), for a polynomial in the states alone.</summary>
    public RealPolynomial Dilated(double factor) => Weighted(monomial => Math.Pow(factor, monomial.Degree));

    /// <summary>The value at a point. Variables beyond the point are 0.</summary>
    public double Evaluate(ReadOnlySpan<double> point)
    {
        double sum = 0;
        foreach ((Monomial monomial, double coefficient) in _terms)
        {
            sum += coefficient * monomial.Evaluate(point);
        }

        return sum;
    }

    private RealPolynomial Plus(double weight, RealPolynomial other)
    {
        Dictionary<Monomial, double> sum = new(_terms);
        other.AddTo(sum, weight);
        return new(sum);
    }

    private void AddTo(Dictionary<Monomial, double> sum, double weight)
    {
        foreach ((Monomial monomial, double coefficient) in _terms)
        {
            CollectionsMarshal.GetValueRefOrAddDefault(sum, monomial, out _) += weight * coefficient;
        }
    }
}
