using System.Xml.Linq;
using Microsoft.Build.Framework;

namespace RoaCertify.Tasks;

/// <summary>Finds patterns, metadata and properties that MSBuild accepts in silence, and that have no effect.</summary>
internal sealed class LostSettings(ProjectText project, ProjectPaths paths, ITaskItem[] specs)
{
    private static readonly string[] MetadataNames = ["Constants", "Goal", "ProofName", "ClassName"];

    private static readonly string[] PropertyNames =
    [
        "RoaProofDirectory", "RoaLockedMode", "RoaSkip", "RoaReportDirectory", "RoaCertifyDependsOn", "RoaBaselineOf",
        "RoaBaseline",
    ];

    private IEnumerable<XElement> Unconditional => project.Specs.Where(item => !ProjectText.IsConditional(item));

    public IEnumerable<Finding> EmptyPatterns() =>
        from item in Unconditional
        from pattern in project.Patterns(item, "Include")
        where pattern.IndexOfAny(['*', '?']) >= 0 && !Matching(pattern).Any()
        select new Finding(
            TaskCodes.NoSpec,
            project.File,
            $"The RoaSpec pattern '{pattern}' matches no file, so it certifies nothing.",
            item);

    public IEnumerable<Finding> LostUpdates() =>
        from item in Unconditional
        from pattern in project.Patterns(item, "Update")
        where !Matching(pattern).Any(spec => Reached(item, spec))
        select new Finding(
            TaskCodes.LostUpdate,
            project.File,
            $"The Update '{pattern}' changes no RoaSpec item, so its metadata is lost. "
                + "Check the path, and put it after the Include.",
            item);

    public IEnumerable<Finding> MisspeltMetadata() =>
        from spec in specs
        from name in spec.CloneCustomMetadata().Keys.Cast<string>()
        let meant = Spelling.Meant(name, MetadataNames)
        where meant is not null && spec.GetMetadata(name).Length > 0 && !project.Reads(name)
        select new Finding(
            TaskCodes.MisspeltMetadata,
            project.File,
            $"The metadata '{name}' of the RoaSpec '{spec.ItemSpec}' has no effect. Did you mean '{meant}'?",
            project.Specs.FirstOrDefault(item => ProjectText.Metadata(item).Any(metadata => metadata.Name == name)));

    /// <param name="files">The project file, and those that it shares with others.</param>
    /// <param name="outerNames">The properties from the command line and the environment.</param>
    public IEnumerable<Finding> MisspeltSettings(ProjectText[] files, IEnumerable<string> outerNames)
    {
        IEnumerable<Finding> properties = files.SelectMany(file => Written(file, "PropertyGroup", PropertyNames));
        IEnumerable<Finding> items = files.SelectMany(file => Written(file, "ItemGroup", ["RoaSpec"]));
        IEnumerable<Finding> outer = outerNames.SelectMany(name => Check(name, PropertyNames, project.File, null));
        return properties.Concat(items).Concat(outer);

        IEnumerable<Finding> Written(ProjectText file, string group, string[] known) =>
            file.ChildrenOf(group).SelectMany(element => Check(element.Name.LocalName, known, file.File, element));

        IEnumerable<Finding> Check(string name, string[] known, string file, XElement? element) =>
            name.StartsWith("Ro", StringComparison.OrdinalIgnoreCase)
            && Spelling.Meant(name, known) is { } meant
            && !files.Any(text => text.Reads(name))
                ? [new Finding(TaskCodes.MisspeltSetting, file, $"'{name}' has no effect. Did you mean '{meant}'?", element)]
                : [];
    }

    /// <summary>An Update above its Include matches the path, and yet sets nothing.</summary>
    private static bool Reached(XElement update, ITaskItem spec) => ProjectText.Metadata(update)
        .Where(metadata => MetadataNames.Contains(metadata.Name, StringComparer.OrdinalIgnoreCase))
        .Where(metadata => metadata.Value.Any(char.IsLetter)
            && (ProjectText.IsLiteral(metadata.Value) || char.IsLetter(metadata.Value[0])))
        .All(metadata => spec.GetMetadata(metadata.Name).Length > 0);

    private IEnumerable<ITaskItem> Matching(string pattern) =>
        specs.Where(spec => paths.Matches(pattern, spec.GetMetadata("FullPath")));
}
