using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace RoaCertify.Specs.CSharp;

/// <summary>
/// The values of constants, fields and auto-properties. Unless a controller's spec maps one, it must have the value of
/// its initialiser at every call.
/// </summary>
internal sealed class Fields(SourceSet sources, Machine machine, MappedFields? mapped, Func<IOperation, CodeValue> evaluate)
{
    private readonly Dictionary<ISymbol, CodeValue> _values = new(SymbolEqualityComparer.Default);
    private readonly Stack<ISymbol> _initialising = new();

    // The member whose initialiser is being followed.
    private ISymbol? Reader => _initialising.FirstOrDefault(other => !IsConst(other));

    public bool IsState(ISymbol member) => mapped?.IsState(member) == true;

    /// <exception cref="InputException">The value may be another.</exception>
    public CodeValue ValueOf(ISymbol member)
    {
        ISymbol? reader = Reader;
        if (mapped?.ValueOf(member) is CodeValue given)
        {
            return reader is null ? given : AtConstruction(member, given);
        }

        if (member is IParameterSymbol)
        {
            string advice = mapped?.Advice(member) ?? "Use a constant, or pass it as an argument";
            string other = mapped is not null && reader is not null ? $", or map '{reader.Name}'" : "";
            throw Machine.Unsupported($"The value of '{member.Name}' depends on how the object is made. {advice}{other}.");
        }

        if (!IsConst(member) && reader is not null && !RunsBefore(member, reader))
        {
            throw Machine.Unsupported(
                $"'{member.Name}' may still be 0 when '{reader.Name}' is initialised. "
                    + "Make it const, or declare it earlier in the same class.");
        }

        if (!_values.TryGetValue(member, out CodeValue? value))
        {
            _initialising.Push(member);
            _values[member] = value = machine.Frozen(evaluate(Initialiser(member)));
            _initialising.Pop();
        }

        return value;
    }

    /// <summary>The variable that an assignment to a member writes.</summary>
    /// <exception cref="InputException">The method may not write it.</exception>
    public object PlaceOf(ISymbol member)
    {
        if (mapped is null)
        {
            throw Machine.Unsupported(
                $"This changes '{member.Name}', so the method has a memory. "
                    + "Name it under 'sampled' as the 'controller', whose fields are states.");
        }

        return Reader is ISymbol reader
            ? throw Machine.Unsupported(
                $"The initialiser of '{reader.Name}' changes '{member.Name}'. Give it a constant value.")
            : mapped.PlaceOf(member);
    }

    /// <exception cref="InputException">Some code may change a member that has been taken as a constant.</exception>
    public void RequireUnchanged(Aliases aliases)
    {
        foreach (ISymbol member in _values.Keys.Where(member => !IsConst(member)))
        {
            if (aliases.FindChange(member) is SyntaxNode change)
            {
                bool mayBeMapped = mapped is not null && member is not IParameterSymbol;
                throw sources.Unsupported(
                    change,
                    $"This may change '{member.Name}', which the proof takes as a constant. "
                        + "Give it only an initialiser, and pass an array on as a ReadOnlySpan."
                        + (mayBeMapped ? $" Does a constructor set it? {mapped!.Advice(member)}." : ""));
            }
        }
    }

    private static bool IsConst(ISymbol member) => member is IFieldSymbol { IsConst: true } or ILocalSymbol;

    // Static initialisers run in the order of the file.
    private static bool IsEarlier(ISymbol first, ISymbol second) =>
        SymbolEqualityComparer.Default.Equals(first.ContainingType, second.ContainingType)
        && first.Locations[0].SourceTree == second.Locations[0].SourceTree
        && first.Locations[0].SourceSpan.Start < second.Locations[0].SourceSpan.Start;

    // They run before those of an instance, unless one of them holds it, as in a singleton.
    private static bool RunsBefore(ISymbol member, ISymbol reader) => reader.IsStatic
        ? IsEarlier(member, reader)
        : member.ContainingType.GetMembers().OfType<IFieldSymbol>()
            .Where(field => field.IsStatic && SymbolEqualityComparer.Default.Equals(field.Type, reader.ContainingType))
            .All(instance => IsEarlier(member, instance));

    // The spec gives the value at a call. Only a constructor's parameter that nothing changes had it from the start.
    private CodeValue AtConstruction(ISymbol member, CodeValue given)
    {
        if (member is not IParameterSymbol || IsState(member))
        {
            throw Machine.Unsupported(
                $"'{member.Name}' may have had another value when '{Reader!.Name}' was initialised. "
                    + "Map that too under 'fields'.");
        }

        return _values[member] = given;
    }

    private IOperation Initialiser(ISymbol member)
    {
        IOperation? initialiser = sources.InitialiserOf(member);
        if (!IsConst(member) && member is not (IFieldSymbol { IsReadOnly: true } or IPropertySymbol { SetMethod: null }))
        {
            string advice = mapped is null
                ? "Make it const or readonly, or pass it as an argument"
                : $"{mapped.Advice(member)}, or to a state if the method changes it";
            throw Machine.Unsupported($"'{member.Name}' can change between calls. {advice}.");
        }

        if (initialiser is null || (!member.IsStatic && member is not ILocalSymbol && member.ContainingType.IsValueType))
        {
            string advice = mapped?.Advice(member) ?? "Give it a constant initialiser in a class, or pass it as an argument";
            throw Machine.Unsupported($"The value of '{member.Name}' depends on how its object is made. {advice}.");
        }

        TypeDeclarationSyntax? owner = initialiser.Syntax.FirstAncestorOrSelf<TypeDeclarationSyntax>();
        bool isPartial = owner?.Modifiers.Any(SyntaxKind.PartialKeyword) == true;
        if (!IsConst(member) && isPartial && member.ContainingType.Locations.Length == 1)
        {
            throw Machine.Unsupported(
                $"Another part of this partial class may assign '{member.Name}'. List every part, or make it const.");
        }

        return initialiser;
    }
}
