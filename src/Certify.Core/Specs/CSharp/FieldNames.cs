using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace RoaCertify.Specs.CSharp;

/// <summary>
/// Finds what a name under 'fields' stands for: a field, an auto-property, or a parameter of a primary constructor.
/// </summary>
internal sealed class FieldNames(SourceSet sources, INamedTypeSymbol controller)
{
    /// <summary>The controller's own, the nearest first, or else a static one of any type.</summary>
    /// <exception cref="InputException">There is none, or it is no plain variable.</exception>
    public ISymbol Find(string name)
    {
        ISymbol[] own = [.. Lineage().SelectMany(Variables)];
        ISymbol member = own.FirstOrDefault(each => IsCalled(each, name)) ?? FindStatic(name) ?? throw Unknown(name, own);
        RequirePlain(member);
        return member;
    }

    private static string FullName(ISymbol member) => $"{member.ContainingType.ToDisplayString()}.{member.Name}";

    private static bool IsCalled(ISymbol member, string name) =>
        $".{FullName(member)}".EndsWith($".{name}", StringComparison.Ordinal);

    private static bool IsVariable(ISymbol member) =>
        member is (IFieldSymbol or IPropertySymbol) && !member.IsImplicitlyDeclared;

    // In a method, a member hides a parameter of the same name.
    private static IEnumerable<ISymbol> Variables(INamedTypeSymbol type)
    {
        IEnumerable<IMethodSymbol> primary = type.InstanceConstructors.Where(
            constructor => constructor.DeclaringSyntaxReferences.Any(place => place.GetSyntax() is TypeDeclarationSyntax));
        return type.GetMembers().Where(IsVariable).Concat(primary.SelectMany(constructor => constructor.Parameters));
    }

    private IEnumerable<INamedTypeSymbol> Lineage()
    {
        for (INamedTypeSymbol? type = controller; type?.IsLibrary() == false; type = type.BaseType)
        {
            yield return type;
        }
    }

    private ISymbol? FindStatic(string name)
    {
        IEnumerable<ISymbol> all = sources.Compilation.GetSymbolsWithName(name.Split('.')[^1], SymbolFilter.Member);
        IEnumerable<ISymbol> found = all.Where(each => each.IsStatic && IsVariable(each) && IsCalled(each, name));
        ISymbol[] listed = [.. found.Where(each => sources.Trees.Contains(each.Locations[0].SourceTree))];
        return listed.Select(FullName).Order(StringComparer.Ordinal).ToArray() is [string first, string second, ..]
            ? throw new InputException(Codes.UnknownName, $"Both {first} and {second} have this name. Write it in full.")
            : listed.FirstOrDefault();
    }

    private InputException Unknown(string name, ISymbol[] own)
    {
        IEnumerable<ISymbol> variables = own.Where(each => each is not IFieldSymbol { IsConst: true });
        string[] names = [.. variables.Select(each => each.Name).Distinct()];
        string advice = Spelling.Suggest(name, names) is { Length: > 0 } suggestion
            ? suggestion
            : $" It has: {SafeText.Shorten(string.Join(", ", names.DefaultIfEmpty("none")))}.";
        return new(Codes.UnknownName, $"{controller.Name} has no field {SafeText.Quote(name)} outside an #if.{advice}");
    }

    private void RequirePlain(ISymbol member)
    {
        _ = sources.Declaration(member);
        bool hasOffset = member.ContainingType.GetMembers().SelectMany(each => each.GetAttributes())
            .Any(attribute => attribute.AttributeClass?.Name == "FieldOffsetAttribute");
        string? fault = member switch
        {
            IFieldSymbol { IsConst: true } => "is const, so its value is read from the source. Remove it from 'fields'",
            IPropertySymbol property when !property.HasStorage() || sources.HasCode(property) =>
                "is no auto-property. Map a field that it is computed from",
            _ when hasOffset || member is IFieldSymbol { RefKind: not RefKind.None } =>
                "may share its memory with another variable. Make it an ordinary field",
            _ => null,
        };
        if (fault is not null)
        {
            throw Machine.Unsupported($"'{member.Name}' {fault}.");
        }
    }
}
