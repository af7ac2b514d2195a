using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Obligations;
using static RoaCertify.Checker.Verifying.RuleException;

namespace RoaCertify.Checker.Verifying;

/// <summary>
/// Checks that one certificate proves its obligation: target − margin = Σ (basisᵀ · gram · basis) · hypotheses.
/// </summary>
/// <param name="coordinates">How the witness's polynomials are read.</param>
/// <param name="allowResidual">Whether the claim can have irrational coefficients.</param>
internal sealed class CertificateCheck(Coordinates coordinates, bool allowResidual)
{
    private const long StepsPerEntryToFactor = 2_000;
    private const long StepsPerEntryToExpand = 100;
    private const long StepsPerMonomial = 20_000;
    private const long StepsPerResidualTerm = 500;

    /// <summary>The rules that need neither the obligation nor any arithmetic.</summary>
    /// <exception cref="RuleException">One is broken.</exception>
    public static void CheckShapes(Certificate certificate)
    {
        foreach ((int index, SquaresTerm term) in certificate.Terms.Index())
        {
            (_, IReadOnlyList<Polynomial> basis, IReadOnlyList<Rational[]> gram) = term;
            Require(
                gram.Count == basis.Count && gram.All(row => row.Length == basis.Count),
                Rule.GramShape,
                $"the Gram matrix of term {index} is not square with one row for each basis entry");
            Require(
                gram.Index().All(row => Enumerable.Range(0, row.Index).All(j => row.Item[j] == gram[j][row.Index])),
                Rule.GramSymmetric,
                $"the Gram matrix of term {index} is not symmetric");
        }
    }

    /// <summary>The rules that need the obligation, but none of its polynomials.</summary>
    /// <exception cref="RuleException">One is broken.</exception>
    public void CheckForm(Obligation<Deferred> obligation, Certificate certificate)
    {
        CheckMargin(obligation, certificate.Margin);
        IEnumerable<string> unknown = certificate.Terms
            .SelectMany(term => term.Times)
            .Except(obligation.Hypotheses.Select(hypothesis => hypothesis.Name));
        foreach (string name in unknown)
        {
            throw new RuleException(Rule.Hypothesis, $"{PlainText.Quote(name)} is not one of its hypotheses");
        }
    }

    /// <summary>The remaining rules, for a certificate that has passed those above.</summary>
    /// <exception cref="RuleException">One is broken.</exception>
    public void CheckIdentity(Obligation<Deferred> obligation, Certificate certificate)
    {
        foreach ((int index, SquaresTerm term) in certificate.Terms.Index())
        {
            using Budget factoring = Budget.Grant(StepsPerEntryToFactor * Entries(term));
            Require(
                Semidefinite.Holds(term.Gram),
                Rule.GramSemidefinite,
                $"the Gram matrix of term {index} is not positive semidefinite");
        }

        // An honest identity's work grows with the distinct monomials that multiply each product of hypotheses. Zeros
        // and repeats add none.
        (IReadOnlyList<string> Times, Polynomial Squares)[] terms = [.. certificate.Terms
            .Zip(Polynomial.Hold(certificate.Terms.Select(Squares)), (term, squares) => (term.Times, Squares: squares))
            .Where(term => !term.Squares.IsZero)];
        long monomials = terms
            .GroupBy(term => string.Join(' ', term.Times))
            .Sum(group => group.SelectMany(term => term.Squares.Monomials).Distinct().LongCount());
        long steps = Math.Min(StepsPerMonomial * monomials, StepsPerEntryToFactor * certificate.Terms.Sum(Entries));
        using Budget grant = Budget.Grant(steps);

        HashSet<string> named = [.. terms.SelectMany(term => term.Times)];
        Dictionary<string, BallPolynomial> hypotheses = [];
        long bytes = 0;
        foreach ((string name, Deferred value) in obligation.Hypotheses.Where(hypothesis => named.Contains(hypothesis.Name)))
        {
            hypotheses[name] = value.Expand();
            Budget.Hold(bytes += hypotheses[name].Midpoint.Bytes);
        }

        int[] errors = [.. Hypothesis.ErrorsOf(certificate.Terms.SelectMany(term => term.Times))
            .Select(i => coordinates.FirstRemainder + i)];
        Polynomial margin = certificate.Margin is null ? Polynomial.Zero : MarginOf(certificate.Margin, errors);
        BallPolynomial residual = obligation.Target.Expand() - BallPolynomial.Exact(margin) - SumOf(terms, hypotheses);
        if (!residual.IsExact || !residual.Midpoint.IsZero)
        {
            bool mayDiffer = allowResidual && certificate.Margin is not null;
            Require(mayDiffer, Rule.Identity, "the identity does not hold: its two sides differ");
            CheckResidual(residual.Magnitude, certificate.Margin!, errors);
        }
    }

    private static long Entries(SquaresTerm term) => term.Gram.Sum(row => (long)row.Count(entry => !entry.IsZero));

    // The errors whose bounds a certificate uses stand in its margin like further states.
    private static Polynomial MarginOf(Margin margin, int[] errors) => Polynomial.FromTerms([
        .. margin.Powers.Select((power, j) => (Monomial.Of(j, power), margin.Size)),
        .. errors.Select(error => (Monomial.Of(error, margin.Powers[0]), margin.Size))]);

    private void CheckMargin(Obligation<Deferred> obligation, Margin? margin)
    {
        if (margin is null)
        {
            Require(!obligation.Strict, Rule.Margin, "it is strict and has no margin");
            return;
        }

        bool sideCondition = obligation.Kind is ObligationKind.Within or ObligationKind.Domain;
        bool mayHaveMargin = obligation.Strict || (sideCondition && allowResidual);
        Require(mayHaveMargin, Rule.Margin, "it is not strict and must have no margin");
        Require(margin.Size.Sign > 0, Rule.Margin, "its margin is not above 0");
        Require(margin.Powers.Count == coordinates.StateCount, Rule.Powers, "its margin needs one power for each state");
        Require(
            margin.Powers.All(power => power >= 0 && power % 2 == 0),
            Rule.Powers,
            "a power of its margin is odd or negative");
        Require(
            !obligation.IsUniform || margin.Powers.All(power => power == 0),
            Rule.Powers,
            "the powers of its margin must be 0");
    }

    // Replacing the shorthands is the costly step. So it is done once for all terms that share their hypotheses about the
    // states, after the other hypotheses, which it leaves alone, have been multiplied in.
    private BallPolynomial SumOf(
        (IReadOnlyList<string> Times, Polynomial Squares)[] terms, Dictionary<string, BallPolynomial> hypotheses)
    {
        HashSet<string> stateFree = [.. hypotheses
            .Where(h => h.Value.IsExact && h.Value.DegreeIn(coordinates.StateCount) == 0)
            .Select(h => h.Key)];
        return terms.GroupBy(term => string.Join(' ', Others(term.Times)))
            .Select(group => Others(group.First().Times).Aggregate(
                BallPolynomial.Exact(coordinates.Substitute(
                    Polynomial.Sum(Polynomial.Hold(group.Select(term => Expanded(term.Times, term.Squares)))))),
                (product, name) => product * hypotheses[name]))
            .Aggregate(BallPolynomial.Constant(0), (sum, part) => sum + part);

        IEnumerable<string> Others(IEnumerable<string> times) =>
            times.Where(name => !stateFree.Contains(name)).Order(StringComparer.Ordinal);

        Polynomial Expanded(IEnumerable<string> times, Polynomial squares) => coordinates.MakeRoomForRemainders(squares)
            * times.Where(stateFree.Contains)
                .Aggregate(Polynomial.One, (product, name) => product * hypotheses[name].Midpoint);
    }

    // Σ_i b_i · (G_ii b_i + 2 Σ_{j<i} G_ij b_j), for a symmetric G.
    private static Polynomial Squares(SquaresTerm term)
    {
        using Budget grant = Budget.Grant(StepsPerEntryToExpand * Entries(term));
        return Polynomial.Sum(Polynomial.Hold(term.Basis.Select((entry, i) => entry * Polynomial.Sum(Polynomial.Hold(
            Enumerable.Range(0, i + 1)
                .Where(j => !term.Gram[i][j].IsZero)
                .Select(j => (i == j ? 1 : 2) * term.Gram[i][j] * term.Basis[j]))))));
    }

    // With every |d_j| ≤ ρ_j, a monomial m of degree k or more in d is at most
    // m(ρ) · max (d_j / ρ_j)^k ≤ m(ρ) · Σ d_j^k / (min ρ_j)^k in size. So if these factors sum to at most ε / 2,
    // the residual takes no more than half of the margin ε · Σ d_j^k.
    private void CheckResidual(Polynomial magnitude, Margin margin, int[] errors)
    {
        int power = margin.Powers[0];
        Require(
            margin.Powers.All(other => other == power),
            Rule.Residual,
            "the identity has a residual, so the powers of its margin must be equal");
        Require(
            magnitude.Monomials.All(monomial =>
                monomial.Head(coordinates.StateCount).Degree + errors.Sum(error => monomial[error]) >= power),
            Rule.Residual,
            "the identity has a residual of lower degree than its margin");
        using Budget grant = Budget.Grant(StepsPerResidualTerm * magnitude.Count);
        IReadOnlyList<Rational> sizes = coordinates.Sizes;
        Rational least = sizes.Take(coordinates.StateCount).Concat(errors.Select(error => sizes[error])).Min();
        Require(
            2 * magnitude.Evaluate(sizes) <= margin.Size * least.Pow(power),
            Rule.Residual,
            "the identity has a residual above half of its margin");
    }
}
