using RoaCertify.Search;
using static RoaCertify.Tests.Search.Searches;

namespace RoaCertify.Tests.Search;

/// <summary>Systems whose true region is known: the search comes near its edge, and never passes it.</summary>
public class KnownRegionTests
{
    private const string Uncertain = "parameters: {a: [0.75, 1.5]}";
    private const string Square = "parameters: {a: [0, 1], b: [0, 1]}\n";

    [Theory]
    [InlineData("-x + x^3", "", "0.99", "1")]
    [InlineData("-x + a*x^3", Uncertain, "0.81", "0.82")]
    [InlineData("-x + (1 - a^2)*x^3", "parameters: {a: [-1, 1]}", "0.98", "1")]
    [InlineData("-x + (a + b)*x^3", Square + "parameter_constraints: [a + b <= 1]", "0.98", "1")]
    [InlineData("-x + (a + b)*x^3", Square + "parameter_constraints: [a^2 + b^2 <= 1]", "0.83", "0.841")]
    [InlineData("(x^3 - x)/a", Uncertain, "0.98", "1")]
    [InlineData("(x^3 - x)/(1 + x^2)", "", "0.99", "1")]
    [InlineData("-sin(x)", "", "3", "3.15")]
    [InlineData("x - 2*tanh(x)", "", "1.8", "1.92")]
    [InlineData("x/2 - atan(x)", "", "2", "2.34")]
    [InlineData("x - sat(2*x, 1)", "", "0.95", "1")]
    [InlineData("-x + x*abs(x)", "", "0.95", "1")]
    [InlineData("x^2", "time: discrete", "0.95", "1")]
    [InlineData("-x^5 + x^7", "", "0.95", "1")]
    public void An_interval_is_proved_near_its_edge_and_never_on_it(string dynamics, string more, string inside, string edge)
    {
        Proved(Line(dynamics, inside, more));
        SearchResult beyond = Run(Line(dynamics, edge, more));
        Assert.False(beyond.Succeeded);
        Assert.InRange(beyond.Fractions[0], 0.85, 0.99999);
    }

    [Theory]
    [InlineData("-x^3", "10")]
    [InlineData("sin(x) - x", "1")]
    [InlineData("-x*abs(x)", "1")]
    [InlineData("-tanh(20*x)", "1")]
    [InlineData("-atan(x)", "100")]
    [InlineData("-x/(1 + x^2)^2", "10")]
    [InlineData("abs(x) - 2*x", "5")]
    [InlineData("1 - exp(x)", "2")]
    [InlineData("-log(1 + x)", "0.8")]
    [InlineData("1 - sqrt(1 + x)", "0.8")]
    [InlineData("-tan(x)", "1.2")]
    public void An_interval_well_inside_the_true_region_is_proved(string dynamics, string radius) =>
        Assert.Equal(StopReason.GoalMet, Proved(Line(dynamics, radius)).Stop);

    [Fact]
    public void Van_der_Pol_beyond_its_limit_cycle_is_proved_only_in_part()
    {
        SearchResult result = Run(VanDerPol + Disc("2.4"));
        Assert.False(result.Succeeded);
        Assert.InRange(2.4 * Math.Pow(result.Fractions[0], 2), 2.3, 2.3462);
        Assert.Contains("stopped growing", result.Explanation, StringComparison.Ordinal);
    }

    [Fact]
    public void The_volume_of_Van_der_Pol_nears_the_area_of_its_limit_cycle_and_is_measured_right()
    {
        SearchResult result = Proved(VanDerPol + "search: {region_degree: 6, lyapunov_degree: 6}");
        (double[][] inside, double cell) = Grid(result.Proof!.Claim);
        Assert.InRange(inside.Length * cell, 13.4, 13.73);
        Assert.Equal(inside.Length * cell, result.Volume!.Value, 0.02);
        Assert.InRange(result.Volume.Error, 0, 0.02);
    }

    [Theory]
    [InlineData("x: -x*y, y: -y + x^2")]
    [InlineData("x: y, y: -x^3 - y")]
    [InlineData("x: -400*x^3 + 768*x*y^2, y: 768*x^2*y - 1600*y^3")]
    public void A_marginal_equilibrium_that_attracts_is_proved(string dynamics) =>
        Assert.Equal(StopReason.GoalMet, Proved($"states: [x, y]\ndynamics: {{{dynamics}}}\nrequire: {{contains: [{{ball: {{radius: 0.5}}}}]}}").Stop);

    [Theory]
    [InlineData("x: y, y: -x")]
    [InlineData("x: x^3, y: -y")]
    [InlineData("x: 0*x, y: -y")]
    [InlineData("x: x/100, y: -y")]
    public void An_equilibrium_that_does_not_attract_has_no_region(string dynamics)
    {
        SearchResult result = Run($"states: [x, y]\ndynamics: {{{dynamics}}}");
        Assert.Equal((null, StopReason.NoRegion), (result.Proof, result.Stop));
    }
}
