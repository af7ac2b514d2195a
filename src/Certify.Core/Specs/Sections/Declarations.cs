using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Exact;
using RoaCertify.Specs.Documents;
using RoaCertify.Specs.Formulas;

namespace RoaCertify.Specs.Sections;

/// <summary>
/// Reads the keys that give names: states, constants_from, constants, parameters, disturbances, functions and signals.
/// </summary>
internal sealed class Declarations(DiagnosticList diagnostics, SpecOverrides settings)
{
    private static readonly string[] NamingKeys = ["constants", "parameters", "disturbances", "functions", "signals"];

    private readonly List<string> _constants = [];
    private readonly List<string> _checked = [];
    private readonly List<string> _fixed = [];
    private readonly List<WrittenSet.Condition> _rangeEnds = [];

    public Scope Scope { get; } = new(diagnostics);

    public List<string> States { get; } = [];

    /// <summary>
    /// Those that are uncertain, and then the disturbances. One whose range is a single value is a constant.
    /// </summary>
    public List<Parameter> Parameters { get; } = [];

    public MethodReader Methods => field ??= new(Scope, diagnostics, new(Scope, _constants, settings.Classes));

    public FunctionsReader Functions => field ??= new(Scope, diagnostics, Methods);

    public SampledReader Sampled => field ??= new(Scope, diagnostics, States, Methods);

    public string? ConstantsPath { get; private set; }

    /// <summary>The constants that have a value, in the order of definition.</summary>
    public IReadOnlyList<(string Name, FormulaArray Value)> Constants => [.. _constants.Concat(_fixed)
        .Where(name => Scope.KnownValueOf(name)?.IsValid == true)
        .Select(name => (name, Scope.ValueOf(name)))];

    /// <summary>Defines and checks every name. False if the rest of the spec cannot be understood.</summary>
    public bool Read(Mapping spec)
    {
        if (!ReadStates(spec) || !ReadConstantsFile(spec))
        {
            return false;
        }

        foreach (Entry constant in diagnostics.Entries(spec["constants"], "{k1: 2.5}"))
        {
            DefineConstant(constant, mayBeIdle: false, () => Scope.ReadArray(constant.Value, Dependence.None));
        }

        List<string?> parameters =
        [
            .. Ranges("parameters", "{friction: [0.1, 0.2]}", range =>
                DefineVariable(range.Key, "parameter", () => ReadParameter(range, varies: false))),
            .. Ranges("disturbances", "{gust: [-0.2, 0.2]}", range =>
                DefineVariable(range.Key, "disturbance", () => ReadParameter(range, varies: true))),
        ];
        Sampled.Declare(spec);
        List<string?> signals = [.. diagnostics.Entries(spec["signals"], "{u: -k1*x1}")
            .Select(signal => Scope.Define(signal.Key, "signal", () => ReadSignal(signal)))];
        foreach (Entry function in diagnostics.Entries(spec["functions"], "{square(x): x^2}"))
        {
            Functions.Define(function);
        }

        signals.AddRange(Sampled.DeclareController());
        foreach (string? name in parameters.Concat(_checked).Concat(signals))
        {
            _ = name is null ? null : Scope.ValueOf(name);
        }

        Functions.Check();
        ReportUnknownOverrides(spec["constants"] ?? spec["constants_from"] ?? spec.Entries[0]);
        return true;

        IEnumerable<string?> Ranges(string key, string example, Func<Entry, string?> define) =>
            diagnostics.Entries(spec[key], example) is { Count: <= SpecLimits.Variables } ranges
                ? ranges.Select(define)
                : throw Shapes.TooMany(spec[key]!, SpecLimits.Variables);
    }

    /// <summary>
    /// The ranges with their irrational ends, and the constraints with their strict signs. It is read last, from a
    /// sound spec.
    /// </summary>
    public WrittenSet ReadWrittenParameters(Mapping spec)
    {
        IEnumerable<Node> constraints = diagnostics.HasErrors ? [] : diagnostics.Items(spec["parameter_constraints"]);
        IEnumerable<Inequality> strict = constraints
            .SelectMany(node => Scope.ReadChain(node, Dependence.Parameters))
            .Where(link => link.Strict is not null);
        return new([.. _rangeEnds, .. strict.Select(link => new WrittenSet.Condition(link.Slack.Tree, IsStrict: true))]);
    }

    private static bool IsPi(string name) => name is "pi" or "π";

    private bool ReadStates(Mapping spec)
    {
        Entry? entry = diagnostics.Required(spec, spec, "states", "[x1, x2]");
        IReadOnlyList<Node> items = diagnostics.Items(entry, SpecLimits.Variables);
        bool isBlank = entry?.Value is Scalar { IsNull: true } or Sequence { Items.Count: 0 };
        if (entry is not null && (isBlank || items.Any(item => item is not Scalar)))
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

        Scope.Signals.StateCount = States.Count;
        return States.Count > 0 && States.Count == items.Count;
    }

    // These names go into the proof, where the built-in ones keep their meaning.
    private string? DefineVariable(Scalar key, string kind, Func<Formula> evaluate)
    {
        if (IsPi(key.Text) || Formulas.Functions.Reserved.Contains(key.Text))
        {
            diagnostics.Error(
                Codes.BadName, key, $"'{key.Text}' is built in, so it cannot name a {kind}. Choose another name.");
        }

        return Scope.Define(key, kind, () => evaluate());
    }

    private bool ReadConstantsFile(Mapping spec)
    {
        if (spec["constants_from"] is not Entry entry)
        {
            return true;
        }

        if (ConstantsFile.Read(entry, diagnostics) is not ConstantsFile file)
        {
            return false;
        }

        ConstantsPath = file.Path;
        HashSet<string> own = [.. NamingKeys.SelectMany(key => (spec[key]?.Value as Mapping)?.Entries ?? [])
            .Select(each => Names.Normalize(each.Name.Split('(')[0].Trim()))];
        own.UnionWith(ControllerReader.ReturnedNames(spec));
        HashSet<string> ownArrays = [.. ((spec["constants"]?.Value as Mapping)?.Entries ?? [])
            .Where(each => each.Value is not Scalar)
            .Select(each => Names.Normalize(each.Name))];
        foreach (Setting setting in file.Settings)
        {
            // A note may share a name with anything. A value may not, as the spec would then hide a gain that ships.
            bool isTaken = own.Contains(setting.Name) || IsPi(setting.Name);
            bool mayBeValue = file.MayBeValue(setting)
                || (ownArrays.Contains(setting.Name) && ConstantsFile.IsArray(setting.Entry.Value));
            bool givesWay = States.Contains(setting.Name)
                || (isTaken && !mayBeValue)
                || (IsPi(setting.Name) && setting.RoundsToPi);
            if (!givesWay)
            {
                bool mayBeIdle = setting.Number is null || setting.Faults.Count > 0 || IsPi(setting.Name);
                DefineConstant(setting.Entry, mayBeIdle, () => ReadSetting(setting));
            }
        }

        return true;
    }

    private FormulaArray ReadSetting(Setting setting)
    {
        if (IsPi(setting.Name))
        {
            diagnostics.Error(
                Codes.BadName,
                setting.Entry.Key,
                $"A formula names '{setting.Name}', which is built in, and this entry would give it another value. "
                    + "Rename the entry, choose a 'section' without it, "
                    + $"or write {(setting.Name == "pi" ? "π" : "pi")} in the spec for the built-in number.");
            return Formula.Invalid;
        }

        foreach (Diagnostic fault in setting.Faults)
        {
            diagnostics.Add(fault);
        }

        return setting.Faults.Count > 0 ? Formula.Invalid : Scope.ReadArray(setting.Entry.Value, Dependence.None);
    }

    // An idle constant is worked out only if a formula names it.
    private void DefineConstant(Entry constant, bool mayBeIdle, Func<FormulaArray> read)
    {
        string? replacement = settings.Constants
            .FirstOrDefault(pair => Names.Normalize(pair.Key) == Names.Normalize(constant.Name)).Value;
        Func<FormulaArray> evaluate = replacement is null ? read : () => ReadOverride(constant, replacement);
        if (Scope.Define(constant.Key, "constant", evaluate) is string name)
        {
            _constants.Add(name);
            if (!mayBeIdle || replacement is not null)
            {
                _checked.Add(name);
            }
        }
    }

    // The value stands in no file, so its faults are shown at the constant that it replaces.
    private FormulaArray ReadOverride(Entry constant, string value)
    {
        SourceText text = new(SafeText.OneLine(value.Trim()), constant.Key.Source.Path);
        int before = diagnostics.Count;
        FormulaArray formula = Scope.ReadArray(new Scalar(text, 0, text.Text, isPlain: true), Dependence.None);
        diagnostics.Recast(
            before,
            fault => Diagnostic.Error(
                Codes.Override,
                constant.Key.Position,
                $"Cannot set '{constant.Name}' to {SafeText.Quote(value)}. {fault.Message}"));
        return formula;
    }

    private void ReportUnknownOverrides(Entry place)
    {
        foreach (string name in settings.Constants.Keys.Select(Names.Normalize).Where(name => !_constants.Contains(name)))
        {
            string advice = Scope.Defines(name) ? " Only a constant can be set." : Spelling.Suggest(name, _constants);
            diagnostics.Error(
                Codes.Override,
                place.Key,
                $"Cannot set {SafeText.Quote(name)}: the spec has no such constant.{advice}");
        }
    }

    private FormulaArray ReadSignal(Entry signal)
    {
        FormulaArray value = Scope.ReadArray(signal.Value, Dependence.Any);
        string name = Names.Normalize(signal.Name);
        return diagnostics.Attempt(signal.Key, Named) ?? FormulaArray.Invalid;

        FormulaArray Named() =>
            Scope.Signals.Name(Sampled.Holds(name) ? value.Select(SampledReader.Held) : value, name);
    }

    private Formula ReadParameter(Entry range, bool varies)
    {
        (Formula low, Formula high) = RangeReader.Read(range, Scope, diagnostics, "A known value belongs under 'constants'");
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
            diagnostics.Error(
                Codes.NoParameterValues,
                range.Value,
                $"The range of '{range.Name}' is empty: its minimum is above its maximum.");
            return Formula.Invalid;
        }

        Parameters.Add(new(Names.Normalize(range.Name), min, max) { Varies = varies });
        int index = States.Count + Parameters.Count - 1;
        Scope.Signals.FirstDisturbance = varies ? Math.Min(Scope.Signals.FirstDisturbance, index) : int.MaxValue;
        Formula parameter = new(new Expression.Variable(index), varies ? Dependence.Disturbances : Dependence.Parameters);
        _rangeEnds.Add(new(new Expression.Binary(BinaryOperator.Subtract, parameter.Tree, low.Tree)));
        _rangeEnds.Add(new(new Expression.Binary(BinaryOperator.Subtract, high.Tree, parameter.Tree)));
        return parameter;
    }
}
