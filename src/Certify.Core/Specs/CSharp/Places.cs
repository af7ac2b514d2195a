using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using static RoaCertify.Specs.CSharp.CodeValue;
using Buffer = RoaCertify.Specs.CSharp.CodeValue.Buffer;

namespace RoaCertify.Specs.CSharp;

/// <summary>What an assignment can write to: a symbol, the cell of an array, or for a tuple an array of those.</summary>
internal sealed class Places(Machine machine, Func<IOperation, CodeValue> evaluate)
{
    public static int[] LengthsOf(CodeValue array) => array switch
    {
        Items items => items.Lengths,
        Buffer buffer => buffer.Lengths,
        _ => throw Machine.Unsupported("This array has no value here."),
    };

    public static int CountOf(CodeValue array) => LengthsOf(array).Aggregate((a, b) => a * b);

    /// <summary>
    /// Any value but a tuple of the same size is taken apart by a Deconstruct method, which may do anything.
    /// </summary>
    /// <exception cref="InputException">The target takes such a value apart.</exception>
    public static void RequireTuples(IOperation target, ITypeSymbol? source)
    {
        if (((target as IDeclarationExpressionOperation)?.Expression ?? target) is not ITupleOperation { Elements: var parts })
        {
            return;
        }

        if (source is not INamedTypeSymbol { IsTupleType: true, TupleElements: var items } || items.Length != parts.Length)
        {
            throw Machine.Unsupported("Only a tuple can be taken apart. Assign the variables one by one.");
        }

        foreach ((IOperation part, IFieldSymbol item) in parts.Zip(items))
        {
            RequireTuples(part, item.Type);
        }
    }

    /// <exception cref="InputException">The method may not write there.</exception>
    public object Find(IOperation target) => target switch
    {
        IDeclarationExpressionOperation declaration => Find(declaration.Expression),
        IDiscardOperation => new object(),
        ILocalReferenceOperation { Local.IsRef: false } local => local.Local,
        IParameterReferenceOperation { Parameter: var parameter } => machine[parameter] is Reference alias ? alias.Variable
            : machine[parameter] is null ? throw Machine.Unsupported(
                $"The value of '{parameter.Name}' depends on how the object is made. Use a constant, or pass it as an argument.")
            : parameter,
        ITupleOperation tuple => tuple.Elements.Select(Find).ToArray(),
        IArrayElementReferenceOperation entry => Cell(entry.ArrayReference, entry.Indices),
        IPropertyReferenceOperation { Property.IsIndexer: true, Instance: { } span } entry
            when span.Type.Element() is not null => Cell(span, [.. entry.Arguments.Select(argument => argument.Value)]),
        IFieldReferenceOperation { Field.ContainingType.IsTupleType: true } =>
            throw Machine.Unsupported("One item of a tuple cannot be assigned here. Assign the whole tuple."),
        IMemberReferenceOperation { Member.Name: string name } => throw Machine.Unsupported(
            $"This changes '{name}', so the method has a memory. Make that a state of the spec, and pass it as an argument."),
        _ => throw Refusals.Of(target),
    };

    public void Store(object place, CodeValue value)
    {
        if (place is object[] items)
        {
            foreach ((int k, object item) in items.Index())
            {
                Store(item, machine.Each(value, tuple => machine.Entry(tuple, k)));
            }

            return;
        }

        machine.Store(place, value);
    }

    public CodeValue Entry(IOperation array, IReadOnlyList<IOperation> indices)
    {
        CodeValue whole = evaluate(array);
        CodeValue[] positions = [.. indices.Select(evaluate)];
        return machine.Each(whole, each => At(each, 0, 0));

        CodeValue At(CodeValue each, int dimension, int offset) => dimension < positions.Length
            ? machine.Each(
                positions[dimension], index => At(each, dimension + 1, Offset(offset, LengthsOf(each)[dimension], index)))
            : machine.Entry(each, offset);
    }

    private static int Offset(int outer, int length, CodeValue index) => index switch
    {
        Whole { Number.Sign: >= 0 } whole when whole.Number < length => (outer * length) + (int)whole.Number,
        Whole whole => throw Machine.Unsupported($"The index {whole.Number} is outside the array, whose length is {length}."),
        _ => throw Machine.Unsupported(
            "The index of an entry that is written cannot depend on the arguments. Use a conditional."),
    };

    private object Cell(IOperation array, IReadOnlyList<IOperation> indices)
    {
        if (evaluate(array) is not Buffer buffer)
        {
            throw Machine.Unsupported(
                "This writes to an array that outlives the call, or that a test chooses. Write to one local array.");
        }

        int offset = 0;
        foreach ((int length, IOperation index) in buffer.Lengths.Zip(indices))
        {
            offset = Offset(offset, length, evaluate(index));
        }

        return Machine.Cell(buffer, offset);
    }
}
