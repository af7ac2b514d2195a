namespace RoaCertify.Checker;

/// <summary>How large a proof may be. Each limit is well above real use, and docs/proof-format.md states them all.</summary>
internal static class Limits
{
    public const int FileBytes = 64 << 20;
    public const int JsonDepth = 32;
    public const int JsonValues = 4_000_000;
    public const int Names = 200;
    public const int Signals = 10_000;
    public const int NameLength = 200;
    public const int Nesting = 100;
    public const int TreeDepth = 300;
    public const int Operands = 1_000_000;
    public const int FormulaParts = 3_000_000;
    public const int Digits = 2000;
    public const int DecimalExponent = 1000;
    public const int Exponent = 100;
    public const int Degree = 255;
    public const int Terms = 500_000;
    public const int CoefficientBits = 100_000;
    public const int GramSize = 1000;
    public const int Pieces = 64;
    public const int Cells = 256;
    public const int Sets = 5000;
    public const int Constraints = 100;
    public const int Obligations = 20_000;
    public const int Constants = 2000;
    public const int Cases = 256;
    public const int Approximations = 32;
    public const int ApproximationDegree = 40;
    public const int Surrogates = 32;
    public const int Inputs = 128;
    public const int Curves = 2000;
    public const int SharedSteps = 8_000_000;
    public const int SharedBytes = 32 << 20;
    public const int GrantedSteps = 2_000_000_000;
    public const int GrantedBytes = 512 << 20;

    /// <exception cref="LimitException">The value is above the limit.</exception>
    public static void Require(long value, long limit, string what)
    {
        if (value > limit)
        {
            throw new LimitException($"{what} is above the limit of {limit}");
        }
    }
}

/// <summary>An input is too large to work on.</summary>
internal sealed class LimitException(string message) : Exception(message);
