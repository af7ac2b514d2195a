using System.Globalization;
using System.Text;

namespace RoaCertify;

/// <summary>Keeps users' text from acting on a terminal or a build log.</summary>
internal static class SafeText
{
    private const int LongestQuote = 60;

    /// <summary>The text with line breaks, terminal escapes and invisible characters written as \uXXXX.</summary>
    public static string OneLine(string text)
    {
        StringBuilder safe = new(text.Length);
        foreach (Rune rune in text.EnumerateRunes())
        {
            bool acts = Rune.GetUnicodeCategory(rune)
                is UnicodeCategory.Control or UnicodeCategory.Format or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator;
            safe.Append(acts ? "\\u" + rune.Value.ToString("X4", CultureInfo.InvariantCulture) : rune.ToString());
        }

        return safe.ToString();
    }

    /// <summary>The text in quotes, cut short if it is long.</summary>
    public static string Quote(string text) => $"'{Shorten(text)}'";

    /// <summary>The text on one short line.</summary>
    public static string Shorten(string text)
    {
        string line = string.Join(' ', text.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries));
        return OneLine(line.Length <= LongestQuote ? line : line[..(LongestQuote - 3)] + "...");
    }
}
