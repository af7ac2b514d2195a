namespace RoaCertify.Specs;

/// <summary>Bounds far above real use, so that a hostile spec is refused quickly. docs/spec.md lists them.</summary>
internal static class SpecLimits
{
    public const int FileBytes = 1 << 20;

    /// <summary>Characters and values in a document once its aliases are written out.</summary>
    public const int DocumentSize = 2 * FileBytes;

    /// <summary>Levels of YAML, and of brackets and definitions in a formula.</summary>
    public const int Nesting = 64;

    /// <summary>States, and parameters.</summary>
    public const int Variables = 32;

    /// <summary>Entries of a list of sets, limits or constraints.</summary>
    public const int Entries = 256;

    /// <summary>Entries of a vector or a matrix.</summary>
    public const int ArrayEntries = 65_536;

    /// <summary>Rows of a matrix in solve, whose formulas double with each.</summary>
    public const int SolveSize = 8;

    /// <summary>Operations that one call of a C# method may carry out, with its loops unrolled.</summary>
    public const int MethodSteps = 500_000;

    public const int NameLength = 64;

    /// <summary>Digits of a written number, and the size of its exponent.</summary>
    public const int Digits = 300;

    /// <summary>Bits of the numerator or denominator of a computed number.</summary>
    public const int Bits = 3000;

    public const int Degree = 64;

    /// <summary>The highest region_degree or lyapunov_degree.</summary>
    public const int SearchDegree = 20;

    /// <summary>Operations in all formulas together, with constants written out and each signal counted once.</summary>
    public const int FormulaSize = 200_000;

    /// <summary>The height of a formula's tree, once signals are written out.</summary>
    public const int FormulaDepth = 280;

    /// <summary>Operations on terms, weighted by the length of their numbers, to multiply a spec's formulas out.</summary>
    public const long ExpansionWork = 2_000_000;

    /// <summary>Steps of the checker's arithmetic, for everything that reading a spec works out.</summary>
    public const long Steps = 10_000_000;

    /// <summary>Further steps for each operation in a signal, wherever the work is linear in their number.</summary>
    public const long StepsPerOperation = 2000;

    public const int Diagnostics = 100;
}
