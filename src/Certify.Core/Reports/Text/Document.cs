namespace RoaCertify.Reports.Text;

/// <summary>A heading and what stands under it. All strings are plain text: each writer escapes them for its medium.</summary>
internal sealed record Section(string Title, IReadOnlyList<Block> Blocks);

/// <summary>A part of a section.</summary>
internal abstract record Block
{
    /// <summary>Running text.</summary>
    public sealed record Paragraph(string Text) : Block;

    /// <summary>Formulas in the syntax of a spec, one under another.</summary>
    public sealed record Formulas(IReadOnlyList<string> Lines) : Block;

    /// <summary>A list of statements.</summary>
    public sealed record Bullets(IReadOnlyList<string> Items) : Block;

    /// <summary>A table.</summary>
    public sealed record Table(IReadOnlyList<string> Heads, IReadOnlyList<string[]> Rows) : Block;
}
