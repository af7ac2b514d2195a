using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Checker.Tests;

namespace RoaCertify.Tests.Specs;

public class RequiredSetTests
{
    private const string Shifted = "states: [x, y]\nequilibrium: {y: 2}\ndynamics: {x: -x, y: 2 - y}\nrequire:\n  contains:\n    - ";

    [Theory]
    [InlineData("ball: {radius: 0.5}", "ball of radius 0.5", "1/4 - x^2 - (y - 2)^2")]
    [InlineData("ball: {radius: 1, center: {x: 3}}", "ball of radius 1 about (x = 3)", "1 - (x - 3)^2 - (y - 2)^2")]
    [InlineData("box: {x: [-1, 3]}", "box (x in [-1, 3])", "x + 1; 3 - x; y - 2; 2 - y")]
    [InlineData("ellipsoid: {semi_axes: {y: 2, x: 0.5}}", "ellipsoid with semi-axes (y = 2, x = 0.5)", "1 - 4*x^2 - (y - 2)^2/4")]
    [InlineData("ellipsoid: {matrix: [[2, 1], [1, 3]], center: [0, 0]}", "ellipsoid with matrix [[2, 1], [1, 3]] about [0, 0]", "1 - 2*x^2 - 2*x*y - 3*y^2")]
    [InlineData("set: [-1 <= x < 1, y^2 <= x]", "-1 <= x < 1 and y^2 <= x", "x + 1; 1 - x; x - y^2")]
    [InlineData("{name: gust, set: abs(x) + 2*abs(y) <= 1}", "gust", "1 - x - 2*y; 1 + x - 2*y; 1 - x + 2*y; 1 + x + 2*y")]
    [InlineData("{name: square, set: max(abs(x), abs(y)) <= 1}", "square", "1 - x; 1 + x; 1 - y; 1 + y")]
    [InlineData("{name: norm, set: 2*sqrt(x^2 + y^2) <= 3}", "norm", "9 - 4*x^2 - 4*y^2")]
    public void A_shape_gives_its_inequalities(string entry, string name, string inequalities)
    {
        ContainedSet.Where set = Assert.IsType<ContainedSet.Where>(Read(Shifted + entry));
        Assert.Equal(name, set.Name);
        Assert.Equal(inequalities.Split(';').Select(Spec.Polynomial).ToHashSet(), set.Inequalities.ToHashSet());
    }

    [Fact]
    public void A_point_takes_the_states_left_out_from_the_equilibrium() =>
        Assert.Equal([Spec.Number("0.5"), 2], Assert.IsType<ContainedSet.Point>(Read(Shifted + "point: {x: 0.5}")).State);

    [Theory]
    [InlineData("ball: {radius: ‸-1}", "ROA0007", "above 0")]
    [InlineData("ball: {‸raduis: 1}", "ROA0005", "'radius'")]
    [InlineData("ball: ‸0.5", "ROA0007", "radius")]
    [InlineData("box: {x: ‸[1, -1]}", "ROA0034", "empty")]
    [InlineData("box: {x: ‸[4, pi]}", "ROA0034", "empty")]
    [InlineData("‸box:", "ROA0006", "blank")]
    [InlineData("ellipsoid: {semi_axes: ‸{x: 1}}", "ROA0007", "'y' is missing")]
    [InlineData("ellipsoid: {matrix: ‸[1 0; 0 1]}", "ROA0007", "2 rows")]
    [InlineData("{ball: {radius: 1}, ‸point: {x: 1}}", "ROA0007", "exactly one")]
    [InlineData("‸x^2 <= 1", "ROA0007", "set:")]
    [InlineData("set: ‸sin(x) <= 0.5", "ROA0016", "polynomial")]
    [InlineData("set: ‸abs(x) >= 1", "ROA0016", "polynomial")]
    [InlineData("set: ‸sqrt(x) >= 1", "ROA0016", "polynomial")]
    [InlineData("set: ‸pi*x + y <= 1", "ROA0016", "irrational slopes")]
    public void A_wrong_shape_is_refused(string entry, string code, string words) => Spec.AssertError(Shifted + entry, code, words);

    // The rounded polynomial must be at least the true one everywhere, far away too, and above it by next to nothing.
    [Theory]
    [InlineData("equilibrium: {x: pi}", "ball: {radius: 0.3}", "0.09 - (x - pi)^2 - y^2")]
    [InlineData("equilibrium: {near: {x: 1.4}}", "ball: {radius: 0.3}", "0.09 - (x - sqrt(2))^2 - y^2")]
    [InlineData("equilibrium: {near: {x: 1.4}}", "ellipsoid: {matrix: [[2, 1], [1, 3]]}", "1 - 2*(x - sqrt(2))^2 - 2*(x - sqrt(2))*y - 3*y^2")]
    [InlineData("", "set: pi*x^4 + sqrt(2)*x^2*y + exp(1)*x*y + y^2 <= log(3)", "log(3) - pi*x^4 - sqrt(2)*x^2*y - exp(1)*x*y - y^2")]
    [InlineData("", "set: x^4 - sqrt(3)*x*y^2 + y^4 <= 1", "1 - x^4 + sqrt(3)*x*y^2 - y^4")]
    [InlineData("", "set: -pi*(x + 2*y) <= 1", "1/pi + x + 2*y")]
    public void An_irrational_set_grows_by_a_hair_and_keeps_its_degree(string equilibrium, string entry, string exact)
    {
        Polynomial rounded = Assert.Single(((ContainedSet.Where)Read($"states: [x, y]\ndynamics: [2 - x^2, -y]\n{equilibrium}\nrequire: {{contains: [{entry}]}}")).Inequalities);
        Expression truth = ExpressionParser.Parse(exact, ["x", "y"]);
        Assert.Equal(truth.ToBallPolynomial()!.Midpoint.Degree, rounded.Degree);
        Random random = new(2);
        for (int i = 0; i < 200; i++)
        {
            Rational[] point = [.. Enumerable.Range(0, 2).Select(_ => Rational.Dyadic(random.Next(-999, 1000), random.Next(-30, 10)))];
            Rational excess = rounded.Evaluate(point) - truth.Enclose([.. point.Select(Interval.Constant)])!.Value.High;
            Spec.AssertBetween(excess, 0, Spec.Number("1e-24") * (1 + point.Max(x => x.Abs())).Pow(rounded.Degree));
        }
    }

    [Fact]
    public void An_irrational_point_becomes_a_tiny_box_about_it()
    {
        ContainedSet.Where box = Assert.IsType<ContainedSet.Where>(Read(Shifted + "point: {x: pi}"));
        Assert.All(box.Inequalities, g => Spec.AssertBetween(g.Evaluate([Spec.Number("3.14159265358979323846264338327950288"), 2]), 0, Spec.Number("1e-28")));
        Assert.Equal(4, box.Inequalities.Count);
    }

    private static ContainedSet Read(string text) => Assert.Single(Spec.Valid(text).Contains).Value;
}
