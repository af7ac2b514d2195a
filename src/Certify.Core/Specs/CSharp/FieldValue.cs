using RoaCertify.Specs.Documents;
using RoaCertify.Specs.Formulas;

namespace RoaCertify.Specs.CSharp;

/// <summary>What a spec says that a field of its controller holds.</summary>
/// <param name="Entry">The field's name and the value, as they are written.</param>
/// <param name="Value">One or more states, or else formulas that never change.</param>
internal sealed record FieldValue(Entry Entry, FormulaArray Value)
{
    public bool IsState => Value.Uses.HasFlag(Dependence.States);

    /// <summary>Whether the value is the word true or false, which only a bool takes.</summary>
    public bool IsTruth { get; init; }
}

/// <summary>What one call of a method does.</summary>
/// <param name="Result">Its value, or null if it is void.</param>
/// <param name="Updates">The fields that are states, each with its value after the call.</param>
internal sealed record CallEffect(FormulaArray? Result, IReadOnlyList<(FieldValue Field, FormulaArray Next)> Updates);
