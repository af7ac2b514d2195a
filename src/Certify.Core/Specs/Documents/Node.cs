namespace RoaCertify.Specs.Documents;

/// <summary>A YAML value and its place. Aliases and merge keys are already resolved.</summary>
internal abstract class Node(SourceText source, int start)
{
    public SourceText Source => source;

    /// <summary>The offset of its first character in the file.</summary>
    public int Start => start;

    public SourcePosition Position => source.PositionOf(start);

    /// <summary>Its characters and values, counting an alias as a copy.</summary>
    public abstract long Size { get; }

    /// <summary>A path in a file is relative to that file, and may use either slash.</summary>
    public string PathBeside(string path) =>
        Path.Combine(Path.GetDirectoryName(source.Path) ?? "", path.Replace('\\', '/').Replace('/', Path.DirectorySeparatorChar));
}

/// <summary>A word, number or formula, kept as text: YAML's own idea of numbers and booleans plays no part.</summary>
internal sealed class Scalar(SourceText source, int start, string text, bool isPlain) : Node(source, start)
{
    public string Text => text;

    /// <summary>Whether it was written without quotes.</summary>
    public bool IsPlain => isPlain;

    public bool IsNull => isPlain && text is ("" or "~" or "null");

    public override long Size => text.Length + 1;

    /// <summary>Where a character of the text stands in the file, across quotes, indentation and folded lines.</summary>
    public SourcePosition PositionOf(int index) => Source.PositionOf(OffsetOf(index));

    /// <summary>A part of the text, at its own place.</summary>
    public Scalar Part(int from, int to) => new(Source, OffsetOf(from), text[from..to], isPlain: true);

    private int OffsetOf(int index)
    {
        string file = Source.Text;
        int offset = Start;
        if (!isPlain && offset < file.Length && file[offset] is '>' or '|')
        {
            offset = Math.Max(offset, file.IndexOf('\n', offset));
        }

        // The file holds the text's visible characters in order, unless an escape wrote one.
        for (int i = 0; i <= index && i < text.Length; i++)
        {
            if (!char.IsWhiteSpace(text[i]))
            {
                offset = file.IndexOf(text[i], offset);
                if (offset < 0 || i == index)
                {
                    break;
                }

                offset++;
            }
        }

        return offset < 0 ? Start : offset;
    }
}

/// <summary>A list.</summary>
internal sealed class Sequence(SourceText source, int start, IReadOnlyList<Node> items) : Node(source, start)
{
    public IReadOnlyList<Node> Items => items;

    public override long Size { get; } = 1 + items.Sum(item => item.Size);
}

/// <summary>A map, in the order written, with no key twice.</summary>
internal sealed class Mapping(SourceText source, int start, IReadOnlyList<Entry> entries) : Node(source, start)
{
    public IReadOnlyList<Entry> Entries => entries;

    public override long Size { get; } = 1 + entries.Sum(entry => entry.Key.Size + entry.Value.Size);

    public Entry? this[string key] => entries.FirstOrDefault(entry => entry.Name == key);
}

/// <summary>One key of a map and its value.</summary>
internal sealed record Entry(Scalar Key, Node Value)
{
    public string Name => Key.Text;
}
