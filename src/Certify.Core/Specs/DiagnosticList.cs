using RoaCertify.Checker;
using RoaCertify.Specs.Documents;

namespace RoaCertify.Specs;

/// <summary>Collects what is wrong with a spec, so that one run reports everything.</summary>
internal sealed class DiagnosticList
{
    private readonly List<Diagnostic> _found = [];
    private int _offered;

    public bool HasErrors { get; private set; }

    public int Count => _found.Count;

    /// <summary>Whether further diagnostics are dropped.</summary>
    public bool IsFull => _found.Count >= SpecLimits.Diagnostics || _offered >= 3 * SpecLimits.Diagnostics;

    public void Error(string code, Node node, string message) => Error(code, node.Position, message);

    public void Error(string code, SourcePosition position, string message) => Add(Diagnostic.Error(code, position, message));

    public void Add(Diagnostic diagnostic)
    {
        HasErrors |= diagnostic.Severity == DiagnosticSeverity.Error;

        // An alias repeats its anchor's faults.
        if (!IsFull && !_found.Contains(diagnostic))
        {
            _found.Add(diagnostic);
        }

        _offered++;
    }

    /// <summary>The result of some work on a node, or null once its fault is reported there.</summary>
    public T? Attempt<T>(Node node, Func<T?> work)
        where T : class
    {
        try
        {
            return IsFull ? null : work();
        }
        catch (InputException fault)
        {
            Add(fault.At(node.Position));
        }
        catch (InsufficientExecutionStackException)
        {
            Error(Codes.TooLarge, node, "This leads to C# that is nested too deeply for the compiler.");
        }
        catch (LimitException fault)
        {
            throw new InputException(Codes.TooLarge, $"This is too large to work out: {fault.Message}.", node.Position);
        }

        return null;
    }

    /// <summary>Rewrites the diagnostics from an index on.</summary>
    public void Recast(int from, Func<Diagnostic, Diagnostic> rewrite)
    {
        for (int i = from; i < _found.Count; i++)
        {
            _found[i] = rewrite(_found[i]);
        }
    }

    /// <summary>The diagnostics from the top of each file to its bottom.</summary>
    public IReadOnlyList<Diagnostic> InOrder() => _found.Count == 0
        ? _found
        : [.. _found.OrderBy(found => found.Path, StringComparer.Ordinal).ThenBy(found => found.Line).ThenBy(found => found.Column)];
}

/// <summary>A fault that ends the reading of one file or formula. It never leaves the reader.</summary>
internal sealed class InputException(string code, string message, SourcePosition? position = null) : Exception(message)
{
    public SourcePosition? Position => position;

    public InputException Placed(SourcePosition place) => new(code, Message, place);

    /// <summary>The diagnostic, at the given place if the fault has none of its own.</summary>
    public Diagnostic At(SourcePosition fallback) => Diagnostic.Error(code, position ?? fallback, Message);
}
