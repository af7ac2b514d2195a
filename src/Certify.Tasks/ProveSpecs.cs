using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Build.Framework;
using Microsoft.Build.Utilities;

namespace RoaCertify.Tasks;

/// <summary>
/// Runs all of a project's specs through one roa-certify process, and turns its answers into build errors.
/// </summary>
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

    /// <summary>
    /// The proof names of the items whose baselines to record first; * for every spec with no_shrink, empty for none.
    /// </summary>
    public string BaselineOf { get; set; } = "";

    /// <summary>
    /// A folder in which to leave the requests for the command line, in place of running them; empty in a build.
    /// </summary>
    public string ListDirectory { get; set; } = "";

    /// <summary>Whether the log shows only warnings and errors.</summary>
    public bool MessagesAreHidden { get; set; }

    /// <summary>
    /// Whether only to find <see cref="Sources"/> and <see cref="ProofFiles"/>, for an editor. Nothing is then
    /// reported.
    /// </summary>
    public bool FindInputs { get; set; }

    /// <summary>The specs, and the constants files and baselines that they name.</summary>
    [Output]
    public ITaskItem[] Sources { get; private set; } = [];

    /// <summary>The proof of each spec, whether it exists or not.</summary>
    [Output]
    public ITaskItem[] ProofFiles { get; private set; } = [];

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

    private IEnumerable<string> Proofs =>
        Specs.Select(spec => new ProjectPaths(ProjectFile).ProofOf(spec, ProofDirectory)).Distinct();

    /// <inheritdoc/>
    public override bool Execute()
    {
        if (FindInputs)
        {
            ListInputs();
            return true;
        }

        if (Skip)
        {
            Specs = [.. Specs.Where(spec => spec.GetMetadata("ClassName").Length > 0)];
        }

        if (Specs.Length == 0)
        {
            return true;
        }

        if (ListDirectory.Length > 0)
        {
            string list = Path.Combine(ListDirectory, Guid.NewGuid() + BuildProtocol.ListExtension);
            File.WriteAllText(list, GenerateResponseFileCommands());
            return !Log.HasLoggedErrors;
        }

        // Locked mode is the audit, so it takes no earlier build's word.
        string workDirectory = Directory.CreateDirectory(FullPath(WorkDirectory)).FullName;
        Receipt receipt = new(workDirectory, FullPath(Tool), GenerateResponseFileCommands());
        string? digest = Locked || Skip || BaselineOf.Length > 0 ? null : receipt.Digest();
        if (receipt.Matches(digest))
        {
            Log.LogMessage(MessageImportance.Normal, "Every spec and proof has the bytes that an earlier build checked.");
            return true;
        }

        DateTime[] proofTimes = ProofTimes();
        bool passed = base.Execute() && !Log.HasLoggedErrors;
        AskToCommit(proofTimes);
        receipt.Record(_inputs, passed && !_warned, digest);
        return passed;
    }

    /// <inheritdoc/>
    protected override string GenerateFullPathToTool() =>
        new[] { DotNetHostPath, Path.Combine(NetCoreRoot, ToolName) }
            .FirstOrDefault(path => Path.IsPathRooted(path) && File.Exists(path)) ?? ToolName;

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
        if (FindInputs && fields[0] != BuildProtocol.Input)
        {
            return;
        }

        switch (fields[0])
        {
            case BuildProtocol.Error when fields.Length == 6:
                Log.LogError(null, fields[1], null, fields[2], Number(fields[3]), Number(fields[4]), 0, 0, "{0}", fields[5]);
                break;
            case BuildProtocol.Warning when fields.Length == 6:
                _warned = true;
                Log.LogWarning(
                    null, fields[1], null, fields[2], Number(fields[3]), Number(fields[4]), 0, 0, "{0}", fields[5]);
                break;
            case BuildProtocol.Message or BuildProtocol.Detail when fields.Length == 2:
                bool isMessage = fields[0] == BuildProtocol.Message;
                Log.LogMessage(isMessage ? MessageImportance.High : MessageImportance.Normal, "{0}", fields[1]);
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
        if (!Log.HasLoggedErrors && !FindInputs)
        {
            // A tool that died may have left half a profile.
            File.Delete(Profile);
            Log.LogError(null, TaskCodes.NoVerdict, null, ProjectFile, 0, 0, 0, 0,
                "roa-certify stopped with exit code {0} and no verdict. It needs the .NET 10 runtime or a later one. {1}",
                ExitCode,
                string.Join(" ", _strayOutput));
        }

        return false;
    }

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    private string FullPath(string path) => new ProjectPaths(ProjectFile).Full(path);

    /// <summary>
    /// Only the tool can read a spec. In locked mode and with no proof to check, it does no more than that.
    /// </summary>
    private void ListInputs()
    {
        ProofFiles = [.. Proofs.Select(Item)];
        string[] specs = [.. Specs.Select(spec => spec.GetMetadata("FullPath")).Distinct()];
        Specs = [.. specs.Select((spec, index) =>
            new TaskItem(Escape(spec), new Dictionary<string, string> { ["ProofName"] = $"p{index}" }))];
        (Locked, ProofDirectory) = (true, Path.Combine(FullPath(WorkDirectory), "no-proofs"));
        Directory.CreateDirectory(FullPath(WorkDirectory));
        base.Execute();
        Sources = [.. specs.Union(_inputs).Except(Proofs).Select(Item)];

        static ITaskItem Item(string path) => new TaskItem(Escape(path));
        static string Escape(string path) => path.Replace("%", "%25").Replace(";", "%3B");
    }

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

    private DateTime[] ProofTimes() => [.. Proofs.Select(File.GetLastWriteTimeUtc)];

    /// <summary>
    /// The terminal logger shows no message, so there it takes a warning, though never one that fails the build.
    /// </summary>
    private void AskToCommit(DateTime[] timesBefore)
    {
        const string Text = "This build wrote {0}. Commit it with its spec.";
        bool wouldFail = BuildEngine is not IBuildEngine8 engine || engine.ShouldTreatWarningAsError(TaskCodes.ProofWritten);
        foreach (string proof in Proofs.Where((proof, index) => File.GetLastWriteTimeUtc(proof) != timesBefore[index]))
        {
            if (MessagesAreHidden && !wouldFail)
            {
                Log.LogWarning(null, TaskCodes.ProofWritten, null, proof, 0, 0, 0, 0, Text, Path.GetFileName(proof));
            }
            else
            {
                Log.LogMessage(MessageImportance.High, Text, proof);
            }
        }
    }
}
