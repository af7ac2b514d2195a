using System.Xml.Linq;
using Microsoft.Build.Framework;

namespace RoaCertify.Tasks;

/// <summary>Finds what a spec leaves behind when it drops out of the items: the file itself, and its proof.</summary>
internal sealed class StrayFiles(ProjectText[] files, ProjectPaths paths, ITaskItem[] specs)
{
    private static readonly string[] SpecExtensions = [".yaml", ".yml", ".json"];

    private readonly HashSet<string> _taken =
        new(specs.Select(spec => spec.GetMetadata("FullPath")), StringComparer.OrdinalIgnoreCase);

    /// <summary>
    /// In a folder that other projects may share, a spec named like this project's own is taken to be theirs.
    /// </summary>
    public IEnumerable<Finding> Specs() =>
        from folder in _taken.GroupBy(Path.GetDirectoryName)
        let ownExtensions = folder.Select(Path.GetExtension).ToArray()
        let isOwn = IsOwn(folder.Key)
        from file in FilesIn(folder.Key, "*")
        let extension = Path.GetExtension(file)
        where !_taken.Contains(file) && SpecExtensions.Contains(extension, StringComparer.OrdinalIgnoreCase)
        where (isOwn || !ownExtensions.Contains(extension)) && !IsLeftOut(file) && LooksLikeASpec(file)
        select new Finding(
            TaskCodes.UntakenSpec,
            file,
            "No RoaSpec item takes this spec, so it is not certified. "
                + "Include it, or name it in an Exclude to leave it out.");

    public IEnumerable<Finding> Proofs(string proofDirectory)
    {
        HashSet<string> claimed =
            new(specs.Select(spec => paths.ProofOf(spec, proofDirectory)), StringComparer.OrdinalIgnoreCase);
        return from folder in OwnFolders(paths.Full(proofDirectory))
               from proof in FilesIn(folder, "*" + ProjectPaths.ProofExtension)
               where !claimed.Contains(proof) && !IsOfAnItemLeftOut(proof)
               select new Finding(
                   TaskCodes.UnclaimedProof,
                   proof,
                   "No RoaSpec item claims this proof. If its spec was renamed or moved, mend the item. "
                       + "Otherwise delete the proof.");
    }

    private static string[] FilesIn(string folder, string pattern) =>
        Directory.Exists(folder) ? OrEmpty(() => Directory.GetFiles(folder, pattern)) : [];

    private static string[] OrEmpty(Func<string[]> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }

    /// <summary>Constants files and baselines lie beside specs too, and have no dynamics.</summary>
    private static bool LooksLikeASpec(string file)
    {
        const int LargestSpec = 1 << 22;
        bool isProof = file.EndsWith(ProjectPaths.ProofExtension, StringComparison.OrdinalIgnoreCase);
        if (isProof || new FileInfo(file).Length is 0 or > LargestSpec)
        {
            return false;
        }

        string[] keys = [.. OrEmpty(() => File.ReadAllLines(file))
            .SelectMany(line => line.Split('#')[0].Split('{', ','))
            .Where(entry => entry.Contains(':'))
            .Select(entry => entry.Split(':')[0].Trim(' ', '\t', '"', '\''))];
        return keys.Contains("states") && keys.Contains("dynamics");
    }

    private bool IsOwn(string folder) => paths.IsInside(folder) && FilesIn(paths.Folder, "*.*proj").Length <= 1;

    /// <summary>The project's own folder is not descended, since it holds build output and other projects.</summary>
    private IEnumerable<string> OwnFolders(string root)
    {
        if (!IsOwn(root) || !Directory.Exists(root))
        {
            return [];
        }

        bool isProjectFolder = root.TrimEnd('/', '\\') == paths.Folder;
        return isProjectFolder
            ? [root]
            : [root, .. OrEmpty(() => Directory.GetDirectories(root, "*", SearchOption.AllDirectories))];
    }

    /// <summary>The patterns of what is excluded, removed, or included only under a condition.</summary>
    private IEnumerable<string> LeftOut() =>
        from file in files
        from item in file.Specs
        from attribute in ProjectText.IsConditional(item)
            ? ["Exclude", "Remove", "Include"]
            : (string[])["Exclude", "Remove"]
        from pattern in file.Patterns(item, attribute)
        select pattern;

    private bool IsLeftOut(string file) => LeftOut().Any(pattern => paths.Matches(pattern, file));

    private bool IsOfAnItemLeftOut(string proof)
    {
        string name = Path.GetFileName(proof);
        string stem = name.Substring(0, name.Length - ProjectPaths.ProofExtension.Length);
        IEnumerable<string> leftOutSpecs =
            from pattern in LeftOut()
            let folder = Path.GetDirectoryName(paths.Full(pattern.Split('*', '?')[0] + "_"))
            from file in FilesIn(folder, stem + ".*")
            where paths.Matches(pattern, file)
            select file;
        return leftOutSpecs.Any() || files.SelectMany(file => file.Specs).Any(item => MayName(item, stem));
    }

    /// <summary>
    /// A proof name under a condition, or with a property in it, differs from one configuration to the next.
    /// </summary>
    private static bool MayName(XElement item, string stem) => ProjectText.Metadata(item)
        .Where(metadata => metadata.Name.Equals("ProofName", StringComparison.OrdinalIgnoreCase))
        .Any(metadata => metadata.Value.Contains("$(")
            || (ProjectText.IsConditional(item)
                && (!ProjectText.IsLiteral(metadata.Value) || Path.GetFileName(metadata.Value) == stem)))
        || item.Elements().Any(child => child.Name.LocalName == "ProofName" && child.HasAttributes);
}
