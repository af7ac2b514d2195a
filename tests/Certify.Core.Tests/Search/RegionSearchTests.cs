using RoaCertify.Checker.Claims;
using RoaCertify.Search;
using static RoaCertify.Tests.Search.Searches;

namespace RoaCertify.Tests.Search;

/// <summary>Goals, limits and interruptions.</summary>
public class RegionSearchTests
{
    // A busy machine must not decide whether the last proof is finished.
    private static readonly TimeSpan Patient = TimeSpan.FromMinutes(5);

    [Fact]
    public void The_margin_is_stated_as_a_scaled_set()
    {
        SearchResult result = Proved(Line("-x + x^3", "0.25", "search: {goal: margin}"));
        Assert.InRange(result.Fractions[0], 3.99, 3.99999);
        Assert.Equal(2, result.Proof!.Claim.Contains.Count);
    }

    [Fact]
    public void Flat_off_centre_and_cornered_sets_all_steer_the_search() => Assert.Equal([1, 1, 1, 1], Proved(VanDerPol + """
        require:
          contains:
            - box: {x1: [-1.7, 1.7]}
            - ball: {radius: 0.4, center: {x1: 1, x2: 1}}
            - set: [x1 >= 0, x2 >= 0, x1 + x2 <= 1.7]
            - point: {x1: -1.2, x2: -2}
        """).Fractions);

    [Fact]
    public void The_region_fills_its_limits_and_stays_within_them()
    {
        (double[][] inside, _) = Grid(Proved(VanDerPol + "require: {within: [-1 <= x2 <= 1]}\nsearch: {region_degree: 4}").Proof!.Claim);
        Assert.InRange(inside.Max(point => Math.Abs(point[1])), 0.97, 1);
    }

    [Theory]
    [InlineData("x: y, y: -x - y")]
    [InlineData("x: y, y: -x - x^3 - y")]
    public void The_volume_of_a_globally_stable_system_ends_and_says_why(string dynamics) =>
        Assert.Equal(StopReason.Unbounded, Proved($"states: [x, y]\ndynamics: {{{dynamics}}}").Stop);

    [Theory]
    [InlineData("goal: volume")]
    [InlineData("goal: margin")]
    [InlineData("lyapunov: x^2")]
    public void A_tiny_requirement_does_not_hide_the_edge_of_the_region(string search) =>
        Assert.InRange(Proved(Line("-x + x^3", "1e-5", $"search: {{{search}}}")).Volume!.Value, 1.99, 2);

    [Theory]
    [InlineData("1000", "0.001", "1e-6")]
    [InlineData("1e-7", "3", "1e5")]
    public void Units_do_not_change_the_region(string first, string second, string time)
    {
        const string Degrees = "search: {region_degree: 4, lyapunov_degree: 4}";
        double plain = Proved(VanDerPol + Degrees).Volume!.Value;
        double scaled = Proved($$"""
            states: [p, q]
            constants: {a: {{first}}, b: {{second}}, c: {{time}}}
            signals: {x1: p/a, x2: q/b}
            dynamics: {p: -a*c*x2, q: b*c*(x1 + (x1^2 - 1)*x2)}
            {{Degrees}}
            """).Volume!.Value;
        Assert.Equal(1, scaled / plain / (Number(first) * Number(second)), 0.02);

        static double Number(string text) => double.Parse(text, System.Globalization.CultureInfo.InvariantCulture);
    }

    [Fact]
    public void A_thin_region_with_high_gains_is_proved() => Assert.Equal(StopReason.GoalMet, Proved("""
        states: [x1, x2, x3, x4]
        dynamics:
          x1: x2
          x2: 781.9824*x1 + 135.3145*x2 + 689.4568*x3 + 90.2337*x4
          x3: x4
          x4: 278.8839*x1*x3^2 - 1424.511*x1 - 256.587*x2 + 272.5842*x3^3 - 1249.0615*x3 - 171.1036*x4
        require: {contains: [{set: x1^2 + x2^2 + x3^2 + x4^2 <= 0.005}]}
        """).Stop);

    [Theory]
    [InlineData("equilibrium: {x: pi}\ndynamics: {x: y, y: \"-9.81*sin(x) + sat(-20*(x - pi) - 5*y, 8)\"}")]
    [InlineData("equilibrium: {x: sqrt(2)}\ndynamics: {x: y, y: 2 - x^2 - y}")]
    [InlineData("equilibrium: {near: {x: 1.4}}\ndynamics: {x: 2 - x*abs(x) + y, y: sin(x)/10 - y}")]
    [InlineData("dynamics: {x: y, y: -y/2 - sin(x + pi/3) + sin(pi/3)}")]
    [InlineData("time: discrete\ndynamics: {x: x + y/20, y: \"y + (9.81*sin(x) + sat(-25*x - 7*y, 8))/20\"}")]
    [InlineData("parameters: {m: [0.9, 1.1], top: [7, 9]}\ndynamics: {x: y, y: \"9.81*sin(x) + sat(-25*x - 7*y, top)/m\"}")]
    public void Extensions_combine(string system) =>
        Assert.Equal(StopReason.GoalMet, Proved($"states: [x, y]\n{system}\nrequire: {{contains: [{{ball: {{radius: 0.35}}}}], within: [y^2 <= 9]}}").Stop);

    [Theory]
    [InlineData("equilibrium: {near: {x: 1.4e5}}\ndynamics: {x: 1e8*y, y: 0.002 - x^2/1e13 - y}", "x: [2e4, 2.6e5], y: [-5e-4, 5e-4]")]
    [InlineData("equilibrium: {near: {x: 0.877, y: 324.5}}\nsignals: {r: 7.2e10*exp(-8750/y)*x}\ndynamics: {x: 1 - x - r, y: 977.6 - 3.092*y + 209.2*r}", "x: [0.85, 0.9], y: [322, 327]")]
    [InlineData("dynamics: {x: y, y: -100*x - 5*y - 2*tanh(y/0.01)}", "x: [-0.05, 0.05], y: [-0.2, 0.2]")]
    [InlineData("dynamics: {x: -x + x^3 + y/2, y: -1e7*(x + y)}", "x: [-0.6, 0.6], y: [-0.6, 0.6]")]
    public void Models_in_real_units_are_proved(string system, string box) =>
        Assert.Equal(StopReason.GoalMet, Proved($"states: [x, y]\n{system}\nrequire: {{contains: [{{box: {{{box}}}}}]}}").Stop);

    [Fact]
    public void A_set_that_is_thin_beside_the_region_is_still_stated()
    {
        Proof proof = Proved("states: [x1, x2]\ndynamics: {x1: -x1, x2: -x2}\n" + Disc("1") + "search: {lyapunov: x1^2 + x2^2/1e8}").Proof!;
        Assert.Equal(4, proof.Witness.Let.Count);
    }

    [Theory]
    [InlineData(VanDerPol + "search: {initial: x1^2 + 100*x2^2}", "At no level")]
    [InlineData("states: [x]\ndynamics: {x: -x}\nrequire: {within: [x >= 0]}", "'x >= 0' leaves no room")]
    [InlineData(VanDerPol + "search: {lyapunov: x1^2 + x2^2}", "strictly decrease")]
    [InlineData(VanDerPol + "require: {contains: [{ball: {radius: 1}}], within: [x1 <= 0.9]}\nsearch: {region_degree: 2}", "reaches the limit 'x1 <= 0.9'")]
    [InlineData("states: [x, v]\nparameters: {k: [5, 15]}\ndynamics: {x: v, v: -k*x - v/10}", "all their values at once")]
    [InlineData("states: [x, y]\ndynamics: {x: -1e6*(x - y), y: -1e-5*(y - x^3)}", "beyond double precision")]
    public void The_explanation_names_the_cause(string spec, string words) => Assert.Contains(words, Run(spec).Explanation, StringComparison.Ordinal);

    [Fact]
    public void The_proof_is_the_same_for_any_number_of_threads()
    {
        string spec = VanDerPol + Disc("2.2");
        Assert.Equal(Bytes(Proved(spec)), Bytes(Proved(spec, new() { Threads = 4 })));
    }

    [Fact]
    public void Cancelling_gives_the_best_checked_region_so_far()
    {
        using CancellationTokenSource source = new();
        double reported = 0;
        SearchResult result = Run(VanDerPol + Disc("2.3"), new() { Progress = Watch, Grace = Patient }, source.Token);
        Assert.Equal(StopReason.Cancelled, result.Stop);
        Assert.Equal(reported, result.Fractions[0], 0.002);

        void Watch(SearchProgress progress)
        {
            reported = Math.Max(reported, progress.Fraction!.Value);
            if (progress.Iteration >= 8)
            {
                source.Cancel();
            }
        }
    }

    [Fact]
    public void A_proof_below_the_degrees_asked_for_says_so()
    {
        using CancellationTokenSource source = new();
        SearchResult result = Run(VanDerPol + "search: {region_degree: 6}", new() { Progress = _ => source.Cancel(), Grace = Patient }, source.Token);
        Assert.Equal(2, result.Proof!.Claim.Region.Pieces[0].Degree);
        Assert.Contains("did not reach the degrees", result.Explanation, StringComparison.Ordinal);
    }

    [Fact]
    public void A_numerical_failure_part_way_keeps_the_best_region()
    {
        int programmes = 0;
        SearchResult result = Run(VanDerPol + Disc("2.3"), new() { Threads = 1, OnProgramme = _ => programmes += programmes == 50 ? Fail() : 1 });
        Assert.Equal(StopReason.NumericalFailure, result.Stop);
        Assert.InRange(result.Fractions[0], 0.8, 0.999);

        int Fail()
        {
            programmes++;
            throw new ArithmeticException();
        }
    }

    [Fact]
    public void A_time_limit_says_that_the_result_may_vary()
    {
        SearchResult result = Run(VanDerPol + Disc("2.4") + "search: {time_limit: 0.001}", new() { Progress = _ => Thread.Sleep(50) });
        Assert.Equal(StopReason.TimeLimit, result.Stop);
        Assert.Contains("different result", result.Explanation, StringComparison.Ordinal);
    }

    [Fact]
    public void The_iterations_are_limited()
    {
        int last = 0;
        SearchResult result = Run(VanDerPol + Disc("2.3") + "search: {max_iterations: 5}", new() { Progress = progress => last = progress.Iteration });
        Assert.Equal((StopReason.Budget, 5), (result.Stop, last));
        Assert.Contains("max_iterations", result.Explanation, StringComparison.Ordinal);
    }

    [Fact]
    public void A_stored_region_saves_most_of_the_work_after_a_small_change()
    {
        Claim stored = Proved(VanDerPol + Disc("2.25")).Proof!.Claim;
        string changed = VanDerPol.Replace("x1 + (", "1.01*x1 + (", StringComparison.Ordinal) + Disc("2.25");
        (int cold, int warm) = (0, 0);
        Proved(changed, new() { Threads = 1, OnProgramme = _ => cold++ });
        Proved(changed, new() { Threads = 1, OnProgramme = _ => warm++, WarmStart = stored });
        Assert.InRange(warm, 1, cold / 3);
    }

    [Fact]
    public void A_stored_region_of_another_system_does_no_harm()
    {
        Claim other = Proved("states: [x1, x2]\ndynamics: {x1: -x1, x2: -x2}\n" + Disc("400")).Proof!.Claim;
        Assert.Equal(StopReason.GoalMet, Proved(VanDerPol + Disc("2"), new() { WarmStart = other }).Stop);
    }

    [Fact]
    public void A_problem_too_large_is_refused_before_any_programme_is_solved()
    {
        string[] states = [.. Enumerable.Range(0, 12).Select(j => $"x{j}")];
        string spec = $"states: [{string.Join(", ", states)}]\ndynamics: [{string.Join(", ", states.Select(x => $"-{x} + x0*{x}^2"))}]\nsearch: {{region_degree: 12}}";
        SearchResult result = Run(spec, new() { OnProgramme = _ => Assert.Fail("A programme was solved.") });
        Assert.Equal(StopReason.TooLarge, result.Stop);
        Assert.Contains("Lower region_degree", result.Explanation, StringComparison.Ordinal);
    }
}
