using RoaCertify.Numerics;
using RoaCertify.Simulation;
using RoaCertify.Specs;
using Xunit.Abstractions;

namespace RoaCertify.Tests.Simulation;

public class RefuterTests(ITestOutputHelper output)
{
    private const string Discrete = "time: discrete";

    [Theory]
    [InlineData("Escapes", Loops.VanDerPol, "set: x^2 + y^2 <= 2.36")]
    [InlineData("Escapes", "x: -y/1e6*1e9, y: (x/1000 + ((x/1000)^2 - 1)*1000*y)/1e6", "set: (x/1000)^2 + (1000*y)^2 <= 2.36")]
    [InlineData("Escapes", Loops.VanDerPol, "box: {x: [-2.1, 2.1]}")]
    [InlineData("Escapes", Loops.VanDerPol, "point: {x: 1/3, y: 3}")]
    [InlineData("Escapes", Loops.VanDerPol, "ball: {radius: 0.1, center: {x: 1.95, y: 0}}")]
    [InlineData("Escapes", Loops.VanDerPol, "set: [x >= 1, y <= -0.5, x - y <= 2.3]")]
    [InlineData("Escapes", Loops.VanDerPol, "set: 1e6*(x + y)^2 + (x - y)^2 <= 5.2")]
    [InlineData("Escapes", Loops.VanDerPol, "set: x^8 + y^8 <= 5")]
    [InlineData("Escapes", "x: -x*(1 - x*y), y: -y", "box: {x: [0, 1.42], y: [0, 1.42]}")]
    [InlineData("Escapes", "x: exp(x) - 1 - 2*x", "ball: {radius: 1.3}")]
    [InlineData("Escapes", "x: x - sat(2*x; 1)", "ball: {radius: 1.1}", "", "Stays")]
    [InlineData("Escapes", "x: y, y: -x - x^3 - (1 - x^2/(1 + x^2/4))*y/10", "ball: {radius: 6}")]
    [InlineData("Escapes", "x: -x + a*b*x^3", "ball: {radius: 1}", "parameters: {a: [0, 2], b: [0, 2]}\nparameter_constraints: [a + b <= 2.05]")]
    [InlineData("Escapes", "x: -x + (1.02 - a^2)*x^3", "ball: {radius: 1}", "parameters: {a: [-0.7, 1]}")]
    [InlineData("Escapes", "x: x/2 + x^2", "ball: {radius: 0.51}", Discrete)]
    [InlineData("Escapes", "x: -1e6*(x - y^3), y: -y + x", "ball: {radius: 1.1}")]
    [InlineData("Stays", "x: x - sat(2*x; 1)", "box: {x: [-1, 1]}")]
    [InlineData("Stays", "x: -x + x^3, y: -y", "ball: {radius: 1}")]
    [InlineData("Stays", "x: -x, y: 0", "ball: {radius: 1}")]
    [InlineData("Stays", "x: sat(x; 0.1) - x", "ball: {radius: 1}", "", "Trapped")]
    [InlineData("Stays", "x: y, y: sat(x; 0.01236) - x - y", "ball: {radius: 1}", "", "Settles")]
    [InlineData("Settles", "x: y, y: -sin(x) - y", "box: {x: [-3.2, 3.2]}")]
    [InlineData("Settles", "x: -(x - 1000)*(x - 1001)*(x - 1002)", "box: {x: [999, 1001.5]}", "equilibrium: {x: 1000}")]
    [InlineData("Settles", "x: y, y: 0.1 - sin(x) - y", "ball: {radius: 3}", "equilibrium: {near: {x: 0.1}}")]
    [InlineData("Spins", "x: y, y: -0.5*y - sin(x + pi/3) + sin(pi/3)", "point: {x: 2}")]
    [InlineData("Cycles", "x: y - x*(1 - x^2 - y^2)*(4 - x^2 - y^2), y: -x - y*(1 - x^2 - y^2)*(4 - x^2 - y^2)", "ball: {radius: 1.1}")]
    [InlineData("Cycles", "x: y, y: -x + 100*(1 - x^2)*y", "ball: {radius: 1}")]
    [InlineData("Cycles", "x: -sat(x/2 + x^3; 2)", "ball: {radius: 1}", Discrete)]
    [InlineData("Oscillates", "x: y, y: -x", "ball: {radius: 0.1}")]
    [InlineData("Repelled", "x: 10*(y - x), y: x*(28 - z) - y, z: x*y - 8*z/3", "ball: {radius: 1}")]
    [InlineData("LeavesDomain", "x: 1 - sqrt(x + 1)", "ball: {radius: 1.1}")]
    [InlineData("LeavesDomain", "x: y, y: 1 - sqrt(x + 1) - y/10", "box: {y: [-1.5, 1.5]}")]
    [InlineData("LeavesDomain", "x: -x*(1 + 2*x)/(1 + x)", "box: {x: [-0.6, 0]}")]
    [InlineData("LeavesDomain", "x: log(1 + x)/2 + y, y: y/2", "point: {y: -2}", Discrete)]
    public void A_false_requirement_is_refuted_by_a_state_that_is_exactly_in_the_set(string fate, string dynamics, string set, string more = "", string? orFate = null)
    {
        Problem problem = Loops.Read(dynamics, set, more);
        Counterexample? found = Refuter.Find(problem);

        Assert.NotNull(found);
        output.WriteLine(found.Message);
        Assert.Contains(found.Outcome.Fate.ToString(), new[] { fate, orFate });
        Assert.All(problem.Contains[0].Value.AsInequalities(), g => Assert.True(g.Evaluate(found.State).Sign >= 0));
        Assert.All(problem.System.ParameterConstraints, g => Assert.True(g.Evaluate([.. found.State, .. found.Parameters]).Sign >= 0));
        Assert.Equal(problem.Contains[0].Position, found.Position);
        Assert.Contains("numerical evidence", found.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(Loops.VanDerPol, "set: x^2 + y^2 <= 2.345")]
    [InlineData("x: -y, y: -z, z: -0.915*x + (1 - 0.915*x^2)*y - z", "set: x^2 + y^2 + z^2 <= 0.215")]
    [InlineData("x: -x^3", "ball: {radius: 1}")]
    [InlineData("x: -x^9, y: -1e6*y", "ball: {radius: 0.1}")]
    [InlineData("x: sin(x) - x", "ball: {radius: 1e-7}")]
    [InlineData("x: y, y: -x - y^3", "ball: {radius: 1e-5}")]
    [InlineData("x: y, y: -x - 1e-12*y", "ball: {radius: 1}")]
    [InlineData("x: -1e-15*x, y: -1e6*y", "ball: {radius: 1}")]
    [InlineData("x: -x + 1e15*y, y: -y", "ball: {radius: 1}")]
    [InlineData("x: -x + x*y, y: -y", "ball: {radius: 60}")]
    [InlineData("x: -x/1e6 + y, y: -y/1e6, u: v, v: -u - v/1e6", "point: {y: 1, u: 1}")]
    [InlineData("x: -sat(x; 1e-9)", "ball: {radius: 1000}")]
    [InlineData("x: -x*((x - 1)^2 + 1e-9)", "ball: {radius: 2}")]
    [InlineData("x: -sin(x)", "ball: {radius: 3.14159265358979323}")]
    [InlineData("x: x - sat(2*x; 1)", "ball: {radius: 0.999999}")]
    [InlineData("x: 1 - sqrt(x + 1)", "ball: {radius: 1}")]
    [InlineData("x: -x/(1 + x^2)", "ball: {radius: 1e4}")]
    [InlineData("x: 1 - exp(x)", "ball: {radius: 100}")]
    [InlineData("x: y, y: -x + y/100 - 3*max(x; 0)*1e-2 - 2*max(y; 0)/100 - y/1000", "ball: {radius: 1}")]
    [InlineData("x: y - x*((x^2 + y^2 - 1)^2 + 1e-6), y: -x - y*((x^2 + y^2 - 1)^2 + 1e-6)", "ball: {radius: 2}")]
    [InlineData("x: -(x - 1e9)", "ball: {radius: 1e-6}", "equilibrium: {x: 1e9}")]
    [InlineData("x: y, y: 0.1 - sin(x) - y", "ball: {radius: 1e-12}", "equilibrium: {near: {x: 0.1}}")]
    [InlineData("x: -x + a*b*x^3", "ball: {radius: 1}", "parameters: {a: [0, 2], b: [0, 2]}\nparameter_constraints: [a + b <= 1.99]")]
    [InlineData("x: -0.999999999*x", "ball: {radius: 1}", Discrete)]
    [InlineData("x: x - x^3", "ball: {radius: 0.001}", Discrete)]
    [InlineData("x: 0.6*x - 0.8*y*(1 - 1e-10), y: 0.8*x + 0.6*y", "ball: {radius: 1}", Discrete)]
    public void A_true_requirement_is_never_refuted_however_slow_stiff_or_badly_scaled(string dynamics, string set, string more = "") =>
        Assert.Null(Refuter.Find(Loops.Read(dynamics, set, more))?.Message);

    [Fact]
    public void The_Van_der_Pol_state_diverges_under_an_independent_integrator_and_is_the_same_on_every_run()
    {
        Problem problem = Loops.Read(Loops.VanDerPol, "set: x^2 + y^2 <= 2.36");
        Counterexample found = Refuter.Find(problem)!;

        (double x, double y) = (found.State[0].ToDouble(), found.State[1].ToDouble());
        for (int step = 0; step < 20_000_000 && Math.Abs(x) < 10; step++)
        {
            (x, y) = (x - (1e-6 * y), y + (1e-6 * (x + (((x * x) - 1) * y))));
        }

        Assert.True(Math.Abs(x) >= 10);
        Assert.Equal(found.Message, Refuter.Find(problem)!.Message);
    }

    // From (0, 1), x = t·exp(−t) peaks at 1/e = 0.36788.
    [Theory]
    [InlineData("x <= 0.3675", true)]
    [InlineData("x <= 0.3679", false)]
    [InlineData("y <= 1", false)]
    [InlineData("y <= 0.999", true)]
    [InlineData("x >= 0", false)]
    public void A_limit_is_broken_only_if_the_solution_passes_it(string limit, bool broken)
    {
        Problem problem = Loops.Read("x: y, y: -x - 2*y", "point: {y: 1}", within: limit);
        Counterexample? found = Refuter.Find(problem);

        output.WriteLine(found?.Message ?? "");
        Assert.Equal(broken ? problem.Within[0].Position : null, found?.Position);
    }

    [Fact]
    public void A_limit_that_excludes_the_equilibrium_is_refuted_with_nothing_else_required() =>
        Assert.Equal(
            "With a = 2 the limit 'x >= a - 1.5' is broken by 0.5 at the equilibrium itself (numerical evidence, from simulation).",
            Refuter.Find(Loops.Read("x: -a*x", more: "parameters: {a: [1, 2]}", within: "x >= a - 1.5"))?.Message);

    // Only a cap about 0.1 radians wide fails, on a sphere in six dimensions.
    [Fact]
    public void A_thorough_hunt_finds_a_narrow_failure_among_many_states()
    {
        const string Growth = "(1 - 1.01*(a + b + c + d + e + f)^2/6)";
        Problem problem = Loops.Read(string.Join(", ", "abcdef".Select(state => $"{state}: -{state}*{Growth}")), "ball: {radius: 1}");

        Assert.True(Refuter.Examine(problem, thoroughly: true) is { IsConfirmed: true, Outcome.Fate: Fate.Escapes });
    }

    [Fact]
    public void Cancelling_stops_the_hunt() =>
        Assert.Throws<OperationCanceledException>(() => Refuter.Find(Loops.Read("x: -x", "ball: {radius: 1}"), new CancellationToken(true)));
}
