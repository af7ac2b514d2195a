using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Obligations;
using RoaCertify.Numerics;
using RoaCertify.Sos;

namespace RoaCertify.Search.Models;

/// <summary>
/// The polynomials among which V is sought. Where low powers have left the basis of the decreasing condition, some
/// coefficients of V's derivative must be exactly 0. V is kept in the subspace where they are, so that rounding cannot
/// spoil them.
/// </summary>
/// <param name="Basis">Each polynomial has coefficient 1 at its own pivot and 0 at the others.</param>
internal sealed record LyapunovSpace(IReadOnlyList<(Monomial Pivot, Polynomial Polynomial)> Basis)
{
    public IReadOnlyList<RealPolynomial> Directions { get; } =
        [.. Basis.Select(member => RealPolynomial.From(member.Polynomial))];

    public static LyapunovSpace For(PolynomialForm form, Relaxation relaxation)
    {
        int lowestDegree = form.Analysis.Converges ? 2 : 0;
        IEnumerable<Monomial> monomials = form.Shapes(lowestDegree, relaxation.LyapunovDegree, relaxation);
        monomials = relaxation.ParameterDependent ? form.AffineInParameters(monomials) : monomials;
        LyapunovSpace current = new([.. monomials.Select(monomial => (monomial, Polynomial.Term(monomial, 1)))]);

        if (form.Analysis.Slides)
        {
            current = current.ForSliding(form);
        }

        // A smaller space can force more monomials out of the basis, which restricts the space again.
        for (int size = -1; form.Analysis.Centre is not null && current.Basis.Count != size && current.Basis.Count > 0;)
        {
            size = current.Basis.Count;
            current = current.Restricted(form, relaxation);
        }

        return current;
    }

    /// <summary>The member that agrees with a polynomial at the pivots.</summary>
    public RealPolynomial Project(RealPolynomial polynomial) =>
        RealPolynomial.Combine(Basis.Select((member, k) => (polynomial[member.Pivot], Directions[k])));

    /// <summary>An exact member near a polynomial.</summary>
    public Polynomial Round(RealPolynomial polynomial, int bits)
    {
        int exponent = Math.ILogB(polynomial.Norm) - bits;
        return Polynomial.Sum([.. Basis.Select(member =>
            Conversions.RoundToMultiple(polynomial[member.Pivot], exponent) * member.Polynomial)]);
    }

    private LyapunovSpace Restricted(PolynomialForm form, Relaxation relaxation)
    {
        RealPolynomial ball = RealPolynomial.One - RealPolynomial.SquaredNorm(form.States);
        Dictionary<int, RealPolynomial> slopes = Directions.Index().ToDictionary(each => each.Index, each => each.Item);
        Conditions<AffinePolynomial> onBall = new(form.Model, [ball]);
        Obligation<AffinePolynomial>[] obligations = [.. onBall.Decreasing(new(RealPolynomial.Zero, slopes))];
        Conditions<Polynomial> exact = new(form.ExactModel, [Polynomial.One]);

        // Adding the whole sum first gives every member the same degree, and so the same power of a denominator.
        Polynomial top = Polynomial.Sum([.. Basis.Select(member => member.Polynomial)]);
        Polynomial[] ofTop = [.. exact.Decreasing(top).Select(obligation => obligation.Target)];
        Polynomial[][] falls = [.. Basis.Select(member =>
            exact.Decreasing(top + member.Polynomial).Select((fall, k) => fall.Target - ofTop[k]).ToArray())];

        List<Rational[]> equations = [];
        foreach ((int k, Obligation<AffinePolynomial> obligation) in obligations.Index())
        {
            Ansatz ansatz = Ansatz.For(obligation, form.Layout, form.Options(ObligationKind.Decreasing, relaxation));
            HashSet<Monomial> matched = [.. new Identity(ansatz, null, 0).Matched];
            Polynomial[] forms = [.. falls.Select(fall => ansatz.Form.Of(fall[k]))];
            IEnumerable<Monomial> unmatched = forms.SelectMany(each => each.Monomials).Except(matched);
            equations.AddRange(unmatched.Select(monomial => forms.Select(each => each[monomial]).ToArray()));
        }

        return Solving(equations);
    }

    // Beside a jump, V's derivative has terms of the first order. Only the guards can match them, so they must vanish
    // in every direction along the jump.
    private LyapunovSpace ForSliding(PolynomialForm form)
    {
        int states = form.States;
        List<Rational[]> equations = [];
        foreach (Case<Polynomial> branch in form.ExactModel.Cases.Where(form.Analysis.IsMovingAtOrigin))
        {
            Rational[][] normals = [.. branch.Guards
                .Where(guard => guard.Value[Monomial.One].IsZero)
                .Select(guard => Enumerable.Range(0, states).Select(j => guard.Value[Monomial.Of(j)]).ToArray())];
            Polynomial[] rates = [.. Basis.Select(member => Polynomial.Sum(
                [.. branch.Numerators.Select((rate, j) => member.Polynomial.Derivative(j) * rate.Where(IsFreeOfStates))]))];
            RationalMatrix normalMatrix = new(normals, states);
            foreach (Rational[] along in normalMatrix.NullSpace().Select(solution => solution.Vector))
            {
                Polynomial[] slopes = [.. rates.Select(rate =>
                    Polynomial.Sum([.. along.Select((weight, j) => weight * rate.Derivative(j).Where(IsFreeOfStates))]))];
                IEnumerable<Monomial> monomials = slopes.SelectMany(slope => slope.Monomials).Distinct();
                equations.AddRange(monomials.Select(monomial => slopes.Select(slope => slope[monomial]).ToArray()));
            }
        }

        return Solving(equations);

        bool IsFreeOfStates(Monomial monomial) => monomial.DegreeIn(states) == 0;
    }

    private LyapunovSpace Solving(List<Rational[]> equations)
    {
        return new([.. new RationalMatrix(equations, Basis.Count).NullSpace().Select(solution => (
            Basis[solution.FreeColumn].Pivot,
            Polynomial.Sum([.. solution.Vector.Select((weight, k) => weight * Basis[k].Polynomial)])))]);
    }
}
