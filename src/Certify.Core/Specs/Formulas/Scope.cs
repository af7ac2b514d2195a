using RoaCertify.Specs.Documents;

namespace RoaCertify.Specs.Formulas;

/// <summary>
/// The names of a spec. Each is worked out when it is first needed, so definitions may stand in any order.
/// </summary>
internal sealed class Scope(DiagnosticList diagnostics)
{
    private readonly Dictionary<string, Definition> _definitions = [];
    private readonly List<string> _underway = [];
    private readonly List<string> _files = [];
    private int _depth;
    private long _constantWork;

    public SignalTable Signals => field ??= new(Defines);

    /// <summary>The files that values and functions name, even those that could not be read.</summary>
    public IReadOnlyList<string> Files => _files;

    public static InputException NotAFunction(string name) =>
        new(Codes.UnknownName, $"{SafeText.Quote(name)} is not a function. To multiply, write {name}*(...).");

    /// <param name="key">The name, where it is defined.</param>
    /// <param name="kind">"state", "constant" and so on.</param>
    /// <param name="evaluate">Works out its value.</param>
    /// <returns>The name, or null if it was refused.</returns>
    public string? Define(Scalar key, string kind, Func<FormulaArray> evaluate)
    {
        string name = Names.Normalize(key.Text);
        if (!Names.IsValid(name))
        {
            string advice = name.Contains(':', StringComparison.Ordinal) ? "Put a space after the colon."
                : kind == "state" && name.AsSpan().ContainsAny(" ,;") ? "List the states in brackets with commas: [x1, x2]."
                : $"A name is a letter or '_', then letters, digits or '_', up to {SpecLimits.NameLength} in all.";
            diagnostics.Error(Codes.BadName, key, $"{SafeText.Quote(name)} cannot name a {kind}. {advice}");
            return null;
        }

        if (!_definitions.TryAdd(name, new(key, kind, evaluate)))
        {
            Definition first = _definitions[name];
            string file = first.Key.Source == key.Source ? "" : $" of {Path.GetFileName(first.Key.Source.Path)}";
            diagnostics.Error(
                Codes.Duplicate,
                key,
                $"'{name}' is already a {first.Kind}, on line {first.Key.Position.Line}{file}. Keep one, or rename one.");
            return null;
        }

        return name;
    }

    public void DefineFunction(Scalar key, Func<IReadOnlyList<FormulaArray>, FormulaArray> apply)
    {
        if (Define(key, "function", () => FormulaArray.Invalid) is string name)
        {
            _definitions[name].Apply = apply;
        }
    }

    public bool Defines(string name) => _definitions.ContainsKey(name);

    /// <summary>The value of a defined name, if it has been needed.</summary>
    public FormulaArray? KnownValueOf(string name) => _definitions[name].Value;

    /// <summary>The value of a defined name.</summary>
    /// <exception cref="InputException">It is needed for its own value.</exception>
    public FormulaArray ValueOf(string name) => _definitions[name].Value ??= Underway(name, _definitions[name].Evaluate);

    /// <summary>Does the work for a name.</summary>
    /// <exception cref="InputException">That work is under way already.</exception>
    public T Underway<T>(string name, Func<T> work)
    {
        if (_underway.IndexOf(name) is >= 0 and int first)
        {
            throw new InputException(Codes.Cycle, Cycle(first));
        }

        _underway.Add(name);
        try
        {
            return work();
        }
        finally
        {
            _underway.RemoveAt(_underway.Count - 1);
        }
    }

    /// <summary>A function of the spec, or else a built-in one.</summary>
    /// <exception cref="InputException">There is none, or the arguments do not suit it.</exception>
    public FormulaArray Call(string name, IReadOnlyList<FormulaArray> arguments, Dependence allowed)
    {
        if (Functions.Reserved.Contains(name) || (Functions.Exists(name) && !Defines(name)))
        {
            return new Functions(Signals).Apply(name, arguments);
        }

        if (!_definitions.TryGetValue(name, out Definition? definition))
        {
            IEnumerable<string> own = _definitions.Where(each => each.Value.Apply is not null).Select(each => each.Key);
            throw new InputException(
                Codes.UnknownName, $"{SafeText.Quote(name)} is not a function.{Functions.Advice(name, own)}");
        }

        Func<IReadOnlyList<FormulaArray>, FormulaArray> apply = definition.Apply ?? throw NotAFunction(name);
        FormulaArray value = Underway(name, () => apply(arguments));
        return (value.Uses & ~allowed) == Dependence.None
            ? value
            : throw new InputException(
                Codes.Dependence, $"The formula of '{name}' names a state or a parameter that may not stand here.");
    }

    /// <summary>The value of a name that stands at an index of a formula.</summary>
    public FormulaArray Resolve(string name, Dependence allowed, Scalar source, int index)
    {
        if (!_definitions.TryGetValue(name, out Definition? definition))
        {
            return name is "pi" or "π" ? Formula.Pi
                : name == "deg" ? Arithmetic.Divide(Formula.Pi, Formula.Of(180))
                : Refuse(Codes.UnknownName, () => $"{SafeText.Quote(name)} is not defined.{Advice(name)}");
        }

        if (definition.Apply is not null)
        {
            return Refuse(Codes.UnknownName, () => $"'{name}' is a function. Write {name}(...), with brackets.");
        }

        if (_underway.IndexOf(name) is >= 0 and int first)
        {
            return Refuse(Codes.Cycle, () => Cycle(first));
        }

        FormulaArray value = ValueOf(name);
        Dependence forbidden = value.Uses & ~allowed;
        return forbidden == Dependence.None ? value : Refuse(Codes.Dependence, () =>
        {
            string what = definition.Kind != "signal" ? $"is a {definition.Kind}"
                : forbidden == Dependence.Parameters ? "depends on a parameter"
                : forbidden.HasFlag(Dependence.States) ? "depends on a state"
                : "depends on a disturbance";
            string may = allowed switch
            {
                Dependence.States => "states and constants",
                Dependence.Parameters => "parameters and constants",
                _ => "constants",
            };
            string advice = allowed == Dependence.None ? " A named formula that varies belongs under 'signals'." : "";
            return $"'{name}' {what}, and only {may} may stand here.{advice}";
        });

        Formula Refuse(string code, Func<string> message)
        {
            if (!diagnostics.IsFull)
            {
                diagnostics.Error(code, source.PositionOf(index), message());
            }

            return Formula.Invalid;
        }
    }

    /// <summary>A formula for one number. Its faults are reported, and make it invalid.</summary>
    public Formula Read(Node node, Dependence allowed) =>
        Parse(node, allowed, "A number or a formula", parser => Checked(parser.ReadFormula().AsNumber())) ?? Formula.Invalid;

    /// <summary>A formula, a list, or a CSV file. Its faults are reported, and make it invalid.</summary>
    /// <param name="node">What to read.</param>
    /// <param name="allowed">What it may vary with.</param>
    /// <param name="arguments">Names that hide the spec's own, in the formula of a function.</param>
    public FormulaArray ReadArray(
        Node node, Dependence allowed, IReadOnlyDictionary<string, FormulaArray>? arguments = null) =>
        node switch
        {
            Sequence list => diagnostics.Attempt(
                node, () => FormulaArray.List([.. list.Items.Select(item => ReadArray(item, allowed, arguments))])),
            Mapping { Entries: [{ Name: "file" } file] } => Load(file, "the path of a CSV file") is SourceText text
                ? diagnostics.Attempt(file.Value, () => CsvFile.Read(text))
                : null,
            _ => Parse(
                node,
                allowed,
                "A number, a formula, a list or {file: PATH}",
                parser => parser.ReadFormula().Select(Checked),
                arguments),
        } ?? FormulaArray.Invalid;

    /// <summary>The text of the file that an entry names, or null once its fault is reported.</summary>
    public SourceText? Load(Entry file, string expected)
    {
        if (diagnostics.Text(file, expected) is not string relative)
        {
            return null;
        }

        string path = file.Value.PathBeside(relative);
        _files.Add(path);
        return diagnostics.Attempt(file.Value, () => SourceText.Load(path));
    }

    /// <summary>The links of an inequality, or none if it has a fault.</summary>
    public List<Inequality> ReadChain(Node node, Dependence allowed) =>
        Parse(node, allowed, "An inequality", parser => parser.ReadChain()) is { } chain
            && chain.TrueForAll(link => link.Smaller.IsValid && link.Larger.IsValid) ? chain : [];

    /// <summary>Counts a level of brackets or of definitions, which share one stack.</summary>
    public void Enter() => _depth = _depth < SpecLimits.Nesting
        ? _depth + 1
        : throw new InputException(
            Codes.TooLarge,
            $"Brackets and definitions are nested deeper than the limit of {SpecLimits.Nesting} levels.");

    public void Leave() => _depth--;

    // An irrational constant is reported where it is written if it has no value.
    private Formula Checked(Formula formula)
    {
        if (formula is { IsValid: true, Uses: Dependence.None, Value: null })
        {
            _constantWork += formula.Size;
            _ = _constantWork <= SpecLimits.FormulaSize ? formula.Enclose() : throw Formula.TooLarge();
        }

        return formula;
    }

    private T? Parse<T>(
        Node node,
        Dependence allowed,
        string expected,
        Func<FormulaParser, T> read,
        IReadOnlyDictionary<string, FormulaArray>? arguments = null)
        where T : class
    {
        if (node is not Scalar scalar || (scalar.IsNull && !Defines(scalar.Text)))
        {
            string found = node switch { Sequence => "a list", Mapping => "a map", _ => "a blank" };
            diagnostics.Error(Codes.BadValue, node, $"{expected} is expected here, not {found}.");
            return null;
        }

        return diagnostics.Attempt(
            node,
            () => read(new(scalar, this, allowed, arguments ?? new Dictionary<string, FormulaArray>(), diagnostics)));
    }

    private string Cycle(int first) =>
        $"'{_underway[first]}' is defined in terms of itself: "
            + $"{string.Join(" -> ", _underway.Skip(first))} -> {_underway[first]}.";

    private string Advice(string name) => name switch
    {
        _ when Functions.Exists(name) => $" Write {name}(...), with brackets.",
        _ when Spelling.Suggest(name, _definitions.Keys.Append("pi")) is { Length: > 0 } suggestion => suggestion,
        "e" => " Write exp(x) for a power of e.",
        "t" => " The dynamics cannot depend on time.",
        "inf" or "Inf" or "Infinity" or "nan" or "NaN" => " Every number must be finite.",
        _ => " Add it to 'states', 'constants', 'parameters' or 'signals'.",
    };

    private sealed record Definition(Scalar Key, string Kind, Func<FormulaArray> Evaluate)
    {
        public FormulaArray? Value { get; set; }

        public Func<IReadOnlyList<FormulaArray>, FormulaArray>? Apply { get; set; }
    }
}
