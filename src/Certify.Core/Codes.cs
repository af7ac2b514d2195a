namespace RoaCertify;

/// <summary>The codes of diagnostics, which docs/diagnostics.md explains. A released code keeps its meaning.</summary>
internal static class Codes
{
    // Specs.
    public const string Unreadable = "ROA0001";
    public const string Encoding = "ROA0002";
    public const string Yaml = "ROA0003";
    public const string Duplicate = "ROA0004";
    public const string UnknownKey = "ROA0005";
    public const string Missing = "ROA0006";
    public const string BadValue = "ROA0007";
    public const string TooLarge = "ROA0008";
    public const string DecimalComma = "ROA0009";

    public const string Formula = "ROA0010";
    public const string UnknownName = "ROA0011";
    public const string BadName = "ROA0012";
    public const string Cycle = "ROA0013";
    public const string Dependence = "ROA0014";
    public const string Undefined = "ROA0015";
    public const string NotPolynomial = "ROA0016";
    public const string StrictLimit = "ROA0017";
    public const string Shape = "ROA0018";

    public const string Override = "ROA0020";
    public const string Conflict = "ROA0021";
    public const string NoParameterValues = "ROA0022";
    public const string ParameterValuesNotFound = "ROA0023";
    public const string NoEquilibriumNear = "ROA0024";
    public const string Disturbed = "ROA0025";
    public const string OffTarget = "ROA0026";

    public const string NotAnEquilibrium = "ROA0030";
    public const string MovingEquilibrium = "ROA0031";
    public const string UndefinedAtEquilibrium = "ROA0032";
    public const string Unstable = "ROA0033";
    public const string EmptySet = "ROA0034";
    public const string UnboundedSet = "ROA0035";
    public const string LimitFailsAtEquilibrium = "ROA0036";
    public const string Conserved = "ROA0037";
    public const string JumpAtEquilibrium = "ROA0038";
    public const string EquilibriumEnds = "ROA0039";

    public const string OtherSystem = "ROA0040";
    public const string RequirementNotCovered = "ROA0041";
    public const string OtherForm = "ROA0042";

    public const string NoSuchMethod = "ROA0050";
    public const string DoesNotCompile = "ROA0051";
    public const string UnsupportedCode = "ROA0052";
    public const string IdleMethod = "ROA0053";

    // Verdicts, stored files and builds.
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

    // The MSBuild task raises ROA0150, ROA0151 and ROA0160 to ROA0170 itself.
    public const string BadMetadata = "ROA0152";
    public const string EmptyGuard = "ROA0153";

    public const string Internal = "ROA0199";
}
