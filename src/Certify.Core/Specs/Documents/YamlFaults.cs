namespace RoaCertify.Specs.Documents;

/// <summary>Names the likely cause of a YAML syntax error.</summary>
internal static class YamlFaults
{
    public static InputException NotUnicode(SourcePosition position) => new(
        Codes.Encoding,
        "This text is not in UTF-8 or UTF-16, and its code page cannot be known. Save the file as UTF-8.",
        position);

    public static InputException Explain(SourceText source, int offset, string parserMessage)
    {
        // Only tabs that indent are still in the text.
        int tab = source.Text.IndexOf('\t', StringComparison.Ordinal);
        if (tab >= 0)
        {
            return new(
                Codes.Yaml,
                "This line is indented with a tab, which YAML does not allow. Indent with spaces.",
                source.PositionOf(tab));
        }

        SourcePosition position = source.PositionOf(offset);
        if (source.Line(position.Line).Contains('\uFFFD', StringComparison.Ordinal))
        {
            return NotUnicode(position);
        }

        string line = source.Line(position.Line).Trim();
        int colon = line.IndexOf(": ", StringComparison.Ordinal);
        string value = (colon >= 0 ? line[(colon + 1)..] : line.TrimStart('-')).TrimStart();
        string advice = value switch
        {
            ['|', _, ..] => "Write abs(x) for |x|.",
            ['-', ' ', ..] => "A value that starts with '- ' is a list to YAML: remove the space after the minus sign.",
            _ when HasBracketsInFormula(value) =>
                "To YAML, [ ] make a list at the start of a value, and anywhere inside { } or [ ]. "
                    + "Put the formula in quotes.",
            ['`', ..] => "Remove the Markdown fence.",
            _ when Enumerable.Range(Math.Max(1, position.Line - 1), position.Line > 1 ? 2 : 1)
                .Any(near => source.Line(near).TrimStart() is ['%', ..] or ['/', '/' or '*', ..]) =>
                "A comment starts with '#'.",
            _ when colon < 0 && line.Contains('=', StringComparison.Ordinal)
                && !line.AsSpan().ContainsAny('<', '>') && !line.StartsWith('-') =>
                "Write 'name: value', with a colon and a space.",
            _ => "Check the indentation, the space after each colon, and that brackets and quotes are closed.",
        };
        return new(Codes.Yaml, $"This is not valid YAML. {parserMessage.TrimEnd('.')}. {advice}", position);
    }

    // As in {u: K[0]}, {u: K*[x, y]} and [1, 2]*x.
    private static bool HasBracketsInFormula(string value) => Enumerable.Range(1, Math.Max(value.Length - 1, 0)).Any(i =>
        (value[i] == '[' && (char.IsLetterOrDigit(value[i - 1]) || value[i - 1] is '*' or '('))
        || (value[i - 1] == ']' && value.AsSpan(i).TrimStart() is ['*' or '/' or '.' or '+' or '-', ..]));
}
