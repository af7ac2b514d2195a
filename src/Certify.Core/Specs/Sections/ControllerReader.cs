using RoaCertify.Checker.Expressions;
using RoaCertify.Specs.CSharp;
using RoaCertify.Specs.Documents;
using RoaCertify.Specs.Formulas;

namespace RoaCertify.Specs.Sections;

/// <summary>
/// Reads sampled.controller: a C# object whose method is called once at each sample. Its result is held, and the fields that
/// are states are updated.
/// </summary>
internal sealed class ControllerReader
{
    // No name of a spec has a dot.
    private const string Label = "sampled.controller";

    private readonly Scope _scope;
    private readonly DiagnosticList _diagnostics;
    private readonly MethodReader _methods;
    private readonly Mapping _map;
    private readonly Lazy<SourceMethod?> _method;
    private readonly Dictionary<int, Node> _states = [];
    private CallEffect? _effect;
    private bool _isRead;

    /// <summary>Defines the signals that the method returns. Nothing is worked out until it is needed.</summary>
    public ControllerReader(Mapping map, Scope scope, DiagnosticList diagnostics, MethodReader methods)
    {
        (_map, _scope, _diagnostics, _methods) = (map, scope, diagnostics, methods);
        _method = methods.Read(map);
        foreach ((int k, Node item) in diagnostics.Items(Returns).Index())
        {
            if (item is not Scalar { IsNull: false } key)
            {
                diagnostics.Expected(Returns!, "the name of a signal, or a list with a name for each item of a tuple");
            }
            else if (scope.Define(key, "signal", () => Returned(key, k)) is string name)
            {
                Signals.Add(name);
            }
        }
    }

    public static string[] Keys => ["csharp", "method", "arguments", "returns", "fields"];

    /// <summary>The names that it defines.</summary>
    public List<string> Signals { get; } = [];

    /// <summary>Whether it is known which states are fields. If not, a fault has been reported.</summary>
    public bool KnowsItsStates { get; private set; }

    private Entry? Returns => _map["returns"] is { Value: not Scalar { IsNull: true } } entry ? entry : null;

    /// <summary>The names under 'returns', before any is defined or checked.</summary>
    public static IEnumerable<string> ReturnedNames(Mapping spec)
    {
        Mapping? controller = (spec["sampled"]?.Value as Mapping)?["controller"]?.Value as Mapping;
        Node? returns = controller?["returns"]?.Value;
        Node?[] items = returns is Sequence list ? [.. list.Items] : [returns];
        return items.OfType<Scalar>().Select(name => Names.Normalize(name.Text));
    }

    /// <summary>For each state that is a field, where it is mapped and its value after a sample.</summary>
    public Dictionary<int, (Node Node, Formula Next)> ReadUpdates()
    {
        Dictionary<int, Formula> next = (Effect()?.Updates ?? [])
            .SelectMany(update => update.Field.Value.Entries.Zip(update.Next.Entries))
            .ToDictionary(pair => StateOf(pair.First)!.Value, pair => pair.Second);
        return _states.ToDictionary(
            state => state.Key, state => (state.Value, next.GetValueOrDefault(state.Key, Formula.Invalid)));
    }

    private static int? StateOf(Formula formula) =>
        formula is { Uses: Dependence.States, Tree: Expression.Variable state } ? state.Index : null;

    private FormulaArray Returned(Scalar key, int index)
    {
        if (Effect()?.Result is not FormulaArray result)
        {
            return FormulaArray.Invalid;
        }

        FormulaArray value = Returns!.Value is Sequence ? result.Entries[index] : result;
        string name = Names.Normalize(key.Text);
        FormulaArray? held = _diagnostics.Attempt(key, () => _scope.Signals.Name(value.Select(SampledReader.Held), name));
        return held ?? FormulaArray.Invalid;
    }

    // Null after a fault.
    private CallEffect? Effect()
    {
        if (!_isRead)
        {
            _effect = _scope.Underway(Label, Call);
            _isRead = true;
        }

        return _effect;
    }

    private CallEffect? Call()
    {
        Entry? given = _map["arguments"];
        FormulaArray[] arguments = [.. _diagnostics.Items(given).Select(item => _scope.ReadArray(item, Dependence.Any))];
        FieldValue[] fields = [.. _diagnostics.Entries(_map["fields"], "{_integral: z}").Select(ReadField)];
        bool isMap = _map["fields"]?.Value is null or Mapping or Scalar { IsNull: true };
        KnowsItsStates = isMap && fields.All(field => field.Value.IsValid);
        if (_method.Value is not SourceMethod method || !KnowsItsStates || !arguments.All(argument => argument.IsValid))
        {
            return null;
        }

        _methods.NoteCall(method.Name);
        Node place = (given ?? _map["method"]!).Value;
        CallEffect? effect = _diagnostics.Attempt(place, () => method.CallOnObject(arguments, fields, _scope.Signals));
        return effect is not null && FitsReturns(effect, method.Name.Method) ? effect : null;
    }

    private FieldValue ReadField(Entry entry)
    {
        if (entry.Value is Scalar { Text: "true" or "false" } word && !_scope.Defines(word.Text))
        {
            return new(entry, Formula.Of(word.Text == "true" ? 1 : 0)) { IsTruth = true };
        }

        FormulaArray value = _scope.ReadArray(entry.Value, Dependence.Any);
        bool isFixed = (value.Uses & ~Dependence.Parameters) == Dependence.None;
        return new(entry, !value.IsValid || isFixed || TakeStates(entry, value) ? value : FormulaArray.Invalid);
    }

    private bool TakeStates(Entry field, FormulaArray value)
    {
        foreach (Formula entry in value.Entries)
        {
            if (StateOf(entry) is not int state)
            {
                _diagnostics.Expected(
                    field,
                    "a state, a list of states, or a formula in constants and parameters. "
                        + "Anything else that varies is an argument");
                return false;
            }

            if (!_states.TryAdd(state, field.Value))
            {
                _diagnostics.Error(Codes.Duplicate, field.Value, "A state here is already mapped. Give each field its own.");
                return false;
            }
        }

        return true;
    }

    private bool FitsReturns(CallEffect effect, string method)
    {
        return (effect.Result, Returns) switch
        {
            (not null, null) => Refuse(Codes.Missing, _map, "returns a value. Name its signal, as in 'returns: u'"),
            (null, Entry returns) => Refuse(
                Codes.Shape, returns.Key, "is void. Remove 'returns', and map the field that has its output to a state"),
            (null, null) when effect.Updates.Count == 0 =>
                Refuse(Codes.Missing, _map, "is void, and no field is a state, so it does nothing to the loop"),
            (FormulaArray result, { Value: Sequence names }) when names.Items.Count != result.Entries.Count =>
                Refuse(Codes.Shape, names, $"returns {result.Shape}, and this has {names.Items.Count} name(s)"),
            _ => true,
        };

        bool Refuse(string code, Node place, string fault)
        {
            _diagnostics.Error(code, place, $"{method} {fault}.");
            return false;
        }
    }
}
