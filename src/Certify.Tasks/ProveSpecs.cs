using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Xml;
using Microsoft.Build.Framework;
using Microsoft.Build.Utilities;

namespace RoaCertify.Tasks;

/// <summary>Runs all of a project's specs through one roa-certify process, and turns its answers into build errors.</summary>
public sealed class ProveSpecs : ToolTask
{
    private readonly List<string> _inputs = [];
    private readonly List<string> _strayOutput = [];
    private bool _warned;

    /// <summary>The RoaSpec items, with optional ProofName, Goal, Constants and ClassName metadata.</summary>
    public ITaskItem[] Specs { get; set; } = [];

    /// <summary>The project's full path. Relative paths start at its folder.</summary>
    [Required]
    public string ProjectFile { get; set; } = "";

    /// <summary>Where proofs are stored.</summary>
    [Required]
    public string ProofDirectory { get; set; } = "";

    /// <summary>Where a page is written for each failed spec; empty for none.</summary>
    public string ReportDirectory { get; set; } = "";

    /// <summary>Where generated classes, the receipt and the start-up profile go.</summary>
    [Required]
    public string WorkDirectory { get; set; } = "";

    /// <summary>The namespace of a class whose name gives none.</summary>
    public string RootNamespace { get; set; } = "";

    /// <summary>Whether only to check stored proofs.</summary>
    public bool Locked { get; set; }

    /// <summary>Whether to let every spec pass unproved.</summary>
    public bool Skip { get; set; }

    /// <summary>The proof names of the items whose baselines to record first; * for every spec with no_shrink, empty for none.</summary>
    public string BaselineOf { get; set; } = "";

    /// <summary>A folder in which to leave the requests for the command line, in place of running them; empty in a build.</summary>
    public string ListDirectory { get; set; } = "";

    /// <summary>The path of roa-certify.dll.</summary>
    [Required]
    public string Tool { get; set; } = "";

    /// <summary>The dotnet executable that runs this build, if one does.</summary>
    public string DotNetHostPath { get; set; } = "";

    /// <summary>The folder of the .NET installation, if known.</summary>
    public string NetCoreRoot { get; set; } = "";

    /// <inheritdoc/>
    protected override string ToolName => RuntimeInformation.IsOSPlatform(OSPlatform.Windows) ? "dotnet.exe" : "dotnet";

    /// <inheritdoc/>
    protected override Encoding ResponseFileEncoding => Encoding.ASCII;

    private string Profile => Path.Combine(FullPath(WorkDirectory), "startup");

    /// <inheritdoc/>
    public override bool Execute()
    {
        if (Skip)
        {
            Log.LogMessage(MessageImportance.High, "RoaSkip is set: no region of attraction is certified in this build.");
            Specs = [.. Specs.Where(spec => spec.GetMetadata("ClassName").Length > 0)];
        }
        else
        {
            WarnOfMissingSpecs();
        }

        if (Specs.Length == 0)
        {
            return true;
        }

        if (ListDirectory.Length > 0)
        {
            File.WriteAllText(Path.Combine(ListDirectory, Guid.NewGuid() + BuildProtocol.ListExtension), GenerateResponseFileCommands());
            return !Log.HasLoggedErrors;
        }

        // Locked mode is the audit, so it takes no earlier build's word.
        Receipt receipt = new(Directory.CreateDirectory(FullPath(WorkDirectory)).FullName, FullPath(Tool), GenerateResponseFileCommands());
        string? digest = Locked || Skip || BaselineOf.Length > 0 ? null : receipt.Digest();
        if (receipt.Matches(digest))
        {
            Log.LogMessage(MessageImportance.Normal, "Every spec and proof has the bytes that an earlier build checked.");
            return true;
        }

        bool passed = base.Execute() && !Log.HasLoggedErrors;
        receipt.Record(_inputs, passed && !_warned, digest);
        return passed;
    }

    /// <inheritdoc/>
    protected override string GenerateFullPathToTool() =>
        new[] { DotNetHostPath, Path.Combine(NetCoreRoot, ToolName) }.FirstOrDefault(path => Path.IsPathRooted(path) && File.Exists(path)) ?? ToolName;

    /// <inheritdoc/>
    protected override string GenerateCommandLineCommands() => $"\"{FullPath(Tool)}\" {BuildProtocol.Command} \"{Profile}\"";

    /// <inheritdoc/>
    protected override string GetResponseFileSwitch(string responseFilePath) => $"\"{responseFilePath}\"";

    /// <inheritdoc/>
    protected override string GenerateResponseFileCommands() => string.Join("\n", Specs.Select(Request));

    /// <inheritdoc/>
    protected override void LogToolCommand(string message) => Log.LogCommandLine(MessageImportance.Low, message);

    /// <summary>Only records become errors: the base class would fail the build for any line that looks like one.</summary>
    protected override void LogEventsFromTextOutput(string singleLine, MessageImportance messageImportance)
    {
        string[] fields = BuildProtocol.Decode(singleLine);
        switch (fields[0])
        {
            case BuildProtocol.Error when fields.Length == 6:
                Log.LogError(null, fields[1], null, fields[2], Number(fields[3]), Number(fields[4]), 0, 0, "{0}", fields[5]);
                break;
            case BuildProtocol.Warning when fields.Length == 6:
                _warned = true;
                Log.LogWarning(null, fields[1], null, fields[2], Number(fields[3]), Number(fields[4]), 0, 0, "{0}", fields[5]);
                break;
            case BuildProtocol.Message or BuildProtocol.Detail when fields.Length == 2:
                Log.LogMessage(fields[0] == BuildProtocol.Message ? MessageImportance.High : MessageImportance.Normal, "{0}", fields[1]);
                break;
            case BuildProtocol.Input when fields.Length == 2:
                _inputs.Add(fields[1]);
                break;
            default:
                _strayOutput.Add(singleLine);
                break;
        }
    }

    /// <inheritdoc/>
    protected override bool HandleTaskExecutionErrors()
    {
        if (!Log.HasLoggedErrors)
        {
            // A tool that died may have left half a profile.
            File.Delete(Profile);
            Log.LogError(null, "ROA0151", null, ProjectFile, 0, 0, 0, 0,
                "roa-certify stopped with exit code {0} and no verdict. It needs the .NET 10 runtime or a later one. {1}", ExitCode, string.Join(" ", _strayOutput));
        }

        return false;
    }

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    private string FullPath(string path) => Path.GetFullPath(Path.Combine(Path.GetDirectoryName(ProjectFile), path.Replace('\\', '/')));

    private string Request(ITaskItem spec)
    {
        string className = spec.GetMetadata("ClassName");
        bool needsNamespace = className.Length > 0 && !className.Contains('.') && RootNamespace.Length > 0;
        return BuildProtocol.Encode(
            BuildProtocol.Spec,
            spec.GetMetadata("FullPath"),
            Skip ? BuildProtocol.ClassOnly : Locked ? BuildProtocol.Locked : BuildProtocol.Prove,
            FullPath(ProofDirectory),
            spec.GetMetadata("ProofName").Replace('\\', '/'),
            spec.GetMetadata("Goal"),
            spec.GetMetadata("Constants"),
            needsNamespace ? $"{RootNamespace.Replace('-', '_')}.{className}" : className,
            Path.Combine(FullPath(WorkDirectory), className + ".g.cs"),
            ReportDirectory.Length > 0 ? FullPath(ReportDirectory) : "",
            ProjectFile,
            BaselineOf);
    }

    private void WarnOfMissingSpecs()
    {
        bool warned = false;
        foreach ((string pattern, IXmlLineInfo position) in EmptyGlobs.Find(ProjectFile, [.. Specs.Select(spec => spec.ItemSpec)]))
        {
            Log.LogWarning(
                null,
                "ROA0150",
                null,
                ProjectFile,
                position.LineNumber,
                position.LinePosition,
                0,
                0,
                "The RoaSpec pattern '{0}' matches no file, so it certifies nothing.",
                pattern);
            warned = true;
        }

        if (Specs.Length == 0 && !warned)
        {
            Log.LogWarning(
                null,
                "ROA0150",
                null,
                ProjectFile,
                0,
                0,
                0,
                0,
                "The project has no RoaSpec item, so nothing is certified. Add <RoaSpec Include=\"specs/*.yaml\" />, or set RoaSkip.");
        }
    }
}
