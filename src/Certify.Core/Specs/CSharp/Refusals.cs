using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace RoaCertify.Specs.CSharp;

/// <summary>What to do about C# that has no formula.</summary>
internal static class Refusals
{
    public static InputException Of(IOperation operation) => Machine.Unsupported(operation switch
    {
        IThrowOperation => "The method may throw here, and then has no value. Check the arguments in its caller.",
        ITryOperation => "A formula has no exceptions. Move the try into the method's caller.",
        IBranchOperation or ILabeledOperation => "goto has no formula. Use if, or a loop with constant bounds.",
        ILockOperation or IUsingOperation or IUsingDeclarationOperation => "Move the lock or using into the method's caller.",
        IReturnOperation or IAwaitOperation => "An iterator or an async method has no formula. Return the value directly.",
        IImplicitIndexerReferenceOperation or ISpreadOperation => "Write each index as an int, such as a.Length - 1.",
        _ => $"{SafeText.Quote(operation.Syntax.ToString())} has no formula. "
            + "Write it with arithmetic, Math, conditionals and loops with constant bounds.",
    });

    public static InputException OfType(ITypeSymbol? type) => Machine.Unsupported(type switch
    {
        { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T } =>
            "A value that may be null has no formula. Prove a method that always gives a number, and call it from this one.",
        { TypeKind: TypeKind.Delegate } => "A delegate has no formula. Call a method or a local function.",
        { Name: "Index" or "Range" } => "Write each index as an int, such as a.Length - 1.",
        _ => $"The type {SafeText.Quote($"{type}")} has no formula. "
            + "Use double, float, integers and bool, and arrays and tuples of them.",
    });
}
