namespace RoaCertify.Tasks;

/// <summary>Tells a slip of the pen from a name of the user's own.</summary>
internal static class Spelling
{
    /// <summary>The known name that was probably meant; null if the name is known or like none. MSBuild ignores case.</summary>
    public static string? Meant(string name, string[] known) =>
        known.Contains(name, StringComparer.OrdinalIgnoreCase)
            ? null
            : known.FirstOrDefault(candidate => IsNear(name.ToUpperInvariant(), candidate.ToUpperInvariant()));

    private static bool IsNear(string name, string known)
    {
        bool isCutShort = name.Length >= 5 && known.StartsWith(name, StringComparison.Ordinal);
        return isCutShort || IsWithin(name, known, edits: known.Length > 7 ? 2 : 1);
    }

    /// <summary>An edit adds, drops or changes a letter, or swaps two neighbours.</summary>
    private static bool IsWithin(string left, string right, int edits)
    {
        int shared = left.Zip(right, (first, second) => first == second).TakeWhile(same => same).Count();
        (left, right) = (left.Substring(shared), right.Substring(shared));
        if (left.Length == 0 || right.Length == 0 || edits == 0)
        {
            return left.Length + right.Length <= edits;
        }

        bool isSwap = left.Length > 1 && right.Length > 1 && left[0] == right[1] && left[1] == right[0];
        return IsWithin(left.Substring(1), right, edits - 1)
            || IsWithin(left, right.Substring(1), edits - 1)
            || IsWithin(left.Substring(1), right.Substring(1), edits - 1)
            || (isSwap && IsWithin(left.Substring(2), right.Substring(2), edits - 1));
    }
}
