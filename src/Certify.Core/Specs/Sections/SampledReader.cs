using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Expressions;
using RoaCertify.Exact;
using RoaCertify.Specs.Documents;
using RoaCertify.Specs.Formulas;

namespace RoaCertify.Specs.Sections;

/// <summary>Reads sampled: the period, the signals that are held, and the states that change only at a sample.</summary>
internal sealed class SampledReader(
    Scope scope, DiagnosticList diagnostics, IReadOnlyList<string> states, MethodReader methods)
{
    private readonly HashSet<string> _held = [];
    private Entry? _section;
    private Mapping? _sampled;
    private ControllerReader? _controller;

    /// <summary>Whether it is known which states flow. If not, a fault has been reported.</summary>
    public bool KnowsItsStates => _sampled?["controller"] is null || _controller?.KnowsItsStates == true;

    /// <summary>A formula's value at the last sample.</summary>
    public static Formula Held(Formula value) => Arithmetic.Call(Function.Hold, value);

    /// <summary>Takes note of which signals are held, before any is worked out.</summary>
    public void Declare(Mapping spec)
    {
        _section = spec["sampled"];
        _sampled = diagnostics.Section(_section, "period", "hold", "update", "controller");
        string[] signals = [.. ((spec["signals"]?.Value as Mapping)?.Entries ?? [])
            .Select(signal => Names.Normalize(signal.Name))];
        signals = [.. signals, .. ControllerReader.ReturnedNames(spec)];
        foreach (Node item in diagnostics.Items(_sampled?["hold"]))
        {
            string name = Names.Normalize((item as Scalar)?.Text ?? "");
            _held.Add(name);
            if (!signals.Contains(name))
            {
                string advice = states.Contains(name)
                    ? $" To hold a state, define a signal such as 'measured: {name}'."
                    : Spelling.Suggest(name, signals);
                diagnostics.Error(
                    Codes.UnknownName,
                    item,
                    $"'hold' lists names under 'signals', and {SafeText.Quote(name)} is none.{advice}");
            }
        }
    }

    /// <summary>Defines the signals that a controller in C# returns, and gives their names.</summary>
    public IReadOnlyList<string> DeclareController()
    {
        Entry? entry = _sampled?["controller"];
        if (entry is { Value: Scalar { IsNull: true } })
        {
            diagnostics.Expected(entry, $"a map with the keys {string.Join(", ", ControllerReader.Keys)}");
        }

        Mapping? map = diagnostics.Section(entry, ControllerReader.Keys);
        _controller = map is null ? null : new(map, scope, diagnostics, methods);
        return _controller?.Signals ?? [];
    }

    public bool Holds(string signal) => _held.Contains(signal);

    /// <summary>For each state, its value after a sample, or null if it flows.</summary>
    public Located<Formula>?[] ReadUpdates(SpecContext context)
    {
        Node?[] nodes = context.ByState(_sampled?["update"], $"{{{states[^1]}: {states[^1]} + 0.01*error}}");
        if (_sampled is not null && _sampled["controller"] is null && _held.Count == 0 && nodes.All(node => node is null))
        {
            diagnostics.Error(
                Codes.Missing,
                _section!.Key,
                "Nothing happens at a sample. Add 'hold: [u]' with the signals that the controller computes, "
                    + "or a 'controller' in C#.");
        }

        Located<Formula>?[] updates =
            [.. nodes.Select(node => node is null ? null : Update(node, scope.Read(node, Dependence.Any)))];
        foreach ((int state, (Node field, Formula next)) in _controller?.ReadUpdates() ?? [])
        {
            if (nodes[state] is Node twice)
            {
                string message = $"'{states[state]}' is a field of the controller. Remove it from 'update'.";
                diagnostics.Error(Codes.Duplicate, twice, message);
            }

            updates[state] = Update(field, next);
        }

        return updates;

        Located<Formula> Update(Node node, Formula next)
        {
            context.Expand(node, next);
            return new(next, node.Position);
        }
    }

    /// <summary>The times between two samples, or null if there are none. After a fault it is only a stand-in.</summary>
    public Interval? ReadPeriod()
    {
        if (_section is null)
        {
            return null;
        }

        bool mayHaveKeys = _section.Value is Mapping or Scalar { IsNull: true };
        if (!mayHaveKeys || diagnostics.Required(_section.Key, _sampled, "period", "0.01") is not Entry entry)
        {
            return Interval.Constant(1);
        }

        (Formula low, Formula high) = RangeReader.ReadOrOne(entry, scope, diagnostics);
        if (!low.IsValid || !high.IsValid)
        {
            return Interval.Constant(1);
        }

        // A wider range only claims more.
        Rational min = low.Value ?? Decimals.Down(low.Enclose().Low, Decimals.Outward);
        Rational max = high.Value ?? Decimals.Up(high.Enclose().High, Decimals.Outward);
        Interval period = new(min, max);
        if (period.Low.Sign <= 0 || period.Low > period.High)
        {
            diagnostics.Expected(entry, "a time above 0, or a range [min, max] of such times");
            return Interval.Constant(1);
        }

        return period;
    }
}
