using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;

namespace RoaCertify.Checker.Surrogates;

/// <summary>Proves what a surrogate says of its term, wherever its inputs are in their ranges.</summary>
internal static class SurrogateBound
{
    /// <summary>
    /// Whether the ranges hold 0, the polynomial is 0 there, and the weights keep the error q in [−1, 1].
    /// </summary>
    public static bool IsCentred(Surrogate surrogate)
    {
        IReadOnlyList<Input> inputs = surrogate.Inputs;
        Rational largest = Sum(inputs.Select(input => input.Weight * input.Range.Magnitude.Pow(2)));
        return inputs.All(input => input.Range.Contains(default) && input.Weight.Sign > 0)
            && largest <= 1
            && surrogate.Polynomial.Monomials.All(monomial => monomial.Head(inputs.Count).Degree > 0);
    }

    /// <summary>The fits that the bound rests on, or null if it fails even with them.</summary>
    /// <exception cref="LiftingException">The inputs and curves do not cover the term.</exception>
    public static IEnumerable<(Expression Function, Fit Fit, Interval AtRest)>? Reduce(
        DynamicalSystem system, Surrogate surrogate)
    {
        TermModel models = new(system, surrogate.Inputs, surrogate.Degree, new StatedCurves(surrogate.Curves));
        PolynomialModel term = models.Of(surrogate.Term);
        Polynomial difference = models.Arithmetic.Change(term.Polynomial) - surrogate.Polynomial;
        Bound error = term.Error + models.Arithmetic.BoundOf(difference);

        // By the Cauchy-Schwarz inequality, (Σ slope_j |δ_j|)² ≤ Σ slope_j² / weight_j · Σ weight_j δ_j².
        Rational factor = Sum(error.Slopes.Zip(surrogate.Inputs, (slope, input) => slope * slope / input.Weight));
        return factor <= surrogate.Remainder.Pow(2) ? models.Assumed : null;
    }

    /// <summary>How many of its curves are for a part of its term, or for the reciprocal of one.</summary>
    public static int CurvesInTerm(Surrogate surrogate)
    {
        List<Expression> parts = surrogate.Term.Nodes();
        HashSet<Expression> terms = [.. surrogate.Curves.Select(curve => curve.Term)];
        terms.IntersectWith(parts.Concat(parts.Select(TermModel.Reciprocal)));
        return terms.Count;
    }

    // Through polynomials, which pay for long numbers and enforce the limits on them.
    private static Rational Sum(IEnumerable<Rational> terms) =>
        Polynomial.Sum([.. terms.Select(Polynomial.Constant)])[Monomial.One];

    private sealed class StatedCurves : ICurves
    {
        private readonly Dictionary<Expression, Curve> _byTerm = [];

        public StatedCurves(IReadOnlyList<Curve> curves)
        {
            if (!curves.All(curve => _byTerm.TryAdd(curve.Term, curve)))
            {
                throw new LiftingException("a term has two curves");
            }
        }

        public Expression? ArgumentOf(Expression part) => _byTerm.GetValueOrDefault(part)?.Argument;

        public Fit FitOf(Expression part, Expression function, Interval values, Interval atRest) =>
            _byTerm[part].Fit;
    }
}
