namespace RoaCertify.Sdp;

/// <summary>When the solver stops, and what it may use.</summary>
internal sealed record SdpOptions
{
    /// <summary>The relative duality gap at which the solution counts as optimal.</summary>
    public double GapTolerance { get; init; } = 1e-7;

    /// <summary>The relative residual at which an iterate counts as feasible.</summary>
    public double FeasibilityTolerance { get; init; } = 1e-8;

    /// <summary>The most interior-point iterations.</summary>
    public int MaxIterations { get; init; } = 100;

    /// <summary>The most threads. The result does not depend on it.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Asked after each iteration; true ends the solve at that iterate with <see cref="SdpStatus.Stopped"/>.</summary>
    public Func<SdpIterate, bool>? StopWhen { get; init; }
}

/// <summary>The state of one iterate, in the problem's own units.</summary>
/// <param name="Iteration">The number of steps taken.</param>
/// <param name="PrimalObjective">The objective at (X, u).</param>
/// <param name="DualObjective">A lower bound on the optimum once the dual residual is small.</param>
/// <param name="Complementarity">⟨X, Z⟩: the duality gap of a feasible pair.</param>
/// <param name="PrimalResidual">The largest absolute error of a constraint.</param>
/// <param name="DualResidual">The largest absolute error of a dual equation.</param>
internal readonly record struct SdpIterate(
    int Iteration,
    double PrimalObjective,
    double DualObjective,
    double Complementarity,
    double PrimalResidual,
    double DualResidual);
