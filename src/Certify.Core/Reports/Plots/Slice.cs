using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Numerics;
using RoaCertify.Simulation;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Reports.Plots;

/// <summary>A plane through a state, along two of the coordinates.</summary>
/// <param name="Across">The state on the horizontal axis, or null if that axis is time, as it is for a system of one state.</param>
/// <param name="Up">The state on the vertical axis.</param>
/// <param name="Through">The state that gives the other coordinates.</param>
internal sealed record Slice(int? Across, int Up, IReadOnlyList<Rational> Through)
{
    private readonly double[] _through = Through.ToDoubles();

    /// <summary>The coordinates that are held fixed.</summary>
    public IEnumerable<int> Hidden => Enumerable.Range(0, Through.Count).Where(i => i != Across && i != Up);

    public double[] State(Spot spot)
    {
        double[] state = [.. _through];
        state[Across ?? Up] = spot.X;
        state[Up] = spot.Y;
        return state;
    }

    public Spot Project(ReadOnlySpan<double> state, double time = 0) => new(Across is int across ? state[across] : time, state[Up]);

    /// <summary>A function that is ≥ 0 where the set meets the plane.</summary>
    public Func<Spot, double> Slack(ContainedSet set)
    {
        SetShape shape = new(set.AsInequalities(), Through, [.. Through.Select((value, i) => i == Across || i == Up ? (Rational?)null : value)]);
        return spot => shape.Slack(State(spot));
    }

    /// <summary>Where the set meets the plane, or null if it was not found to.</summary>
    public SetSampler? Section(ContainedSet set) =>
        SetSampler.Of([.. set.AsInequalities(), .. Hidden.SelectMany(i => Box.Sides(i, Through[i], Through[i]))], Through);

    /// <summary>The boundary of a section as it is seen from its centre: a loop, a segment or a point.</summary>
    public Spot[] Rim(SetSampler section) => section.Dimension switch
    {
        0 => [Project(section.Centre)],
        1 => [.. Enumerable.Range(-100, 201).Select(k => Project(section.At([k / 100.0])))],
        _ => [.. Enumerable.Range(0, 361).Select(degrees => double.SinCosPi(degrees / 180.0)).Select(turn =>
        {
            double stretch = section.IsBox ? 1 / Math.Max(Math.Abs(turn.CosPi), Math.Abs(turn.SinPi)) : 1;
            return Project(section.At([stretch * turn.CosPi, stretch * turn.SinPi]));
        })],
    };
}
