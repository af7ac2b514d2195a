namespace RoaCertify.Checker.Expressions;

/// <summary>A name for a formula. It is only an abbreviation: wherever it stands, it stands for that tree.</summary>
internal sealed record Signal(string Name, Expression Value);

/// <summary>The names with which formulas are read and written: the variables, and signals for the parts that they share.</summary>
internal sealed class Notation
{
    private readonly Dictionary<string, Expression> _values = [];
    private readonly Dictionary<Expression, string> _signalNames = [];

    public Notation(IReadOnlyList<string> variables, params IEnumerable<Signal> signals)
    {
        Variables = variables;
        foreach (Signal signal in signals)
        {
            Add(signal);
        }
    }

    public IReadOnlyList<string> Variables { get; }

    /// <summary>Whether a formula may call hold.</summary>
    public bool HasHold { get; init; }

    /// <summary>Lets later formulas name the signal. Of two signals with one tree, the first is written.</summary>
    public void Add(Signal signal)
    {
        _values.Add(signal.Name, signal.Value);
        if (signal.Value.Depth > 0)
        {
            _signalNames.TryAdd(signal.Value, signal.Name);
        }
    }

    /// <summary>The tree of the signal with this name, if there is one.</summary>
    public Expression? ValueOf(string name) => _values.GetValueOrDefault(name);

    /// <summary>The name of a signal with this tree, if there is one. A number or a variable is its own name.</summary>
    public string? NameOf(Expression formula) => _signalNames.GetValueOrDefault(formula);

    /// <inheritdoc cref="ExpressionParser.Parse(string, Notation, out int)"/>
    public Expression Parse(string text) => ExpressionParser.Parse(text, this, out _);

    /// <inheritdoc cref="ExpressionText.Format(Expression, Notation)"/>
    public string Format(Expression formula) => ExpressionText.Format(formula, this);

    /// <summary>Adds the signal, and gives its formula in the signals before it.</summary>
    public string Define(Signal signal)
    {
        string formula = Format(signal.Value);
        Add(signal);
        return formula;
    }
}
