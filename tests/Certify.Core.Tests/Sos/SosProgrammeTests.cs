using CsCheck;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Obligations;
using RoaCertify.Sos;
using Spec = RoaCertify.Tests.Specs.Spec;

namespace RoaCertify.Tests.Sos;

public class SosProgrammeTests
{
    private const string Motzkin = "x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1";

    [Theory]
    [InlineData("2*x^4 + 2*x^3*y - x^2*y^2 + 5*y^4", true)]
    [InlineData(Motzkin + " + 1/100", false)]
    [InlineData("(1 + x^2 + y^2)*(" + Motzkin + " + 1/100)", true)]
    [InlineData("x^4 - 2*x^2 + 0.99", false)]
    [InlineData("x^3 + 1", false)]
    public void Sums_of_squares_are_told_from_other_polynomials(string polynomial, bool isSum) => Assert.Equal(isSum, Squares(polynomial) is not null);

    // The six-hump camel function, whose least value is −1.031628.
    [Fact]
    public void A_lower_bound_reaches_the_known_minimum()
    {
        SosProgramme programme = NewProgramme();
        AffinePolynomial shift = programme.NewNumber();
        programme.RequireSquares("camel", Real("4*x^2 - 2.1*x^4 + x^6/3 + x*y - 4*y^2 + 4*y^4") + shift);
        Assert.Equal(1.031628, programme.Minimise(shift, 1e-8)!.Unknowns[0], 1e-5);
    }

    [Fact]
    public void The_basis_is_half_the_Newton_polytope()
    {
        IEnumerable<Monomial> basis = Squares("x^4*y^2 + x^2*y^4 + x^2*y^2 + 1")!.Terms.SelectMany(term => term.Blocks).SelectMany(block => block.Basis);
        Assert.Equal(Spec.Polynomial("1 + x*y + x^2*y + x*y^2").Monomials.Order(), basis.Order());
    }

    [Theory]
    [InlineData("1 + x^4 + y^4", new[] { 1, 1, 1, 3 })]
    [InlineData("1 + x^4 + y^4 + x*y", new[] { 2, 4 })]
    [InlineData("1 + x^4 + y^4 + x*y + x/2", new[] { 6 })]
    public void Sign_symmetry_splits_the_Gram_matrix(string polynomial, int[] sizes) =>
        Assert.Equal(sizes, Squares(polynomial)!.Terms.SelectMany(term => term.Blocks).Select(block => block.Basis.Length).Order());

    [Fact]
    public void A_strict_condition_is_not_met_by_a_square_that_vanishes_along_an_axis()
    {
        SosProgramme programme = NewProgramme();
        programme.Require(new("strict", ObligationKind.Positive, Real("y^4"), [], Strict: true), new());
        Assert.Null(programme.FindInterior());
        Assert.NotNull(Squares("y^4"));
    }

    [Fact]
    public void A_Bernstein_form_has_the_values_of_its_polynomial() => Gen.Select(Gen.Double[-3, 3], Gen.Double[-0.9, 0.9], Gen.Double[-0.9, 0.9]).Sample(
        (x, a, b) =>
        {
            RealPolynomial polynomial = Real("x^2*a^2 - 3*x*a*b + b - 7");
            RealPolynomial form = new BernsteinForm(Monomial.Of(2, 3) * Monomial.Of(3)).Of(polynomial);
            double weight = Math.Pow((1 - a) / 2, 3) * (1 - b) / 2;
            Assert.Equal(polynomial.Evaluate([x, 0, a, b]), weight * form.Evaluate([x, 0, (1 + a) / (1 - a), (1 + b) / (1 - b)]), 1e-9);
        },
        seed: "0000000000a1",
        threads: 1);

    [Fact]
    public void A_product_of_unknown_polynomials_is_exact_to_first_order()
    {
        SosProgramme programme = NewProgramme();
        AffinePolynomial product = programme.Vary(Real("1 + x"), [Real("y")]) * programme.Vary(Real("x"), [Real("x^2")]);
        Assert.True((product.At([2, 3]) - Real("(1 + x + 2*y)*(x + 3*x^2) - 6*x^2*y")).IsZero);
    }

    private static RealPolynomial Real(string text) => RealPolynomial.From(Spec.Polynomial(text));

    private static SosProgramme NewProgramme() => new(new(2, [], []), new(1, null, default));

    private static Decomposition? Squares(string polynomial)
    {
        SosProgramme programme = NewProgramme();
        programme.RequireSquares("squares", Real(polynomial));
        return programme.FindInterior()?.Certificates["squares"];
    }
}
