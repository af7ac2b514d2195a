using System.Numerics;

namespace RoaCertify.Checker.Algebra;

/// <summary>What the base library's integers lack.</summary>
internal static class Integers
{
    /// <summary>The largest integer whose square is not above the value, by Newton's method from above.</summary>
    public static BigInteger SquareRoot(BigInteger value)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(value);
        BigInteger root = BigInteger.One << (int)((value.GetBitLength() + 1) / 2);
        while (root * root > value)
        {
            Budget.Spend(3, value.GetBitLength(), root.GetBitLength());
            root = (root + (value / root)) >> 1;
        }

        return root;
    }
}
