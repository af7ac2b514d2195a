using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Unicode;

namespace RoaCertify.Checker.Files;

/// <summary>A JSON file read strictly, whose errors have a line and a column.</summary>
internal sealed class JsonSource : IDisposable
{
    private readonly byte[] _utf8;
    private readonly JsonDocument _document;

    /// <exception cref="ProofFormatException">The bytes are not JSON, are past a limit, or repeat a key.</exception>
    public JsonSource(ReadOnlySpan<byte> bytes)
    {
        _utf8 = bytes.Length <= Limits.FileBytes
            ? ToUtf8(bytes)
            : throw new ProofFormatException(1, 1, $"the file is above the limit of {Limits.FileBytes >> 20} MiB");
        Scan();
        _document = JsonDocument.Parse(_utf8);
    }

    public JsonElement Root => _document.RootElement;

    public ProofFormatException Error(JsonElement where, string message)
    {
        _utf8.AsSpan().Overlaps(JsonMarshal.GetRawUtf8Value(where), out int offset);
        return Error(offset, message);
    }

    /// <summary>Requires an object with no key but these.</summary>
    public void AllowKeys(JsonElement element, params string[] keys)
    {
        foreach (JsonProperty member in Members(element).Where(member => !keys.Contains(member.Name)))
        {
            throw Error(member.Value, $"unknown key {PlainText.Quote(member.Name)}");
        }
    }

    public JsonElement Required(JsonElement element, string key) =>
        element.TryGetProperty(key, out JsonElement value) ? value : throw Error(element, $"the key \"{key}\" is missing");

    public JsonProperty[] Members(JsonElement element) => element.ValueKind == JsonValueKind.Object
        ? [.. element.EnumerateObject()]
        : throw Error(element, "expected an object");

    public T[] List<T>(JsonElement element, Func<JsonElement, T> read, int min = 0, int max = Limits.JsonValues)
    {
        int length = element.ValueKind == JsonValueKind.Array
            ? element.GetArrayLength()
            : throw Error(element, "expected a list");
        return length >= min && length <= max ? [.. element.EnumerateArray().Select(read)]
            : throw Error(element, min == max ? $"expected {min} entries"
                : length > max ? $"the list is above the limit of {max} entries"
                : length == 0 ? "the list is empty"
                : $"expected at least {min} entries");
    }

    /// <summary>A list that is empty when its key is absent.</summary>
    public T[] OptionalList<T>(JsonElement element, string key, Func<JsonElement, T> read, int max = Limits.JsonValues) =>
        element.TryGetProperty(key, out JsonElement value) ? List(value, read, max: max) : [];

    public string Text(JsonElement element) =>
        element.ValueKind == JsonValueKind.String ? element.GetString()! : throw Error(element, "expected a string");

    /// <summary>Parses a string, and places any fault at it.</summary>
    public T Parse<T>(JsonElement element, Func<string, T> parse)
    {
        try
        {
            return parse(Text(element));
        }
        catch (Exception fault) when (fault is FormatException or LimitException)
        {
            throw Error(element, fault.Message);
        }
    }

    public void Dispose() => _document.Dispose();

    // Editors and shells add a byte order mark, or save as UTF-16. Neither changes the text.
    private static byte[] ToUtf8(ReadOnlySpan<byte> bytes)
    {
        try
        {
            return bytes switch
            {
                [0xEF, 0xBB, 0xBF, ..] => bytes[3..].ToArray(),
                [0xFF, 0xFE, 0, 0, ..] or [0, 0, ..] or [_, 0, 0, 0, ..] =>
                    throw new ProofFormatException(1, 1, "the file is UTF-32 or binary; save it as UTF-8"),
                [0xFF, 0xFE, ..] => FromUtf16(bytes[2..], bigEndian: false),
                [0xFE, 0xFF, ..] => FromUtf16(bytes[2..], bigEndian: true),
                [0, ..] or [_, 0, ..] => FromUtf16(bytes, bigEndian: bytes[0] == 0),
                _ => bytes.ToArray(),
            };
        }
        catch (DecoderFallbackException)
        {
            throw new ProofFormatException(1, 1, "the file is not valid UTF-16; save it as UTF-8");
        }

        static byte[] FromUtf16(ReadOnlySpan<byte> text, bool bigEndian)
        {
            UnicodeEncoding utf16 = new(bigEndian, byteOrderMark: false, throwOnInvalidBytes: true);
            return Encoding.UTF8.GetBytes(utf16.GetString(text));
        }
    }

    // One pass for all that can be wrong with the text itself, before memory is spent on it.
    private void Scan()
    {
        if (!Utf8.IsValid(_utf8))
        {
            Utf8.ToUtf16(_utf8, new char[_utf8.Length], out int valid, out _, replaceInvalidSequences: false);
            throw Error(valid, "the file is not valid UTF-8");
        }

        Utf8JsonReader reader = new(_utf8);
        Stack<HashSet<string>> keys = [];
        try
        {
            for (int count = 1; reader.Read(); count++)
            {
                Limits.Require(count, Limits.JsonValues, "the number of JSON tokens");
                Limits.Require(reader.CurrentDepth, Limits.JsonDepth, "the nesting of the JSON");
                switch (reader.TokenType)
                {
                    case JsonTokenType.StartObject:
                        keys.Push([]);
                        break;
                    case JsonTokenType.EndObject:
                        keys.Pop();
                        break;
                    case JsonTokenType.PropertyName when !keys.Peek().Add(reader.GetString()!):
                        throw Error((int)reader.TokenStartIndex, $"duplicate key {PlainText.Quote(reader.GetString()!)}");
                    case JsonTokenType.String when reader.ValueIsEscaped:
                        _ = reader.GetString();
                        break;
                }
            }
        }
        catch (JsonException) when (ConflictMarker() is >= 0 and int marker)
        {
            throw Error(marker, "the file has git conflict markers. "
                + "Two versions cannot be merged: keep either (git checkout --ours FILE), "
                + "and then prove the spec, or record the baseline, again");
        }
        catch (JsonException fault)
        {
            int line = (int)(fault.LineNumber ?? 0) + 1;
            int column = (int)(fault.BytePositionInLine ?? 0) + 1;
            throw new ProofFormatException(line, column, "the file is not valid JSON, or is cut short");
        }
        catch (Exception fault) when (fault is LimitException or InvalidOperationException)
        {
            throw Error(
                (int)reader.TokenStartIndex,
                fault is LimitException ? fault.Message : "an escape in this string is half of a surrogate pair");
        }
    }

    private int ConflictMarker() => _utf8.AsSpan().IndexOf("<<<<<<< "u8);

    private ProofFormatException Error(int offset, string message)
    {
        ReadOnlySpan<byte> before = _utf8.AsSpan(0, offset);
        int line = before.Count((byte)'\n') + 1;
        int lineStart = before.LastIndexOf((byte)'\n') + 1;
        int column = Encoding.UTF8.GetCharCount(before[lineStart..]) + 1;
        return new(line, column, message);
    }
}
