namespace RoaCertify.Bench.Truths;

/// <summary>
/// A scalar law u' = g(u), in which g has the sign of −u for 0 &lt; |u| &lt; edge, and is positive just above the edge.
/// So those states converge, and none above the edge does. Unless the law is for continuous time only, g' &gt; −5,
/// so the map u + h·g(u) rises for h ≤ 0.2, and the same holds of it.
/// </summary>
/// <param name="Name">For the table.</param>
/// <param name="Rate">g, in u and a constant a from 0.5 to 1.2.</param>
/// <param name="Edge">The edge, as a formula.</param>
internal sealed record Law(string Name, string Rate, string Edge = "a")
{
    public static IReadOnlyList<Law> All { get; } =
    [
        new("cubic", "-u + u^3/a^2"),
        new("sin", "-sin(u)", "pi"),
        new("cos", "-u*cos(u)", "pi/2"),
        new("tan", "tan(u) - u*tan(a)/a") { IsContinuousOnly = true },
        new("atan", "u - a*atan(2*u)/atan(2*a)"),
        new("tanh", "u - a*tanh(2*u)/tanh(2*a)"),
        new("exp", "u*(exp(u - a) - 1)"),
        new("log", "u*(log(1 + u^2) - log(1 + a^2))"),
        new("sqrt", "u*(sqrt(1 + u^2) - sqrt(1 + a^2))"),
        new("abs", "-u + u*abs(u)/a"),
        new("sat", "u - sat(3*u, a)"),
        new("minmax", "max(min(-u, u + a), u - a)"),
        new("ratio", "-u*(1 - u^2/a^2)/(1 + u^2)"),
        new("flat", "-u^3 + u^5/a^2") { IsMarginal = true },
        new("leak", "-1e-5*u - (u - sat(u, a/4)) + 1.50002*(u - sat(u, a/2))"),
        new("denominator", "-u*(1 - u/a)/(1e-6 + u)") { IsContinuousOnly = true, IsOneSided = true },
    ];

    public bool IsContinuousOnly { get; init; }

    /// <summary>Whether g'(0) = 0, so that Newton's method cannot refine the equilibrium.</summary>
    public bool IsMarginal { get; init; }

    /// <summary>Whether the statement is for u ≥ 0 only.</summary>
    public bool IsOneSided { get; init; }
}
