using RoaCertify.Reports;
using RoaCertify.Reports.Plots;
using RoaCertify.Reports.Text;

namespace RoaCertify;

/// <summary>Proofs and specs, explained for a person. Making a report never writes or changes a file.</summary>
public sealed class Report
{
    internal Report(IReadOnlyList<Subject> subjects) => Subjects = subjects;

    /// <summary>Whether every proof is valid and every spec is proved, or can be.</summary>
    public bool Passed => Subjects.All(subject => subject.Passed);

    /// <summary>The errors and warnings about all the files.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics => [.. Subjects.SelectMany(subject => subject.Diagnostics)];

    internal IReadOnlyList<Subject> Subjects { get; }

    /// <summary>Checks each proof exactly. For each spec it uses the stored proof if that covers it, and otherwise simulates and searches.</summary>
    /// <param name="paths">Proof files and specs.</param>
    /// <param name="options">Where stored proofs are, and how specs are read. Null for the defaults.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static Report Create(IEnumerable<string> paths, ProveOptions? options = null, CancellationToken cancellation = default) =>
        new([.. paths.Select(path => Subject.Of(path, options ?? new(), cancellation))]);

    /// <summary>One self-contained page, with pictures.</summary>
    /// <param name="cancellation">Stops the drawing.</param>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public string ToHtml(CancellationToken cancellation = default) => Page.Write(Subjects, cancellation);

    /// <summary>The page's first picture as an SVG file, or null if there is nothing to draw.</summary>
    /// <inheritdoc cref="ToHtml" path="/param|/exception"/>
    public string? ToSvg(CancellationToken cancellation = default) =>
        Subjects.Select(subject => subject.Scene).OfType<Scene>().FirstOrDefault() is { } scene
            ? SvgWriter.Standalone(new Gallery(scene, cancellation).Portraits().First())
            : null;

    /// <summary>Each verdict and theorem in plain text, with no control character from the files.</summary>
    /// <param name="exact">Whether to write long formulas exactly and in full.</param>
    public string ToText(bool exact = false) => string.Concat(PlainWriter.Lines(
        Subjects.SelectMany(subject => subject.Sections(exact).Prepend(new($"{subject.Path}: {subject.Verdict}", [new Block.Paragraph(subject.Summary)]))))
        .Select(line => line + Environment.NewLine));
}
