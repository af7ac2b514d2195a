using System.Xml;

namespace RoaCertify.Tasks;

/// <summary>A way in which a spec or a setting misses the gate.</summary>
internal sealed class Finding(string code, string file, string text, IXmlLineInfo? position = null)
{
    public string Code => code;

    public string File => file;

    public string Text => text;

    public int Line => position?.LineNumber ?? 0;

    public int Column => position?.LinePosition ?? 0;
}
