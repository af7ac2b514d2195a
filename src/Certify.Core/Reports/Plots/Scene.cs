using RoaCertify.Checker.Claims;
using RoaCertify.Simulation;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Reports.Plots;

/// <summary>All that can be drawn about one spec or proof.</summary>
/// <param name="System">The system.</param>
/// <param name="Claim">A checked claim about it, if there is one.</param>
/// <param name="Sets">The sets that are required, or else that the claim contains.</param>
/// <param name="Limits">The limits.</param>
internal sealed record Scene(DynamicalSystem System, Claim? Claim, IReadOnlyList<ContainedSet> Sets, IReadOnlyList<Limit> Limits)
{
    /// <summary>Whether the sets come from a spec.</summary>
    public bool Required { get; init; }

    /// <summary>The part of the baseline's region that must stay proved.</summary>
    public ContainedSet? Baseline { get; init; }

    public Counterexample? Counterexample { get; init; }

    /// <summary>The sets, the baseline and the region.</summary>
    public IEnumerable<ContainedSet> Shapes => Sets.Append(Baseline).Append(Claim is null ? null : Claim.Region.AsSet()).OfType<ContainedSet>();

    public static Scene Of(Claim claim) => new(claim.System, claim, claim.Contains, claim.Within);
}
