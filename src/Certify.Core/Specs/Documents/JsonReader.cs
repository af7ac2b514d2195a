using System.Text;
using System.Text.Json;

namespace RoaCertify.Specs.Documents;

/// <summary>
/// Builds nodes from a settings file in JSON, which may have comments, trailing commas and a key more than once.
/// </summary>
internal sealed class JsonReader(SourceText source)
{
    private readonly byte[] _utf8 = Encoding.UTF8.GetBytes(source.Text);

    // The last token's place, in bytes and in characters. Tokens come in order, so each byte is counted once.
    private int _byteOffset;
    private int _offset;

    public static bool IsJsonFile(string path) =>
        Path.GetExtension(path.AsSpan()).StartsWith(".json", StringComparison.OrdinalIgnoreCase);

    /// <summary>The file's value, or null if it is not JSON.</summary>
    public static Node? TryRead(SourceText source) => new JsonReader(source).ReadFile();

    private Node? ReadFile()
    {
        JsonReaderOptions options = new()
        {
            CommentHandling = JsonCommentHandling.Skip,
            AllowTrailingCommas = true,
            MaxDepth = SpecLimits.Nesting,
        };
        Utf8JsonReader reader = new(_utf8, options);
        try
        {
            Node? value = reader.Read() ? ReadValue(ref reader) : null;
            return reader.Read() ? null : value;
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    private Node ReadValue(ref Utf8JsonReader reader)
    {
        int start = OffsetOf(reader.TokenStartIndex);
        switch (reader.TokenType)
        {
            case JsonTokenType.StartObject:
                List<Entry> entries = [];
                while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
                {
                    Scalar key = (Scalar)ReadValue(ref reader);
                    reader.Read();
                    entries.Add(new(key, ReadValue(ref reader)));
                }

                return new Mapping(source, start, entries);
            case JsonTokenType.StartArray:
                List<Node> items = [];
                while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
                {
                    items.Add(ReadValue(ref reader));
                }

                return new Sequence(source, start, items);
            case JsonTokenType.String or JsonTokenType.PropertyName:
                return new Scalar(source, start, reader.GetString()!, isPlain: false);
            default:
                // A number keeps its digits, and never becomes a double.
                return new Scalar(source, start, Encoding.UTF8.GetString(reader.ValueSpan), isPlain: true);
        }
    }

    private int OffsetOf(long byteOffset)
    {
        _offset += Encoding.UTF8.GetCharCount(_utf8.AsSpan(_byteOffset, (int)byteOffset - _byteOffset));
        _byteOffset = (int)byteOffset;
        return _offset;
    }
}
