namespace RoaCertify.Simulation;

/// <summary>What a simulation saw of one solution.</summary>
/// <param name="Fate">What happens to it.</param>
/// <param name="Time">When that was clear.</param>
/// <param name="End">The deviation from the equilibrium at that time.</param>
internal sealed record Outcome(Fate Fate, double Time, double[] End)
{
    /// <summary>The integral of the squared size of the state. It grows without bound toward the edge of the true region.</summary>
    public double Detour { get; init; }

    /// <summary>The largest size that it reached, relative to the scales.</summary>
    public double Peak { get; init; }

    /// <summary>The least value of any limit, as a share of that limit's usual size.</summary>
    public double Slack { get; init; } = double.PositiveInfinity;

    /// <summary>The limit that had the least slack.</summary>
    public int Limit { get; init; }

    /// <summary>The period of a cycle.</summary>
    public double Period { get; init; }

    /// <summary>For a solution that left the domain, what went wrong.</summary>
    public string? Cause { get; init; }

    /// <summary>Whether the solution was still shrinking when the run ended.</summary>
    public bool Shrinking { get; init; }

    public bool Fails => Fate is not (Fate.Converges or Fate.Undecided);
}

/// <summary>What happens to a solution.</summary>
internal enum Fate
{
    /// <summary>It comes very near the equilibrium.</summary>
    Converges,

    /// <summary>Nothing was clear when the run ended. Slow convergence ends like this, so it is not failure.</summary>
    Undecided,

    /// <summary>It grows without bound.</summary>
    Escapes,

    /// <summary>It starts at another equilibrium, as far as floating point can tell.</summary>
    Stays,

    /// <summary>It comes to rest at another equilibrium, which is stable.</summary>
    Settles,

    /// <summary>It reaches a periodic orbit that attracts from both sides.</summary>
    Cycles,

    /// <summary>It reaches an attracting motion in which an angle turns for ever.</summary>
    Spins,

    /// <summary>Its orbit is closed, and the system has no damping at all.</summary>
    Oscillates,

    /// <summary>It does not approach the equilibrium, whose linearisation is unstable.</summary>
    Repelled,

    /// <summary>It reaches a state at which the dynamics are not defined.</summary>
    LeavesDomain,

    /// <summary>It breaks a limit.</summary>
    BreaksLimit,
}

/// <summary>How carefully and how far a solution is followed.</summary>
/// <param name="Tolerance">The relative error allowed in a step.</param>
/// <param name="Work">The arithmetic allowed.</param>
/// <param name="Horizon">The growth that counts as escape.</param>
internal sealed record Effort(double Tolerance, long Work, double Horizon)
{
    /// <summary>For the many runs that look for a suspect.</summary>
    public static Effort Quick { get; } = new(1e-5, 600_000, 1e12);

    /// <summary>For measurements, where a run that ends undecided would bias the result.</summary>
    public static Effort Patient { get; } = new(1e-6, 10_000_000, 1e12);

    /// <summary>For the run that a user is told about. Even x' = −x + xy, y' = −y grows by e^y before it converges, hence the far horizon.</summary>
    public static Effort Careful { get; } = new(1e-9, 25_000_000, 1e100);
}
