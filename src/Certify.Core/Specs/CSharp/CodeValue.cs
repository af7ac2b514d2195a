using System.Numerics;
using Microsoft.CodeAnalysis;
using RoaCertify.Specs.Formulas;

namespace RoaCertify.Specs.CSharp;

/// <summary>
/// What a C# expression comes to. Only real numbers are formulas: any other value is a constant, or a choice among
/// constants.
/// </summary>
internal abstract record CodeValue
{
    public static readonly Truth True = new(true);
    public static readonly Truth False = new(false);

    /// <summary>A double or a float.</summary>
    public sealed record Real(Formula Formula) : CodeValue;

    /// <summary>An integer, or the member of an enum.</summary>
    public sealed record Whole(BigInteger Number) : CodeValue;

    public sealed record Truth(bool Holds) : CodeValue;

    /// <summary>A tuple, or an array that cannot change, row by row.</summary>
    public sealed record Items(int[] Lengths, CodeValue[] Entries) : CodeValue;

    /// <summary>An array that the method has made. Its cells are variables.</summary>
    public sealed record Buffer(int Serial, int[] Lengths) : CodeValue;

    /// <summary>Memory that may hold anything.</summary>
    public sealed record Unassigned : CodeValue;

    /// <summary>What a ref or out parameter holds.</summary>
    public sealed record Reference(object Variable) : CodeValue;

    /// <summary>One value where the test holds, and another elsewhere.</summary>
    public sealed record Fork(Test Test, CodeValue Then, CodeValue Otherwise) : CodeValue
    {
        public bool Equals(Fork? other) => ReferenceEquals(this, other);

        public override int GetHashCode() => System.Runtime.CompilerServices.RuntimeHelpers.GetHashCode(this);
    }

    public static Items Row(IEnumerable<CodeValue> entries)
    {
        CodeValue[] all = [.. entries];
        return new([all.Length], all);
    }

    public static CodeValue Of(FormulaArray array) => array.IsNumber ? new Real(array.Entries[0])
        : array.IsVector ? Row(array.Entries.Select(entry => new Real(entry)))
        : Row(array.Entries.Chunk(array.Columns).Select(row => Row(row.Select(entry => new Real(entry)))));
}

/// <summary>Whether one real number is below another.</summary>
internal sealed record Test(Formula Smaller, Formula Larger)
{
    public bool Equals(Test? other) =>
        other is not null && Smaller.Tree == other.Smaller.Tree && Larger.Tree == other.Larger.Tree;

    public override int GetHashCode() => HashCode.Combine(Smaller.Tree, Larger.Tree);
}

/// <summary>The C# types that have a <see cref="CodeValue"/>.</summary>
internal static class CodeTypes
{
    public static bool IsReal(this ITypeSymbol? type) =>
        type?.SpecialType is SpecialType.System_Double or SpecialType.System_Single;

    public static bool IsTruth(this ITypeSymbol? type) => type?.SpecialType == SpecialType.System_Boolean;

    /// <summary>The least and greatest values of an integer type or an enum, or null for another type.</summary>
    public static (BigInteger Min, BigInteger Max)? Range(this ITypeSymbol? type) =>
        ((type as INamedTypeSymbol)?.EnumUnderlyingType ?? type)?.SpecialType switch
        {
            SpecialType.System_SByte => (sbyte.MinValue, sbyte.MaxValue),
            SpecialType.System_Byte => (0, byte.MaxValue),
            SpecialType.System_Int16 => (short.MinValue, short.MaxValue),
            SpecialType.System_UInt16 => (0, ushort.MaxValue),
            SpecialType.System_Int32 => (int.MinValue, int.MaxValue),
            SpecialType.System_UInt32 => (0, uint.MaxValue),
            SpecialType.System_Int64 => (long.MinValue, long.MaxValue),
            SpecialType.System_UInt64 => (0, ulong.MaxValue),
            _ => null,
        };

    /// <summary>The type of the entries of an array, a span or a read-only list, or null for another type.</summary>
    public static ITypeSymbol? Element(this ITypeSymbol? type) => type switch
    {
        IArrayTypeSymbol array => array.ElementType,
        INamedTypeSymbol { Name: "Span" or "ReadOnlySpan" or "IReadOnlyList", TypeArguments: [ITypeSymbol entry] }
            when type.IsLibrary() => entry,
        _ => null,
    };

    /// <summary>Whether it is or holds an array whose entries can be written.</summary>
    public static bool IsWritable(this ITypeSymbol? type) => type is INamedTypeSymbol { IsTupleType: true } tuple
        ? tuple.TupleElements.Any(item => item.Type.IsWritable())
        : type.Element() is ITypeSymbol entry && (type is IArrayTypeSymbol or { Name: "Span" } || entry.IsWritable());

    public static bool IsLibrary(this ISymbol symbol) => symbol.OriginalDefinition.Locations is [{ IsInMetadata: true }, ..];

    public static bool IsSupported(this ITypeSymbol type) =>
        type.IsReal() || type.IsTruth() || type.Range() is not null || type.Element()?.IsSupported() == true
        || (type is INamedTypeSymbol { IsTupleType: true } tuple && tuple.TupleElements.All(item => item.Type.IsSupported()));
}
