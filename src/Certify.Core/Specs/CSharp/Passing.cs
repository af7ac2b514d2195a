using Microsoft.CodeAnalysis;
using RoaCertify.Specs.Formulas;
using static RoaCertify.Specs.CSharp.CodeValue;

namespace RoaCertify.Specs.CSharp;

/// <summary>Passes values between a spec and C#. A tuple or an array is a vector.</summary>
internal static class Passing
{
    /// <summary>A spec's value in a parameter or a field.</summary>
    /// <exception cref="InputException">Its type cannot hold the value.</exception>
    public static CodeValue Into(ISymbol holder, FormulaArray value, Machine machine)
    {
        CodeValue[] entries = [.. value.Entries.Select(entry => new Real(machine.Signals.Share(entry, holder.Name)))];
        string kind = holder is IParameterSymbol ? "parameter" : "field";
        bool isList = value.IsNumber || value.IsVector;
        return Members.TypeOf(holder) switch
        {
            var type when type.IsReal() && value.IsNumber => entries[0],
            var type when type.Range() is not null && value.Entries is [{ Value: { IsInteger: true } whole }] =>
                Operators.InRange(whole.Numerator, type),
            var type when type.IsTruth() && value.Entries is [{ Value: { } truth }] && (truth == 0 || truth == 1) =>
                new Truth(truth == 1),
            INamedTypeSymbol { IsTupleType: true, TupleElements: var items }
                when isList && items.Length == entries.Length && items.All(item => item.Type.IsReal()) => Row(entries),
            IArrayTypeSymbol { Rank: 2 } array when array.ElementType.IsReal() =>
                machine.Allocate([value.Rows, value.Columns], entries),
            IArrayTypeSymbol { Rank: > 1 } => throw Mismatch(),
            var type when type.Element().IsReal() && isList => machine.Allocate([entries.Length], entries),
            var type when type.Element() is IArrayTypeSymbol { Rank: > 1 } => throw Mismatch(),
            var type when type.Element().Element().IsReal() => Row(entries.Chunk(value.Columns).Select(Row)),
            _ => throw Mismatch(),
        };

        InputException Mismatch() => new(
            Codes.Shape,
            $"The {kind} '{holder.Name}' is of type {Members.TypeOf(holder)}, "
                + $"and cannot take {value.Shape}. An integer or a bool takes a whole constant.");
    }

    /// <summary>A result or a field as a spec's value.</summary>
    /// <exception cref="InputException">It is no number or vector.</exception>
    public static FormulaArray OutOf(CodeValue value, ITypeSymbol type, Machine machine)
    {
        if (type.IsReal() || type.Range() is not null)
        {
            return machine.AsReal(value);
        }

        bool isVector = type is INamedTypeSymbol { IsTupleType: true } tuple
            ? tuple.TupleElements.All(item => item.Type.IsReal() || item.Type.Range() is not null)
            : type is not IArrayTypeSymbol { Rank: > 1 } && type.Element().IsReal();
        CodeValue? lengths = isVector ? machine.Each(value, each => new Whole(Places.CountOf(each))) : null;
        if (lengths is not Whole { Number.IsZero: false } length)
        {
            throw Machine.Unsupported("The method must return a number, or a tuple or an array of numbers with a fixed length.");
        }

        return FormulaArray.Vector(Enumerable.Range(0, (int)length.Number)
            .Select(k => machine.AsReal(machine.Each(value, each => machine.ItemsOf(each).Entries[k]))));
    }
}
