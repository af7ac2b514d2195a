using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Specs;

namespace RoaCertify.Simulation;

/// <summary>A required state that fails, or that is suspected to.</summary>
/// <param name="Set">The required set that holds the state, or null if a limit fails at the equilibrium itself.</param>
/// <param name="Limit">The limit that is broken, if that is the failure.</param>
/// <param name="State">The state, exactly as the message prints it.</param>
/// <param name="Parameters">The parameters, in the system's order, exactly as the message prints them.</param>
/// <param name="Outcome">What the simulation saw.</param>
/// <param name="Message">All of that for the user, on one line.</param>
internal sealed record Counterexample(
    Located<ContainedSet>? Set,
    Located<Limit>? Limit,
    IReadOnlyList<Rational> State,
    IReadOnlyList<Rational> Parameters,
    Outcome Outcome,
    string Message)
{
    /// <summary>Whether it meets the <see cref="Confirming.Standard"/>. If not, it is only a hint.</summary>
    public bool IsConfirmed { get; init; }

    /// <summary>In a digital loop, the disturbances and the sample times. The parameters are its first level.</summary>
    public Digital.Drive? Drive { get; init; }

    /// <summary>Where the message points: at the broken limit, or else at the set.</summary>
    public SourcePosition Position => Limit?.Position ?? Set!.Position;
}
