using RoaCertify.Pipeline;
using RoaCertify.Storage;

namespace RoaCertify.Cli;

/// <summary>What a command has of the outside world.</summary>
/// <param name="Out">For results.</param>
/// <param name="Error">For progress and diagnostics.</param>
/// <param name="Cancellation">Ctrl-C.</param>
internal sealed record Terminal(TextWriter Out, TextWriter Error, CancellationToken Cancellation)
{
    /// <summary>Stands for the file in a diagnostic that is about none.</summary>
    public const string ToolName = "roa-certify";

    /// <summary>Whether a person is watching <see cref="Error"/> on a screen that can be redrawn.</summary>
    public bool Interactive { get; init; }

    /// <summary>Writes one line of results. Control characters in it are escaped.</summary>
    public void Say(string line) => Out.WriteLine(SafeText.OneLine(line));

    public void Report(params IEnumerable<Diagnostic> diagnostics)
    {
        foreach (Diagnostic diagnostic in diagnostics)
        {
            Error.WriteLine(diagnostic);
        }
    }

    /// <summary>Writes a file whole, or reports why it cannot.</summary>
    public bool TryWrite(string path, byte[] contents)
    {
        try
        {
            AtomicFile.Write(path, contents);
            return true;
        }
        catch (Exception fault) when (fault.IsFileError() || fault is ArgumentException)
        {
            Report(Messages.Unwritable(path, fault));
            return false;
        }
    }

    /// <summary>Reports a wrong command line, and returns its exit code.</summary>
    public int Refuse(string message)
    {
        Report(Diagnostic.Error(Codes.Usage, new(ToolName, 0, 0), message));
        return ExitCode.BadInput;
    }
}

/// <summary>The exit codes. With several inputs, the highest wins.</summary>
internal static class ExitCode
{
    public const int Passed = 0;
    public const int Failed = 1;
    public const int BadInput = 2;

    public static int Of(Verdict verdict) => verdict switch
    {
        Verdict.Proved => Passed,
        Verdict.Error => BadInput,
        _ => Failed,
    };
}

/// <summary>The command line, or an item's metadata, is wrong.</summary>
internal sealed class UsageException(string message) : Exception(message);
