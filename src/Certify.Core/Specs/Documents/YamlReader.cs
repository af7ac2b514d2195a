using YamlDotNet.Core;
using Tokens = YamlDotNet.Core.Tokens;

namespace RoaCertify.Specs.Documents;

/// <summary>
/// Builds nodes from YamlDotNet's tokens, within the limits on nesting and on aliases. JSON is YAML too.
/// YamlDotNet's own parser compiles a regular expression as it starts, which would add 30 ms to every build.
/// </summary>
internal sealed class YamlReader
{
    private readonly SourceText _source;
    private readonly DiagnosticList _diagnostics;
    private readonly Scanner _scanner;
    private readonly Dictionary<string, Node> _anchors = [];
    private long _aliasedSize;
    private int _previousEnd;

    private YamlReader(SourceText source, DiagnosticList diagnostics)
    {
        _source = source;
        _diagnostics = diagnostics;

        // Inside braces indentation means nothing, so JSON may be indented with tabs.
        string text = JsonComments.Blank(source);
        _scanner = new Scanner(new StringReader(text.AsSpan().TrimStart().StartsWith('{') ? text.Replace('\t', ' ') : text));
    }

    private Tokens.Token? Next => _scanner.Current;

    private int Offset => OffsetOf(Next?.Start.Index ?? _previousEnd);

    /// <summary>The file's one document, or null if it is empty.</summary>
    /// <exception cref="InputException">The file is not YAML, or passes a limit.</exception>
    public static Node? Read(SourceText source, DiagnosticList diagnostics) => new YamlReader(source, diagnostics).ReadStream();

    private int OffsetOf(long index) => (int)Math.Min(index, _source.Text.Length);

    private Node? ReadStream()
    {
        Advance();
        Expect<Tokens.StreamStart>();
        SkipMarkers();
        Node? document = Next is Tokens.StreamEnd ? null : ReadNode(0);
        if (SkipMarkers() && Next is not Tokens.StreamEnd)
        {
            throw Fault(Codes.Yaml, "A second YAML document starts here. Remove the '---' above, or give each document its own file.");
        }

        return Next is Tokens.StreamEnd ? document : throw Unexpected();
    }

    private bool SkipMarkers()
    {
        bool skipped = false;
        for (; Next is Tokens.VersionDirective or Tokens.DocumentStart or Tokens.DocumentEnd; skipped = true)
        {
            Advance();
        }

        return skipped;
    }

    private void Advance()
    {
        _previousEnd = OffsetOf(Next?.End.Index ?? _previousEnd);
        try
        {
            _scanner.MoveNext();
        }
        catch (YamlException e)
        {
            throw YamlFaults.Explain(_source, OffsetOf(e.Start.Index), e.Message);
        }
        catch (Exception e) when (e is InvalidOperationException or ArgumentException or OverflowException)
        {
            // YamlDotNet reports some malformed text this way.
            throw YamlFaults.Explain(_source, _previousEnd, "A bracket, quote or tag from here on is malformed.");
        }
    }

    private bool Take<T>()
    {
        bool found = Next is T;
        if (found)
        {
            Advance();
        }

        return found;
    }

    private void Expect<T>()
    {
        if (!Take<T>())
        {
            throw Unexpected();
        }
    }

    // As the value of a key, a list needs no indentation of its own.
    private Node ReadNode(int depth, bool afterKey = false)
    {
        if (depth > SpecLimits.Nesting)
        {
            throw Fault(Codes.TooLarge, $"The nesting is deeper than the limit of {SpecLimits.Nesting} levels.");
        }

        if (Next is Tokens.AnchorAlias alias)
        {
            return ReadAlias(alias.Value.Value);
        }

        string? anchor = Next is Tokens.Anchor or Tokens.Tag ? ReadProperties() : null;
        int start = Offset;
        Node node = Next is Tokens.Scalar scalar ? ReadScalar(scalar)
            : Take<Tokens.BlockMappingStart>() ? new Mapping(_source, start, Merge(ReadBlockEntries(depth)))
            : Take<Tokens.FlowMappingStart>() ? new Mapping(_source, start, Merge(FlowCommas.Mend(ReadFlow<Entry, Tokens.FlowMappingEnd>(() => ReadEntry(depth)), _diagnostics)))
            : Take<Tokens.FlowSequenceStart>() ? new Sequence(_source, start, FlowCommas.Mend(ReadFlow<Node, Tokens.FlowSequenceEnd>(() => ReadFlowItem(depth)), _diagnostics))
            : Next is Tokens.BlockSequenceStart || (afterKey && Next is Tokens.BlockEntry) ? new Sequence(_source, start, ReadBlockItems(depth))
            : Blank();
        if (anchor is not null)
        {
            _anchors[anchor] = node;
        }

        return node;
    }

    private Scalar Blank() => new(_source, _previousEnd, "", isPlain: true);

    private Node ReadAlias(string name)
    {
        Node target = _anchors.GetValueOrDefault(name) ?? throw Fault(Codes.Yaml, $"No anchor {SafeText.Quote("&" + name)} is complete before this alias.");
        _aliasedSize += target.Size;
        if (_aliasedSize > SpecLimits.DocumentSize)
        {
            throw Fault(Codes.TooLarge, $"The aliases repeat more than the limit of {SpecLimits.DocumentSize >> 20} MB.");
        }

        Advance();
        return target;
    }

    // Returns the anchor's name. The standard tags change nothing, since each key decides what its value means.
    private string? ReadProperties()
    {
        string? anchor = null;
        for (; Next is Tokens.Tag || (Next is Tokens.Anchor && anchor is null); Advance())
        {
            anchor ??= (Next as Tokens.Anchor)?.Value.Value;
            if (Next is Tokens.Tag tag and not { Handle: "!!", Suffix: "str" or "int" or "float" or "bool" or "map" or "seq" or "merge" })
            {
                _diagnostics.Error(
                    Codes.Yaml,
                    _source.PositionOf(Offset),
                    $"The YAML tag {SafeText.Quote(tag.Handle + tag.Suffix)} has no meaning here. Remove it.");
            }
        }

        return anchor;
    }

    private Scalar ReadScalar(Tokens.Scalar read)
    {
        Scalar scalar = new(_source, Offset, read.Value, read.Style == ScalarStyle.Plain);
        Advance();
        int unreadable = read.Value.IndexOf('\uFFFD', StringComparison.Ordinal);
        return unreadable < 0 ? scalar : throw YamlFaults.NotUnicode(scalar.PositionOf(unreadable));
    }

    private List<Node> ReadBlockItems(int depth)
    {
        bool isIndented = Take<Tokens.BlockSequenceStart>();
        List<Node> items = [];
        while (Take<Tokens.BlockEntry>())
        {
            items.Add(ReadNode(depth + 1));
        }

        return !isIndented || Take<Tokens.BlockEnd>() ? items : throw Unexpected();
    }

    private List<Entry> ReadBlockEntries(int depth)
    {
        List<Entry> entries = [];
        while (Next is Tokens.Key)
        {
            entries.Add(ReadEntry(depth));
        }

        Expect<Tokens.BlockEnd>();
        return entries;
    }

    // Between brackets or braces, with commas, and perhaps one after the last.
    private List<T> ReadFlow<T, TEnd>(Func<T> readOne)
    {
        List<T> parts = [];
        while (Next is not TEnd && (parts.Count == 0 || (Take<Tokens.FlowEntry>() && Next is not TEnd)))
        {
            parts.Add(Next is Tokens.FlowEntry ? throw Unexpected() : readOne());
        }

        Expect<TEnd>();
        return parts;
    }

    // [ball: {radius: 1}] holds a map with one key.
    private Node ReadFlowItem(int depth) => Next is Tokens.Key ? new Mapping(_source, Offset, Merge([ReadEntry(depth + 1)])) : ReadNode(depth + 1);

    private Entry ReadEntry(int depth)
    {
        Take<Tokens.Key>();
        Node key = ReadNode(depth + 1);
        return new(
            key as Scalar ?? throw new InputException(Codes.Yaml, "A key must be a name, not a list or a map.", key.Position),
            Take<Tokens.Value>() ? ReadNode(depth + 1, afterKey: true) : Blank());
    }

    private InputException Unexpected() => YamlFaults.Explain(_source, Offset, Next switch
    {
        Tokens.Error error => error.Value,
        Tokens.StreamEnd or Tokens.BlockEnd or null => "A bracket or brace before here is never closed.",
        _ => "This does not fit with what stands before it.",
    });

    // A map's own keys win over merged ones, and an earlier merged map wins over a later one.
    private List<Entry> Merge(List<Entry> written)
    {
        Dictionary<string, Entry> taken = [];
        foreach (Entry entry in written.Where(entry => !taken.TryAdd(entry.Name, entry)))
        {
            _diagnostics.Error(
                Codes.Duplicate,
                entry.Key,
                $"The key {SafeText.Quote(entry.Name)} is already given on line {taken[entry.Name].Key.Position.Line}. Keep one.");
        }

        List<Entry> entries = [];
        foreach (Entry entry in written.Where(entry => ReferenceEquals(taken[entry.Name], entry)))
        {
            if (entry.Key is not { IsPlain: true, Text: "<<" })
            {
                entries.Add(entry);
                continue;
            }

            foreach (Node merged in entry.Value is Sequence list ? list.Items : [entry.Value])
            {
                Mapping map = merged as Mapping
                    ?? throw new InputException(Codes.Yaml, "The merge key '<<' takes a map or a list of maps.", entry.Key.Position);
                entries.AddRange(map.Entries.Where(inherited => taken.TryAdd(inherited.Name, inherited)));
            }
        }

        return entries;
    }

    private InputException Fault(string code, string message) => new(code, message, _source.PositionOf(Offset));
}
