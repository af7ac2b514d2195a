using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Numerics;
using RoaCertify.Search.Models;

namespace RoaCertify.Tests.Search;

public sealed class ApproximationFitterTests
{
    [Theory]
    [InlineData("sin", -3.1, 3.1, 7, 1)]
    [InlineData("sin", -1, 1, 5, 3)]
    [InlineData("cos", -1, 2, 6, 1)]
    [InlineData("tan", -1.2, 1.4, 5, 1)]
    [InlineData("atan", -500, 300, 7, 1)]
    [InlineData("tanh", -3, 3, 5, 1)]
    [InlineData("exp", -3, 5, 6, 2)]
    [InlineData("log", 1e-4, 3, 8, 1)]
    [InlineData("sqrt", 100, 101, 3, 1)]
    public void A_fit_covers_the_range_with_a_remainder_near_the_least_that_holds(string function, double low, double high, int degree, int order)
    {
        Approximation fit = Fit(function, low, high, degree, order)!;
        Assert.True(fit.Low.ToDouble() <= low && high <= fit.High.ToDouble() && fit.Polynomial.Degree <= degree);
        Assert.True(ApproximationBound.Holds(fit));
        Assert.False(ApproximationBound.Holds(fit with { Remainder = fit.Remainder * 9 / 10 }));
    }

    [Fact]
    public void The_fit_of_sine_is_odd_and_near_the_best()
    {
        // The first Chebyshev term left out of cos(3t) is 2·J_8(3) = 0.000987, and no polynomial does much better.
        Approximation fit = Fit("sin", -3, 3, 7, 1)!;
        Assert.Equal([1, 3, 5, 7], fit.Polynomial.Terms.Select(term => term.Monomial.Degree));
        Assert.InRange(fit.Remainder.ToDouble(), 0.00098, 0.00112);
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(0)]
    public void A_tiny_range_still_gives_a_bound_that_holds(double reach) => Assert.True(ApproximationBound.Holds(Fit("sin", -reach, reach, 9, 1)!));

    [Theory]
    [InlineData("log", 0, 1)]
    [InlineData("sqrt", -0.1, 1)]
    [InlineData("tan", 1, 2)]
    [InlineData("exp", 0, 1000)]
    [InlineData("sin", 0, double.NaN)]
    public void A_range_outside_the_domain_has_no_fit(string function, double low, double high) => Assert.Null(Fit(function, low, high, 5, 1));

    private static Approximation? Fit(string function, double low, double high, int degree, int order) =>
        ApproximationFitter.Fit((Expression.Call)ExpressionParser.Parse($"{function}(x)", ["x"]), low, high, degree, order);
}
