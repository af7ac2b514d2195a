using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace RoaCertify.Specs.CSharp;

/// <summary>
/// Looks through the listed files for code that may change a read-only member. An array is followed through every
/// variable, parameter and result that can hold it, also in code that the method never reaches.
/// </summary>
internal sealed class Aliases(SourceSet sources)
{
    private readonly HashSet<ISymbol> _holders = new(SymbolEqualityComparer.Default);
    private readonly Queue<ISymbol> _pending = new();

    /// <summary>The names through which one of the members so far could be changed.</summary>
    public HashSet<string> Names { get; } = [];

    /// <summary>The first place that may change a member, or null if there is none.</summary>
    public SyntaxNode? FindChange(ISymbol member)
    {
        SyntaxNode? change = FindChange(member, isMember: true);
        while (change is null && _pending.TryDequeue(out ISymbol? holder))
        {
            change = FindChange(holder, SymbolEqualityComparer.Default.Equals(member, holder));
        }

        return change;
    }

    /// <exception cref="InputException">Some code gives a member another array.</exception>
    public void RequireNeverAssigned(ISymbol array)
    {
        Names.Add(array.Name);
        foreach (SyntaxNode use in sources.Names(array.Name).Select(SourceSet.Qualified))
        {
            if (sources.ModelOf(use).GetOperation(use) is IMemberReferenceOperation reference
                && SymbolEqualityComparer.Default.Equals(reference.Member, array)
                && IsTarget(reference))
            {
                throw sources.Unsupported(
                    use,
                    $"This gives '{array.Name}' an array that may have another length, or be shared. "
                        + "To hold states it needs an initialiser, and then only its entries may be assigned.");
            }
        }
    }

    // The syntax shows a reference even in a call that the listed files cannot resolve.
    private static bool IsTarget(IOperation use) => use.Parent switch
    {
        IAssignmentOperation assignment when assignment.Target == use => true,
        IIncrementOrDecrementOperation or IAddressOfOperation => true,
        IArgumentOperation { Parameter.RefKind: RefKind.Ref or RefKind.Out } => true,
        _ when use.Syntax.Parent is RefExpressionSyntax => true,
        _ when use.Syntax.Parent is ArgumentSyntax { RefKindKeyword.Text: "ref" or "out" } => true,
        ITupleOperation tuple => IsTarget(tuple),
        IFieldReferenceOperation item => use.Type?.IsTupleType == true && IsTarget(item),
        _ => false,
    };

    private static bool IsNullTest(IPatternOperation pattern) =>
        pattern is IConstantPatternOperation or INegatedPatternOperation { Pattern: IConstantPatternOperation };

    private static bool IsDirect(IMethodSymbol method) =>
        method is { IsVirtual: false, IsAbstract: false, IsOverride: false, IsExtern: false, IsPartialDefinition: false }
        && method.MethodKind is MethodKind.Ordinary or MethodKind.LocalFunction or MethodKind.PropertyGet
        && !method.IsGenericMethod
        && !method.IsLibrary();

    private SyntaxNode? FindChange(ISymbol holder, bool isMember)
    {
        Names.Add(holder.Name);
        IEnumerable<SyntaxNode> uses = sources.Names(holder.Name).Select(SourceSet.Qualified);
        return uses.FirstOrDefault(use => MayChangeAt(use, holder, isMember));
    }

    private bool MayChangeAt(SyntaxNode use, ISymbol holder, bool isMember)
    {
        SemanticModel model = sources.ModelOf(use);
        SymbolInfo found = model.GetSymbolInfo(use);
        ISymbol? symbol = found.Symbol ?? found.CandidateSymbols.FirstOrDefault();
        if (symbol is null)
        {
            // An object from a file that is not listed may be of this class.
            bool isOfInstance = holder is (IFieldSymbol or IPropertySymbol) and { IsStatic: false };
            return use is not SimpleNameSyntax && isOfInstance && Members.TypeOf(holder).IsWritable();
        }

        symbol = (symbol as IMethodSymbol)?.ReducedFrom ?? symbol;
        bool mayLeadToIt = (symbol.IsAbstract || symbol.IsVirtual || symbol.IsOverride) && symbol.Kind == holder.Kind;
        if (!mayLeadToIt && !SymbolEqualityComparer.Default.Equals(symbol.OriginalDefinition, holder.OriginalDefinition))
        {
            return false;
        }

        if (holder is IMethodSymbol)
        {
            return model.GetOperation(use.Parent!) is not IInvocationOperation call || Escapes(call);
        }

        // A variable that holds the array may be given another.
        return model.GetOperation(use) is IOperation reference
            && ((isMember && IsTarget(reference)) || Escapes(reference));
    }

    // Whether an entry of this value may be written, other than through a holder that is yet to be looked at.
    private bool Escapes(IOperation use) => use.Parent switch
    {
        IConversionOperation { Conversion: { IsReference: true, IsImplicit: false } } => true,
        _ when !use.Type.IsWritable() => false,
        _ when use.Syntax.Parent is RefExpressionSyntax => true,
        IAssignmentOperation assignment when assignment.Target == use => false,
        IArrayElementReferenceOperation or IPropertyReferenceOperation { Property.IsIndexer: true } =>
            IsTarget(use.Parent) || Escapes(use.Parent),
        IPropertyReferenceOperation property => property.Property.Name is not ("Length" or "Count" or "Rank"),
        IInvocationOperation call => call.TargetMethod.Name != "GetLength",
        INameOfOperation or IExpressionStatementOperation => false,
        IIsPatternOperation test => !IsNullTest(test.Pattern),
        IConversionOperation { Parent: IForEachLoopOperation loop } => EscapesIn(loop, use),
        IForEachLoopOperation loop => EscapesIn(loop, use),
        IConversionOperation { Parent: IBinaryOperation { OperatorMethod: null } } => false,
        IConversionOperation { Type: { } type } conversion when type.IsSupported() => Escapes(conversion),
        IConditionalOperation or ITupleOperation or IFieldReferenceOperation => Escapes(use.Parent),
        ISwitchExpressionArmOperation { Parent: IOperation choice } => Escapes(choice),
        ICollectionExpressionOperation list => !list.Type!.IsSupported() || Escapes(list),
        IArrayInitializerOperation { Parent: IArrayCreationOperation array } =>
            !array.Type!.IsSupported() || Escapes(array),
        ISpreadOperation => use.Type.Element().IsWritable(),
        IVariableInitializerOperation { Parent: IVariableDeclaratorOperation local } => !Follow(local.Symbol),
        IFieldInitializerOperation { InitializedFields: [IFieldSymbol field] } => !Follow(field),
        IPropertyInitializerOperation { InitializedProperties: [IPropertySymbol property] } => !Follow(property),
        ISimpleAssignmentOperation or IDeconstructionAssignmentOperation =>
            !FollowTarget(((IAssignmentOperation)use.Parent).Target) || Escapes(use.Parent),
        IArgumentOperation { Parent: IInvocationOperation call, Parameter: { RefKind: RefKind.None } parameter } =>
            !(IsDirect(call.TargetMethod) && Follow(parameter)),
        IReturnOperation { Kind: OperationKind.Return } exit => !FollowResult(exit),
        _ => true,
    };

    private bool EscapesIn(IForEachLoopOperation loop, IOperation array) => loop.LoopControlVariable switch
    {
        IVariableDeclaratorOperation { Symbol.RefKind: RefKind.Ref } => true,
        _ when !array.Type.Element().IsWritable() => false,
        IVariableDeclaratorOperation local => !Follow(local.Symbol),
        IOperation target => !FollowTarget(target),
    };

    private bool FollowTarget(IOperation target) => target switch
    {
        IDiscardOperation => true,
        IDeclarationExpressionOperation declaration => FollowTarget(declaration.Expression),
        ITupleOperation tuple => tuple.Elements.All(FollowTarget),
        ILocalReferenceOperation { Local.IsRef: false } local => Follow(local.Local),
        IParameterReferenceOperation { Parameter: { RefKind: RefKind.None } parameter } => Follow(parameter),
        _ => false,
    };

    private bool FollowResult(IReturnOperation exit)
    {
        SyntaxNode value = exit.ReturnedValue!.Syntax;
        if (sources.ModelOf(value).GetEnclosingSymbol(value.SpanStart) is not IMethodSymbol method)
        {
            return false;
        }

        ISymbol owner = method.AssociatedSymbol ?? method;
        return IsDirect(method) && owner.CanBeReferencedByName && Follow(owner);
    }

    // A holder of any other type, such as object, is not followed.
    private bool Follow(ISymbol holder)
    {
        if (Members.TypeOf(holder)?.IsSupported() != true)
        {
            return false;
        }

        if (_holders.Add(holder.OriginalDefinition))
        {
            _pending.Enqueue(holder.OriginalDefinition);
        }

        return true;
    }
}
