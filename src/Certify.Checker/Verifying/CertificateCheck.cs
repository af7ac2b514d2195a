using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Obligations;
using static RoaCertify.Checker.Verifying.RuleException;

namespace RoaCertify.Checker.Verifying;

/// <summary>Checks that one certificate proves its obligation: target − margin = Σ (basisᵀ · gram · basis) · hypotheses.</summary>
/// <param name="coordinates">How the witness's polynomials are read.</param>
/// <param name="allowResidual">Whether the claim can have irrational coefficients.</param>
internal sealed class CertificateCheck(Coordinates coordinates, bool allowResidual)
{
    /// <exception cref="RuleException">It does not.</exception>
    public void Check(Obligation<BallPolynomial> obligation, Certificate certificate)
    {
        Polynomial margin = MarginOf(obligation, certificate.Margin);
        Dictionary<string, BallPolynomial> hypotheses = obligation.Hypotheses.ToDictionary(h => h.Name, h => h.Value);
        foreach ((int index, SquaresTerm term) in certificate.Terms.Index())
        {
            foreach (string name in term.Times.Where(name => !hypotheses.ContainsKey(name)))
            {
                throw new RuleException(Rule.Hypothesis, $"{PlainText.Quote(name)} is not one of its hypotheses");
            }

            CheckGram(term, index);
        }

        BallPolynomial residual = obligation.Target - BallPolynomial.Exact(margin) - SumOf(certificate.Terms, hypotheses);
        if (!residual.IsExact || !residual.Midpoint.IsZero)
        {
            Require(allowResidual && certificate.Margin is not null, Rule.Identity, "the identity does not hold: its two sides differ");
            CheckResidual(residual.Magnitude, certificate.Margin!);
        }
    }

    private static void CheckGram(SquaresTerm term, int index)
    {
        IReadOnlyList<Rational[]> gram = term.Gram;
        int size = term.Basis.Count;
        Require(gram.Count == size && gram.All(row => row.Length == size), Rule.GramShape, $"the Gram matrix of term {index} is not square with one row for each basis entry");
        Require(gram.Index().All(row => Enumerable.Range(0, row.Index).All(j => row.Item[j] == gram[j][row.Index])), Rule.GramSymmetric, $"the Gram matrix of term {index} is not symmetric");
        Require(Semidefinite.Holds(gram), Rule.GramSemidefinite, $"the Gram matrix of term {index} is not positive semidefinite");
    }

    private Polynomial MarginOf(Obligation<BallPolynomial> obligation, Margin? margin)
    {
        if (margin is null)
        {
            Require(!obligation.Strict, Rule.Margin, "it is strict and has no margin");
            return Polynomial.Zero;
        }

        bool sideCondition = obligation.Kind is ObligationKind.Within or ObligationKind.Domain;
        Require(obligation.Strict || (sideCondition && allowResidual), Rule.Margin, "it is not strict and must have no margin");
        Require(margin.Size.Sign > 0, Rule.Margin, "its margin is not above 0");
        Require(margin.Powers.Count == coordinates.StateCount, Rule.Powers, "its margin needs one power for each state");
        Require(margin.Powers.All(power => power >= 0 && power % 2 == 0), Rule.Powers, "a power of its margin is odd or negative");

        // Any other margin is 0 at the equilibrium, and would allow a pole there.
        Require(!(obligation.Strict && sideCondition) || margin.Powers.All(power => power == 0), Rule.Powers, "the powers of a denominator's margin must be 0");
        return Polynomial.FromTerms(margin.Powers.Select((power, j) => (Monomial.Of(j, power), margin.Size)));
    }

    // Replacing the shorthands is the costly step. So it is done once for all terms that share their hypotheses about the
    // states, after the other hypotheses, which it leaves alone, have been multiplied in.
    private BallPolynomial SumOf(IReadOnlyList<SquaresTerm> terms, Dictionary<string, BallPolynomial> hypotheses)
    {
        HashSet<string> stateFree = [.. hypotheses.Where(h => h.Value.IsExact && h.Value.DegreeIn(coordinates.StateCount) == 0).Select(h => h.Key)];
        return BallPolynomial.Sum([.. terms.GroupBy(term => string.Join(' ', Others(term))).Select(group => Others(group.First()).Aggregate(
            BallPolynomial.Exact(coordinates.Substitute(Polynomial.Sum([.. group.Select(Expanded)]))),
            (product, name) => product * hypotheses[name]))]);

        IEnumerable<string> Others(SquaresTerm term) => term.Times.Where(name => !stateFree.Contains(name)).Order(StringComparer.Ordinal);

        Polynomial Expanded(SquaresTerm term) => coordinates.MakeRoomForRemainders(Squares(term))
            * term.Times.Where(stateFree.Contains).Aggregate(Polynomial.One, (product, name) => product * hypotheses[name].Midpoint);
    }

    // Σ_i b_i · (G_ii b_i + 2 Σ_{j<i} G_ij b_j), for a symmetric G.
    private static Polynomial Squares(SquaresTerm term) => Polynomial.Sum([.. term.Basis.Select((entry, i) => entry * Polynomial.Sum(
        [.. Enumerable.Range(0, i + 1).Where(j => !term.Gram[i][j].IsZero).Select(j => (i == j ? 1 : 2) * term.Gram[i][j] * term.Basis[j])]))]);

    // With every |d_j| ≤ ρ_j, a monomial m of degree k or more in d is at most m(ρ) · max (d_j / ρ_j)^k ≤ m(ρ) · Σ d_j^k / (min ρ_j)^k
    // in size. So if these factors sum to at most ε / 2, the residual takes no more than half of the margin ε · Σ d_j^k.
    private void CheckResidual(Polynomial magnitude, Margin margin)
    {
        int power = margin.Powers[0];
        Require(margin.Powers.All(other => other == power), Rule.Residual, "the identity has a residual, so the powers of its margin must be equal");
        Require(
            magnitude.Monomials.All(monomial => monomial.Head(coordinates.StateCount).Degree >= power),
            Rule.Residual,
            "the identity has a residual of lower degree than its margin");
        IReadOnlyList<Rational> sizes = coordinates.Sizes;
        Rational least = sizes.Take(coordinates.StateCount).Min();
        Require(2 * magnitude.Evaluate(sizes) <= margin.Size * least.Pow(power), Rule.Residual, "the identity has a residual above half of its margin");
    }
}
