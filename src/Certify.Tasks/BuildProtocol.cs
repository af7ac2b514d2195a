namespace RoaCertify.Tasks;

/// <summary>
/// What the task and the tool say to each other; both compile this file, and they ship together. A record is one line:
/// its kind, then its fields. Fields are percent-encoded, so no shell, code page or log parser ever sees a user's text.
/// </summary>
internal static class BuildProtocol
{
    /// <summary>The tool's first argument. Then come the path of its start-up profile, and a file of <see cref="Spec"/> records.</summary>
    public const string Command = "--msbuild";

    /// <summary>Ends the name of a file of <see cref="Spec"/> records that the task leaves for the command line.</summary>
    public const string ListExtension = ".requests";

    /// <summary>
    /// To the tool: path, mode, proof directory, proof name, goal, constants, class name, class file, report directory,
    /// project file, and the items whose baselines to record.
    /// </summary>
    public const string Spec = "spec";

    /// <summary>In place of proof names: record the baseline of every spec that has no_shrink.</summary>
    public const string EveryBaseline = "*";

    /// <summary>Mode: search when the stored proof does not do.</summary>
    public const string Prove = "prove";

    /// <summary>Mode: only check the stored proof.</summary>
    public const string Locked = "locked";

    /// <summary>Mode: only write the class, which the project needs in order to compile.</summary>
    public const string ClassOnly = "class-only";

    /// <summary>To the task: code, file, line, column, text.</summary>
    public const string Error = "error";

    /// <summary>To the task: code, file, line, column, text.</summary>
    public const string Warning = "warning";

    /// <summary>To the task: text that the default verbosity shows.</summary>
    public const string Message = "message";

    /// <summary>To the task: text for a detailed log.</summary>
    public const string Detail = "detail";

    /// <summary>To the task: the path of a file that the outcome depends on.</summary>
    public const string Input = "input";

    public static string Encode(params string[] fields) => string.Join(" ", fields.Select(Uri.EscapeDataString));

    public static string[] Decode(string line) => [.. line.Split(' ').Select(Uri.UnescapeDataString)];
}
