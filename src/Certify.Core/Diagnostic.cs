using System.Globalization;
using RoaCertify.Specs;

namespace RoaCertify;

/// <summary>A message about a place in a file.</summary>
/// <param name="Code">The kind of message, such as ROA0001.</param>
/// <param name="Severity">Whether it fails the run.</param>
/// <param name="Path">The file.</param>
/// <param name="Line">The line, counted from 1, or 0 for the whole file.</param>
/// <param name="Column">The column, counted from 1, or 0 for the whole file.</param>
/// <param name="Message">What is wrong and what to do. It may quote the file.</param>
public sealed record Diagnostic(string Code, DiagnosticSeverity Severity, string Path, int Line, int Column, string Message)
{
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
