using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace RoaCertify.Specs.CSharp;

/// <summary>What the declaration of a field, a property or a method tells about it.</summary>
internal static class Members
{
    /// <summary>The type of a variable or a property, or of a method's result.</summary>
    public static ITypeSymbol? TypeOf(ISymbol holder) => holder switch
    {
        IFieldSymbol field => field.Type,
        IPropertySymbol property => property.Type,
        ILocalSymbol local => local.Type,
        IParameterSymbol parameter => parameter.Type,
        _ => (holder as IMethodSymbol)?.ReturnType,
    };

    /// <summary>No constructor is followed, so a method can name only a primary one's parameter, as a field.</summary>
    public static bool IsOfConstructor(this IParameterSymbol parameter) =>
        parameter.ContainingSymbol is IMethodSymbol { MethodKind: MethodKind.Constructor };

    public static bool HasStorage(this IPropertySymbol property) => property.ContainingType.GetMembers()
        .OfType<IFieldSymbol>()
        .Any(field => SymbolEqualityComparer.Default.Equals(field.AssociatedSymbol, property));

    public static bool HasCode(this SourceSet sources, IPropertySymbol property)
    {
        return sources.Declaration(property) is PropertyDeclarationSyntax declaration
            && (declaration.ExpressionBody is not null || declaration.AccessorList!.Accessors.Any(HasBody));

        static bool HasBody(AccessorDeclarationSyntax accessor) => accessor is not { Body: null, ExpressionBody: null };
    }

    /// <summary>The expression after the = of a declaration, if it has one.</summary>
    public static IOperation? InitialiserOf(this SourceSet sources, ISymbol member)
    {
        SyntaxNode? clause = sources.Declaration(member)?.ChildNodes().OfType<EqualsValueClauseSyntax>().FirstOrDefault();
        return clause is null ? null : ((ISymbolInitializerOperation)sources.ModelOf(clause).GetOperation(clause)!).Value;
    }

    /// <exception cref="InputException">The member is another object's, or may be overridden.</exception>
    public static void RequireOwn(IOperation? receiver, ISymbol member)
    {
        if (receiver is not (null or IInstanceReferenceOperation))
        {
            throw Machine.Unsupported(
                $"'{member.Name}' belongs to another object, whose contents are not known. Make it static, or pass numbers.");
        }

        bool isVirtual = member.IsVirtual || member.IsAbstract || member.IsOverride;
        if (isVirtual && !member.IsSealed && !member.ContainingType.IsSealed)
        {
            throw Machine.Unsupported($"A derived class may override '{member.Name}'. Seal the class, or remove 'virtual'.");
        }
    }
}
