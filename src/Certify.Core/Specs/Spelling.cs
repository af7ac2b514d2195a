namespace RoaCertify.Specs;

/// <summary>Finds the word that was probably meant.</summary>
internal static class Spelling
{
    /// <summary>" Did you mean 'x'?", or nothing if no candidate is close.</summary>
    public static string Suggest(string word, IEnumerable<string> candidates) => Closest(word, candidates) switch
    {
        null => "",
        string match when match.Equals(word, StringComparison.OrdinalIgnoreCase) => $" Did you mean '{match}'? Upper and lower case differ.",
        string match => $" Did you mean '{match}'?",
    };

    public static string? Closest(string word, IEnumerable<string> candidates)
    {
        if (word.Length > SpecLimits.NameLength)
        {
            return null;
        }

        string plain = Plain(word);
        int allowed = word.Length <= 1 ? 0 : word.Length <= 5 ? 1 : 2;
        string? best = null;

        // A cap on the candidates keeps a huge file of misspelt names quick.
        foreach (string candidate in candidates.Take(500))
        {
            string other = Plain(candidate);
            if (Math.Abs(other.Length - plain.Length) <= allowed && Distance(plain, other) is int distance && distance <= allowed)
            {
                (best, allowed) = (candidate, distance - 1);
            }
        }

        return best;
    }

    private static string Plain(string word) => string.Concat(word.Where(c => c is not ('_' or '-' or ' '))).ToUpperInvariant();

    // Insertions, deletions, replacements and swaps of neighbours.
    private static int Distance(string a, string b)
    {
        int[,] cost = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                cost[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1, cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[a.Length, b.Length];
    }
}
