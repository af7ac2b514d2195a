using System.Text.RegularExpressions;
using Microsoft.Build.Framework;

namespace RoaCertify.Tasks;

/// <summary>Paths and patterns as a project spells them: relative to its folder, with either slash.</summary>
internal sealed class ProjectPaths(string projectFile)
{
    public const string ProofExtension = ".proof.json";

    public string Folder { get; } = Path.GetDirectoryName(projectFile);

    public string Full(string path) => Path.GetFullPath(Path.Combine(Folder, path.Replace('\\', '/')));

    public string ProofOf(ITaskItem spec, string proofDirectory)
    {
        string name = spec.GetMetadata("ProofName") is { Length: > 0 } given ? given : spec.GetMetadata("Filename");
        return Full(Path.Combine(proofDirectory, name + ProofExtension));
    }

    public bool IsInside(string fullPath) =>
        Slashed(fullPath + "/").StartsWith(Slashed(Folder + "/"), StringComparison.Ordinal);

    public bool Matches(string pattern, string fullPath)
    {
        // Only the folders before the first wildcard are a path.
        string slashed = Slashed(pattern).Replace("*.*", "*");
        int wildcard = slashed.IndexOfAny(['*', '?']);
        if (wildcard < 0)
        {
            return Full(slashed).Equals(fullPath, StringComparison.OrdinalIgnoreCase);
        }

        int tailStart = slashed.LastIndexOf('/', wildcard) + 1;
        string root = Slashed(Full(slashed.Substring(0, tailStart)) + "/");
        string tail = Regex.Escape(slashed.Substring(tailStart))
            .Replace(@"\*\*/", "(.+/)?").Replace(@"\*\*", ".+").Replace(@"\*", "[^/]*").Replace(@"\?", "[^/]");
        return Regex.IsMatch(
            Slashed(fullPath),
            $"^{Regex.Escape(root)}{tail}$",
            RegexOptions.IgnoreCase | RegexOptions.CultureInvariant);
    }

    private static string Slashed(string path) => path.Replace('\\', '/').Replace("//", "/");
}
