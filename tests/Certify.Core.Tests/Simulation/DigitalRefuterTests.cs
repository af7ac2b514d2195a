using RoaCertify.Checker.Algebra;
using RoaCertify.Diagnosis;
using RoaCertify.Numerics;
using RoaCertify.Simulation;
using RoaCertify.Simulation.Digital;
using RoaCertify.Specs;
using RoaCertify.Tests.Specs;
using RoaCertify.Tests.Support;
using Xunit.Abstractions;

namespace RoaCertify.Tests.Simulation;

public class DigitalRefuterTests(ITestOutputHelper output)
{
    private const string Cubic = "states: [x]\ndisturbances: {w: +- 0.25}\ndynamics: {x: -x + x^3 + w}";
    private const string Decay = "states: [x]\ndynamics: {x: -x}";
    private const string Spring = "states: [x, v]\ndisturbances: {w: +- 0.1}\ndynamics: {x: v, v: -x - 0.2*v + w}";
    private const string Map = "states: [x]\ntime: discrete\ndisturbances: {w: +- 0.1}\ndynamics: {x: -x/2 + w}";
    private const string Friction = "states: [x, v]\ndynamics: {x: v, v: -x - v - 0.1*sign(v)}";
    private const string Relay = "states: [x]\nsignals: {u: -sign(x)}\nsampled: {period: 0.1, hold: [u]}\ndynamics: {x: u - x}";
    private const string Saturated = "states: [x]\nsignals: {u: 'sat(-2*x, 1)'}\nsampled: {period: 0.1, hold: [u]}\ndynamics: {x: x + u}";
    private const string Loaded = "states: [x]\nparameters: {p: [1, 2]}\ndisturbances: {w: +- 0.1}\ndynamics: {x: p*(p - x) + w}\nequilibrium: {x: p}";
    private const string Drifting = "states: [v, x]\ndisturbances: {w: +- 0.1}\ndynamics: {v: w - v, x: x + v}";

    // From x = 0, v = 1 the held force is −2, so x = t − t² peaks at 1/4 halfway to the next sample, and is 0 at both.
    private const string Ripple = "states: [x, v]\nsignals: {u: '-x/2 - 2*v + 3*min(v, 0)/4'}\nsampled: {period: 1, hold: [u]}\ndynamics: {x: v, v: u}";

    [Theory]
    [InlineData(Cubic, "ball: {radius: 0.84}", "ball: {radius: 0.275}", "25 throughout, its solution diverges")]
    [InlineData(Cubic, "ball: {radius: 0.83}", "ball: {radius: 0.269}", "0.2696, outside 'ball of radius 0.269'")]
    [InlineData(Decay, "ball: {radius: 1}", "ball: {radius: 0.1} by 2.3", "outside 'ball of radius 0.1' at t = 2.3, where")]
    [InlineData(Spring, "ball: {radius: 1}", "box: {x: [-0.6, 0.6]}", "time units each, its solution settles on a cycle")]
    [InlineData(Map, "ball: {radius: 1}", "ball: {radius: 0.199}", "in turn for 1 step each, its solution settles on a cycle")]
    [InlineData(Map, "ball: {radius: 1}", "ball: {radius: 0.21} by 6", "at step 6, where")]
    [InlineData(Friction, "ball: {radius: 1}", "box: {x: [-0.05, 0.05]}", "it is at rest outside")]
    [InlineData(Friction, "point: {x: 0.3}", "box: {x: [-0.01, 0.01]} by 50", "its solution is outside")]
    [InlineData(Relay, "ball: {radius: 1}", "ball: {radius: 0.04}", "with samples 0.1 apart, its solution settles on a cycle")]
    [InlineData(Loaded, "ball: {radius: 1}", "ball: {radius: 0.09}", "with p = 1, and w = ")]
    [InlineData(Drifting, "ball: {radius: 1}", "box: {x: [-5, 5]}", "diverges")]
    [InlineData("states: [x, y]\ndynamics: {x: y, y: (1 - x^2)*y - x}", "ball: {radius: 1}", "ball: {radius: 2.7}", "settles on a cycle of period 6.66")]
    [InlineData("states: [x]\ndisturbances: {w: +- 1.1}\nsignals: {u: 'sat(-x, 1)'}\nsampled: {period: 0.5, hold: [u]}\ndynamics: {x: u + w}", "ball: {radius: 1}", "ball: {radius: 3}", "never returns")]
    [InlineData(Saturated, "ball: {radius: 1.01}", "", "diverges")]
    [InlineData("states: [x, y]\nsignals: {u: 'sat(-2*x, 1)'}\nsampled: {period: 0.2, hold: [u]}\ndynamics: {x: x + y, y: 10*(u - y)}", "box: {x: [-1.01, 1.01]}", "", "diverges")]
    [InlineData("states: [x]\nsignals: {u: -2*x}\nsampled: {period: 0.1, hold: [u]}\ndynamics: {x: 4*sin(x)^3 + u}", "ball: {radius: 1.5}", "", "another equilibrium")]
    [InlineData("states: [x, v]\ndisturbances: {k: [0.5, 1.5]}\ndynamics: {x: v, v: -k*x - 0.1*v}", "ball: {radius: 1}", "", "each, its solution diverges")]
    public void A_false_requirement_is_refuted(string loop, string set, string into, string words)
    {
        Counterexample? found = Refuter.Examine(Read(loop, set, into), thoroughly: false);

        output.WriteLine(found?.Message ?? "");
        Assert.True(found?.IsConfirmed, found?.Message);
        Assert.Contains(words, found!.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(Cubic, "ball: {radius: 0.8375}", "ball: {radius: 0.2696}")]
    [InlineData(Decay, "ball: {radius: 1}", "ball: {radius: 0.1} by 2.3026")]
    [InlineData(Decay, "ball: {radius: 1}", "ball: {radius: exp(-2)} by 2")]
    [InlineData(Spring, "ball: {radius: 1}", "box: {x: [-0.639, 0.639]}")]
    [InlineData(Map, "ball: {radius: 1}", "ball: {radius: 0.21} by 7")]
    [InlineData(Friction, "ball: {radius: 1}", "box: {x: [-0.1, 0.1], v: [-1e-6, 1e-6]} by 30")]
    [InlineData(Relay, "ball: {radius: 1}", "ball: {radius: 0.0952}")]
    [InlineData(Loaded, "ball: {radius: 1}", "ball: {radius: 0.1001}")]
    [InlineData(Drifting, "ball: {radius: 1}", "box: {v: [-0.11, 0.11]}")]
    [InlineData(Saturated, "ball: {radius: 0.9999}", "")]
    [InlineData("states: [x]\ndisturbances: {w: +- 0.9}\ndynamics: {x: w - sign(x)}", "ball: {radius: 1}", "ball: {radius: 1e-9} by 10.001")]
    [InlineData("states: [x, y]\ndynamics: {x: x, y: -1e-7*y}", "ball: {radius: 1}", "box: {y: [-0.1, 0.1]}")]
    [InlineData("states: [x, y]\ndynamics: {x: x/3, y: 4*x/3 - y}", "ball: {radius: 1}", "set: (x - y)^2 <= 0.01")]
    [InlineData("states: [x, y]\ndynamics: {x: y/3, y: 3*x}", "point: {x: 0.1, y: -0.3}", "ball: {radius: 0.01} by 60")]
    [InlineData("states: [x, y]\ndynamics: {x: y/3, y: 3*x}", "point: {x: 0.1, y: -0.3}", "ball: {radius: 0.01}")]
    [InlineData("states: [x]\nsignals: {u: -1e-9*x}\nsampled: {period: 0.1, hold: [u]}\ndynamics: {x: u}", "ball: {radius: 1}", "ball: {radius: 0.5}")]
    [InlineData("states: [x, y]\nsignals: {u: -1e-9*x}\nsampled: {period: 0.1, hold: [u]}\ndynamics: {x: u, y: x - y}", "ball: {radius: 1}", "")]
    [InlineData("states: [x, y]\nsignals: {u: -1e-5*y}\nsampled: {period: 0.5, hold: [u]}\ndynamics: {x: -x + x*y, y: u}", "ball: {radius: 2}", "")]
    [InlineData("states: [x]\ndisturbances: {w: [0, 0.1]}\ndynamics: {x: 'if(3*w > 0.3, 1, 0) - x'}", "ball: {radius: 1}", "ball: {radius: 0.5}")]
    [InlineData("states: [z]\nsampled: {period: 0.1, update: {z: z/2}}\ndynamics: {}", "ball: {radius: 1}", "ball: {radius: 0.07} by 0.3")]
    public void A_true_requirement_is_not_refuted(string loop, string set, string into) =>
        Assert.Null(Refuter.Find(Read(loop, set, into))?.Message);

    [Fact]
    public void No_digital_benchmark_is_even_suspected() => Assert.All(
        Directory.GetFiles(Path.Combine(Checkout.Root, "bench", "specs", "digital"), "*.yaml"),
        path => Assert.Null(Refuter.Examine(Spec.Valid(SpecLoader.Read(path, SpecOverrides.None)), thoroughly: false)?.Message));

    [Theory]
    [InlineData("x <= 0.249", "is broken by 0.00")]
    [InlineData("u >= -1.99", "is broken by 0.01 there")]
    [InlineData("x <= 0.25", null)]
    [InlineData("u >= -2", null)]
    public void A_limit_is_watched_between_samples_and_may_name_a_held_signal(string limit, string? words)
    {
        string? message = Refuter.Find(Spec.Valid($"{Ripple}\nrequire: {{contains: [point: {{v: 1}}], within: [{limit}]}}"))?.Message;

        Assert.Equal(words is null, message is null);
        Assert.Contains(words ?? "", message ?? "", StringComparison.Ordinal);
    }

    // Each fixed period in the range is stable, and so is the loop with no samples.
    [Fact]
    public void Uneven_samples_are_tried()
    {
        const string Loop = "states: [x, y]\nsignals: {u: -x - 6*y}\nsampled: {period: [0.18, 0.54], hold: [u]}\n"
            + "dynamics: {x: x + 3*y + u, y: 2*x + y + 0.6*u}";

        Assert.Contains("apart in turn, its solution diverges", Refuter.Find(Read(Loop, "ball: {radius: 1}", ""))?.Message, StringComparison.Ordinal);
    }

    // By hand: u is the old z plus the noise, z becomes the old x, and x gains u for each interval.
    [Fact]
    public void A_sample_sets_all_its_values_at_once_from_the_states_before_it()
    {
        Problem problem = Spec.Valid("states: [x, z]\ndisturbances: {w: +- 1}\nsignals: {u: z + w}\n"
            + "sampled: {period: [1, 2], hold: [u], update: {z: x}}\ndynamics: {x: u}");
        DigitalLoop loop = new(problem.System, [1, 1], [], null, CancellationToken.None);
        DigitalRun run = new(loop, new([[1], [-1]], 2, [1, 2]), [1, 3], Effort.Careful);

        run.To(5.5);
        double[] expected = [1 + 4 + (2 * 2) + 4 + (1.5 * 8), 13];
        Assert.All(expected.Zip(run.Now.State), pair => Assert.Equal(pair.First, pair.Second, 1e-6));
    }

    // Filippov's mean has y′ = 1 on the surface. Putting the equivalent control into the formulas would give 1/4.
    [Fact]
    public void A_solution_slides_along_a_jump_in_few_steps()
    {
        Problem problem = Spec.Valid("states: [x, y]\ndynamics: {x: 0.5 - sign(x), y: sign(x)^2}");
        DigitalLoop loop = new(problem.System, [1, 1], [], Target.Everywhere, CancellationToken.None);
        foreach (Effort effort in Effort.Replays.Append(Effort.Careful))
        {
            int steps = 0;
            DigitalRun run = new(loop, new([[]], 1, []), [1, 0], effort);
            run.To(10, _ => steps++);
            Assert.Equal(0, run.Now.State[0], 1e-7);
            Assert.Equal(10, run.Now.State[1], 1e-4);
            Assert.InRange(steps, 1, 200);
        }
    }

    [Fact]
    public void The_reported_signal_is_in_the_range_as_written()
    {
        Problem problem = Read("states: [x]\ndisturbances: {w: +- sqrt(2)}\ndynamics: {x: w - x}", "ball: {radius: 1}", "ball: {radius: 1.3}");

        Rational level = Assert.Single(Assert.Single(Refuter.Find(problem)!.Drive!.Levels));
        Assert.InRange((level * level).ToDouble(), 1.69, 1.99999);
    }

    [Fact]
    public void Cancellation_ends_it() => Assert.Throws<OperationCanceledException>(() =>
        Refuter.Examine(Read(Cubic, "ball: {radius: 0.5}", "ball: {radius: 0.3}"), thoroughly: true, new(canceled: true)));

    private static Problem Read(string loop, string set, string into)
    {
        string[] parts = into.Split(" by ");
        string settles = into == "" ? "" : $"  settles: {{into: {{{parts[0]}}}{string.Concat(parts.Skip(1).Select(time => $", by: {time}"))}}}\n";
        return Spec.Valid($"{loop}\nrequire:\n  contains:\n    - {set}\n{settles}");
    }
}
