using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace RoaCertify.Specs.CSharp;

/// <summary>The values of constants, read-only fields and get-only properties. Each must be that of its initialiser at every call.</summary>
internal sealed class Fields(SourceSet sources, Machine machine, Func<IOperation, CodeValue> evaluate)
{
    private readonly Dictionary<ISymbol, CodeValue> _values = new(SymbolEqualityComparer.Default);
    private readonly Stack<ISymbol> _initialising = new();

    public IReadOnlySet<string> Names => _values.Keys.Select(member => member.Name).ToHashSet();

    /// <exception cref="InputException">The value may be another.</exception>
    public CodeValue ValueOf(ISymbol member)
    {
        bool isConst = IsConst(member);
        if (!isConst && _initialising.FirstOrDefault(other => !IsConst(other)) is ISymbol reader && !RunsBefore(member, reader))
        {
            throw Machine.Unsupported(
                $"'{member.Name}' may still be 0 when '{reader.Name}' is initialised. Make it const, or declare it earlier in the same class.");
        }

        if (!_values.TryGetValue(member, out CodeValue? value))
        {
            _initialising.Push(member);
            _values[member] = value = machine.Frozen(evaluate(Initialiser(member)));
            _initialising.Pop();
        }

        return value;
    }

    /// <summary>Looks through the listed files for code that changes a field that was read, or could through an alias.</summary>
    /// <exception cref="InputException">There is some.</exception>
    public void RequireUnchanged()
    {
        foreach (ISymbol member in _values.Keys.Where(member => !IsConst(member)))
        {
            foreach (SyntaxNode use in sources.Names(member.Name).Select(SourceSet.Qualified))
            {
                SemanticModel model = sources.ModelOf(use);
                bool isMember = SymbolEqualityComparer.Default.Equals(model.GetSymbolInfo(use).Symbol, member);
                if (isMember && model.GetOperation(use) is IOperation reference && MayChange(reference))
                {
                    throw sources.Unsupported(
                        use,
                        $"This may change '{member.Name}', which the proof takes as a constant. "
                            + "Give it only an initialiser, and pass an array on as a ReadOnlySpan.");
                }
            }
        }
    }

    private static bool IsConst(ISymbol member) => member is IFieldSymbol { IsConst: true } or ILocalSymbol;

    // Static initialisers run in the order of the file, and before those of an instance.
    private static bool RunsBefore(ISymbol member, ISymbol reader) => !reader.IsStatic || (
        SymbolEqualityComparer.Default.Equals(member.ContainingType, reader.ContainingType)
        && member.Locations[0].SourceTree == reader.Locations[0].SourceTree
        && member.Locations[0].SourceSpan.Start < reader.Locations[0].SourceSpan.Start);

    private IOperation Initialiser(ISymbol member)
    {
        SyntaxNode? declaration = sources.Declaration(member);
        EqualsValueClauseSyntax? clause = declaration?.ChildNodes().OfType<EqualsValueClauseSyntax>().FirstOrDefault();
        if (!IsConst(member) && member is not (IFieldSymbol { IsReadOnly: true } or IPropertySymbol { SetMethod: null }))
        {
            throw Machine.Unsupported($"'{member.Name}' can change between calls. Make it const or readonly, or pass it as an argument.");
        }

        if (clause is null || (!member.IsStatic && member is not ILocalSymbol && member.ContainingType.IsValueType))
        {
            throw Machine.Unsupported(
                $"The value of '{member.Name}' depends on how its object is made. Give it a constant initialiser in a class, or pass it as an argument.");
        }

        TypeDeclarationSyntax? owner = clause.FirstAncestorOrSelf<TypeDeclarationSyntax>();
        if (!IsConst(member) && owner?.Modifiers.Any(SyntaxKind.PartialKeyword) == true && member.ContainingType.Locations.Length == 1)
        {
            throw Machine.Unsupported($"Another part of this partial class may assign '{member.Name}'. List every part, or make it const.");
        }

        return ((ISymbolInitializerOperation)sources.ModelOf(clause).GetOperation(clause)!).Value;
    }

    // Code that has been read was followed, and would have been refused for writing to a constant array.
    private bool MayChange(IOperation use) => use.Parent switch
    {
        IAssignmentOperation assignment when assignment.Target == use => true,
        IIncrementOrDecrementOperation or IAddressOfOperation => true,
        _ when use.Syntax.Parent is RefExpressionSyntax => true,
        IArgumentOperation { Parameter.RefKind: RefKind.Ref or RefKind.Out } => true,
        ITupleOperation tuple when MayChange(tuple) => true,
        IFieldReferenceOperation item when use.Type?.IsTupleType == true => MayChange(item),
        _ when !use.Type.IsWritable() => false,
        IArrayElementReferenceOperation or IPropertyReferenceOperation => MayChange(use.Parent),
        IConversionOperation { Parent: IForEachLoopOperation } or IForEachLoopOperation when !use.Type.Element().IsWritable() => false,
        IConversionOperation conversion when conversion.Type.Element() is not null => MayChange(conversion),
        IInvocationOperation { TargetMethod.Name: "GetLength" } or INameOfOperation => false,
        _ => !use.Syntax.Ancestors().Any(sources.Read.Contains),
    };
}
