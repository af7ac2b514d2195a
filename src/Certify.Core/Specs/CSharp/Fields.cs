using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace RoaCertify.Specs.CSharp;

/// <summary>
/// The values of constants, read-only fields and get-only properties. Each must be that of its initialiser at every
/// call.
/// </summary>
internal sealed class Fields(SourceSet sources, Machine machine, Func<IOperation, CodeValue> evaluate)
{
    private readonly Dictionary<ISymbol, CodeValue> _values = new(SymbolEqualityComparer.Default);
    private readonly Stack<ISymbol> _initialising = new();

    /// <summary>The members that have been read, and that code could change.</summary>
    public IEnumerable<ISymbol> ReadOnly => _values.Keys.Where(member => !IsConst(member));

    /// <exception cref="InputException">The value may be another.</exception>
    public CodeValue ValueOf(ISymbol member)
    {
        ISymbol? reader = _initialising.FirstOrDefault(other => !IsConst(other));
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

    private IOperation Initialiser(ISymbol member)
    {
        SyntaxNode? declaration = sources.Declaration(member);
        EqualsValueClauseSyntax? clause = declaration?.ChildNodes().OfType<EqualsValueClauseSyntax>().FirstOrDefault();
        if (!IsConst(member) && member is not (IFieldSymbol { IsReadOnly: true } or IPropertySymbol { SetMethod: null }))
        {
            throw Machine.Unsupported(
                $"'{member.Name}' can change between calls. Make it const or readonly, or pass it as an argument.");
        }

        if (clause is null || (!member.IsStatic && member is not ILocalSymbol && member.ContainingType.IsValueType))
        {
            throw Machine.Unsupported(
                $"The value of '{member.Name}' depends on how its object is made. "
                    + "Give it a constant initialiser in a class, or pass it as an argument.");
        }

        TypeDeclarationSyntax? owner = clause.FirstAncestorOrSelf<TypeDeclarationSyntax>();
        bool isPartial = owner?.Modifiers.Any(SyntaxKind.PartialKeyword) == true;
        if (!IsConst(member) && isPartial && member.ContainingType.Locations.Length == 1)
        {
            throw Machine.Unsupported(
                $"Another part of this partial class may assign '{member.Name}'. List every part, or make it const.");
        }

        return ((ISymbolInitializerOperation)sources.ModelOf(clause).GetOperation(clause)!).Value;
    }
}
