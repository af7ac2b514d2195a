using System.Globalization;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Numerics;
using RoaCertify.Specs.Documents;
using RoaCertify.Specs.Formulas;

namespace RoaCertify.Specs.Sections;

/// <summary>Reads the keys that give names: states, constants_from, constants, parameters and signals.</summary>
internal sealed class Declarations(DiagnosticList diagnostics, IReadOnlyDictionary<string, string> overrides)
{
    private readonly List<string> _constants = [];
    private readonly List<string> _checked = [];
    private readonly List<string> _fixed = [];
    private readonly List<WrittenSet.Condition> _rangeEnds = [];

    public Scope Scope { get; } = new(diagnostics);

    public List<string> States { get; } = [];

    /// <summary>Those that are uncertain. One whose range is a single value is a constant.</summary>
    public List<Parameter> Parameters { get; } = [];

    public string? ConstantsPath { get; private set; }

    public IReadOnlyList<(string Name, Rational Value)> RationalConstants =>
        [.. _constants.Concat(_fixed).Where(name => Scope.KnownValueOf(name)?.Value is not null).Select(name => (name, Scope.ValueOf(name).Value!.Value))];

    /// <summary>Defines and checks every name. False if the rest of the spec cannot be understood.</summary>
    public bool Read(Mapping spec)
    {
        if (!ReadStates(spec) || !ReadConstantsFile(spec["constants_from"]))
        {
            return false;
        }

        foreach (Entry constant in diagnostics.Entries(spec["constants"], "{k1: 2.5}"))
        {
            DefineConstant(constant, mayBeIdle: false);
        }

        IReadOnlyList<Entry> ranges = diagnostics.Entries(spec["parameters"], "{friction: [0.1, 0.2]}");
        if (ranges.Count > SpecLimits.Variables)
        {
            throw Shapes.TooMany(spec["parameters"]!, SpecLimits.Variables);
        }

        List<string?> parameters = [.. ranges.Select(range => DefineVariable(range.Key, "parameter", () => ReadParameter(range)))];
        List<string?> signals = [.. diagnostics.Entries(spec["signals"], "{u: -k1*x1}")
            .Select(signal => Scope.Define(signal.Key, "signal", () => Scope.Read(signal.Value, Dependence.Any)))];
        foreach (string? name in parameters.Concat(_checked).Concat(signals))
        {
            _ = name is null ? null : Scope.ValueOf(name);
        }

        ReportUnknownOverrides(spec["constants"] ?? spec["constants_from"] ?? spec.Entries[0]);
        return true;
    }

    /// <summary>The ranges with their irrational ends, and the constraints with their strict signs. It is read last, from a sound spec.</summary>
    public WrittenSet ReadWrittenParameters(Mapping spec)
    {
        IEnumerable<Node> constraints = diagnostics.HasErrors ? [] : diagnostics.Items(spec["parameter_constraints"]);
        IEnumerable<Inequality> strict = constraints.SelectMany(node => Scope.ReadChain(node, Dependence.Parameters)).Where(link => link.Strict is not null);
        return new([.. _rangeEnds, .. strict.Select(link => new WrittenSet.Condition(link.Slack.Tree, IsStrict: true))]);
    }

    private static bool IsPlainNumber(Node node) =>
        node is Scalar value && double.TryParse(value.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number);

    private bool ReadStates(Mapping spec)
    {
        Entry? entry = diagnostics.Required(spec, spec, "states", "[x1, x2]");
        IReadOnlyList<Node> items = diagnostics.Items(entry, SpecLimits.Variables);
        if (entry is not null && (entry.Value is Scalar { IsNull: true } or Sequence { Items.Count: 0 } || items.Any(item => item is not Scalar)))
        {
            diagnostics.Expected(entry, "a list of one or more names, such as [x1, x2]");
            return false;
        }

        foreach (Node item in items)
        {
            Formula variable = new(new Expression.Variable(States.Count), Dependence.States);
            if (DefineVariable((Scalar)item, "state", () => variable) is string name)
            {
                States.Add(name);
            }
        }

        return States.Count > 0 && States.Count == items.Count;
    }

    // These names go into the proof, where the built-in ones keep their meaning.
    private string? DefineVariable(Scalar key, string kind, Func<Formula> evaluate)
    {
        if (key.Text is "pi" or "π" || Functions.Exists(key.Text))
        {
            diagnostics.Error(Codes.BadName, key, $"'{key.Text}' is built in, so it cannot name a {kind}. Choose another name.");
        }

        return Scope.Define(key, kind, evaluate);
    }

    private bool ReadConstantsFile(Entry? entry)
    {
        if (diagnostics.Text(entry, "the path of one JSON or YAML file") is not string path)
        {
            return entry is null;
        }

        ConstantsPath = SpecContext.PathBeside(entry!.Value, path);
        try
        {
            Node? document = YamlReader.Read(SourceText.Load(ConstantsPath), diagnostics);
            Mapping map = document as Mapping ?? throw new InputException(
                Codes.BadValue, $"'{ConstantsPath}' must hold a flat map of names to numbers, such as {{\"k1\": 2.5}}.", document?.Position);
            foreach (Entry constant in map.Entries.Where(constant => Names.IsValid(constant.Name)))
            {
                DefineConstant(constant, mayBeIdle: !IsPlainNumber(constant.Value));
            }

            return true;
        }
        catch (InputException fault)
        {
            diagnostics.Add(fault.At(entry.Value.Position));
            return false;
        }
    }

    // A constants file may also hold notes and settings of the controller, which matter only if a formula names them.
    private void DefineConstant(Entry constant, bool mayBeIdle)
    {
        string? replacement = overrides.FirstOrDefault(pair => Names.Normalize(pair.Key) == Names.Normalize(constant.Name)).Value;
        if (Scope.Define(constant.Key, "constant", () => replacement is null ? Scope.Read(constant.Value, Dependence.None) : ReadOverride(constant, replacement)) is string name)
        {
            _constants.Add(name);
            if (!mayBeIdle || replacement is not null)
            {
                _checked.Add(name);
            }
        }
    }

    // The value stands in no file, so its faults are shown at the constant that it replaces.
    private Formula ReadOverride(Entry constant, string value)
    {
        SourceText text = new(SafeText.OneLine(value.Trim()), constant.Key.Source.Path);
        int before = diagnostics.Count;
        Formula formula = Scope.Read(new Scalar(text, 0, text.Text, isPlain: true), Dependence.None);
        diagnostics.Recast(
            before,
            fault => Diagnostic.Error(Codes.Override, constant.Key.Position, $"Cannot set '{constant.Name}' to {SafeText.Quote(value)}. {fault.Message}"));
        return formula;
    }

    private void ReportUnknownOverrides(Entry place)
    {
        foreach (string name in overrides.Keys.Select(Names.Normalize).Where(name => !_constants.Contains(name)))
        {
            string advice = Scope.Defines(name) ? " Only a constant can be set." : Spelling.Suggest(name, _constants);
            diagnostics.Error(Codes.Override, place.Key, $"Cannot set {SafeText.Quote(name)}: the spec has no such constant.{advice}");
        }
    }

    private Formula ReadParameter(Entry range)
    {
        if (range.Value is not Sequence { Items: [Node first, Node second] })
        {
            diagnostics.Expected(range, "a range [min, max] of two numbers, with decimal points. A known value belongs under 'constants'");
            return Formula.Invalid;
        }

        (Formula low, Formula high) = (Scope.Read(first, Dependence.None), Scope.Read(second, Dependence.None));
        if (!low.IsValid || !high.IsValid)
        {
            return Formula.Invalid;
        }

        if (low.Tree == high.Tree)
        {
            _fixed.Add(Names.Normalize(range.Name));
            return low;
        }

        // A wider range only claims more.
        Rational min = low.Value ?? Decimals.Down(low.Enclose().Low, Decimals.Outward);
        Rational max = high.Value ?? Decimals.Up(high.Enclose().High, Decimals.Outward);
        if (min > max)
        {
            diagnostics.Error(Codes.NoParameterValues, range.Value, $"The range of '{range.Name}' is empty: its minimum is above its maximum.");
            return Formula.Invalid;
        }

        Parameters.Add(new(Names.Normalize(range.Name), min, max));
        Formula parameter = new(new Expression.Variable(States.Count + Parameters.Count - 1), Dependence.Parameters);
        _rangeEnds.Add(new(new Expression.Binary(BinaryOperator.Subtract, parameter.Tree, low.Tree)));
        _rangeEnds.Add(new(new Expression.Binary(BinaryOperator.Subtract, high.Tree, parameter.Tree)));
        return parameter;
    }
}
