using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Files;
using RoaCertify.Checker.Verifying;

namespace RoaCertify.Checker;

/// <summary>What a check found.</summary>
public enum CheckStatus
{
    /// <summary>The file is not a proof in a known format, or is past a limit of the reader.</summary>
    Malformed,

    /// <summary>The witness does not prove the claim.</summary>
    Invalid,

    /// <summary>The claim is proved.</summary>
    Valid,
}

/// <summary>The outcome of checking a proof file.</summary>
public sealed class CheckResult
{
    private const int LongestFormula = 120;
    private const int MostSets = 8;

    internal CheckResult(ProofFormatException fault) => (Status, Summary, Line, Column) = (CheckStatus.Malformed, fault.Message, fault.Line, fault.Column);

    internal CheckResult(Proof proof, Verification verification)
    {
        (Proof, Verification) = (proof, verification);
        Status = verification.IsValid ? CheckStatus.Valid : CheckStatus.Invalid;
        Summary = verification.Failure?.ToString() ?? string.Join('\n', Theorem(proof.Claim, verification.Obligations.Count));
    }

    /// <summary>What the check found.</summary>
    public CheckStatus Status { get; }

    /// <summary>Whether the claim is proved.</summary>
    public bool IsValid => Status == CheckStatus.Valid;

    /// <summary>A few lines on what was proved, or one line on what failed and why. It holds no control character from the file.</summary>
    public string Summary { get; }

    /// <summary>The id of the obligation whose certificate failed, if one did.</summary>
    public string? FailedObligation => Verification?.Failure?.Obligation;

    /// <summary>The line of the fault in a malformed file, from 1.</summary>
    public int? Line { get; }

    /// <summary>The column of the fault in a malformed file, from 1.</summary>
    public int? Column { get; }

    /// <summary>What was read, unless the file is malformed.</summary>
    internal Proof? Proof { get; }

    /// <summary>The details, unless the file is malformed.</summary>
    internal Verification? Verification { get; }

    /// <summary>The summary.</summary>
    public override string ToString() => Summary;

    private static IEnumerable<string> Theorem(Claim claim, int obligations)
    {
        DynamicalSystem system = claim.System;
        Equilibrium equilibrium = system.Equilibrium;
        string[] names = system.VariableNames();
        string point = equilibrium.Exact is null ? Tuple(equilibrium.Anchor) : Short(() => $"({string.Join(", ", equilibrium.Exact.Select(x => ExpressionText.Format(x, [])))})");
        string where = equilibrium.Radius is null ? point : $"an equilibrium within {Short(() => ExpressionText.Format(equilibrium.Radius.Max()))} of {point}";
        yield return $"Every {(system.Discrete ? "discrete-time " : "")}solution ({string.Join(", ", system.States)}) that starts in the region stays in it and converges to {where}.";
        if (system.Parameters.Count > 0)
        {
            IEnumerable<string> ranges = system.Parameters.Select(p => Short(() => $"{p.Name} in [{ExpressionText.Format(p.Min)}, {ExpressionText.Format(p.Max)}]"));
            yield return $"This holds for all {string.Join(", ", ranges)}{(system.ParameterConstraints.Count > 0 ? " with " + All(system.ParameterConstraints) : "")}.";
        }

        IEnumerable<string> facts = claim.Contains
            .Select(set => set is ContainedSet.Where region
                ? $"The region contains {PlainText.Quote(set.Name)}, where {All(region.Inequalities)}."
                : $"The region contains {PlainText.Quote(set.Name)}, the point {Tuple(((ContainedSet.Point)set).State)}.")
            .Concat(claim.Within.Select(limit => $"The region keeps {PlainText.Quote(limit.Name)}, that is {Short(() => ExpressionText.Format(limit.Holds, names))} >= 0."));
        foreach (string fact in facts.Take(MostSets))
        {
            yield return fact;
        }

        int more = claim.Contains.Count + claim.Within.Count - MostSets;
        yield return (more > 0 ? $"The claim has {more} more sets and limits. " : "")
            + $"All {obligations} obligations hold in exact arithmetic.";

        string All(IEnumerable<Polynomial> inequalities) =>
            Short(() => string.Join(" and ", inequalities.Take(LongestFormula).Select(g => $"{ExpressionText.Format(g, names)} >= 0").DefaultIfEmpty("0 >= 0")));
    }

    private static string Tuple(IEnumerable<Rational> point) => Short(() => $"({string.Join(", ", point.Select(ExpressionText.Format))})");

    private static string Short(Func<string> write)
    {
        try
        {
            using Budget budget = new(100_000);
            string formula = write();
            return formula.Length <= LongestFormula ? formula : $"{formula[..LongestFormula]}... (cut short)";
        }
        catch (LimitException)
        {
            return "(a formula too long to show)";
        }
    }
}
