using System.Numerics;
using System.Runtime.InteropServices;

namespace RoaCertify.Checker.Algebra;

/// <summary>An exact polynomial in numbered variables: integer coefficients over one common denominator, in lowest terms.</summary>
internal sealed class Polynomial : IPolynomial<Polynomial>, IEquatable<Polynomial>
{
    // What a term takes in memory, apart from its digits and exponents.
    private const int TermBytes = 128;

    private readonly Dictionary<Monomial, BigInteger> _numerators;
    private readonly BigInteger _denominator;

    // The length of the longest integer, which sets the price of arithmetic.
    private readonly long _bits;

    private Polynomial(Dictionary<Monomial, BigInteger> numerators, BigInteger denominator)
    {
        BigInteger divisor = denominator;
        long variables = 0;
        _bits = denominator.GetBitLength();
        foreach ((Monomial monomial, BigInteger numerator) in numerators)
        {
            if (numerator.IsZero)
            {
                numerators.Remove(monomial);
                continue;
            }

            Degree = Math.Max(Degree, monomial.Degree);
            variables += monomial.Length;
            Bytes += TermBytes + monomial.Length + (numerator.GetBitLength() / 8);
            _bits = Math.Max(_bits, numerator.GetBitLength());
            if (!divisor.IsOne)
            {
                Budget.Spend(1, _bits, divisor.GetBitLength());
                divisor = BigInteger.GreatestCommonDivisor(divisor, numerator);
            }
        }

        // A monomial in many variables takes more time and memory than one step pays for.
        if (variables > 32L * numerators.Count)
        {
            Budget.Spend(variables / 32);
        }

        Budget.Hold(Bytes);
        Limits.Require(numerators.Count, Limits.Terms, "the number of terms");
        Limits.Require(_bits, Limits.CoefficientBits, "the number of bits in a coefficient");
        if (!divisor.IsOne)
        {
            foreach (Monomial monomial in numerators.Keys)
            {
                CollectionsMarshal.GetValueRefOrNullRef(numerators, monomial) /= divisor;
            }
        }

        _numerators = numerators;
        _denominator = denominator / divisor;
    }

    public static Polynomial Zero { get; } = Constant(0);

    public static Polynomial One { get; } = Constant(1);

    public int Count => _numerators.Count;

    public bool IsZero => Count == 0;

    public bool IsConstant => Degree == 0;

    public int Degree { get; }

    /// <summary>About how much memory it takes.</summary>
    public long Bytes { get; }

    /// <summary>The monomials that occur, in no fixed order.</summary>
    public IEnumerable<Monomial> Monomials => _numerators.Keys;

    /// <summary>The non-zero terms, lowest degree first.</summary>
    public IEnumerable<(Monomial Monomial, Rational Coefficient)> Terms => Monomials.Order().Select(monomial => (monomial, this[monomial]));

    public Rational this[Monomial monomial] => new(_numerators.GetValueOrDefault(monomial), _denominator);

    public static Polynomial operator +(Polynomial a, Polynomial b) => Sum([a, b]);

    public static Polynomial operator -(Polynomial a) => Constant(-1) * a;

    public static Polynomial operator -(Polynomial a, Polynomial b) => a + -b;

    public static Polynomial operator *(Rational a, Polynomial b) => Constant(a) * b;

    public static Polynomial operator *(Polynomial a, Polynomial b)
    {
        if (ReferenceEquals(a, One) || ReferenceEquals(b, One))
        {
            return ReferenceEquals(a, One) ? b : a;
        }

        Limits.Require(a.Degree + b.Degree, Limits.Degree, "the degree");
        Budget.Spend(((long)a.Count * b.Count) + 2, a._bits, b._bits);
        Dictionary<Monomial, BigInteger> product = new(Math.Max(a.Count, b.Count));
        foreach ((Monomial left, BigInteger x) in a._numerators)
        {
            CheckGrowth(product.Count, a._bits + b._bits);
            foreach ((Monomial right, BigInteger y) in b._numerators)
            {
                CollectionsMarshal.GetValueRefOrAddDefault(product, left * right, out _) += x * y;
            }
        }

        return new(product, a._denominator * b._denominator);
    }

    public static Polynomial Constant(Rational value) => Term(Monomial.One, value);

    public static Polynomial Variable(int index) => Term(Monomial.Of(index), 1);

    public static Polynomial Term(Monomial monomial, Rational coefficient) =>
        new(new() { [monomial] = coefficient.Numerator }, coefficient.Denominator);

    /// <summary>The sum of the terms. A monomial may occur many times.</summary>
    public static Polynomial FromTerms(IEnumerable<(Monomial Monomial, Rational Coefficient)> terms) =>
        Sum([.. terms.Select(term => Term(term.Monomial, term.Coefficient))]);

    public static Polynomial Sum(IReadOnlyList<Polynomial> parts)
    {
        BigInteger denominator = Rational.CommonDenominator(parts.Select(part => part._denominator));
        Dictionary<Monomial, BigInteger> sum = [];
        foreach (Polynomial part in parts)
        {
            BigInteger factor = denominator / part._denominator;
            CheckGrowth(Math.Max(sum.Count, part.Count), part._bits + factor.GetBitLength());
            Budget.Spend(part.Count + 1, part._bits, factor.GetBitLength());
            foreach ((Monomial monomial, BigInteger numerator) in part._numerators)
            {
                CollectionsMarshal.GetValueRefOrAddDefault(sum, monomial, out _) += numerator * factor;
            }
        }

        return new(sum, denominator);
    }

    /// <summary>Works out the polynomials in turn, while there is room for all of them.</summary>
    public static Polynomial[] Hold(IEnumerable<Polynomial> polynomials)
    {
        List<Polynomial> held = [];
        long bytes = 0;
        foreach (Polynomial polynomial in polynomials)
        {
            Budget.Hold(bytes += polynomial.Bytes);
            held.Add(polynomial);
        }

        return [.. held];
    }

    /// <summary>By squaring. A product is paid for in advance, so a power that is too large is refused before much work is done.</summary>
    public Polynomial Pow(int exponent)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(exponent);
        Polynomial root = exponent > 1 ? Pow(exponent / 2) : One;
        return root * root * (exponent % 2 == 0 ? One : this);
    }

    public int DegreeIn(int count) => Monomials.Select(monomial => monomial.Head(count).Degree).DefaultIfEmpty().Max();

    /// <summary>The same polynomial with the absolute value of each coefficient.</summary>
    public Polynomial Abs() => new(_numerators.ToDictionary(term => term.Key, term => BigInteger.Abs(term.Value)), _denominator);

    /// <summary>The same coefficients on other monomials. No two may become the same.</summary>
    public Polynomial Rename(Func<Monomial, Monomial> rename) => new(_numerators.ToDictionary(term => rename(term.Key), term => term.Value), _denominator);

    /// <summary>The terms whose monomials pass the test.</summary>
    public Polynomial Where(Func<Monomial, bool> keep) => new(_numerators.Where(term => keep(term.Key)).ToDictionary(), _denominator);

    /// <summary>The number r for which this is r times the other polynomial, or 0 if there is none.</summary>
    public Rational RatioTo(Polynomial other)
    {
        Budget.Spend(1);
        Rational ratio = IsZero || Count != other.Count ? 0 : this[other.Monomials.First()] / other[other.Monomials.First()];
        return !ratio.IsZero && Equals(ratio * other) ? ratio : 0;
    }

    public Polynomial Derivative(int variable) => new(
        _numerators.Where(term => term.Key[variable] > 0)
            .ToDictionary(term => term.Key.With(variable, term.Key[variable] - 1), term => term.Value * term.Key[variable]),
        _denominator);

    public Polynomial Replace(int variable, Rational offset, Rational factor) =>
        Substitute([.. Enumerable.Range(0, variable).Select(Variable), Constant(offset) + (factor * Variable(variable))]);

    /// <summary>Puts the values in place of the first variables, all at once. The other variables stay.</summary>
    public Polynomial Substitute(IReadOnlyList<Polynomial> values) => Compose(values, One);

    public Polynomial Compose(IReadOnlyList<Polynomial> numerators, Polynomial denominator)
    {
        int degree = DegreeIn(numerators.Count);
        Polynomial[] powers = [.. Enumerable.Range(0, degree + 1).Select(denominator.Pow)];
        return Term(Monomial.One, new Rational(1, _denominator)) * Horner([.. Monomials], 0);

        // Horner's rule, one variable after another, on monomials that agree in all earlier variables.
        Polynomial Horner(Monomial[] monomials, int variable)
        {
            if (monomials.Length == 0)
            {
                return Zero;
            }

            if (variable == numerators.Count)
            {
                Polynomial rest = new(monomials.ToDictionary(m => m.Tail(variable), m => _numerators[m]), BigInteger.One);
                return rest * powers[degree - monomials[0].Head(variable).Degree];
            }

            Budget.Spend(monomials.Length);
            ILookup<int, Monomial> byPower = monomials.ToLookup(monomial => monomial[variable]);
            int top = byPower.Max(group => group.Key);
            Polynomial result = Horner([.. byPower[top]], variable + 1);
            for (int power = top - 1; power >= 0; power--)
            {
                result *= numerators[variable];
                result = byPower.Contains(power) ? result + Horner([.. byPower[power]], variable + 1) : result;
            }

            return result;
        }
    }

    /// <summary>The sum of the sizes of the coefficients.</summary>
    public Rational Norm()
    {
        BigInteger sum = _numerators.Values.Aggregate(BigInteger.Zero, (total, value) => total + BigInteger.Abs(value));
        Budget.Spend(1, sum.GetBitLength(), _denominator.GetBitLength());
        return new(sum, _denominator);
    }

    /// <summary>The value at a point that gives every variable that occurs.</summary>
    public Rational Evaluate(IReadOnlyList<Rational> point)
    {
        Polynomial value = Substitute([.. point.Select(Constant)]);
        return value.IsConstant ? value[Monomial.One] : throw new ArgumentException("The point leaves a variable out.", nameof(point));
    }

    public bool Equals(Polynomial? other) => other is not null && _denominator == other._denominator && Count == other.Count
        && _numerators.All(term => other._numerators.GetValueOrDefault(term.Key) == term.Value);

    public override bool Equals(object? obj) => Equals(obj as Polynomial);

    public override int GetHashCode() => _numerators.Aggregate(0, (hash, term) => hash ^ HashCode.Combine(term.Key, term.Value));

    // A long sum or product is paid for in advance. While it grows, it must still notice a cancellation and keep to its room.
    private static void CheckGrowth(int terms, long bits)
    {
        Budget.Spend(0);
        Budget.Hold(terms * (TermBytes + (bits / 8)));
        Limits.Require(terms, Limits.Terms, "the number of terms");
    }
}
