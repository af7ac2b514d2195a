using RoaCertify.Checker;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Extensions;
using RoaCertify.Specs.Inequalities;
using RoaCertify.Specs.Matching;

namespace RoaCertify.Specs;

/// <summary>
/// Holds a valid file against a spec. Its cells leave no gap, so each need only match on its own share of the ranges.
/// </summary>
internal static class CoverMatch
{
    /// <inheritdoc cref="ClaimMatch.Compare(Problem, Claim)"/>
    public static IReadOnlyList<Diagnostic> Compare(Problem problem, Cover cover)
    {
        IReadOnlyList<Diagnostic> mismatches = CompareCells(problem, cover);
        bool isOtherBranch = mismatches.Count == 0
            && problem.Branch is not null
            && !SameBranch.Holds(problem with { BaselineCells = [] }, cover);
        if (!isOtherBranch)
        {
            return mismatches;
        }

        SourcePosition place = problem.PlaceOf("equilibrium");
        return [Diagnostic.Error(Codes.OtherSystem, place, "The proof is about another equilibrium.")];
    }

    private static IReadOnlyList<Diagnostic> CompareCells(Problem problem, Cover cover)
    {
        Claim first = cover.Cells[0].Claim;
        if (cover.IsWhole)
        {
            return [.. problem.Parts().SelectMany(part => ClaimMatch.Compare(part, first)).Distinct()];
        }

        Claim onAllCells = first with { System = first.System with { Parameters = cover.Parameters } };
        IReadOnlyList<Diagnostic> outside = ClaimMatch.CompareRanges(problem, onAllCells);
        return outside.Count > 0 ? outside : [.. Shares(problem, cover)
            .SelectMany(share => ClaimMatch.Compare(share.Problem, share.Cell.Claim))
            .DistinctBy(each => (each.Code, each.Line))];
    }

    /// <summary>Whether a file that matches the spec also holds each set at a scale about the equilibrium.</summary>
    public static bool HoldsScaled(Problem problem, Cover cover, IReadOnlyList<Rational> scales)
    {
        try
        {
            return Shares(problem, cover).All(share => Holds(share.Problem, share.Cell));
        }
        catch (Exception fault) when (fault is LimitException or LiftingException)
        {
            return false;
        }

        bool Holds(Problem part, Proof cell)
        {
            DynamicalSystem system = cell.Claim.System;
            if (system.Equilibrium.Moving is not null)
            {
                if (!system.States.SequenceEqual(part.System.States))
                {
                    return false;
                }

                Located<ContainedSet>[] widened = [.. part.Contains.Select(set =>
                    set with { Value = Recentring.Of(set.Value, system, cell.Witness.Sizes) })];
                cell = Recentring.Of(cell);
                part = part with
                {
                    System = cell.Claim.System,
                    Branch = null,
                    Contains = widened,
                    Within = [],
                    Target = Located(cell.Claim.Target),
                };
            }

            Located<ContainedSet>[] scaled = [.. part.Contains.Zip(scales, (set, scale) =>
                set with { Value = SetScaling.Scale(set.Value, part.System.Equilibrium.Anchor, scale) with { By = null } })];
            return ClaimMatch.Compare(part with { Contains = scaled }, cell.Claim).Count == 0;
        }

        Located<ContainedSet>? Located(ContainedSet? target) => target is null ? null : new(target, problem.Position);
    }

    /// <summary>Each cell that the spec needs, with the spec on that cell.</summary>
    public static IEnumerable<(Problem Problem, Proof Cell)> Shares(Problem problem, Cover cover) =>
        from part in problem.Parts()
        let wanted = cover.Parameters.Select(claimed => Wanted(part, claimed)).ToArray()
        from cell in cover.Cells
        let common = Cover.Overlap(wanted, cell.Claim.System.Parameters)
        where common is not null
        let ranges = part.System.Parameters.Select(own => common.FirstOrDefault(each => each.Name == own.Name) ?? own)
        select (part.On([.. ranges]), cell);

    // What the spec needs of a claim's parameter, within the claimed range.
    private static Parameter Wanted(Problem problem, Parameter claimed)
    {
        Interval range = problem.System.Parameters.FirstOrDefault(own => own.Name == claimed.Name)?.Range
            ?? Interval.Constant(Renaming.ValueOf(claimed, problem));
        return claimed with { Min = Within(range.Low), Max = Within(range.High) };

        Rational Within(Rational value) => Rational.Min(Rational.Max(value, claimed.Min), claimed.Max);
    }
}
