using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Specs;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Simulation;

/// <summary>Tests a claim against simulation, which shares no reasoning with the search or the checker.</summary>
internal static class Contradiction
{
    /// <summary>
    /// What contradicts the claim, or null: a solution from the region that leaves it, breaks a limit or clearly fails to converge,
    /// or a state of a contained set that is outside the region.
    /// </summary>
    public static string? Find(Claim claim, long work = 100_000_000, CancellationToken cancellation = default)
    {
        ContainedSet.Where region = claim.Region.AsSet();
        Limit[] limits = [.. claim.Within, .. region.Inequalities.Select(slack => new Limit("stay in the region", slack.ToExpression()))];
        ContainedSet[] sets = [region, .. claim.Contains];
        (ContainedSet, WrittenSet)[] claimed = [.. sets.Select(set => (set, WrittenSet.AsClaimed))];
        Refuter refuter = new(claim.System, WrittenSet.AsClaimed, limits, cancellation);
        return refuter.Search(claimed[..1], work) is { IsConfirmed: true } run ? Describe(run, 0)
            : refuter.Search(claimed[1..], work / 4) is { IsConfirmed: true } other ? Describe(other, 1)
            : null;

        string Describe(FailedRun run, int firstSet) => Evidence.Describe(
            claim.System, run, run.Set is int k ? sets[firstSet + k] : null, run.Outcome.Fate == Fate.BreaksLimit ? limits[run.Outcome.Limit] : null);
    }
}
