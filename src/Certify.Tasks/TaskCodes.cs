namespace RoaCertify.Tasks;

/// <summary>The codes that the tasks raise themselves, which docs/diagnostics.md explains.</summary>
internal static class TaskCodes
{
    public const string NoSpec = "ROA0150";
    public const string NoVerdict = "ROA0151";
    public const string Skipped = "ROA0160";
    public const string SkippedUnawares = "ROA0161";
    public const string ProofWritten = "ROA0162";
    public const string UnclaimedProof = "ROA0163";
    public const string UntakenSpec = "ROA0164";
    public const string LockedWithoutSpec = "ROA0165";
    public const string MisspeltMetadata = "ROA0166";
    public const string MisspeltSetting = "ROA0167";
    public const string LostUpdate = "ROA0168";
    public const string UngatedProject = "ROA0169";
    public const string ClassNeedsCSharp = "ROA0170";
}
