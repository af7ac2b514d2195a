using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;

namespace RoaCertify.Checker.Surrogates;

/// <summary>
/// A function that is a polynomial in the changes δ and the parameters, plus an error with a known bound.
/// </summary>
internal sealed record PolynomialModel(Polynomial Polynomial, Bound Error);

/// <summary>Arithmetic on polynomial models. Each result holds on the whole box if its operands do.</summary>
/// <param name="ranges">The range of each δ_j, which holds 0, and then of each parameter.</param>
/// <param name="inputs">How many δ_j there are.</param>
/// <param name="degree">Products are cut to this degree.</param>
internal sealed class ModelArithmetic(IReadOnlyList<Interval> ranges, int inputs, int degree)
{
    private const int CoefficientBits = 60;

    private readonly ChebyshevBox _box = new(ranges);
    private readonly Rational[] _magnitudes = [.. ranges.Select(range => Bound.Up(range.Magnitude))];
    private readonly Bound _zero = new(0, new Rational[inputs]);

    public PolynomialModel Exact(Polynomial polynomial) => new(polynomial, _zero);

    public PolynomialModel Constant(Interval value) => value.Low == value.High
        ? Exact(Polynomial.Constant(value.Low))
        : Rounded(new(Polynomial.Constant(value.Midpoint), _zero with { Rest = value.Radius }));

    public static PolynomialModel Add(PolynomialModel a, PolynomialModel b) =>
        new(a.Polynomial + b.Polynomial, a.Error + b.Error);

    public static PolynomialModel Negate(PolynomialModel a) => a with { Polynomial = -a.Polynomial };

    /// <summary>(p + e)(p' + e') = pp' + p e' + (p' + e') e.</summary>
    public PolynomialModel Multiply(PolynomialModel a, PolynomialModel b)
    {
        Bound first = b.Error.IsZero ? _zero : BoundOf(a.Polynomial).Times(b.Error, ranges);
        Bound second = a.Error.IsZero ? _zero : (BoundOf(b.Polynomial) + b.Error).Times(a.Error, ranges);
        return Cut(new(a.Polynomial * b.Polynomial, first + second), monomial => monomial.Degree <= degree);
    }

    /// <summary>All values on the box.</summary>
    public Interval Enclose(PolynomialModel a) =>
        _box.Enclose(a.Polynomial) + Interval.Around(0, a.Error.Size(ranges));

    /// <summary>All values at δ = 0.</summary>
    public Interval EncloseAtRest(PolynomialModel a) =>
        _box.Enclose(AtRest(a.Polynomial)) + Interval.Around(0, a.Error.Rest);

    /// <summary>
    /// φ(u), for u = p + e whose enclosure is in the fit's range. With g = φ − Q, that is Q(p) + [Q(u) − Q(p)] + g(u).
    /// </summary>
    /// <param name="fit">Q, and the bound on the changes of g.</param>
    /// <param name="u">The argument.</param>
    /// <param name="gapAtRest">All values of g(u) at δ = 0.</param>
    public PolynomialModel Compose(Fit fit, PolynomialModel u, Interval gapAtRest)
    {
        Bound change = BoundOf(u.Polynomial) with { Rest = 0 };
        Bound ofGap = fit.Remainder * (change + (u.Error with { Rest = 0 }));

        // The mean value theorem, with Q'' for the error at rest, which moves both ends of the change alike.
        ChebyshevBox line = new([fit.Range - Interval.Constant(fit.Centre)]);
        Polynomial slope = fit.Polynomial.Derivative(0);
        Bound passedOn = _zero;
        if (!u.Error.IsZero)
        {
            Rational steepest = line.Enclose(slope).Magnitude;
            Rational sharpest = line.Enclose(slope.Derivative(0)).Magnitude;
            passedOn = (steepest * u.Error) + (sharpest * u.Error.Rest * change);
        }

        Polynomial value = fit.Polynomial.Substitute([u.Polynomial - Polynomial.Constant(fit.Centre)]);
        PolynomialModel whole = Add(new(value, ofGap + passedOn), Constant(gapAtRest));
        return Rounded(Cut(whole, monomial => monomial.Degree <= degree));
    }

    /// <summary>The terms that change with δ.</summary>
    public Polynomial Change(Polynomial polynomial) => polynomial - AtRest(polynomial);

    /// <summary>
    /// A polynomial is its value at rest plus Σ δ_j S_j, and each of those parts is bounded on the box.
    /// </summary>
    public Bound BoundOf(Polynomial polynomial) => BoundOf([.. Parts(polynomial).Select(_box.Expand)]);

    /// <summary>
    /// Moves into the error each Chebyshev term of a part whose monomial, with the part's δ_j, fails the test.
    /// </summary>
    public PolynomialModel Cut(PolynomialModel a, Func<Monomial, bool> keep)
    {
        if (a.Polynomial.Monomials.All(keep))
        {
            return a;
        }

        Polynomial[] parts = [.. Parts(a.Polynomial).Select(_box.Expand)];
        Polynomial[] kept = [.. parts.Select((part, j) => part.Where(monomial => keep(monomial * FactorOf(j))))];
        Polynomial[] inPowers = [.. kept.Select((part, j) => _box.Contract(part) * Polynomial.Term(FactorOf(j), 1))];
        Bound dropped = BoundOf([.. parts.Zip(kept, (part, low) => part - low)]);
        return Rounded(new(Polynomial.Sum(inPowers), a.Error + dropped));
    }

    private Bound BoundOf(Polynomial[] expandedParts)
    {
        Rational[] norms = [.. expandedParts.Select(part => Bound.Up(ChebyshevBox.Norm(part)))];
        return new(norms[inputs], norms[..inputs]);
    }

    private Polynomial AtRest(Polynomial polynomial) => polynomial.Where(monomial => FirstInput(monomial) == inputs);

    // S_j has the terms whose first δ is δ_j. The value at rest comes last.
    private Polynomial[] Parts(Polynomial polynomial)
    {
        HashSet<int> present = [.. polynomial.Monomials.Select(FirstInput)];
        Budget.Spend((long)present.Count * polynomial.Count + inputs);
        return [.. Enumerable.Range(0, inputs + 1).Select(j => !present.Contains(j) ? Polynomial.Zero
            : polynomial.Where(m => FirstInput(m) == j).Rename(m => j < inputs ? m.With(j, m[j] - 1) : m))];
    }

    private Monomial FactorOf(int part) => part < inputs ? Monomial.Of(part) : Monomial.One;

    private int FirstInput(Monomial monomial)
    {
        int first = 0;
        while (first < inputs && monomial[first] == 0)
        {
            first++;
        }

        return first;
    }

    // Short coefficients. What they lose is bounded term by term, which is coarse and enough.
    private PolynomialModel Rounded(PolynomialModel a)
    {
        Rational[] lost = new Rational[inputs + 1];
        List<(Monomial, Rational)> terms = [];
        foreach ((Monomial monomial, Rational coefficient) in a.Polynomial.Terms)
        {
            Rational rounded = Interval.RoundDown(coefficient, CoefficientBits);
            terms.Add((monomial, rounded));
            int part = FirstInput(monomial);
            Rational size = -Interval.RoundDown(rounded - coefficient, 8);
            for (int j = part; j < monomial.Length && !size.IsZero; j++)
            {
                int power = j == part && j < inputs ? monomial[j] - 1 : monomial[j];
                size = power == 0 ? size : Bound.Up(size * _magnitudes[j].Pow(power));
            }

            Budget.Spend(monomial.Length);
            Budget.Spend(1, coefficient.Numerator.GetBitLength(), coefficient.Denominator.GetBitLength());
            lost[part] += size;
        }

        return new(Polynomial.FromTerms(terms), a.Error + new Bound(lost[inputs], lost[..inputs]));
    }
}
