using System.Globalization;

namespace RoaCertify.Cli;

/// <summary>
/// Reads the values that options and item metadata have in common. A wrong one is a <see cref="UsageException"/>.
/// </summary>
internal static class Settings
{
    public static Goal? ReadGoal(string? text) => text?.Trim().ToLowerInvariant() switch
    {
        null => null,
        "require" => Goal.Require,
        "margin" => Goal.Margin,
        "volume" => Goal.Volume,
        _ => throw new UsageException($"The goal must be require, margin or volume, not {SafeText.Quote(text)}."),
    };

    public static Dictionary<string, string> ReadConstants(IEnumerable<string> assignments)
    {
        Dictionary<string, string> constants = [];
        foreach (string assignment in assignments)
        {
            if (assignment.Split('=', StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, { Length: > 0 } value])
            {
                throw new UsageException($"A constant is set as NAME=VALUE, not as {SafeText.Quote(assignment)}.");
            }

            if (!constants.TryAdd(name, value))
            {
                throw new UsageException($"The constant {SafeText.Quote(name)} is set twice.");
            }
        }

        return constants;
    }

    /// <summary>Shard I/N: every Nth file from the Ith on, in order of path, so that every machine deals alike.</summary>
    public static T[] Shard<T>(T[] files, Func<T, string> pathOf, string? shard)
    {
        if (shard is null)
        {
            return files;
        }

        return shard.Split('/') is [string first, string second]
            && int.TryParse(first, CultureInfo.InvariantCulture, out int index)
            && int.TryParse(second, CultureInfo.InvariantCulture, out int count)
            && index >= 1 && index <= count
            ? [.. files
                .OrderBy(file => pathOf(file).Replace('\\', '/'), StringComparer.Ordinal)
                .Where((_, position) => position % count == index - 1)]
            : throw new UsageException($"A shard is I/N with I from 1 to N, such as 2/4, not {SafeText.Quote(shard)}.");
    }

    /// <summary>Each file once. Wildcards in a file's name are expanded here, because Windows shells leave them.</summary>
    public static string[] Files(IEnumerable<string> arguments) =>
        [.. arguments.SelectMany(Expand).DistinctBy(Path.GetFullPath)];

    private static IEnumerable<string> Expand(string argument)
    {
        if (argument.Length == 0)
        {
            throw new UsageException("A file's name is empty.");
        }

        if (File.Exists(argument))
        {
            return [argument];
        }

        // The parser takes a misspelt option for one more file.
        if (argument.StartsWith('-'))
        {
            throw new UsageException($"There is no option {SafeText.Quote(argument)}. See 'roa-certify --help'.");
        }

        (string folder, string pattern) = (Path.GetDirectoryName(argument) ?? "", Path.GetFileName(argument));
        if (!pattern.AsSpan().ContainsAny('*', '?'))
        {
            return [argument];
        }

        string searched = Path.Combine(".", folder);
        string[] matches = Directory.Exists(searched) ? Directory.GetFiles(searched, pattern) : [];
        return matches.Length > 0
            ? matches.Select(match => Path.Combine(folder, Path.GetFileName(match))).Order(StringComparer.Ordinal)
            : throw new UsageException($"No file matches '{argument}'.");
    }
}
