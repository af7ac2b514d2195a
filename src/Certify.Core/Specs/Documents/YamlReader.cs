using YamlDotNet.Core;
using Events = YamlDotNet.Core.Events;

namespace RoaCertify.Specs.Documents;

/// <summary>Builds nodes from YamlDotNet's events, within the limits on nesting and on aliases. JSON is YAML too.</summary>
internal sealed class YamlReader
{
    private const string StandardTags = "tag:yaml.org,2002:";

    private readonly SourceText _source;
    private readonly DiagnosticList _diagnostics;
    private readonly Parser _parser;
    private readonly Dictionary<string, Node> _anchors = [];
    private long _aliasedSize;

    private YamlReader(SourceText source, DiagnosticList diagnostics)
    {
        _source = source;
        _diagnostics = diagnostics;

        // Inside braces indentation means nothing, so JSON may be indented with tabs.
        _parser = new Parser(new StringReader(source.Text.AsSpan().TrimStart().StartsWith('{') ? source.Text.Replace('\t', ' ') : source.Text));
    }

    private Events.ParsingEvent Current => _parser.Current!;

    private int Offset => (int)Math.Min(_parser.Current?.Start.Index ?? 0, _source.Text.Length);

    /// <summary>The file's one document, or null if it is empty.</summary>
    /// <exception cref="InputException">The file is not YAML, or passes a limit.</exception>
    public static Node? Read(SourceText source, DiagnosticList diagnostics) => new YamlReader(source, diagnostics).ReadStream();

    private Node? ReadStream()
    {
        Node? document = null;
        while (Advance())
        {
            if (Current is Events.DocumentStart && Advance() && ReadNode(0) is Node node and not Scalar { IsNull: true })
            {
                document = document is null
                    ? node
                    : throw new InputException(InputCodes.Yaml, "A second YAML document starts here. Remove the '---' above, or give each document its own file.", node.Position);
            }
        }

        return document;
    }

    private bool Advance()
    {
        try
        {
            return _parser.MoveNext();
        }
        catch (YamlException e)
        {
            throw YamlFaults.Explain(_source, (int)Math.Min(e.Start.Index, _source.Text.Length), e.Message);
        }
        catch (Exception e) when (e is InvalidOperationException or ArgumentException or OverflowException)
        {
            // YamlDotNet reports some malformed text this way.
            throw YamlFaults.Explain(_source, Offset, "A bracket, quote or tag from here on is malformed.");
        }
    }

    // Starts on the node's first event and ends on its last.
    private Node ReadNode(int depth)
    {
        int start = Offset;
        if (depth > SpecLimits.Nesting)
        {
            throw Fault(InputCodes.TooLarge, $"The nesting is deeper than the limit of {SpecLimits.Nesting} levels.");
        }

        if (Current is Events.AnchorAlias alias)
        {
            Node target = _anchors.GetValueOrDefault(alias.Value.Value)
                ?? throw Fault(InputCodes.Yaml, $"No anchor {SafeText.Quote("&" + alias.Value.Value)} is complete before this alias.");
            _aliasedSize += target.Size;
            return _aliasedSize <= SpecLimits.DocumentSize ? target : throw Fault(InputCodes.TooLarge, $"The aliases repeat more than the limit of {SpecLimits.DocumentSize >> 20} MB.");
        }

        Events.NodeEvent first = Current as Events.NodeEvent ?? throw Fault(InputCodes.Yaml, "A value is missing here.");
        if (!first.Tag.IsEmpty && !(first.Tag.Value.StartsWith(StandardTags, StringComparison.Ordinal)
            && first.Tag.Value[StandardTags.Length..] is "str" or "int" or "float" or "bool" or "map" or "seq" or "merge"))
        {
            _diagnostics.Error(InputCodes.Yaml, _source.PositionOf(start), $"The YAML tag {SafeText.Quote(first.Tag.Value)} has no meaning here. Remove it.");
        }

        Node node = first switch
        {
            Events.Scalar scalar => ReadScalar(scalar),
            Events.SequenceStart list => new Sequence(_source, start, ReadItems(depth, list.Style == Events.SequenceStyle.Flow)),
            _ => new Mapping(_source, start, ReadEntries(depth, first is Events.MappingStart { Style: Events.MappingStyle.Flow })),
        };
        if (!first.Anchor.IsEmpty)
        {
            _anchors[first.Anchor.Value] = node;
        }

        return node;
    }

    private Scalar ReadScalar(Events.Scalar read)
    {
        Scalar scalar = new(_source, Offset, read.Value, read.Style == ScalarStyle.Plain);
        int unreadable = read.Value.IndexOf('\uFFFD', StringComparison.Ordinal);
        return unreadable < 0 ? scalar : throw new InputException(
            InputCodes.Encoding, "This character is not in UTF-8 or UTF-16, and its code page cannot be known. Save the file as UTF-8.", scalar.PositionOf(unreadable));
    }

    private List<Node> ReadItems(int depth, bool inBrackets)
    {
        List<Node> items = [];
        while (Advance() && Current is not Events.SequenceEnd)
        {
            items.Add(ReadNode(depth + 1));
        }

        return inBrackets ? FlowCommas.Mend(items, _diagnostics) : items;
    }

    private List<Entry> ReadEntries(int depth, bool inBraces)
    {
        List<Entry> written = [];
        while (Advance() && Current is not Events.MappingEnd)
        {
            Scalar key = ReadNode(depth + 1) as Scalar ?? throw Fault(InputCodes.Yaml, "A key must be a name, not a list or a map.");
            Advance();
            written.Add(new(key, ReadNode(depth + 1)));
        }

        return Merge(inBraces ? FlowCommas.Mend(written, _diagnostics) : written);
    }

    // A map's own keys win over merged ones, and an earlier merged map wins over a later one.
    private List<Entry> Merge(List<Entry> written)
    {
        Dictionary<string, Entry> taken = [];
        foreach (Entry entry in written.Where(entry => !taken.TryAdd(entry.Name, entry)))
        {
            _diagnostics.Error(InputCodes.Duplicate, entry.Key, $"The key {SafeText.Quote(entry.Name)} is already given on line {taken[entry.Name].Key.Position.Line}. Keep one.");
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
                Mapping map = merged as Mapping ?? throw new InputException(InputCodes.Yaml, "The merge key '<<' takes a map or a list of maps.", entry.Key.Position);
                entries.AddRange(map.Entries.Where(inherited => taken.TryAdd(inherited.Name, inherited)));
            }
        }

        return entries;
    }

    private InputException Fault(string code, string message) => new(code, message, _source.PositionOf(Offset));
}
