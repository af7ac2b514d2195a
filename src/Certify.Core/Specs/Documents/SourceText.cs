using System.Text;

namespace RoaCertify.Specs.Documents;

/// <summary>A file's text, with line ends and blanks made plain in a way that keeps every line and column.</summary>
internal sealed class SourceText
{
    private readonly List<int> _lineStarts = [0];

    /// <exception cref="InputException">The text is too long, or is not text.</exception>
    public SourceText(string text, string path)
    {
        Path = path;
        if (text.Length > SpecLimits.FileBytes)
        {
            throw TooLong();
        }

        char[] plain = text.TrimStart('\uFEFF').TrimEnd('\u001A')
            .Replace("\r\n", "\n", StringComparison.Ordinal)
            .ToCharArray();
        for (int i = 0; i < plain.Length; i++)
        {
            char c = plain[i];
            if (c is '\n' or '\r')
            {
                plain[i] = '\n';
                _lineStarts.Add(i + 1);
            }
            else if (c is '\u2028' or '\u2029' || (char.IsControl(c) && c is not ('\t' or '\f')))
            {
                throw new InputException(
                    Codes.Encoding,
                    $"The file holds the control character U+{(int)c:X4}. Remove it, and save the file as UTF-8 text.",
                    PositionOf(i));
            }
            else if (char.IsWhiteSpace(c) && (c != '\t' || !IsIndentation(plain, i)))
            {
                plain[i] = ' ';
            }
        }

        Text = new string(plain);
        if (_lineStarts.FindIndex(start => Text.AsSpan(start).StartsWith("<<<<<<< ")) is >= 0 and int line)
        {
            throw new InputException(
                Codes.Yaml,
                "This is a git conflict marker. Finish the merge of this file.",
                PositionOf(_lineStarts[line]));
        }
    }

    public string Path { get; }

    public string Text { get; }

    /// <summary>
    /// Reads UTF-8, UTF-16 or UTF-32. Other bytes become U+FFFD, which is harmless in a comment and refused elsewhere.
    /// </summary>
    /// <exception cref="InputException">The file cannot be read.</exception>
    public static SourceText Load(string path)
    {
        try
        {
            using FileStream file = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            byte[] bytes = GC.AllocateUninitializedArray<byte>(SpecLimits.FileBytes + 1);
            int length = file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
            return length > SpecLimits.FileBytes
                ? throw TooLong()
                : new(EncodingOf(bytes.AsSpan(0, length)).GetString(bytes, 0, length), path);
        }
        catch (Exception e) when (e.IsFileError() || e is ArgumentException or NotSupportedException)
        {
            throw new InputException(Codes.Unreadable, FileErrors.CannotRead(path, e));
        }
    }

    public SourcePosition PositionOf(int offset)
    {
        int found = _lineStarts.BinarySearch(offset);
        int line = found >= 0 ? found : ~found - 1;
        return new(Path, line + 1, offset - _lineStarts[line] + 1);
    }

    /// <summary>The offset of a line, counted from 1.</summary>
    public int StartOfLine(int line) => _lineStarts[line - 1];

    /// <summary>The text of a line, counted from 1.</summary>
    public string Line(int line) =>
        Text[_lineStarts[line - 1]..(line < _lineStarts.Count ? _lineStarts[line] - 1 : Text.Length)];

    // YAML's rule: a byte-order mark, or else the zero bytes of a first character in ASCII.
    private static Encoding EncodingOf(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => Encoding.UTF8,
    };

    private static InputException TooLong() =>
        new(Codes.TooLarge, $"The file is larger than the limit of {SpecLimits.FileBytes >> 20} MB.");

    // Whether only blanks precede this character on its line, and more than a comment follows.
    // A long run is not indentation.
    private bool IsIndentation(char[] text, int index)
    {
        const int Deepest = 200;
        int start = _lineStarts[^1];
        ReadOnlySpan<char> line = text.AsSpan(start, Math.Min(Deepest, text.Length - start));
        int first = line.IndexOfAnyExcept(' ', '\t');
        return start + first > index && line[first] is not ('#' or '\n' or '\r');
    }
}
