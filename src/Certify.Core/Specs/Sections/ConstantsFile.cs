using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;
using RoaCertify.Checker.Algebra;
using RoaCertify.Specs.Documents;
using RoaCertify.Specs.Formulas;

namespace RoaCertify.Specs.Sections;

/// <summary>An entry of a constants file.</summary>
/// <param name="Entry">Its name and value.</param>
/// <param name="Faults">What is wrong with it. That matters only if a formula names it.</param>
internal sealed partial record Setting(Entry Entry, IReadOnlyList<Diagnostic> Faults)
{
    // The product reads its settings as doubles. These are the double nearest π, half the gap to its neighbours,
    // and the least number that overflows.
    private static readonly Rational RoundedPi = Rational.Dyadic(884_279_719_003_555, -48);
    private static readonly Rational HalfGapAtPi = Rational.Dyadic(1, -52);
    private static readonly Rational Overflow = Rational.Dyadic((1L << 54) - 1, 970);

    public string Name => Names.Normalize(Entry.Name);

    /// <summary>Its value, if that is one number that a formula could hold.</summary>
    public Rational? Number
    {
        get
        {
            string text = (Entry.Value as Scalar)?.Text ?? "";
            Match parts = Numeral().Match(text);
            string exponentText = parts.Groups["exponent"].Success ? parts.Groups["exponent"].Value : "0";
            bool hasShortExponent = int.TryParse(exponentText, CultureInfo.InvariantCulture, out int exponent)
                && exponent is >= -SpecLimits.Digits and <= SpecLimits.Digits;
            if (!parts.Success || !hasShortExponent || text.Count(char.IsAsciiDigit) > SpecLimits.Digits)
            {
                return null;
            }

            string fraction = parts.Groups["fraction"].Value;
            BigInteger digits = BigInteger.Parse(parts.Groups["whole"].Value + fraction, CultureInfo.InvariantCulture);
            Rational number = digits * ((Rational)10).Pow(exponent - fraction.Length);
            return number.Abs() < Overflow ? number : null;
        }
    }

    /// <summary>Whether the product would read its value as <c>Math.PI</c>.</summary>
    public bool RoundsToPi => Number is Rational number && (number - RoundedPi).Abs() <= HalfGapAtPi;

    [GeneratedRegex(@"^[\t-\r ]*(?<whole>[+-]?(?=\.?[0-9])[0-9]*)(\.(?<fraction>[0-9]*))?"
        + @"([eE](?<exponent>[+-]?[0-9]+))?[\t-\r ]*$")]
    private static partial Regex Numeral();
}

/// <summary>
/// The file that <c>constants_from</c> names. It is the product's own, so it may hold much that the spec has no use
/// for.
/// </summary>
/// <param name="Path">Where it is.</param>
/// <param name="Settings">The entries of the chosen section whose keys can be names, each once.</param>
internal sealed record ConstantsFile(string Path, IReadOnlyList<Setting> Settings)
{
    /// <returns>The file, or null once a fault is reported.</returns>
    public static ConstantsFile? Read(Entry constantsFrom, DiagnosticList diagnostics)
    {
        Mapping? options = constantsFrom.Value is Mapping ? diagnostics.Section(constantsFrom, "file", "section") : null;
        Entry? file = options is null
            ? constantsFrom
            : diagnostics.Required(options, options, "file", "../appsettings.json");
        Entry? section = options?["section"];
        string? sectionName = diagnostics.Text(section, "a section's name, such as Control.Pitch");
        string? relative = diagnostics.Text(file, "the path of one JSON or YAML file");
        if (relative is null || (section is not null && sectionName is null))
        {
            return null;
        }

        string path = file!.Value.PathBeside(relative);
        try
        {
            DiagnosticList faults = new();
            Mapping root = Load(path, faults);
            Mapping map = sectionName is null ? root : Descend(root, sectionName, section!.Value.Position);
            return new(path, SettingsOf(map, faults.InOrder(), diagnostics));
        }
        catch (InputException fault)
        {
            diagnostics.Add(fault.At(file.Value.Position));
            return null;
        }
    }

    /// <summary>
    /// Whether a setting could be meant as a number or a formula, and is not plainly a note or a group of other
    /// settings.
    /// </summary>
    public bool MayBeValue(Setting setting) => setting.Entry.Value is Scalar value
        && (value.Text.Any(char.IsAsciiDigit)
            ? !IsProse(value.Text)
            : Settings.Any(other => other != setting && other.Name == value.Text));

    /// <summary>Whether a node is a list of numbers, or of such lists.</summary>
    public static bool IsArray(Node node) => node is Sequence { Items.Count: > 0 } list
        && list.Items.All(item =>
            item is Scalar number ? number.Text.Any(char.IsAsciiDigit) && !IsProse(number.Text) : IsArray(item));

    // Two words side by side are no formula.
    private static bool IsProse(string text) => Enumerable.Range(1, Math.Max(text.Length - 2, 0))
        .Any(i => text[i] == ' ' && char.IsLetter(text[i - 1]) && char.IsLetterOrDigit(text[i + 1]));

    // The YAML reader takes more than JSON, and explains what it cannot take.
    private static Mapping Load(string path, DiagnosticList faults)
    {
        SourceText source = SourceText.Load(path);
        Node? json = JsonReader.IsJsonFile(path) ? JsonReader.TryRead(source) : null;
        Node? document = json ?? YamlReader.Read(source, faults);
        return document as Mapping ?? throw new InputException(
            Codes.BadValue,
            $"'{path}' must hold a map of names to numbers, such as {{\"k1\": 2.5}}.",
            document?.Position);
    }

    // As in .NET's configuration, ':' separates levels too, and case does not matter. A key may itself hold a dot.
    private static Mapping Descend(Mapping map, string section, SourcePosition place)
    {
        Entry[] matches = [.. map.Entries
            .Where(entry => StartsWithLevel(section, entry.Name))
            .OrderByDescending(entry => entry.Name.Length)];
        string file = System.IO.Path.GetFileName(map.Source.Path);
        if (matches.Length == 0)
        {
            string level = section.Split('.', ':')[0];
            string advice = Spelling.Suggest(level, map.Entries.Select(entry => entry.Name));
            throw new InputException(
                Codes.BadValue,
                $"{file} has no section {SafeText.Quote(level)} in the map on its line {map.Position.Line}.{advice}",
                place);
        }

        Entry found = matches[0];
        if (matches.Length > 1 && matches[1].Name.Length == found.Name.Length)
        {
            throw new InputException(
                Codes.Duplicate,
                $"The section {SafeText.Quote(found.Name)} stands twice. Keep one.",
                matches[1].Key.Position);
        }

        Mapping inner = found.Value as Mapping ?? throw new InputException(
            Codes.BadValue, $"{SafeText.Quote(found.Name)} in {file} is a value, not a section.", place);
        return found.Name.Length == section.Length ? inner : Descend(inner, section[(found.Name.Length + 1)..], place);

        static bool StartsWithLevel(string path, string key) =>
            path.StartsWith(key, StringComparison.OrdinalIgnoreCase)
            && (path.Length == key.Length || path[key.Length] is '.' or ':');
    }

    // Doubt about a comma in a list waits until a formula names the list.
    // Any other fault could have changed what the entries are.
    private static Setting[] SettingsOf(Mapping map, IReadOnlyList<Diagnostic> faults, DiagnosticList diagnostics)
    {
        ILookup<Entry?, Diagnostic> byEntry =
            faults.ToLookup(fault => map.Entries.LastOrDefault(entry => !IsAfter(entry.Key.Position, fault)));
        IEnumerable<Diagnostic> immediate = byEntry.SelectMany(group =>
            group.Where(fault => fault.Code != Codes.DecimalComma || group.Key?.Value is Scalar));
        foreach (Diagnostic fault in immediate)
        {
            diagnostics.Add(fault);
        }

        if (map.Entries.FirstOrDefault(entry => entry.Name.Contains('\uFFFD', StringComparison.Ordinal)) is Entry unreadable)
        {
            throw YamlFaults.NotUnicode(unreadable.Key.Position);
        }

        IEnumerable<IGrouping<string, Entry>> named = map.Entries
            .Where(entry => Names.IsValid(entry.Name))
            .GroupBy(entry => Names.Normalize(entry.Name));
        return [.. named.Select(same =>
            new Setting(same.First(), [.. byEntry[same.First()], .. same.Skip(1).Take(1).Select(Repeated)]))];

        static bool IsAfter(SourcePosition key, Diagnostic fault) =>
            (key.Line, key.Column).CompareTo((fault.Line, fault.Column)) > 0;

        static Diagnostic Repeated(Entry entry) =>
            Diagnostic.Error(Codes.Duplicate, entry.Key.Position, $"'{entry.Name}' stands twice. Keep one.");
    }
}
