namespace RoaCertify.Specs.Documents;

/// <summary>
/// Inside [ ] and { }, YAML splits at every comma, also in sat(u, 1) and in 0,5.
/// The first is put together again, and the second is reported.
/// </summary>
internal static class FlowCommas
{
    public const string DecimalAdvice = "This looks like a decimal comma. Write decimals with a point (0.5) and no thousands separator, and put a space after a comma that separates values.";

    public static List<Node> Mend(List<Node> items, DiagnosticList diagnostics)
    {
        List<Node> mended = [];
        for (int i = 0; i < items.Count; i++)
        {
            mended.Add(Rejoin(items[i], next => items.ElementAtOrDefault(next) as Scalar, ref i));
        }

        // [0,5] is two numbers, but [0,5, 1,5] and [0,5; 1,5] use their commas in two ways, and [x + 0,5*y] may be one formula.
        bool mixed = mended.Count > 2
            && mended.Skip(1).Any(IsSetApart);
        if (mended.Where((item, i) => i > 0 && FollowsDigitAndComma(item) && (mixed || NamesSomething(mended[i - 1]))).FirstOrDefault() is Node fraction)
        {
            Report(fraction, diagnostics);
            mended.RemoveAll(FollowsDigitAndComma);
        }

        return mended;
    }

    public static List<Entry> Mend(List<Entry> entries, DiagnosticList diagnostics)
    {
        List<Entry> mended = [];
        for (int i = 0; i < entries.Count; i++)
        {
            if (LoneKey(i) is Scalar fraction && FollowsDigitAndComma(fraction))
            {
                Report(fraction, diagnostics);

                // The reader of the value finds the same fault, and not another in its first half.
                if (mended.Count > 0 && ReferenceEquals(mended[^1].Value, entries[i - 1].Value) && mended[^1].Value is Scalar { IsPlain: true } whole)
                {
                    mended[^1] = new(mended[^1].Key, new Scalar(whole.Source, whole.Start, $"{whole.Text},{fraction.Text}", isPlain: true));
                }
            }
            else
            {
                mended.Add(new(entries[i].Key, Rejoin(entries[i].Value, LoneKey, ref i)));
            }
        }

        return mended;

        Scalar? LoneKey(int index) => entries.ElementAtOrDefault(index) is { Value: Scalar { Text: "" } } entry ? entry.Key : null;
    }

    // Takes in the following parts while a bracket of the formula is open.
    private static Node Rejoin(Node node, Func<int, Scalar?> partAt, ref int index)
    {
        if (node is not Scalar { IsPlain: true } first || Unclosed(first) is not (> 0 and int open))
        {
            return node;
        }

        List<string> parts = [first.Text];
        while (open > 0 && partAt(index + 1) is { IsPlain: true } part)
        {
            parts.Add((part.Source.Text[Math.Max(0, part.Start - 1)] == ',' ? "," : ", ") + part.Text);
            open += Unclosed(part);
            index++;
        }

        return new Scalar(first.Source, first.Start, string.Concat(parts), isPlain: true);
    }

    private static bool IsSetApart(Node node) =>
        node is Scalar scalar && (char.IsWhiteSpace(node.Source.Text[Math.Max(0, node.Start - 1)]) || scalar.Text.Contains(';', StringComparison.Ordinal));

    private static bool NamesSomething(Node node) => node is Scalar scalar && scalar.Text.Any(c => char.IsLetter(c) && c is not ('e' or 'E'));

    private static int Unclosed(Scalar scalar) => scalar.Text.AsSpan().Count('(') - scalar.Text.AsSpan().Count(')');

    private static bool FollowsDigitAndComma(Node node) => node is Scalar { IsPlain: true, Text: [>= '0' and <= '9', ..], Start: >= 2 }
        && node.Source.Text[node.Start - 1] == ',' && char.IsAsciiDigit(node.Source.Text[node.Start - 2]);

    private static void Report(Node fraction, DiagnosticList diagnostics) =>
        diagnostics.Error(Codes.DecimalComma, fraction.Source.PositionOf(fraction.Start - 1), DecimalAdvice);
}
