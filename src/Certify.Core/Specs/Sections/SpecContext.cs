using RoaCertify.Checker.Algebra;
using RoaCertify.Specs.Documents;
using RoaCertify.Specs.Formulas;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Specs.Sections;

/// <summary>What the readers of a spec's sections share: its names, and the ways to read a value.</summary>
internal sealed class SpecContext(DiagnosticList diagnostics, Scope scope, IReadOnlyList<string> states, int parameterCount)
{
    private int _formulaSize;

    public DiagnosticList Diagnostics => diagnostics;

    public Scope Scope => scope;

    public IReadOnlyList<string> States => states;

    /// <summary>
    /// Over the states, the parameters, and then one unknown constant for each coordinate of an equilibrium that is known only to lie in a box.
    /// </summary>
    public NormalForm NormalForm { get; } = new(states.Count + parameterCount + states.Count);

    public Formula Constant(Node node) => scope.Read(node, Dependence.None);

    /// <summary>A rational constant that passes a test.</summary>
    public Rational? Number(Entry? entry, Func<Rational, bool> isAllowed, string expected)
    {
        if (entry is null || Constant(entry.Value) is not { IsValid: true } formula)
        {
            return null;
        }

        if (formula.Value is Rational value && isAllowed(value))
        {
            return value;
        }

        diagnostics.Expected(entry, expected);
        return null;
    }

    /// <summary>The formula multiplied out, which also holds it to the limits. Null if it has a fault.</summary>
    public Polynomial? Expand(Node node, Formula formula) => !formula.IsValid ? null : diagnostics.Attempt(node, () =>
    {
        _formulaSize = Math.Min(_formulaSize + formula.Size, SpecLimits.FormulaSize + 1);
        return _formulaSize <= SpecLimits.FormulaSize ? NormalForm.Expand(formula.Tree) : throw Formula.TooLarge();
    });

    /// <summary>A formula that must be a polynomial with rational coefficients.</summary>
    public Polynomial? Polynomial(Node node, Formula formula, string what)
    {
        Polynomial? expanded = Expand(node, formula);
        if (expanded is not null && (formula.IsPartial || expanded.Reach() > NormalForm.VariableCount))
        {
            diagnostics.Error(
                Codes.NotPolynomial,
                node,
                $"{what} must be a polynomial with rational coefficients: no functions, no pi, and division by numbers only.");
            return null;
        }

        return expanded;
    }

    /// <summary>The value that a map gives each state, or null for a state left out. A list gives all states in order.</summary>
    public Node?[] ByState(Entry? entry, string example)
    {
        Node?[] values = new Node?[states.Count];
        if (entry?.Value is Sequence list && list.Items.Count == states.Count)
        {
            return [.. list.Items];
        }

        foreach (Entry given in diagnostics.Entries(entry, $"{example}, or a list with one entry for each state"))
        {
            int index = IndexOf(given.Name);
            if (index < 0)
            {
                index = ReportUnknownState(given);
            }
            else if (values[index] is not null && !diagnostics.HasErrors)
            {
                diagnostics.Error(Codes.Duplicate, given.Key, $"The state '{states[index]}' is already given. Keep one.");
            }

            if (index >= 0)
            {
                values[index] = given.Value;
            }
        }

        return values;
    }

    /// <summary>A state of the system. Coordinates that are left out come from another.</summary>
    public Formula[] Point(Entry? entry, IReadOnlyList<Formula> defaults, Dependence allowed = Dependence.None) =>
        [.. ByState(entry, $"{{{states[0]}: 0.5}}").Select((node, j) => node is null ? defaults[j] : scope.Read(node, allowed))];

    private int IndexOf(string key) => states.ToList().IndexOf(Names.Normalize(key));

    // Returns the state that was probably meant, so that it is not also reported as missing.
    private int ReportUnknownState(Entry given)
    {
        if (diagnostics.IsFull)
        {
            return -1;
        }

        string key = given.Name.Replace(" ", "", StringComparison.Ordinal);
        string? rateOf = states.FirstOrDefault(x => Array.IndexOf([$"{x}'", $"{x}′", $"{x}’", $"d{x}", $"d{x}/dt", $"{x}_dot", $"{x}dot", $"{x}\u0307", $"{x}+", $"{x}_next", $"{x}(k+1)"], key) >= 0);
        string advice = rateOf is not null ? $" The key is the state's plain name, '{rateOf}'."
            : key.Contains(':', StringComparison.Ordinal) ? " Put a space after the colon."
            : Spelling.Suggest(key, states) is { Length: > 0 } suggestion ? suggestion
            : $" The states are {string.Join(", ", states)}.";
        diagnostics.Error(Codes.UnknownKey, given.Key, $"{SafeText.Quote(given.Name)} is not a state.{advice}");
        return IndexOf(rateOf ?? Spelling.Closest(key, states) ?? "");
    }
}
