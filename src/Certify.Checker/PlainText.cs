using System.Globalization;
using System.Text;

namespace RoaCertify.Checker;

/// <summary>Keeps text from an untrusted file from acting on a terminal or a log.</summary>
internal static class PlainText
{
    private const int LongestQuote = 80;

    /// <summary>The text in quotation marks, on one line and cut short, with all that is not visible written as an escape.</summary>
    public static string Quote(string text)
    {
        StringBuilder quoted = new("\"");
        foreach (Rune rune in text.EnumerateRunes())
        {
            if (quoted.Length > LongestQuote)
            {
                return quoted.Append("...\"").ToString();
            }

            // Build logs take "error:" and "warning X1:" for diagnostics, so a colon is escaped too.
            bool acts = rune.Value is '"' or '\\' or ':' || Rune.GetUnicodeCategory(rune)
                is UnicodeCategory.Control or UnicodeCategory.Format or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator;
            quoted.Append(acts ? $"\\u{rune.Value:x4}" : rune.ToString());
        }

        return quoted.Append('"').ToString();
    }
}
