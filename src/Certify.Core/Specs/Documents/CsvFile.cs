using System.Text.RegularExpressions;
using nietras.SeparatedValues;
using RoaCertify.Checker.Algebra;
using RoaCertify.Specs.Formulas;

namespace RoaCertify.Specs.Documents;

/// <summary>Reads a table of numbers as MATLAB, NumPy and spreadsheets save it. No row or cell that may hold data is skipped.</summary>
internal static partial class CsvFile
{
    /// <summary>One row or one column is a vector.</summary>
    /// <exception cref="InputException">The file is not such a table.</exception>
    public static FormulaArray Read(SourceText source)
    {
        // Blanking the remarks keeps the lines' numbers.
        string text = Remark().Replace(source.Text, "").Replace('\t', ' ');
        char delimiter = text.Contains(';', StringComparison.Ordinal) ? ';' : SpaceBetweenNumbers().IsMatch(text) ? ' ' : ',';
        bool hasDecimalCommas = delimiter != ',' && text.Contains(',', StringComparison.Ordinal);
        List<(int Line, Scalar[] Cells)> rows = Rows(source, text, delimiter);
        if (rows.Count == 0)
        {
            throw new InputException(Codes.BadValue, "The file holds no numbers.", source.PositionOf(0));
        }

        int columns = rows[0].Cells.Length;
        List<Formula> entries = [];
        foreach ((int line, Scalar[] cells) in rows)
        {
            entries.AddRange(cells.Select(cell => Formula.Of(Number(cell, hasDecimalCommas, isFirstRow: line == rows[0].Line))));
            if (cells.Length != columns)
            {
                string advice = delimiter == ',' ? " If these commas are decimal ones, save the file with decimal points." : "";
                throw new InputException(
                    Codes.Shape, $"This row has {cells.Length} numbers, and the first has {columns}.{advice}", new(source.Path, line, 1));
            }
        }

        return FormulaArray.Of(columns, entries) with { IsLying = rows.Count == 1 && columns > 1 };
    }

    // A spreadsheet pads its rows with empty cells, and MATLAB's save -ascii its numbers with blanks.
    private static List<(int Line, Scalar[] Cells)> Rows(SourceText source, string text, char delimiter)
    {
        SepReaderOptions options = new(new Sep(delimiter)) { HasHeader = false, DisableColCountCheck = true, Unescape = true };
        using SepReader reader = options.FromText(text);
        List<(int, Scalar[])> rows = [];
        int line = 0;
        foreach (SepReader.Row row in reader)
        {
            line++;
            List<Scalar> cells = [];
            int offset = source.StartOfLine(line);
            for (int k = 0; k < row.ColCount; k++)
            {
                string cell = row[k].ToString().Trim();
                offset = Math.Max(offset, source.Text.IndexOf(cell, offset, StringComparison.Ordinal));
                if (cell.Length > 0 || delimiter != ' ')
                {
                    cells.Add(new(source, offset, cell, isPlain: true));
                }

                offset = Math.Min(offset + cell.Length, source.Text.Length);
            }

            int length = cells.FindLastIndex(cell => cell.Text.Length > 0) + 1;
            if (length > 0)
            {
                rows.Add((line, [.. cells.Take(length)]));
            }
        }

        return rows;
    }

    private static Rational Number(Scalar cell, bool hasDecimalCommas, bool isFirstRow)
    {
        bool mixesMarks = hasDecimalCommas && cell.Text.Contains('.', StringComparison.Ordinal);
        string text = hasDecimalCommas ? cell.Text.Replace(',', '.') : cell.Text;
        if (!mixesMarks && Tokenizer.NumberIn(new(cell.Source, cell.Start, text, isPlain: true)) is Rational number)
        {
            return number;
        }

        string quoted = SafeText.Quote(cell.Text);
        string cause = cell.Text switch
        {
            "" => "This cell is empty. Write 0 for a zero, and save the table with no header and no index column.",
            _ when mixesMarks => "This file has both commas and points in its numbers. Save it with decimal points, and no thousands separator.",
            _ when cell.Text.Contains('\uFFFD', StringComparison.Ordinal) => "This is not UTF-8 or UTF-16 text. Save the table as CSV in UTF-8.",
            _ when cell.Text.Contains(',', StringComparison.Ordinal) => $"{quoted} has a comma. Save the file with decimal points, and no thousands separator.",
            _ when isFirstRow => $"{quoted} is not a finite number. If this row is a header, remove it, or start it with '# '.",
            _ => $"{quoted} is not a finite number.",
        };
        throw new InputException(Codes.BadValue, cause, cell.Position);
    }

    // NumPy's header and footer, and the first line by which Excel learns the delimiter. "#DIV/0!" is no remark.
    [GeneratedRegex(@"^#( .*)?$|\Asep=.$", RegexOptions.Multiline)]
    private static partial Regex Remark();

    [GeneratedRegex(@"[0-9.""] +[-+0-9.""]")]
    private static partial Regex SpaceBetweenNumbers();
}
