using RoaCertify.Checker.Claims;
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
    internal CheckResult(ProofFormatException fault) => (Status, Summary, Line, Column) = (CheckStatus.Malformed, fault.Message, fault.Line, fault.Column);

    internal CheckResult(Cover cover, Verification verification)
    {
        (Cover, Verification) = (cover, verification);
        Status = verification.IsValid ? CheckStatus.Valid : CheckStatus.Invalid;
        Summary = verification.Failure?.ToString() ?? string.Join('\n', Theorem.Lines(cover, verification.Obligations.Count));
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
    internal Cover? Cover { get; }

    /// <summary>The details, unless the file is malformed.</summary>
    internal Verification? Verification { get; }

    /// <summary>The summary.</summary>
    public override string ToString() => Summary;
}
