using System.Text.RegularExpressions;
using nietras.SeparatedValues;
using RoaCertify.Checker.Algebra;
using RoaCertify.Specs.Formulas;

namespace RoaCertify.Specs.Documents;

/// <summary>
/// Reads a table of numbers as MATLAB, NumPy and spreadsheets save it. No row or cell that may hold data is skipped.
/// </summary>
internal static partial class CsvFile
{
    /// <summary>One row or one column is a vector.</summary>
    /// <exception cref="InputException">The file is not such a table.</exception>
    public static FormulaArray Read(SourceText source)
    {
        // Blanking the remarks keeps the lines' numbers.
        string text = Remark().Replace(source.Text, "").Replace('\t', ' ');
        char delimiter = DelimiterOf(source, text);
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
            bool isFirstRow = line == rows[0].Line;
            entries.AddRange(cells.Select(cell => Formula.Of(Number(cell, hasDecimalCommas, isFirstRow))));
            if (cells.Length != columns)
            {
                string advice = delimiter == ',' ? " If these commas are decimal ones, save the file with decimal points." : "";
                string message = $"This row has {cells.Length} numbers, and the first has {columns}.{advice}";
                throw new InputException(Codes.Shape, message, new(source.Path, line, 1));
            }
        }

        RequireNoGap(source, [.. rows.Select(row => row.Line)], columns);
        RequireNoNumberedHeader([.. rows.Select(row => row.Cells)]);
        RequireNoThousands([.. rows.SelectMany(row => row.Cells)], delimiter);
        return FormulaArray.Of(columns, entries) with { IsLying = rows.Count == 1 && columns > 1 };
    }

    private static char DelimiterOf(SourceText source, string text) => source.Line(1) switch
    {
        "sep=;" => ';',
        "sep=," => ',',
        _ when text.Contains(';', StringComparison.Ordinal) => ';',
        _ => SpaceBetweenNumbers().IsMatch(text) ? ' ' : ',',
    };

    // In one column, a blank line is an empty cell, unless every row has one, as from Python on Windows.
    private static void RequireNoGap(SourceText source, int[] lines, int columns)
    {
        int[] skipped = [.. Enumerable.Range(lines[0], lines[^1] - lines[0]).Except(lines)];
        bool isDoubleSpaced = lines.Length > 2 && lines.Zip(lines.Skip(1)).All(pair => pair.Second == pair.First + 2);
        foreach (int line in skipped.Where(line => !Remark().IsMatch(source.Line(line))))
        {
            if (!string.IsNullOrWhiteSpace(source.Line(line)) || (columns == 1 && !isDoubleSpaced))
            {
                string message = "This row is empty. Write 0 for a zero, or remove the row.";
                throw new InputException(Codes.BadValue, message, new(source.Path, line, 1));
            }
        }
    }

    // pandas numbers the columns, and writes every value with a point. A square matrix may well start with 0,1.
    private static void RequireNoNumberedHeader(Scalar[][] rows)
    {
        bool isNumbered = rows[0].Index().All(cell => cell.Item.Text == FormattableString.Invariant($"{cell.Index}"));
        bool restAreReal = rows.Skip(1).SelectMany(row => row).All(cell => cell.Text.AsSpan().ContainsAny(".,e"));
        if (isNumbered && restAreReal && rows.Length > 1 && rows.Length != rows[0].Length)
        {
            string message = "This row looks like a header that numbers the columns. "
                + "Remove it, or if it is data, write 0.0 for 0.";
            throw new InputException(Codes.BadValue, message, rows[0][0].Position);
        }
    }

    // The decimal mark goes with the delimiter, unless some number shows otherwise.
    private static void RequireNoThousands(Scalar[] cells, char delimiter)
    {
        char unusual = delimiter == ';' ? '.' : ',';
        Scalar[] marked = [.. cells.Where(cell => cell.Text.Contains(unusual, StringComparison.Ordinal))];
        if (marked.Length > 0 && marked.All(cell => Thousands().IsMatch(cell.Text)))
        {
            string message = $"The '{unusual}' in {SafeText.Quote(marked[0].Text)} may separate thousands. "
                + "If it does, save the file without that. If not, add a 0 to this number.";
            throw new InputException(Codes.BadValue, message, marked[0].Position);
        }

        if (delimiter != ';' && cells.FirstOrDefault(cell => LeadingZero().IsMatch(cell.Text)) is Scalar rest)
        {
            string message = $"{SafeText.Quote(rest.Text)} looks like the rest of the number before it. "
                + "Save the file with decimal points, and no thousands separator or leading zeros.";
            throw new InputException(Codes.BadValue, message, rest.Position);
        }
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
            _ when mixesMarks =>
                "This file has both commas and points in its numbers. Save it with decimal points, and no thousands separator.",
            _ when cell.Text.Contains('\uFFFD', StringComparison.Ordinal) =>
                "This is not UTF-8 or UTF-16 text. Save the table as CSV in UTF-8.",
            _ when cell.Text.Contains(',', StringComparison.Ordinal) =>
                $"{quoted} has a comma. Save the file with decimal points, and no thousands separator.",
            _ when isFirstRow => $"{quoted} is not a finite number. If this row is a header, remove it, or start it with '# '.",
            _ => $"{quoted} is not a finite number.",
        };
        throw new InputException(Codes.BadValue, cause, cell.Position);
    }

    // NumPy's header and footer, and the first line by which Excel learns the delimiter. "#DIV/0!" is no remark.
    [GeneratedRegex(@"^#( .*)?$|\Asep=.$", RegexOptions.Multiline)]
    private static partial Regex Remark();

    [GeneratedRegex(@"[0-9.""] +[-−+0-9.""]")]
    private static partial Regex SpaceBetweenNumbers();

    [GeneratedRegex("^[-−+]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex Thousands();

    [GeneratedRegex("^0[0-9]")]
    private static partial Regex LeadingZero();
}
