namespace RoaCertify.Specs;

/// <summary>The codes of diagnostics about a spec. A released code keeps its meaning.</summary>
internal static class InputCodes
{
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

    public const string Override = "ROA0020";
    public const string Conflict = "ROA0021";
    public const string NoParameterValues = "ROA0022";
    public const string ParameterValuesNotFound = "ROA0023";
    public const string NoEquilibriumNear = "ROA0024";

    public const string NotAnEquilibrium = "ROA0030";
    public const string MovingEquilibrium = "ROA0031";
    public const string UndefinedAtEquilibrium = "ROA0032";
    public const string Unstable = "ROA0033";
    public const string EmptySet = "ROA0034";
    public const string UnboundedSet = "ROA0035";
    public const string LimitFailsAtEquilibrium = "ROA0036";

    public const string OtherSystem = "ROA0040";
    public const string RequirementNotCovered = "ROA0041";
    public const string OtherForm = "ROA0042";
}
