using System.Collections.Concurrent;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Reports.Plots;
using RoaCertify.Simulation;
using RoaCertify.Simulation.Digital;
using RoaCertify.Specs;
using RoaCertify.Specs.Inequalities;
using RoaCertify.Tests.Specs;
using RoaCertify.Tests.Support;

namespace RoaCertify.Tests.Simulation;

/// <summary>Proofs about samples, disturbances and targets, held against simulation and drawn. Each is found once.</summary>
public sealed class DigitalClaimTests
{
    private static readonly Dictionary<string, string> Loops = new()
    {
        ["gust"] = """
            states: [x]
            disturbances: {w: +- 0.25}
            dynamics: {x: -x + x^3 + w}
            require: {contains: [ball: {radius: 0.7}], settles: {into: {ball: {radius: 0.35}}, by: 12}}
            """,
        ["jitter"] = """
            states: [x, v]
            signals: {u: -x - 2*v}
            sampled: {period: [0.1, 0.3], hold: [u]}
            dynamics: {x: v, v: u}
            require: {contains: [ball: {radius: 1}], within: [abs(u) <= 6]}
            """,
        ["map"] = """
            states: [x]
            time: discrete
            disturbances: {w: +- 0.1}
            dynamics: {x: x/2 + x^2/10 + w}
            require: {contains: [ball: {radius: 3}], settles: {into: {box: {x: [-0.25, 0.25]}}, by: 20}}
            """,
        ["friction"] = """
            states: [x, v]
            dynamics: {x: v, v: -x - v - 0.05*sign(v)}
            require: {contains: [ball: {radius: 1}], settles: {into: {box: {x: [-0.15, 0.15]}}}}
            """,
        ["moving"] = """
            states: [x]
            parameters: {p: [1, 2]}
            disturbances: {noise: +- 0.02}
            signals: {u: p - 2*(x + noise)}
            sampled: {period: [0.05, 0.1], hold: [u]}
            dynamics: {x: u}
            equilibrium: {x: p/2}
            require: {contains: [ball: {radius: 1}], settles: {into: {ball: {radius: 0.1}}, by: 3}}
            """,
    };

    private static readonly ConcurrentDictionary<string, Cover> Covers = [];

    public static TheoryData<string> Names => [.. Loops.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Simulation_does_not_contradict_a_proof(string name) =>
        Assert.All(Proved(name).Cells, cell => Assert.Null(Contradiction.Find(cell.Claim, work: 30_000_000)));

    [Theory]
    [InlineData("gust", "target", "comes to rest")]
    [InlineData("gust", "time", "its solution is outside")]
    [InlineData("gust", "disturbance", "but with w = ")]
    [InlineData("jitter", "period", "the limit")]
    [InlineData("jitter", "set", "'stay in the region' is broken")]
    [InlineData("map", "time", "at step 1")]
    [InlineData("friction", "target", "at rest outside")]
    [InlineData("moving", "target", "comes to rest")]
    [InlineData("moving", "time", "its solution is outside")]
    public void Simulation_contradicts_a_falsified_claim(string name, string part, string words)
    {
        Claim claim = Proved(name).Cells[0].Claim;
        DynamicalSystem system = claim.System;
        Claim falsified = part switch
        {
            "target" => claim with { Target = (ContainedSet.Where)SetScaling.Scale(claim.Target!, system.Equilibrium.Anchor, new(1, 10)) },
            "time" => claim with { Contains = [claim.Contains[0] with { By = 1 }] },
            "set" => claim with { Contains = [SetScaling.Scale(claim.Contains[0], system.Equilibrium.Anchor, 2)], Within = [] },
            "period" => claim with { System = system with { Sampling = system.Sampling! with { Period = new(new(1, 10), 2) } } },
            _ => claim with { System = system with { Parameters = [system.Parameters[0] with { Max = 1 }] } },
        };

        Assert.Contains(words, Contradiction.Find(falsified, work: 30_000_000), StringComparison.Ordinal);
    }

    // The limit breaks only if the disturbance takes three different values in a row, which no square wave does.
    [Fact]
    public void Random_disturbances_are_tried_on_a_claim()
    {
        DynamicalSystem system = Spec.Valid("states: [a, b, c]\ntime: discrete\ndisturbances: {w: +- 1}\ndynamics: {a: w, b: a, c: b}").System;
        Limit limit = new("two values", ExpressionParser.Parse("0.01 - ((a - b)*(b - c)*(c - a)*a*b*c)^2", system.States));
        (ContainedSet, WrittenSet)[] origin = [(new ContainedSet.Point("origin", [0, 0, 0]), WrittenSet.AsClaimed)];

        Assert.Null(Search(random: false));
        Assert.True(Search(random: true)?.IsConfirmed);

        FailedRun? Search(bool random) =>
            new Refuter(system, WrittenSet.AsClaimed, [limit], CancellationToken.None) { Target = Target.Everywhere, TriesRandomDrives = random }
                .Search(origin, 20_000_000);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_simulated_responses_keep_to_the_drawn_bound(string name)
    {
        Figure[] figures = [.. new Gallery(Scene.Of(Proved(name)), CancellationToken.None).Responses()];

        Assert.NotEmpty(figures);
        foreach (Figure figure in figures)
        {
            Spot[] band = Assert.Single(Assert.Single(figure.Layers, layer => layer.Style == Style.Bound).Paths);
            Spot[] spots = [.. figure.Layers.Where(layer => layer.Style.Width < 1).SelectMany(layer => layer.Paths).SelectMany(path => path)];
            Assert.Equal(figure.Window.X.High, spots.Max(spot => spot.X), 1e-6);
            Assert.All(spots, spot => Assert.InRange(spot.Y, Heights(band, spot.X).Min() - 0.01, Heights(band, spot.X).Max() + 0.01));
        }
    }

    [Fact]
    public void The_bound_is_inside_the_target_by_the_proved_time()
    {
        Figure figure = Assert.Single(new Gallery(Scene.Of(Proved("gust")), CancellationToken.None).Responses());
        Spot[] band = Paths(Style.Bound)[0];

        Assert.Equal(12, Paths(Style.ProvedTime)[0][0].X);
        Assert.All(Paths(Style.Target), line => Assert.Equal(0.35, Math.Abs(line[0].Y), 1e-3));
        Assert.InRange(Heights(band, 12).Max(), 0.2695, 0.35);
        Assert.InRange(Heights(band, 0).Max(), 0.7, 0.8376);
        Assert.NotEmpty(Paths(Style.Switching));

        IReadOnlyList<Spot[]> Paths(Style style) => figure.Layers.Single(layer => layer.Style == style).Paths;
    }

    [Fact]
    public void What_does_not_apply_is_not_drawn()
    {
        Gallery friction = new(Scene.Of(Proved("friction")), CancellationToken.None);

        Assert.Equal([true, false], friction.Responses().Select(figure => figure.Layers.Any(layer => layer.Style == Style.Target)));
        Assert.Equal("Level sets of V", Assert.Single(friction.Functions()).Title);
        Assert.Empty(new Gallery(Scene.Of(Proved("jitter")), CancellationToken.None).Functions());
    }

    // With no samples x would only fall. Held for 1.5, u = −x takes it to −x/2.
    [Fact]
    public void The_state_space_shows_the_sampled_loop()
    {
        DynamicalSystem system = Spec.Valid("states: [x]\nsignals: {u: -x}\nsampled: {period: 1.5, hold: [u]}\ndynamics: {x: u}").System;
        Figure figure = new Gallery(new(system, null, [], []), CancellationToken.None).Portraits().First();

        Spot[] curve = figure.Layers.Single(layer => layer.Style == Style.Converging).Paths.MaxBy(path => path[0].Y)!;
        Assert.Equal(-curve[0].Y / 2, curve.Min(spot => spot.Y), 1e-4);
    }

    [Theory]
    [InlineData("gust", "radius: 0.7", "radius: 0.7", "provable", "proved time")]
    [InlineData("gust", "radius: 0.7", "radius: 0.9", "refuted", "the failing solution")]
    [InlineData("gust", "by: 12", "by: 3.22", "unproved", "required time")]
    [InlineData("jitter", "ball: {radius: 1}], within: [abs(u) <= 6", "point: {v: 1}], within: [x + u/100 <= 0.3", "refuted", "The broken limit against time")]
    public void A_spec_gets_its_verdict_and_its_responses(string name, string old, string changed, string verdict, string shows)
    {
        using Scratch folder = new();
        string spec = folder.Write("loop.yaml", Loops[name].Replace(old, changed, StringComparison.Ordinal));
        string page = Report.Create([spec], new() { ProofDirectory = folder["proofs"] }).ToHtml();

        Assert.Contains($">{verdict}</span>", page, StringComparison.Ordinal);
        Assert.Contains("<h3>Responses</h3>", page, StringComparison.Ordinal);
        Assert.Contains(shows, page, StringComparison.Ordinal);
        Assert.DoesNotMatch("NaN|Infinity", page);
    }

    private static Cover Proved(string name) => Covers.GetOrAdd(name, _ =>
    {
        using Scratch folder = new();
        ProveResult result = Prover.Prove(folder.Write("loop.yaml", Loops[name]), new() { ProofDirectory = folder["proofs"] });
        Assert.True(result.Verdict == Verdict.Proved, string.Join('\n', result.Diagnostics));
        return result.Cover!;
    });

    // Where a closed curve crosses an upright line.
    private static IEnumerable<double> Heights(Spot[] loop, double x) => loop.Zip(loop.Skip(1))
        .Where(side => side.First.X != side.Second.X && (side.First.X - x) * (side.Second.X - x) <= 0)
        .Select(side => side.First.Y + ((side.Second.Y - side.First.Y) * (x - side.First.X) / (side.Second.X - side.First.X)));
}
