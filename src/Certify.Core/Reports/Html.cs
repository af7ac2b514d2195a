using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;
using RoaCertify.Reports.Plots;
using RoaCertify.Reports.Text;

namespace RoaCertify.Reports;

/// <summary>The parts of a page. Every string that goes in is escaped here.</summary>
internal static partial class Html
{
    public static string Escape(string text) => WebUtility.HtmlEncode(SafeText.OneLine(text));

    /// <summary>An element that holds text.</summary>
    public static string Element(string tag, string text, string? style = null) =>
        $"<{tag}{(style is null ? "" : $" class=\"{style}\"")}>{Escape(text)}</{tag}>";

    public static string Of(Section section) => $"<section>{Element("h3", section.Title)}\n{string.Join('\n', section.Blocks.Select(Of))}</section>\n";

    /// <summary>A figure with its caption and legend. The id must be unique in the page.</summary>
    public static string Of(Figure figure, string id, bool small) =>
        $"<figure>{SvgWriter.Inline(figure, id, small)}\n<figcaption>{Element("b", figure.Title + ".")} {Escape(figure.Caption)}"
        + $"<ul class=\"legend\">{string.Concat(figure.Layers.Where(layer => layer.Paths.Count > 0).Select(layer => layer.Style).DistinctBy(style => style.Label).Select(Key))}</ul></figcaption></figure>\n";

    private static string Of(Block block) => block switch
    {
        Block.Paragraph paragraph => Element("p", paragraph.Text),
        Block.Formulas formulas => $"<div class=\"formulas\">{string.Concat(formulas.Lines.Select(Formula))}</div>",
        Block.Bullets bullets => $"<ul>{string.Concat(bullets.Items.Select(item => Element("li", item)))}</ul>",
        _ => $"<div class=\"table\"><table><thead>{Row("th", ((Block.Table)block).Heads)}</thead>\n{string.Concat(((Block.Table)block).Rows.Select(row => Row("td", row)))}</table></div>",
    };

    private static string Row(string tag, IEnumerable<string> cells) => $"<tr>{string.Concat(cells.Select(cell => Element(tag, cell)))}</tr>\n";

    // A line breaks between terms, and inside one only if it must.
    private static string Formula(string line) => $"<p>{string.Join(' ', Readable.Terms(line).Select(term => $"<span>{Typeset(term)}</span>"))}</p>";

    private static string Typeset(string term) =>
        Exponent().Replace(Escape(term.Replace("<=", "≤", StringComparison.Ordinal).Replace(">=", "≥", StringComparison.Ordinal).Replace('-', '−').Replace('\'', '′')), "<sup>$1</sup>").Replace('*', '·');

    private static string Key(Style style)
    {
        string dashes = style.Dashes is null ? "" : $" stroke-dasharray=\"{string.Join(' ', style.Dashes.Select(length => Number(length * style.Width)))}\"";
        string swatch = style.IsMark ? $"<circle cx=\"12\" cy=\"6\" r=\"{Number(style.Width)}\" fill=\"{style.Colour}\"/>"
            : style.Opacity > 0 ? $"<rect x=\"1\" y=\"1\" width=\"22\" height=\"10\" fill=\"{style.Colour}\" fill-opacity=\"{Number(style.Opacity)}\" stroke=\"{style.Colour}\" stroke-width=\"{Number(style.Width * 0.7)}\"/>"
            : $"<path d=\"M0 6H24\" stroke=\"{style.Colour}\" stroke-width=\"{Number(Math.Max(1.3, style.Width))}\"{dashes}/>";
        return $"<li><svg width=\"24\" height=\"12\" aria-hidden=\"true\">{swatch}</svg>{Escape(style.Label)}</li>";
    }

    private static string Number(double value) => value.ToString("0.##", CultureInfo.InvariantCulture);

    [GeneratedRegex(@"\^(\d+)")]
    private static partial Regex Exponent();
}
