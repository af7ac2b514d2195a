using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Checker.Obligations;

namespace RoaCertify.Checker.Tests;

public sealed class LiftingTests
{
    [Theory]
    [InlineData("sin(x + pi/3) - sin(pi/3)", "0", true)]
    [InlineData("sin(x + k) - sin(k)", "0", true)]
    [InlineData("k*sin(x) + x*180/pi - 180", "pi", true)]
    [InlineData("cos(x) - sqrt(3)/2", "-13*pi/6", true)]
    [InlineData("tan(x) - 1", "atan(1)", true)]
    [InlineData("tan(x) - 3", "atan(3)", true)]
    [InlineData("1 - 2*x^2", "1/sqrt(2)", true)]
    [InlineData("exp(x) - 2", "log(2)", true)]
    [InlineData("cos(x) - cos(-1) + tanh(x) + tanh(-1)", "1", true)]
    [InlineData("sin(x) + sin(1)", "1 + pi", true)]
    [InlineData("sin(x) - sin(1)", "1 + pi", false)]
    [InlineData("sin(x)", "3.14159265358979323846264338327950288419716939937510582097494459230781640628", false)]
    [InlineData("max(k - 1.5, x)", "0", false)]
    public void An_equilibrium_is_recognised_by_algebra_alone(string rate, string point, bool expected) =>
        Assert.Equal(expected, Lifting.VanishesAtEquilibrium(Samples.Plant(rate, equilibrium: new([0, 0], [Samples.Formula(point), Samples.Formula("0")]))));

    [Theory]
    [InlineData("sat(x, 1) + sat(2*x, 2)", ".pp .pn .n")]
    [InlineData("abs(x)*abs(y)", ".pp .pn .np .nn")]
    [InlineData("sat(x, k*pi)", ".pp .pn .n")]
    [InlineData("x*abs(k)/k", "")]
    public void Kinks_split_only_where_they_must(string rate, string suffixes) =>
        Assert.Equal(suffixes, string.Join(' ', Lifting.Model(Samples.Plant(rate), [], []).Cases.Select(branch => branch.Suffix)));

    [Fact]
    public void A_side_condition_has_only_the_guards_before_it() => Assert.Equal(
        [("denominator.0", 0), ("denominator.1.p", 1), ("denominator.1.n", 1)],
        Lifting.Model(Samples.Plant("abs(x/(1 + y))/(2 + x)", "max(y, 0)/(1 + y)^2"), [], []).SideConditions.Select(side => (side.Id, side.Guards.Count)));

    [Fact]
    public void Calls_are_shared_up_to_symmetry_and_inner_ones_come_first() => Assert.Equal(
        ["sin(x - y)", "exp(sin(y - x))", "exp(x)", "exp(-x)"],
        Lifting.Terms(Samples.Plant("sin(x - y) + exp(sin(y - x))", "exp(x) + exp(-x) + cos(1)"), []).Select(Samples.Text));

    [Theory]
    [InlineData("-9.81*sin(x) + sat(-30*(x - pi) - 8*y, 10)/k", "pi", null)]
    [InlineData("1 - 2*sin(sat(x, 1)) - y/k", "0.5235987755982989", "1e-15")]
    public void Only_the_case_that_holds_the_equilibrium_is_exactly_zero_there(string rate, string point, string? radius)
    {
        DynamicalSystem system = Samples.Plant(rate, equilibrium: radius is null
            ? new([3, 0], [Samples.Formula(point), Samples.Formula("0")])
            : new([Samples.Number(point), 0], Radius: [Samples.Number(radius), 0]));
        Approximation approximation = new(Lifting.Terms(system, []).Single(), 0, 4, 1, Samples.Expand("x - x^3/7"), 1);
        Assert.Equal(
            [".pn"],
            Lifting.Model(system, [], [approximation]).Cases.Where(branch => branch.Numerators[0].Magnitude.Monomials.All(m => m.Head(2).Degree > 0)).Select(branch => branch.Suffix));
    }

    [Fact]
    public void A_polynomial_with_irrational_coefficients_becomes_a_ball()
    {
        BallPolynomial ball = Samples.Formula("(pi/4)^2 - x^2/3").ToBallPolynomial()!;
        Assert.Equal(Math.PI * Math.PI / 16, Samples.Approximately(ball.Midpoint[Monomial.One]), 1e-15);
        Assert.Equal((new Rational(-1, 3), Monomial.One), (ball.Midpoint[Monomial.Of(0, 2)], ball.Radius.Monomials.Single()));
        Assert.Null(Samples.Formula("sin(x)").ToBallPolynomial());
    }

    // With Q of high degree and a narrow range the remainders are tiny, so a wrong term shows. The values of a fraction
    // whose remainders are not nested lie between those at the corners.
    [Theory]
    [InlineData("sin(0.5 + x)*cos(0.4 + y)", 1)]
    [InlineData("tan(0.5 + x) + atan(0.6 - y) + tanh(0.5 + x*y)", 3)]
    [InlineData("exp(0.5 + x)/sqrt(0.5 + y) + log(0.6 + x)", 4)]
    [InlineData("sin(x + k/8 + 0.3) - sin(k/8 + 0.3)", 1)]
    [InlineData("log((1 + x)/(1.9 + k/10 + y))", 1)]
    [InlineData("log((1 + x)/(1.9 + k/10 + y))", 2)]
    [InlineData("sqrt(0.5 + sat(x, 0.05))", 2)]
    public void The_remainders_cover_the_true_dynamics(string rate, int order)
    {
        DynamicalSystem system = Samples.Plant(rate);
        Approximation[] approximations = [.. Lifting.Terms(system, []).Select(call => Fit(call, order))];
        AssertCovers(system, Lifting.Model(system, [], approximations), 0.1, new Random(9));
    }

    [Fact]
    public void Cases_and_quotients_equal_the_formulas_they_come_from()
    {
        Random random = new(10);
        DynamicalSystem[] systems = [.. Enumerable.Range(0, 2500)
            .Select(_ => Samples.Plant(Samples.RandomFormula(random, 3), Samples.RandomFormula(random, 1), new([1, new Rational(-1, 3)]), random.Next(2) == 0))
            .Where(system => Lifting.Terms(system, []).Count == 0)];
        Assert.InRange(systems.Length, 150, 1000);
        Assert.All(systems, system => AssertCovers(system, Lifting.Model(system, [], []), 3, random));
    }

    // The Taylor polynomial about 1/2 on [1/4, 3/4], with about the least remainder that the checker accepts.
    private static Approximation Fit(Expression.Call call, int order)
    {
        Polynomial series = Polynomial.FromTerms(Taylor.Enclose(call.Function, Interval.Constant(new Rational(1, 2)), 7)!
            .Select((c, j) => (Monomial.Of(0, j), Interval.RoundDown(c.Midpoint, 30))));
        Approximation approximation = new(call, new Rational(1, 4), new Rational(3, 4), order, series.Substitute([Samples.Expand("x - 0.5")]), 0);
        return Enumerable.Range(-20, 30).Select(j => approximation with { Remainder = Rational.Dyadic(1, j) }).First(ApproximationBound.Holds);
    }

    private static void AssertCovers(DynamicalSystem system, Model<BallPolynomial> model, double reach, Random random)
    {
        int remainders = model.Ranges.Count - 1;
        double[] anchor = [.. system.Equilibrium.Anchor.Select(Samples.Approximately)];
        for (int trial = 0; trial < 6; trial++)
        {
            double[] d = [reach * ((2 * random.NextDouble()) - 1), reach * ((2 * random.NextDouble()) - 1), 1 + random.NextDouble()];
            double[][] corners = [.. Enumerable.Range(0, 1 << remainders).Select(bits => d.Concat(Enumerable.Range(0, remainders).Select(j => (((bits >> j) & 1) * 2.0) - 1)).ToArray())];
            Case<BallPolynomial> branch = model.Cases.First(branch => branch.Guards.All(guard => At(guard.Value, corners[0]) >= 0));
            Assert.True(At(branch.Denominator, corners[0]) > 0);
            for (int j = 0; j < 2; j++)
            {
                double truth = Samples.Evaluate(system.Dynamics[j], anchor[0] + d[0], anchor[1] + d[1], d[2]) - (system.Discrete ? anchor[j] : 0);
                double[] values = [.. corners.Select(corner => At(branch.Numerators[j], corner) / At(branch.Denominator, corner))];
                Assert.InRange(truth, values.Min() - (1e-9 * (1 + Math.Abs(truth))), values.Max() + (1e-9 * (1 + Math.Abs(truth))));
                Assert.InRange(values.Max() - values.Min(), 0, 0.02);
            }
        }

        static double At(BallPolynomial ball, double[] point) => Samples.Approximately(ball.Midpoint.Evaluate([.. point.Select(Samples.Exactly)]));
    }
}
