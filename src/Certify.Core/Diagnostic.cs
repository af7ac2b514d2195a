using System.Globalization;

namespace RoaCertify;

/// <summary>A message about a place in a file.</summary>
public sealed record Diagnostic
{
    internal Diagnostic(string code, DiagnosticSeverity severity, string path, int line, int column, string message) =>
        (Code, Severity, Path, Line, Column, Message) = (code, severity, path, line, column, message);

    /// <summary>The kind of message, such as ROA0001.</summary>
    public string Code { get; internal init; }

    /// <summary>Whether it fails the run.</summary>
    public DiagnosticSeverity Severity { get; internal init; }

    /// <summary>The file.</summary>
    public string Path { get; }

    /// <summary>The line, counted from 1, or 0 for the whole file.</summary>
    public int Line { get; }

    /// <summary>The column, counted from 1, or 0 for the whole file.</summary>
    public int Column { get; }

    /// <summary>What is wrong and what to do. It may quote the file.</summary>
    public string Message { get; internal init; }

    /// <summary>One line that MSBuild and editors read: <c>path(line,column): error ROA0001: text</c>. Control characters are escaped.</summary>
    public override string ToString()
    {
        string place = Line > 0 ? string.Create(CultureInfo.InvariantCulture, $"({Line},{Column})") : "";
        string severity = Severity == DiagnosticSeverity.Error ? "error" : "warning";
        return SafeText.OneLine($"{Path}{place}: {severity} {Code}: {Message}");
    }

    internal static Diagnostic Error(string code, SourcePosition position, string message) =>
        new(code, DiagnosticSeverity.Error, position.Path, position.Line, position.Column, message);

    internal static Diagnostic Warning(string code, SourcePosition position, string message) =>
        Error(code, position, message) with { Severity = DiagnosticSeverity.Warning };
}

/// <summary>How much a diagnostic matters.</summary>
public enum DiagnosticSeverity
{
    /// <summary>The run fails.</summary>
    Error,

    /// <summary>The run goes on.</summary>
    Warning,
}
