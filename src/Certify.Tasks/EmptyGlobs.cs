using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;

namespace RoaCertify.Tasks;

/// <summary>MSBuild forgets a pattern that matches no file, so a renamed folder would silently switch its specs off.</summary>
internal static class EmptyGlobs
{
    /// <summary>The unconditional RoaSpec patterns, written out in the project file, that gave none of the items.</summary>
    public static IEnumerable<(string Pattern, IXmlLineInfo Position)> Find(string projectFile, IReadOnlyList<string> items) =>
        from element in XDocument.Load(projectFile, LoadOptions.SetLineInfo).Descendants()
        where element.Name.LocalName == "RoaSpec"
            && element.AncestorsAndSelf().All(outer => outer.Attribute("Condition") is null && outer.Name.LocalName != "Otherwise")
        let include = element.Attribute("Include")?.Value ?? ""
        where include.IndexOfAny(['(', '%']) < 0
        from pattern in include.Split(';').Select(part => part.Trim())
        where pattern.IndexOfAny(['*', '?']) >= 0
        let regex = ToRegex(pattern)
        where !items.Any(item => regex.IsMatch(Normalise(item)))
        select (pattern, (IXmlLineInfo)element);

    private static string Normalise(string path) => Regex.Replace(path, @"[\\/]+", "/");

    private static Regex ToRegex(string pattern)
    {
        string body = Regex.Escape(Normalise(pattern).Replace("*.*", "*"))
            .Replace(@"\*\*/", "(.+/)?").Replace(@"\*\*", ".+").Replace(@"\*", "[^/]*").Replace(@"\?", "[^/]");
        return new Regex($"^{body}$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant);
    }
}
