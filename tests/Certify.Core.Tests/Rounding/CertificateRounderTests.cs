using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Obligations;
using RoaCertify.Numerics;
using RoaCertify.Rounding;
using RoaCertify.Sos;
using RoaCertify.Tests.Specs;

namespace RoaCertify.Tests.Rounding;

public class CertificateRounderTests
{
    private static readonly VariableLayout Layout = new(2, [], []);
    private static readonly Polynomial Target = Spec.Polynomial("x^2/3 + y^2/7 - x*y/11 + x^4 + y^4 + x^3*y/13");

    [Fact]
    public void The_rounded_terms_and_the_margin_add_up_to_the_target_exactly()
    {
        Certificate certificate = Round(Target)!;
        Polynomial[] shorthand = [Polynomial.Zero, Polynomial.Zero, Polynomial.Variable(0), Polynomial.Variable(1)];
        Polynomial squares = Polynomial.Sum([.. certificate.Terms.SelectMany(term => term.Basis.SelectMany((left, i) => term.Basis.Select((right, j) => term.Gram[i][j] * left * right)))]);
        Assert.Equal([2, 2], certificate.Margin!.Powers);
        Assert.Equal(Target, squares.Substitute(shorthand) + (certificate.Margin.Size * Spec.Polynomial("x^2 + y^2")));
    }

    [Theory]
    [InlineData("-x^2")]
    [InlineData("x^6")]
    [InlineData("x/1000000")]
    public void A_target_that_the_Gram_matrices_cannot_take_up_is_refused(string change) => Assert.Null(Round(Target + Spec.Polynomial(change)));

    private static Certificate? Round(Polynomial exact)
    {
        SosProgramme programme = new(Layout, new(1, null, default));
        programme.RequireSquares("positive", RealPolynomial.From(Target));
        return new CertificateRounder(new(RationalMatrix.Identity(2), [0, 0], []), Layout, alwaysMargin: false)
            .Round(new("positive", ObligationKind.Positive, exact, [], Strict: true), programme.FindInterior()!.Certificates["positive"], null);
    }
}
