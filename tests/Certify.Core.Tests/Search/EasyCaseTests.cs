using RoaCertify.Search;
using static RoaCertify.Tests.Search.Searches;

namespace RoaCertify.Tests.Search;

/// <summary>Requirements that are plainly true, and that a search can miss for reasons of form alone.</summary>
public class EasyCaseTests
{
    [Theory]
    [InlineData("states: [x]\nequilibrium: {x: pi}\ndynamics: {x: pi - x}", "box: {x: [pi - 1, pi + 1]}")]
    [InlineData("states: [x]\nequilibrium: {near: {x: 1.4}}\ndynamics: {x: 2 - x^2}", "box: {x: [sqrt(2) - 1, sqrt(2) + 1]}")]
    [InlineData("states: [x, y]\nequilibrium: {x: pi}\ndynamics: {x: y, y: pi - x - y}", "box: {x: [pi - 1, pi + 1], y: [-1, 1]}")]
    [InlineData("states: [x]\nequilibrium: {x: pi}\ndynamics: {x: \"sat(pi - x, 0.5)\"}", "ball: {radius: 1}")]
    public void A_symmetric_set_about_an_irrational_point_is_proved(string system, string set) =>
        Assert.Equal([1], Proved($"{system}\nrequire: {{contains: [{{{set}}}]}}").Fractions);

    [Theory]
    [InlineData("states: [x]\ndynamics: {x: sin(x) - 2*x}\nsearch: {lyapunov: x^2}")]
    [InlineData("states: [x]\ndynamics: {x: sin(x) - 2*x}\nsearch: {pieces: [x^2]}")]
    [InlineData("states: [x]\ndynamics: {x: cos(x) - 1 - 2*x}")]
    [InlineData("states: [e, w]\ndynamics: {e: w, w: sin(e) - 3*e - 2*w}\nsearch: {lyapunov: 3*e^2 + e*w + w^2}")]
    public void A_function_that_falls_everywhere_gives_a_large_region(string spec) =>
        Assert.InRange(Proved(spec).Volume!.Value, 20, double.MaxValue);

    [Fact]
    public void A_sigmoid_whose_argument_is_only_nearly_zero_in_a_box_is_proved() => Assert.Equal([1], Proved("""
        states: [x, y]
        equilibrium: {near: [1.4, 0.7]}
        dynamics: [-tanh(x - sqrt(2)), cos(y) - y]
        require: {contains: [{box: {x: [-3, 6], y: [0.6, 0.8]}}]}
        """).Fractions);

    [Fact]
    public void A_stable_linear_map_is_not_said_to_be_near_an_edge()
    {
        SearchResult result = Run("states: [x]\ntime: discrete\ndynamics: {x: x*(1 - 1e-14)}\nrequire: {contains: [{ball: {radius: 1}}]}");
        Assert.DoesNotMatch("edge|kink|pole", result.Explanation);
    }

    [Fact]
    public void A_refusal_for_size_names_the_formula()
    {
        string[] states = [.. Enumerable.Range(0, 12).Select(j => $"x{j}")];
        IEnumerable<string> dynamics = states.Select(x => x == "x7" ? "-x7^3 + x0^6*x1^7" : $"-{x} + x0^2");
        SearchResult result = Run($"states: [{string.Join(", ", states)}]\ndynamics: [{string.Join(", ", dynamics)}]");
        Assert.Equal(StopReason.TooLarge, result.Stop);
        Assert.Contains("that of 'x7', which has degree 13", result.Explanation, StringComparison.Ordinal);
    }

    [Fact]
    public void A_search_that_is_cancelled_at_the_start_builds_nothing()
    {
        SearchContext context = new() { OnProgramme = _ => Assert.Fail("A programme was solved.") };
        SearchResult result = Run(Line("-sin(atan(3*x - atan(x)))", "1"), context, new CancellationToken(canceled: true));
        Assert.Equal(StopReason.Cancelled, result.Stop);
        Assert.Null(result.Proof);
    }

    [Fact]
    public void Time_that_was_used_before_the_search_counts()
    {
        SearchContext context = new() { Elapsed = TimeSpan.FromHours(1), Progress = _ => Thread.Sleep(50) };
        Assert.Equal(StopReason.TimeLimit, Run(VanDerPol + Disc("2.4") + "search: {time_limit: 3600}", context).Stop);
    }
}
