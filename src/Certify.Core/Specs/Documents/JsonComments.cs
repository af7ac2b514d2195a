namespace RoaCertify.Specs.Documents;

/// <summary>Settings files in JSON often have comments, which YAML would read as keys.</summary>
internal static class JsonComments
{
    /// <summary>The text of a .json or .jsonc file with each comment blanked, so that every line and column stays.</summary>
    public static string Blank(SourceText source)
    {
        string text = source.Text;
        if (!Path.GetExtension(source.Path.AsSpan()).StartsWith(".json", StringComparison.OrdinalIgnoreCase))
        {
            return text;
        }

        char[] blanked = text.ToCharArray();
        bool inString = false;
        for (int i = 0; i < text.Length - 1; i++)
        {
            if (inString || text[i] == '"')
            {
                inString ^= text[i] == '"';
                i += text[i] == '\\' ? 1 : 0;
            }
            else if (text[i] == '/' && text[i + 1] is '/' or '*')
            {
                string closer = text[i + 1] == '/' ? "\n" : "*/";
                int end = text.IndexOf(closer, i + 2, StringComparison.Ordinal) is >= 0 and int found ? found + closer.Length : text.Length;
                for (; i < end; i++)
                {
                    blanked[i] = text[i] == '\n' ? '\n' : ' ';
                }

                i--;
            }
        }

        return new(blanked);
    }
}
