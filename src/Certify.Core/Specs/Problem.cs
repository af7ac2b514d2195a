using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Specs.Formulas;

namespace RoaCertify.Specs;

/// <summary>
/// A spec as mathematics: constants are substituted, signals are shared parts of the formulas, and every number is
/// exact.
/// </summary>
/// <param name="Name">The spec's name.</param>
/// <param name="Position">Where a message about the whole system points.</param>
/// <param name="System">The closed loop.</param>
/// <param name="Contains">The sets that the region must contain.</param>
/// <param name="Within">The limits that must hold on the region.</param>
/// <param name="Search">How to search.</param>
internal sealed record Problem(
    string Name,
    SourcePosition Position,
    DynamicalSystem System,
    IReadOnlyList<Located<ContainedSet>> Contains,
    IReadOnlyList<Located<Limit>> Within,
    SearchSettings Search)
{
    /// <summary>The set to settle into, if convergence is not required.</summary>
    public Located<ContainedSet>? Target { get; init; }

    /// <summary>
    /// With a target, the point that the sets are written about. The system's own is only its rational anchor.
    /// </summary>
    public Equilibrium? Centre { get; init; }

    /// <summary>
    /// Whether it has samples, disturbances or a target, so that it is more than one flow or map that must converge.
    /// </summary>
    public bool IsDigital => System.Sampling is not null || System.HasDisturbances() || Target is not null;

    /// <summary>The baseline to defend, if any.</summary>
    public Located<NoShrink>? NoShrink { get; init; }

    /// <summary>
    /// If the baseline's region depends on the parameters, what stands for the last required set on each cell.
    /// </summary>
    public IReadOnlyList<BaselineCell> BaselineCells { get; init; } = [];

    /// <summary>The equilibrium, if it moves with the parameters.</summary>
    public EquilibriumBranch? Branch { get; init; }

    /// <summary>The parameters' ranges and constraints as they were written.</summary>
    public WrittenSet WrittenParameters { get; init; } = WrittenSet.AsClaimed;

    /// <summary>The exact value of each constant, in the order of definition.</summary>
    public IReadOnlyList<(string Name, FormulaArray Value)> Constants { get; init; } = [];

    /// <summary>The C# methods that the formulas were read from.</summary>
    public IReadOnlyList<MethodName> Methods { get; init; } = [];

    /// <summary>Where the parts of the system stand, by keys such as "equilibrium" and "dynamics.x1".</summary>
    public IReadOnlyDictionary<string, SourcePosition> Places { get; init; } = new Dictionary<string, SourcePosition>();

    /// <summary>Where a part stands, or the system's position if the spec leaves it out.</summary>
    public SourcePosition PlaceOf(string key) => Places.GetValueOrDefault(key, Position);
}

/// <summary>A value and where the user wrote it.</summary>
internal sealed record Located<T>(T Value, SourcePosition Position)
{
    /// <summary>For a required set, the set as it was written.</summary>
    public WrittenSet Written { get; init; } = WrittenSet.AsClaimed;
}

/// <summary>The region in the baseline file, scaled by 1 − tolerance, must stay proved.</summary>
internal sealed record NoShrink(string BaselinePath, Rational Tolerance);

/// <summary>A C# method as the spec names it, and the file that declares it.</summary>
internal sealed record MethodName(string Method, string Path)
{
    public override string ToString() => $"{Method} in {System.IO.Path.GetFileName(Path)}";
}
