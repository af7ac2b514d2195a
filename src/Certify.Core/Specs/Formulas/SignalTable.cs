using RoaCertify.Checker;
using RoaCertify.Checker.Expressions;

namespace RoaCertify.Specs.Formulas;

/// <summary>
/// The named parts of a spec's formulas: its own signals, and parts that would otherwise be written out many times.
/// </summary>
/// <param name="isDefined">Whether the spec has a use of its own for a name.</param>
internal sealed class SignalTable(Func<string, bool> isDefined)
{
    // A part of up to this size reads better written out.
    private const int Short = 8;

    private readonly List<Signal> _signals = [];
    private readonly Dictionary<Expression, (int Index, bool IsOwn)> _byTree = [];
    private readonly HashSet<string> _taken = ["pi"];
    private readonly Dictionary<string, int> _lastNumbers = [];

    /// <summary>Each after those that it names.</summary>
    public IReadOnlyList<Signal> Signals => _signals;

    /// <summary>The operations in all of them.</summary>
    public long Size { get; private set; }

    /// <summary>The variables below this number are the states.</summary>
    public int StateCount { get; set; }

    /// <summary>The variables from this number on are the disturbances.</summary>
    public int FirstDisturbance { get; set; } = int.MaxValue;

    /// <summary>Names a signal of the spec. The entries of an array get their indices, as in u_0.</summary>
    /// <exception cref="InputException">There are too many, or they are too large.</exception>
    public FormulaArray Name(FormulaArray signal, string name)
    {
        string Label(int k) => signal.IsNumber ? name
            : signal.IsVector ? $"{name}_{k}"
            : $"{name}_{k / signal.Columns}_{k % signal.Columns}";
        Formula Named(Formula entry, int k) => Add(entry, Label(k), isOwn: true, mayBeDefined: signal.IsNumber);
        return signal with { Entries = [.. signal.Entries.Select(Named)] };
    }

    /// <summary>Names a long part that will be used again, after a hint.</summary>
    /// <exception cref="InputException">There are too many, or they are too large.</exception>
    public Formula Share(Formula part, string hint) =>
        part.Size <= Short ? part : Add(part, hint, isOwn: false, mayBeDefined: false);

    /// <summary>
    /// The formula with some of its parts replaced. The replacement sees the outermost parts first, and gives null to go
    /// inside one.
    /// </summary>
    /// <exception cref="InputException">An operation has no value on its new operands.</exception>
    public Formula Rewrite(Formula formula, Func<Expression, Func<Expression, Formula>, Formula?> replace)
    {
        Dictionary<Expression, Formula> done = [];
        return Visit(formula.Tree);

        Formula Visit(Expression node)
        {
            Budget.Spend(1);
            if (!done.TryGetValue(node, out Formula? result))
            {
                result = replace(node, Visit) ?? Rebuild(node);
                bool hasName = _byTree.TryGetValue(node, out (int Index, bool) named);
                done[node] = result = hasName ? Share(result, _signals[named.Index].Name) : result;
            }

            return result;
        }

        Formula Rebuild(Expression node) => node switch
        {
            Expression.Variable { Index: int j } => new(
                node,
                j < StateCount ? Dependence.States
                    : j < FirstDisturbance ? Dependence.Parameters
                    : Dependence.Disturbances),
            Expression.Conditional choice => Arithmetic.Choose(
                Visit(choice.Smaller), Visit(choice.Larger), () => Visit(choice.Then), () => Visit(choice.Otherwise)),
            _ => Arithmetic.Rebuild(node, [.. node.Operands().Select(Visit)]),
        };
    }

    private Formula Add(Formula part, string name, bool isOwn, bool mayBeDefined)
    {
        if (!part.IsValid || part.Uses == Dependence.None)
        {
            return part;
        }

        if (!_byTree.TryGetValue(part.Tree, out (int Index, bool IsOwn) known))
        {
            _byTree[part.Tree] = (_signals.Count, isOwn);
            _signals.Add(new(Unused(name, mayBeDefined), part.Tree));
            Size += part.Size;
        }
        else if (isOwn && !known.IsOwn)
        {
            _byTree[part.Tree] = (known.Index, true);
            _signals[known.Index] = new(Unused(name, mayBeDefined), part.Tree);
        }

        return Size > SpecLimits.FormulaSize ? throw Formula.TooLarge()
            : _signals.Count > Limits.Signals
                ? throw new InputException(Codes.TooLarge, $"There are more signals than the limit of {Limits.Signals}.")
                : part with { Size = 1 };
    }

    private string Unused(string wanted, bool mayBeDefined)
    {
        const int LongestStem = SpecLimits.NameLength - 8;
        bool isValid = Names.IsValid(wanted);
        if (isValid && (mayBeDefined || !isDefined(wanted)) && _taken.Add(wanted))
        {
            return wanted;
        }

        string stem = isValid && wanted.Length <= LongestStem ? wanted : "part";
        string name;
        do
        {
            int number = _lastNumbers[stem] = _lastNumbers.GetValueOrDefault(stem) + 1;
            name = $"{stem}_{number}";
        }
        while (isDefined(name) || !_taken.Add(name));
        return name;
    }
}
