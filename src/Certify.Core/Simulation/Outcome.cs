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

    /// <summary>In a digital loop, the amount by which that limit is broken.</summary>
    public double Breach { get; init; }

    /// <summary>The period of a cycle.</summary>
    public double Period { get; init; }

    /// <summary>For each angle that made whole turns in a cycle, the length of a turn, and 0 for the other states.</summary>
    public IReadOnlyList<double> Turns { get; init; } = [];

    /// <summary>For a solution that left the domain, where and how.</summary>
    public DomainExit? Exit { get; init; }

    /// <summary>For a trapped solution, a state and a value that it never passes on the way to the equilibrium.</summary>
    public (int State, double Value) Barrier { get; init; }

    /// <summary>Whether the solution was still shrinking when the run ended.</summary>
    public bool Shrinking { get; init; }

    /// <summary>Whether it was still leaving a target when the run ended, and was not shrinking.</summary>
    public bool Lingers { get; init; }

    /// <summary>Whether it seems to fail. Only <see cref="Confirming.Standard"/> makes that a refutation.</summary>
    public bool Fails => Fate is not (Fate.Converges or Fate.Undecided);
}

/// <summary>What happens to a solution.</summary>
internal enum Fate
{
    /// <summary>It comes very near the equilibrium, or settles in the target.</summary>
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

    /// <summary>Its orbit is closed, and the system keeps volume.</summary>
    Oscillates,

    /// <summary>It does not approach the equilibrium, whose linearisation is unstable.</summary>
    Repelled,

    /// <summary>It reaches a state at which the dynamics are not defined.</summary>
    LeavesDomain,

    /// <summary>It breaks a limit.</summary>
    BreaksLimit,

    /// <summary>It enters a box that no solution leaves, and that does not hold the equilibrium.</summary>
    Trapped,

    /// <summary>It is outside the target when it should have settled.</summary>
    Late,
}

/// <summary>The way in which a solution is moved after each step, by more than the step's error.</summary>
internal enum Push
{
    /// <summary>It is left alone.</summary>
    None,

    /// <summary>Each state is moved toward its value at the equilibrium.</summary>
    Inward,

    /// <summary>It is moved in one fixed, slanted direction.</summary>
    Forth,

    /// <summary>It is moved in the opposite direction.</summary>
    Back,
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

    /// <summary>The second opinions on a careful run. Their steps cost more, so they get more work.</summary>
    public static IReadOnlyList<Effort> Replays { get; } =
        [.. ((Push[])[Push.Inward, Push.Forth, Push.Back]).Select(push => Careful with { Work = 100_000_000, Push = push })];

    public Push Push { get; init; }
}
