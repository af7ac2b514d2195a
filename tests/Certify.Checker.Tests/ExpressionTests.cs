using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Expressions;

namespace RoaCertify.Checker.Tests;

public sealed class ExpressionTests
{
    [Theory]
    [InlineData("-x^2", "-9")]
    [InlineData("2 - x - y", "-3")]
    [InlineData("12/2/3*x", "6")]
    [InlineData("1/2^2", "1/4")]
    [InlineData("(-2)^2 - -2^2", "8")]
    [InlineData("x*-y + +.5 + 5.", "-1/2")]
    [InlineData("0.1 + 2E-1 + 1e+1*x^0", "103/10")]
    public void A_polynomial_has_its_usual_value_at_3_and_2(string text, string value) => Assert.Equal(value, Samples.Expand(text).Evaluate([3, 2]).ToString());

    [Theory]
    [InlineData("")]
    [InlineData("2x")]
    [InlineData("x y")]
    [InlineData("x^2^3")]
    [InlineData("x^-1")]
    [InlineData("x^1.5")]
    [InlineData("x**2")]
    [InlineData("x²")]
    [InlineData("0,5")]
    [InlineData("X")]
    [InlineData("sin(x, y)")]
    [InlineData("(x")]
    public void Text_outside_the_grammar_is_refused(string text) => Assert.Throws<FormatException>(() => Samples.Formula(text));

    [Theory]
    [InlineData("x/y")]
    [InlineData("x/(1 - 1)")]
    [InlineData("pi*x")]
    [InlineData("(1/x)^0")]
    [InlineData("0*abs(x)")]
    public void Other_formulas_are_not_polynomials(string text) => Assert.Null(Samples.Formula(text).ToPolynomial());

    [Theory]
    [InlineData("x - (y - 0.25)*(-k)")]
    [InlineData("1/3*x/(2/3) + (-2)^2")]
    [InlineData("-(x*y) + sat(x, k) - sat(y, -1, 2)")]
    public void A_formula_is_written_as_a_person_would(string text) => Assert.Equal(text, Samples.Text(Samples.Formula(text)));

    [Fact]
    public void Random_formulas_read_back_as_the_same_tree()
    {
        Random random = new(4);
        for (int trial = 0; trial < 500; trial++)
        {
            Expression formula = Samples.Formula(Samples.RandomFormula(random, 4));
            Assert.Equal(formula, Samples.Formula(Samples.Text(formula)));
        }
    }

    [Fact]
    public void A_polynomial_with_thousands_of_terms_reads_back()
    {
        Polynomial polynomial = Samples.Expand("(x/3 - y + 0.5*k - 1)^30");
        Assert.Equal(5456, polynomial.Count);
        Assert.Equal(polynomial, polynomial.ToExpression().ToPolynomial());
        Assert.Equal(polynomial, Samples.Expand(ExpressionText.Format(polynomial, ["x", "y", "k"])));
    }

    [Fact]
    public void A_ball_holds_the_results_of_its_members()
    {
        Random random = new(5);
        for (int trial = 0; trial < 100; trial++)
        {
            ((BallPolynomial a, Polynomial p), (BallPolynomial b, Polynomial q), (BallPolynomial c, Polynomial r)) = (Pair(), Pair(), Pair());
            AssertHolds((a * b) - c.Derivative(0), (p * q) - r.Derivative(0));
            AssertHolds(a.Compose([b], c), p.Compose([q], r) * r.Pow(a.DegreeIn(1) - p.DegreeIn(1)));
        }

        // A ball, and a member at one of its corners.
        (BallPolynomial, Polynomial) Pair()
        {
            Monomial[] monomials = [.. Samples.Expand("1 + x + x*y + x^2").Terms.Select(term => term.Monomial)];
            Polynomial midpoint = Polynomial.FromTerms(monomials.Select(m => (m, (Rational)random.Next(-2, 3))));
            Polynomial error = Polynomial.FromTerms(monomials.Select(m => (m, new Rational(random.Next(-1, 2), 3))));
            return (new(midpoint, error.Abs()), midpoint + error);
        }

        static void AssertHolds(BallPolynomial ball, Polynomial member) =>
            Assert.All((ball.Radius - (member - ball.Midpoint).Abs()).Terms, term => Assert.True(term.Coefficient.Sign > 0));
    }
}
