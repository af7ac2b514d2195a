namespace RoaCertify.Checker.Expressions;

/// <summary>
/// Makes a walk over formulas linear in their distinct nodes. It keeps only the values of nodes that are operands
/// twice.
/// </summary>
internal sealed class Memo<T>
{
    private readonly HashSet<Expression> _shared;
    private readonly Dictionary<Expression, T> _values = [];

    /// <param name="nodes">The distinct nodes that the walk may meet.</param>
    public Memo(IEnumerable<Expression> nodes)
    {
        HashSet<Expression> seen = [];
        _shared = [.. nodes.SelectMany(node => node.Operands()).Where(operand => operand.Depth > 0 && !seen.Add(operand))];
    }

    public bool Keeps(Expression node) => _shared.Contains(node);

    public T Of(Expression node, Func<Expression, T> evaluate) =>
        !Keeps(node) ? evaluate(node) : _values.TryGetValue(node, out T? known) ? known : _values[node] = evaluate(node);

    /// <summary>Forgets the values, for another walk over the same formulas.</summary>
    public void Clear() => _values.Clear();
}
