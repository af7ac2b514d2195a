namespace RoaCertify.Reports.Text;

/// <summary>Lays sections out for a terminal.</summary>
internal static class PlainWriter
{
    private const int Width = 100;

    public static IEnumerable<string> Lines(IEnumerable<Section> sections) => sections
        .SelectMany(section => section.Blocks.SelectMany((block, k) => Lines(block).Prepend(k == 0 ? section.Title : "")).Prepend(""))
        .Skip(1)
        .Select(line => SafeText.OneLine(line.TrimEnd()));

    private static IEnumerable<string> Lines(Block block) => block switch
    {
        Block.Paragraph paragraph => Wrap(paragraph.Text.Split(' '), "  ", "  "),
        Block.Formulas formulas => formulas.Lines.SelectMany(line => Wrap(Readable.Terms(line), "    ", "        ")),
        Block.Bullets bullets => bullets.Items.SelectMany(item => Wrap(item.Split(' '), "  - ", "    ")),
        _ => Columns([[.. ((Block.Table)block).Heads], .. ((Block.Table)block).Rows]),
    };

    private static IEnumerable<string> Columns(string[][] rows)
    {
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        return rows.Select(row => "    " + string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))));
    }

    private static IEnumerable<string> Wrap(string[] words, string first, string indent)
    {
        string line = first + words[0];
        foreach (string word in words.Skip(1))
        {
            if (line.Length + 1 + word.Length > Width)
            {
                yield return line;
                line = indent + word;
            }
            else
            {
                line += " " + word;
            }
        }

        yield return line;
    }
}
