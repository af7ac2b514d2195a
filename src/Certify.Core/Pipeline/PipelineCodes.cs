namespace RoaCertify.Pipeline;

/// <summary>The codes of diagnostics about verdicts, stored files and builds. A released code keeps its meaning.</summary>
internal static class PipelineCodes
{
    public const string Unproved = "ROA0100";
    public const string Refuted = "ROA0101";
    public const string Shrunk = "ROA0102";
    public const string Cancelled = "ROA0103";

    public const string InvalidProof = "ROA0110";
    public const string Locked = "ROA0111";
    public const string BadBaseline = "ROA0112";
    public const string Unwritable = "ROA0113";
    public const string SameProofFile = "ROA0114";

    public const string Usage = "ROA0120";

    // The MSBuild task raises ROA0150 and ROA0151 itself.
    public const string BadMetadata = "ROA0152";
    public const string EmptyGuard = "ROA0153";

    public const string Internal = "ROA0199";
}
