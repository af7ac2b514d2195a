namespace RoaCertify.Bench.Truths;

/// <summary>
/// States beside a <see cref="Law"/> that do not act on it, and converge from their ranges whenever it does.
/// Unless they are for continuous time only, so do their Euler steps of length 0.2 or less.
/// </summary>
internal sealed record Companion(string Name, params Companion.State[] States)
{
    public static IReadOnlyList<Companion> All { get; } =
    [
        new("alone"),
        new("slow", new State("y", "-1e-4*y")),
        new("stiff", new State("y", "-1e4*(y - u)")) { IsContinuousOnly = true },
        new("decades", new State("y", "1e7*u - y", "-1e7", "1e7")),
        new("sheared", new State("y", "-2*y")) { IsSheared = true },
        new("oscillator", new("y", "z"), new("z", "u - y - z")),

        // z grows by e^300 before y has fallen below 1.
        new("transient", new("y", "-0.001*y", "-2", "2"), new("z", "-z + y*z")),

        // y − log y + 100 (z − log z) falls on the open quadrant, but y comes within 1e-27 of its invariant axis.
        new("axis", new("y", "y*(2 - y - z)", "0.5", "2", "1"), new("z", "0.01*z*(y - 1)", "0.5", "4", "1")) { IsContinuousOnly = true },
        new("trim", new State("y", "cos(y) - y", "0.5", "1", "0.74")) { NeedsNear = true },
    ];

    public bool IsContinuousOnly { get; init; }

    /// <summary>Whether its equilibrium has no formula.</summary>
    public bool NeedsNear { get; init; }

    /// <summary>Whether the law's state is written as u + y/2, so that the edge of the region is oblique.</summary>
    public bool IsSheared { get; init; }

    /// <summary>A state, its rate of change, its required range and its equilibrium.</summary>
    internal sealed record State(string Name, string Rate, string Low = "-1", string High = "1", string Rest = "0");
}
