using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Obligations;
using RoaCertify.Numerics;
using RoaCertify.Sos;

namespace RoaCertify.Search;

/// <summary>
/// The polynomials among which V is sought. Where low powers have left the basis of the decreasing condition, some
/// coefficients of V's derivative must be exactly 0. V is kept in the subspace where they are, so that rounding cannot spoil them.
/// </summary>
/// <param name="Basis">Each polynomial has coefficient 1 at its own pivot and 0 at the others.</param>
internal sealed record LyapunovSpace(IReadOnlyList<(Monomial Pivot, Polynomial Polynomial)> Basis)
{
    public IReadOnlyList<RealPolynomial> Directions { get; } = [.. Basis.Select(member => RealPolynomial.From(member.Polynomial))];

    public static LyapunovSpace For(Workspace space, Rung rung)
    {
        IEnumerable<Monomial> monomials = space.Symmetric(2, rung.LyapunovDegree);
        LyapunovSpace current = new([.. (rung.ParameterDependent ? space.AffineInParameters(monomials) : monomials).Select(m => (m, Polynomial.Term(m, 1)))]);

        // A smaller space can force more monomials out of the basis, which restricts the space again.
        for (int size = -1; space.Plant.Centre is not null && current.Basis.Count != size && current.Basis.Count > 0;)
        {
            size = current.Basis.Count;
            current = current.Restricted(space, rung);
        }

        return current;
    }

    /// <summary>The member that agrees with a polynomial at the pivots.</summary>
    public RealPolynomial Project(RealPolynomial polynomial) => RealPolynomial.Combine(Basis.Select((member, k) => (polynomial[member.Pivot], Directions[k])));

    /// <summary>An exact member near a polynomial.</summary>
    public Polynomial Round(RealPolynomial polynomial, int bits)
    {
        int exponent = Math.ILogB(polynomial.Norm) - bits;
        return Polynomial.Sum([.. Basis.Select(member => Conversions.RoundToMultiple(polynomial[member.Pivot], exponent) * member.Polynomial)]);
    }

    private LyapunovSpace Restricted(Workspace space, Rung rung)
    {
        RealPolynomial ball = RealPolynomial.One - RealPolynomial.SquaredNorm(space.States);
        AffinePolynomial unknown = new(RealPolynomial.Zero, Directions.Index().ToDictionary(each => each.Index, each => each.Item));
        Obligation<AffinePolynomial>[] obligations = [.. new Conditions<AffinePolynomial>(space.Model, [ball]).Decreasing(unknown)];
        Conditions<Polynomial> exact = new(space.ExactModel, [Polynomial.One]);

        // Adding the whole sum first gives every member the same degree, and so the same power of a denominator.
        Polynomial top = Polynomial.Sum([.. Basis.Select(member => member.Polynomial)]);
        Polynomial[] ofTop = [.. exact.Decreasing(top).Select(obligation => obligation.Target)];
        Polynomial[][] falls = [.. Basis.Select(member => exact.Decreasing(top + member.Polynomial).Select((obligation, k) => obligation.Target - ofTop[k]).ToArray())];

        List<Rational[]> equations = [];
        foreach ((int k, Obligation<AffinePolynomial> obligation) in obligations.Index())
        {
            Ansatz ansatz = Ansatz.For(obligation, space.Layout, space.Options(ObligationKind.Decreasing, rung));
            HashSet<Monomial> matched = [.. new Identity(ansatz, null, 0).Matched];
            Polynomial[] forms = [.. falls.Select(fall => ansatz.Form.Of(fall[k]))];
            equations.AddRange(forms.SelectMany(form => form.Monomials).Distinct().Where(monomial => !matched.Contains(monomial))
                .Select(monomial => forms.Select(form => form[monomial]).ToArray()));
        }

        return new([.. new RationalMatrix(equations, Basis.Count).NullSpace().Select(solution =>
            (Basis[solution.FreeColumn].Pivot, Polynomial.Sum([.. solution.Vector.Select((weight, k) => weight * Basis[k].Polynomial)])))]);
    }
}
