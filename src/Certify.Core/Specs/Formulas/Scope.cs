using RoaCertify.Checker.Expressions;
using RoaCertify.Specs.Documents;

namespace RoaCertify.Specs.Formulas;

/// <summary>The names of a spec. Each is worked out when it is first needed, so definitions may stand in any order.</summary>
internal sealed class Scope(DiagnosticList diagnostics)
{
    private readonly Dictionary<string, Definition> _definitions = [];
    private readonly List<string> _underway = [];
    private int _depth;
    private long _constantWork;

    /// <param name="key">The name, where it is defined.</param>
    /// <param name="kind">"state", "constant" and so on.</param>
    /// <param name="evaluate">Works out its value.</param>
    /// <returns>The name, or null if it was refused.</returns>
    public string? Define(Scalar key, string kind, Func<Formula> evaluate)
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
            diagnostics.Error(Codes.Duplicate, key, $"'{name}' is already a {first.Kind}, on line {first.Key.Position.Line}{file}. Keep one, or rename one.");
            return null;
        }

        return name;
    }

    public bool Defines(string name) => _definitions.ContainsKey(name);

    /// <summary>The value of a defined name, if it has been needed.</summary>
    public Formula? KnownValueOf(string name) => _definitions[name].Value;

    /// <summary>The value of a defined name.</summary>
    public Formula ValueOf(string name)
    {
        Definition definition = _definitions[name];
        if (definition.Value is null)
        {
            _underway.Add(name);
            definition.Value = definition.Evaluate();
            _underway.RemoveAt(_underway.Count - 1);
        }

        return definition.Value;
    }

    /// <summary>The value of a name that stands at an index of a formula.</summary>
    public Formula Resolve(string name, Dependence allowed, Scalar source, int index)
    {
        if (!_definitions.TryGetValue(name, out Definition? definition))
        {
            return name is "pi" or "π" ? new(new Expression.Pi()) : Refuse(Codes.UnknownName, () => $"{SafeText.Quote(name)} is not defined.{Advice(name)}");
        }

        if (_underway.IndexOf(name) is >= 0 and int first)
        {
            return Refuse(Codes.Cycle, () => $"'{name}' is defined in terms of itself: {string.Join(" -> ", _underway.Skip(first))} -> {name}.");
        }

        Formula value = ValueOf(name);
        Dependence forbidden = value.Uses & ~allowed;
        return forbidden == Dependence.None ? value : Refuse(Codes.Dependence, () =>
        {
            string what = definition.Kind != "signal" ? $"is a {definition.Kind}"
                : forbidden == Dependence.Parameters ? "depends on a parameter"
                : "depends on a state";
            string may = allowed switch { Dependence.States => "states and constants", Dependence.Parameters => "parameters and constants", _ => "constants" };
            return $"'{name}' {what}, and only {may} may stand here.{(allowed == Dependence.None ? " A named formula that varies belongs under 'signals'." : "")}";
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

    /// <summary>A formula. Its faults are reported, and make it invalid.</summary>
    public Formula Read(Node node, Dependence allowed) =>
        Parse(node, allowed, "A number or a formula", parser => Checked(parser.ReadFormula())) ?? Formula.Invalid;

    /// <summary>The links of an inequality, or none if it has a fault.</summary>
    public List<Inequality> ReadChain(Node node, Dependence allowed) =>
        Parse(node, allowed, "An inequality", parser => parser.ReadChain()) is { } chain
            && chain.TrueForAll(link => link.Smaller.IsValid && link.Larger.IsValid) ? chain : [];

    /// <summary>Counts a level of brackets or of definitions, which share one stack.</summary>
    public void Enter() => _depth = _depth < SpecLimits.Nesting
        ? _depth + 1
        : throw new InputException(Codes.TooLarge, $"Brackets and definitions are nested deeper than the limit of {SpecLimits.Nesting} levels.");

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

    private T? Parse<T>(Node node, Dependence allowed, string expected, Func<FormulaParser, T> read)
        where T : class
    {
        if (node is not Scalar scalar || (scalar.IsNull && !Defines(scalar.Text)))
        {
            string found = node switch { Sequence => "a list", Mapping => "a map", _ => "a blank" };
            diagnostics.Error(Codes.BadValue, node, $"{expected} is expected here, not {found}.");
            return null;
        }

        return diagnostics.Attempt(node, () => read(new(scalar, this, allowed, diagnostics)));
    }

    private string Advice(string name) => name switch
    {
        _ when Functions.Exists(name) => $" Write {name}(...), with brackets.",
        _ when Spelling.Suggest(name, _definitions.Keys.Append("pi")) is { Length: > 0 } suggestion => suggestion,
        "e" => " Write exp(x) for a power of e.",
        "t" => " The dynamics cannot depend on time.",
        "inf" or "Inf" or "Infinity" or "nan" or "NaN" => " Every number must be finite.",
        _ => " Add it to 'states', 'constants', 'parameters' or 'signals'.",
    };

    private sealed record Definition(Scalar Key, string Kind, Func<Formula> Evaluate)
    {
        public Formula? Value { get; set; }
    }
}
