using System.Xml;
using System.Xml.Linq;

namespace RoaCertify.Tasks;

/// <summary>
/// A project file as written. Evaluation forgets whatever had no effect, and that is what the audit looks for.
/// </summary>
internal sealed class ProjectText
{
    private readonly XDocument _document;

    public ProjectText(string file)
    {
        File = file;
        try
        {
            using FileStream stream = System.IO.File.OpenRead(file);
            _document = XDocument.Load(stream, LoadOptions.SetLineInfo);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or XmlException)
        {
            // MSBuild itself reports a project that it needs and cannot read.
            _document = new XDocument();
        }
    }

    public string File { get; }

    public IEnumerable<XElement> Specs => ChildrenOf("ItemGroup").Where(item => IsNamed(item, "RoaSpec"));

    public static bool IsConditional(XElement element) => element.AncestorsAndSelf()
        .Any(outer => outer.Attribute("Condition") is not null || IsNamed(outer, "Otherwise") || IsNamed(outer, "Target"));

    public static bool IsForSomeFrameworks(XElement element) =>
        element.AncestorsAndSelf().Attributes("Condition").Any(condition => condition.Value.Contains("$(TargetFramework"));

    /// <summary>The metadata that an item element sets, as attributes or as children.</summary>
    public static IEnumerable<(string Name, string Value)> Metadata(XElement item) =>
        item.Attributes().Select(attribute => (attribute.Name.LocalName, attribute.Value))
            .Concat(item.Elements()
                .Where(child => !child.HasAttributes)
                .Select(child => (child.Name.LocalName, child.Value)));

    public static bool IsLiteral(string text) => text.IndexOfAny(['(', '%']) < 0;

    /// <summary>The paths and patterns in an attribute; none if it takes an evaluation to know them.</summary>
    public IEnumerable<string> Patterns(XElement item, string attribute)
    {
        string text = (item.Attribute(attribute)?.Value ?? "")
            .Replace("$(MSBuildThisFileDirectory)", Path.GetDirectoryName(File) + "/")
            .Replace("$(MSBuildProjectDirectory)", ".");
        return IsLiteral(text) ? text.Split(';').Select(part => part.Trim()).Where(part => part.Length > 0) : [];
    }

    public IEnumerable<XElement> ChildrenOf(string group) =>
        _document.Descendants().Where(element => IsNamed(element, group)).Elements();

    /// <summary>Whether the file reads a property or an item of this name, which is then the user's own.</summary>
    public bool Reads(string name) => _document.ToString().IndexOf("(" + name, StringComparison.OrdinalIgnoreCase) >= 0;

    private static bool IsNamed(XElement element, string name) =>
        element.Name.LocalName.Equals(name, StringComparison.OrdinalIgnoreCase);
}
