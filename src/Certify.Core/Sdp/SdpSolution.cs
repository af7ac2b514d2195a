namespace RoaCertify.Sdp;

/// <summary>How a solve ended.</summary>
internal enum SdpStatus
{
    /// <summary>Both residuals and the gap are within their tolerances.</summary>
    Optimal,

    /// <summary>The caller's <see cref="SdpOptions.StopWhen"/> ended the solve.</summary>
    Stopped,

    /// <summary>No (X, u) meets the constraints.</summary>
    PrimalInfeasible,

    /// <summary>The dual has no solution: the objective is unbounded below if the primal is feasible.</summary>
    DualInfeasible,

    /// <summary>Rounding errors stopped progress. The solution is the best iterate.</summary>
    Stalled,

    /// <summary>
    /// The constraints are met, but leave X no interior, and the gap hardly falls. The solution is the best iterate.
    /// </summary>
    NoInterior,

    /// <summary>The iterations ran out. The solution is the best iterate.</summary>
    IterationLimit,
}

/// <summary>The outcome of a solve.</summary>
/// <param name="Status">How it ended.</param>
/// <param name="Last">The objectives and residuals of this solution.</param>
/// <param name="Blocks">Each block of X in full, row by row.</param>
/// <param name="Free">The free variables u.</param>
/// <param name="Dual">One multiplier for each constraint.</param>
internal sealed record SdpSolution(
    SdpStatus Status, SdpIterate Last, IReadOnlyList<double[]> Blocks, double[] Free, double[] Dual);
