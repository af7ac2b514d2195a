using Microsoft.Build.Framework;

namespace RoaCertify.Tasks;

/// <summary>Reports the specs and settings of a project that would miss the gate in silence.</summary>
public sealed class AuditProject : Microsoft.Build.Utilities.Task
{
    /// <summary>The RoaSpec items.</summary>
    public ITaskItem[] Specs { get; set; } = [];

    /// <summary>The project's full path.</summary>
    [Required]
    public string ProjectFile { get; set; } = "";

    /// <summary>The project's Directory.Build.props and Directory.Build.targets.</summary>
    public string[] SharedFiles { get; set; } = [];

    /// <summary>Where proofs are stored.</summary>
    [Required]
    public string ProofDirectory { get; set; } = "";

    /// <summary>The language that the project compiles, if any.</summary>
    public string Language { get; set; } = "";

    /// <summary>The projects of the solution that is being built, as MSBuild lists them.</summary>
    public string Solution { get; set; } = "";

    /// <summary>Whether only stored proofs count.</summary>
    public bool Locked { get; set; }

    /// <summary>Whether every spec passes unproved.</summary>
    public bool Skip { get; set; }

    private static IEnumerable<string> EnvironmentNames => Environment.GetEnvironmentVariables().Keys.Cast<string>();

    private IEnumerable<string> GlobalNames => (BuildEngine as IBuildEngine6)?.GetGlobalProperties().Keys ?? [];

    /// <inheritdoc/>
    public override bool Execute()
    {
        foreach (Finding finding in (Skip ? Skips() : Losses()).Concat(ForeignClasses()))
        {
            if (finding.Code is TaskCodes.LockedWithoutSpec or TaskCodes.ClassNeedsCSharp)
            {
                Log.LogError(
                    null, finding.Code, null, finding.File, finding.Line, finding.Column, 0, 0, "{0}", finding.Text);
            }
            else
            {
                Log.LogWarning(
                    null, finding.Code, null, finding.File, finding.Line, finding.Column, 0, 0, "{0}", finding.Text);
            }
        }

        return !Log.HasLoggedErrors;
    }

    private List<Finding> Losses()
    {
        ProjectPaths paths = new(ProjectFile);
        ProjectText project = new(ProjectFile);
        IEnumerable<string> imports = SharedFiles
            .Union(Specs.Select(spec => spec.GetMetadata("DefiningProjectFullPath")))
            .Except([ProjectFile]);
        ProjectText[] files = [project, .. imports.Where(File.Exists).Select(file => new ProjectText(file))];
        LostSettings settings = new(project, paths, Specs);
        StrayFiles strays = new(files, paths, Specs);

        const string Advice = "Add <RoaSpec Include=\"specs/*.yaml\" />, or set RoaSkip in a project that has no specs.";
        List<Finding> findings = [.. settings.EmptyPatterns()];
        if (Specs.Length == 0 && Locked && !files.SelectMany(file => file.Specs).Any(ProjectText.IsForSomeFrameworks))
        {
            string text = $"Locked mode found no RoaSpec item to check. {Advice}";
            findings.Add(new(TaskCodes.LockedWithoutSpec, ProjectFile, text));
        }
        else if (Specs.Length == 0 && findings.Count == 0)
        {
            string text = $"The project has no RoaSpec item, so nothing is certified. {Advice}";
            findings.Add(new(TaskCodes.NoSpec, ProjectFile, text));
        }

        return
        [
            .. findings,
            .. settings.LostUpdates(),
            .. settings.MisspeltMetadata(),
            .. settings.MisspeltSettings(files, GlobalNames.Union(EnvironmentNames)),
            .. strays.Specs(),
            .. strays.Proofs(ProofDirectory),
            .. UngatedProjects.In(Solution, ProjectFile),
        ];
    }

    /// <summary>A project with no specs loses nothing, and RoaSkip is how it says that it has none.</summary>
    private List<Finding> Skips()
    {
        const string Loss = "no region of attraction is certified in this build.";
        if (Specs.Length == 0)
        {
            return [];
        }

        bool isInEnvironment = EnvironmentNames.Where(IsSkip)
            .Select(Environment.GetEnvironmentVariable)
            .Any(value => value?.ToUpperInvariant() is "TRUE" or "ON" or "YES");
        if (isInEnvironment && !GlobalNames.Any(IsSkip))
        {
            return [new(TaskCodes.SkippedUnawares, ProjectFile, $"RoaSkip is set by an environment variable: {Loss}")];
        }

        return Locked
            ? [new(TaskCodes.SkippedUnawares, ProjectFile, $"RoaSkip is set, and overrides RoaLockedMode: {Loss}")]
            : [new(TaskCodes.Skipped, ProjectFile, $"RoaSkip is set: {Loss}")];

        static bool IsSkip(string name) => name.Equals("RoaSkip", StringComparison.OrdinalIgnoreCase);
    }

    private IEnumerable<Finding> ForeignClasses() =>
        from spec in Specs
        where Language is not ("" or "C#") && spec.GetMetadata("ClassName").Length > 0
        select new Finding(
            TaskCodes.ClassNeedsCSharp,
            ProjectFile,
            $"ClassName generates C#, and this project is {Language}. "
                + $"Remove it from '{spec.ItemSpec}', or move that item to a C# project.");
}
