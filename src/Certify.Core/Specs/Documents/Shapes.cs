namespace RoaCertify.Specs.Documents;

/// <summary>Takes a node as the kind of value that its key calls for, and reports it if it is another.</summary>
internal static class Shapes
{
    /// <summary>A map with any keys. One that is left out or blank is empty.</summary>
    public static IReadOnlyList<Entry> Entries(this DiagnosticList diagnostics, Entry? entry, string example)
    {
        if (entry is { Value: not (Mapping or Scalar { IsNull: true }) })
        {
            bool lacksSpace = entry.Value is Scalar scalar && scalar.Text.AsSpan().ContainsAny(':', '=');
            diagnostics.Expected(entry, $"a map such as {example}{(lacksSpace ? ". Put a colon and a space after each name" : "")}");
        }

        return entry?.Value is Mapping map ? map.Entries : [];
    }

    /// <summary>A map with only the given keys, or null if there is none.</summary>
    public static Mapping? Section(this DiagnosticList diagnostics, Entry? entry, params string[] keys)
    {
        if (entry is null or { Value: Scalar { IsNull: true } })
        {
            return null;
        }

        if (entry.Value is not Mapping map)
        {
            diagnostics.Expected(entry, $"a map with the keys {string.Join(", ", keys)}");
            return null;
        }

        diagnostics.OnlyKeys(map, $"'{entry.Name}'", keys);
        return map;
    }

    public static void OnlyKeys(this DiagnosticList diagnostics, Mapping map, string owner, string[] keys)
    {
        foreach (Entry entry in map.Entries)
        {
            if (Array.IndexOf(keys, entry.Name) < 0 && !diagnostics.IsFull)
            {
                string advice = entry.Name.Contains(':', StringComparison.Ordinal) ? " Put a space after the colon."
                    : Spelling.Suggest(entry.Name, keys) is { Length: > 0 } suggestion ? suggestion
                    : $" Its keys are {string.Join(", ", keys)}; check the indentation.";
                diagnostics.Error(Codes.UnknownKey, entry.Key, $"{SafeText.Quote(entry.Name)} is not a key of {owner}.{advice}");
            }
        }
    }

    /// <summary>The entry with this key. Its absence is reported, unless a misspelling of it already is.</summary>
    public static Entry? Required(this DiagnosticList diagnostics, Node owner, Mapping? map, string key, string example)
    {
        Entry? entry = map?[key];
        if (entry is null && !(diagnostics.HasErrors && map is not null && Spelling.Closest(key, map.Entries.Select(other => other.Name)) is not null))
        {
            diagnostics.Error(Codes.Missing, owner, $"'{key}' is missing. Add it, as in '{key}: {example}'.");
        }

        return entry;
    }

    /// <summary>A list. One value stands for a list of one, and a blank for an empty list.</summary>
    public static IReadOnlyList<Node> Items(this DiagnosticList diagnostics, Entry? entry, int limit = SpecLimits.Entries)
    {
        if (entry?.Value is Sequence list && list.Items.Count > limit)
        {
            diagnostics.Add(TooMany(entry, limit).At(entry.Key.Position));
            return [];
        }

        return entry?.Value switch
        {
            null or Scalar { IsNull: true } => [],
            Sequence items => items.Items,
            Node one => [one],
        };
    }

    /// <summary>One word or line of text.</summary>
    public static string? Text(this DiagnosticList diagnostics, Entry? entry, string expected)
    {
        if (entry?.Value is Scalar { IsNull: false } scalar && scalar.Text.Trim() is { Length: > 0 } text)
        {
            return text;
        }

        if (entry is not null)
        {
            diagnostics.Expected(entry, expected);
        }

        return null;
    }

    /// <summary>The index of the word among the choices, in either case.</summary>
    public static int? Choice(this DiagnosticList diagnostics, Entry? entry, params string[] choices)
    {
        string expected = $"one of {string.Join(", ", choices)}";
        if (diagnostics.Text(entry, expected) is not string word)
        {
            return null;
        }

        int index = Array.FindIndex(choices, choice => choice.Equals(word, StringComparison.OrdinalIgnoreCase));
        if (index < 0)
        {
            diagnostics.Error(Codes.BadValue, entry!.Value, $"'{entry.Name}' must be {expected}, not {SafeText.Quote(word)}.{Spelling.Suggest(word, choices)}");
            return null;
        }

        return index;
    }

    public static void Expected(this DiagnosticList diagnostics, Entry entry, string expected) =>
        diagnostics.Error(Codes.BadValue, entry.Value is Scalar { Text: "" } ? entry.Key : entry.Value, $"{SafeText.Quote(entry.Name)} must be {expected}.");

    public static InputException TooMany(Entry entry, int limit) =>
        new(Codes.TooLarge, $"'{entry.Name}' has more entries than the limit of {limit}.", entry.Key.Position);
}
