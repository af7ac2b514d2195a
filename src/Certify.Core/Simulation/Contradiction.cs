using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Diagnosis;
using RoaCertify.Simulation.Digital;
using RoaCertify.Specs;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Simulation;

/// <summary>Tests a claim against simulation, which shares no reasoning with the search or the checker.</summary>
internal static class Contradiction
{
    /// <summary>
    /// What contradicts the claim, or null: a solution from the region that leaves it, breaks a limit or clearly fails to converge
    /// or to settle in time, or a state of a contained set that is outside the region. Disturbances and sample times may be random.
    /// </summary>
    public static string? Find(Claim claim, long work = 100_000_000, CancellationToken cancellation = default)
    {
        DynamicalSystem system = claim.System;
        if (system.Equilibrium.Moving is not null)
        {
            Claim[] instances = [.. Instances.Samples(system).Select(claim.At)];
            return instances.Select(each => Find(each, work / instances.Length, cancellation))
                .FirstOrDefault(found => found is not null);
        }

        ContainedSet.Where region = claim.Region.AsSet();
        Limit[] inRegion = [.. region.Inequalities.Select(slack => new Limit("stay in the region", slack.ToExpression()))];
        Limit[] limits = [.. claim.Within, .. system.Sampling is null ? inRegion : []];
        Target? target = Target.Of(claim.Target);
        return Search(system, target, limits, [region], work)
            ?? Search(system, target, limits, claim.Contains, work / 4)
            ?? (system.Sampling is null ? null : Search(HomeAtOnce(system), null, inRegion, claim.Contains, work / 20));

        string? Search(DynamicalSystem loop, Target? into, Limit[] kept, IReadOnlyList<ContainedSet> sets, long share)
        {
            Refuter refuter = new(loop, WrittenSet.AsClaimed, kept, cancellation) { Target = into, TriesRandomDrives = true };
            if (refuter.Search([.. sets.Select(set => (set, WrittenSet.AsClaimed))], share) is not { IsConfirmed: true } run)
            {
                return null;
            }

            Limit? broken = run.Outcome.Fate == Fate.BreaksLimit ? kept[run.Outcome.Limit] : null;
            return Evidence.Describe(loop, run, run.Set is int k ? sets[k] : null, broken, into);
        }
    }

    // A sampled loop may leave its region, so only its starts are held to it: as those of a map that has no way to go.
    private static DynamicalSystem HomeAtOnce(DynamicalSystem system)
    {
        Equilibrium home = new(system.Equilibrium.Anchor);
        return new(system.States, [], [], [.. home.Anchor.Select(x => new Expression.Number(x))], home, Discrete: true);
    }
}
