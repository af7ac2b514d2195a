using RoaCertify.Simulation;
using RoaCertify.Specs;
using Xunit.Abstractions;

namespace RoaCertify.Tests.Simulation;

public class StandardTests(ITestOutputHelper output)
{
    private const string Discrete = "time: discrete";
    private const string Populations = "equilibrium: {x: 1, y: 1}";
    private const string Unit = "ball: {radius: 1}";

    [Theory]

    // An invariant line that integration error would cross.
    [InlineData("x: x*(2 - x - y), y: 0.01*y*(x - 1)", "box: {x: [0.5, 2], y: [0.5, 4]}", Populations)]
    [InlineData("x: (x + 1)*(-x - y), y: 0.001*(y + 1)*x", "box: {x: [-0.5, 1], y: [-0.5, 3]}")]
    [InlineData("x: (1 - x)*(-x - y), y: 0.01*(1 - y)*x", "box: {x: [-1, 0.5], y: [-3, 0.5]}")]
    [InlineData("x: x*exp((2 - x - y)/2), y: y*exp(0.005*(x - 1))", "box: {x: [0.5, 2], y: [0.5, 4]}", Populations + "\n" + Discrete)]

    // A slow leak beside a kink.
    [InlineData("x: x - 5e-7*x - 0.01*(x - sat(x; 1))", "ball: {radius: 2}", Discrete)]
    [InlineData("x: x - 1e-11*x - 0.5*(x - sat(x; 1))", "ball: {radius: 2}", Discrete)]
    [InlineData("x: -1e-9*x - (x - sat(x; 1)), u: v, v: -u - v/1000", "ball: {radius: 2}")]

    // Rounding is no scale.
    [InlineData("x: 0.999999*x + 0.001*y, y: 0.999999*y", "point: {x: cos(pi/2), y: sin(pi/2)}", Discrete)]
    [InlineData("x: 0.999999*x + 0.001*y, y: 0.999999*y", "box: {x: [0, 1e-50], y: [1, 1]}", Discrete)]

    // Huge transients.
    [InlineData("x: -x + x*y, y: -0.001*y", "ball: {radius: 2}")]
    [InlineData("x: -x + x*y, y: -1e-12*y", "ball: {radius: 2}")]
    [InlineData("x: -x + x*y, y: -y", "ball: {radius: 1000}")]
    [InlineData("x: -x + x*y, y: -y/1000 + z, z: -z/1000", Unit)]
    [InlineData("x: -x + x*y + z, z: -x - z + z*y, y: -y/1e4", "ball: {radius: 2}")]
    [InlineData("x: x*(0.5 + y), y: 0.9999*y", Unit, Discrete)]
    [InlineData("x: x/2 + y^9, y: y/2 + z^9, z: z/2", "ball: {radius: 1000}", Discrete)]
    [InlineData("x: exp(y) - 1, y: 0", "ball: {radius: 800}", Discrete)]
    [InlineData("x: y^9, y: z^9, z: 0", "ball: {radius: 100}", Discrete)]
    [InlineData("x: -x + x^2*y/(1 + 1e-20*abs(x)), y: -y", "ball: {radius: 3}")]

    // Near the edge of the domain.
    [InlineData("x: -x/(1e-6 + x), y: -0.1*y", "box: {x: [0, 5], y: [-1, 1]}")]
    [InlineData("x: -x/(1e-18 + x), y: -0.1*y", "box: {x: [0, 5], y: [-1, 1]}")]
    [InlineData("x: y, y: -x - y/10 - 1e-9*x/(1 + x)^2", "box: {y: [-2, 2]}")]
    [InlineData("x: y, y: -x - y/10 - 0.001*x/(1 + x)", "box: {y: [-2, 2]}")]

    // Damping below rounding.
    [InlineData("x: -x + x^9", "ball: {radius: 0.005}", Discrete)]
    [InlineData("x: -(1 - 1e-20)*x", Unit, Discrete)]
    [InlineData("x: x + y, y: -2*x - (1 + 1e-20)*y", Unit)]

    // The claim's set is larger than the written one.
    [InlineData("x: -x + x^3", "set: [sqrt(x) <= 0.5, x >= -2]")]
    [InlineData("x: -x + x^3", "set: x^2 < 1")]
    [InlineData("x: -x + x^3", "set: -1 < x < 1")]
    [InlineData("x: -x + x^3", "ball: {radius: 1 - exp(-90)}")]
    [InlineData("x: -k*x", Unit, "parameters: {k: [0, 1]}\nparameter_constraints: [k > 0]")]
    [InlineData("x: -x + k*x^3", Unit, "parameters: {k: [0, 1 - exp(-90)]}")]
    public void A_true_requirement_is_not_refuted(string dynamics, string set, string more = "")
    {
        Counterexample? found = Refuter.Examine(Loops.Read(dynamics, set, more), thoroughly: false);

        output.WriteLine(found?.Message ?? "");
        Assert.False(found is { IsConfirmed: true }, found?.Message);
    }

    [Theory]
    [InlineData("x: -x^3, y: -sin(y)", "ball: {radius: 3.5}")]
    [InlineData("x: -x^3, y: -sin(y) + x^2/10", "ball: {radius: 3.5}")]
    [InlineData("x: x*(x^2 - 1)*exp(-x^2)", "ball: {radius: 1.05}")]
    [InlineData("x: -x + x^3", "set: x^2 < 1.1")]
    [InlineData("x: -x + x^3", "point: {x: pi/3}")]
    [InlineData("x: y, y: 0.1 - sin(x) - y", "box: {y: [-9, 9]}", "equilibrium: {near: {x: 0.1}}")]
    [InlineData("x: y, y: sin(x) - y", "box: {y: [-9, 9]}", "equilibrium: {x: pi}")]
    [InlineData("x: y, y: -sin(x) - y/50", "box: {y: [-2.2, 2.2]}")]
    [InlineData("x: y, y: x - sat(2*x + 2*y; 1), z: -z/1e6", "ball: {radius: 1}")]
    [InlineData("x: y, y: -x + y/5 - sat(y; 1)", "ball: {radius: 7}")]
    [InlineData("x: y, y: 1 - 1/(1 + x)^2 - sat(4*x + 2*y; 2)", "box: {x: [-0.6, 0]}")]
    [InlineData("x: x*(2 - x - y), y: 0.01*y*(x - 1)", "box: {x: [-0.05, 2], y: [0.5, 1.5]}", Populations)]
    [InlineData("x: 1e20*x*(x^2 - 1), y: x - y", "ball: {radius: 1.05}")]
    [InlineData("x: -x + x^2*y, y: -y", "ball: {radius: 2.1}")]
    [InlineData("x: -1e6*(x + y) + (x - y)*((x - y)^2 - 1), y: -1e6*(x + y) - (x - y)*((x - y)^2 - 1)", "ball: {radius: 0.75}")]
    [InlineData("x: -1e6*(x + y) - sin(x - y), y: -1e6*(x + y) + sin(x - y)", "ball: {radius: 2.35}")]
    [InlineData("x: x/2 + x^2*y, y: y/2", "ball: {radius: 2}", Discrete)]
    [InlineData("x: x*(x^2 + y^2), y: y*(x^2 + y^2)", "ball: {radius: 1.05}", Discrete)]
    [InlineData("x: exp(x) - 1 - x/2", "box: {x: [0, 0.9]}", Discrete)]
    [InlineData("x: x + sat(x^3 - x; 0.1)/100", "ball: {radius: 1.05}", Discrete)]
    [InlineData("x: x - sin(x)/2, y: y/2", "ball: {radius: 3.3}", Discrete)]
    [InlineData("x: -1.1*x + sat(x; 1)/2, y: 0.999999*y", "ball: {radius: 5.25}", Discrete)]
    [InlineData("x: -y, y: x", Unit, Discrete)]
    [InlineData("x: y, y: -sin(x)", Unit)]
    [InlineData("x: y, y: -y/2 - sin(x + pi/3) + sin(pi/3) + sin(2*x)/100", "point: {x: 2}")]
    public void A_false_requirement_is_refuted(string dynamics, string set, string more = "")
    {
        Counterexample? found = Refuter.Examine(Loops.Read(dynamics, set, more), thoroughly: false);

        output.WriteLine(found?.Message ?? "");
        Assert.True(found is { IsConfirmed: true }, found?.Message);
    }

    [Fact]
    public void A_limit_is_not_broken_by_integration_error() => Assert.Null(Refuter.Find(
        Loops.Read("x: x*(2 - x - y), y: 0.01*y*(x - 1)", "box: {x: [0.5, 2], y: [0.5, 4]}", Populations, within: "x >= -1"))?.Message);

    // The dynamics repeat wherever they are sampled, but not between 1000 and 2000, where the slipping angle is stopped.
    [Fact]
    public void An_angle_slips_for_ever_only_if_the_dynamics_are_periodic_all_the_way()
    {
        Problem problem = Loops.Read("x: y, y: -y/2 - sin(x + pi/3) + sin(pi/3) - max(0; 500 - abs(x - 1500))", "point: {x: 2}");

        Assert.True(Refuter.Examine(problem, thoroughly: false) is { IsConfirmed: false, Outcome.Fate: Fate.Spins });
    }

    [Fact]
    public void A_pole_that_falls_and_tumbles_is_at_least_the_suspect()
    {
        const string Pole = """
            signals:
              F: sat(6.325*x + 7.666*v + 43.5*a + 8.469*w, 10) - 0.1*v + 0.06*w^2*sin(a)
              D: 0.0168 - (0.06*cos(a))^2
            """;
        Problem problem = Loops.Read(
            "x: v, v: (0.024*F - 0.035316*sin(a)*cos(a))/D, a: w, w: (0.41202*sin(a) - 0.06*cos(a)*F)/D",
            "box: {x: [-2, 2], v: [-2, 2], a: [-1.2, 1.2], w: [-4, 4]}",
            Pole);
        Counterexample? found = Refuter.Examine(problem, thoroughly: false);

        Assert.NotNull(found);
        output.WriteLine(found.Message);
    }

    [Theory]
    [InlineData("1")]
    [InlineData("1e10")]
    public void A_replay_follows_a_known_solution(string stiffness)
    {
        Flow kaps = new(Loops.Read($"x: -({stiffness} + 2)*x + {stiffness}*y^2, y: x - y - y^2").System);
        Integrator solution = new(kaps, [1, 1], 1e-9, [1, 1], Push.Forth);
        for (int step = 0; step < 300 && solution.Time < 3; step++)
        {
            Assert.True(solution.Advance());
        }

        Assert.True(solution.Time >= 3);
        Assert.Equal(Math.Exp(-solution.Time), solution.State[1], 1e-7);
    }

    [Fact]
    public void Cancelling_stops_a_run_at_its_next_step()
    {
        using CancellationTokenSource stop = new();
        Simulator simulator = new(new(Loops.Read("x: y, y: -x - y/1000").System, stop.Token), [1, 1], []);
        int steps = 0;

        Assert.Throws<OperationCanceledException>(() => simulator.Run([1, 0], [], Effort.Careful, _ =>
        {
            steps++;
            stop.Cancel();
        }));
        Assert.Equal(1, steps);
    }
}
