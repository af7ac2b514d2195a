using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using static RoaCertify.Specs.CSharp.CodeValue;
using Buffer = RoaCertify.Specs.CSharp.CodeValue.Buffer;

namespace RoaCertify.Specs.CSharp;

/// <summary>
/// What an assignment can write to: a symbol, the cell of an array, a property's accessors, or for a tuple an
/// array of those.
/// </summary>
internal sealed class Places(SourceSet sources, Machine machine, Evaluator evaluator)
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
    public object Find(IOperation target)
    {
        try
        {
            return Locate(target);
        }
        catch (InputException fault) when (fault.Position is null)
        {
            throw fault.Placed(sources.PositionOf(target.Syntax));
        }
    }

    public CodeValue Load(object place) =>
        place is Accessors accessors ? evaluator.Call(accessors.Get!, []) : machine.Load(place);

    /// <summary>Stores a value, and gives that of the assignment, which no setter can change.</summary>
    public CodeValue Replace(object place, CodeValue value)
    {
        Store(place, value);
        return place is Accessors ? value : machine.Load(place);
    }

    public void Store(object place, CodeValue value)
    {
        if (place is Accessors accessors)
        {
            evaluator.Call(accessors.Set, [value]);
            return;
        }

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
        CodeValue whole = evaluator.Evaluate(array);
        CodeValue[] positions = [.. indices.Select(evaluator.Evaluate)];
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

    private object Locate(IOperation target) => target switch
    {
        IDeclarationExpressionOperation declaration => Find(declaration.Expression),
        IDiscardOperation => new object(),
        ILocalReferenceOperation { Local.IsRef: false } local => local.Local,
        IParameterReferenceOperation { Parameter: var parameter } when parameter.IsOfConstructor() => Storage(parameter),
        IParameterReferenceOperation { Parameter: var parameter } =>
            (machine[parameter] as Reference)?.Variable ?? parameter,
        ITupleOperation tuple => tuple.Elements.Select(Find).ToArray(),
        IArrayElementReferenceOperation entry => Cell(entry.ArrayReference, entry.Indices),
        IPropertyReferenceOperation { Property.IsIndexer: true, Instance: { } span } entry
            when span.Type.Element() is not null => Cell(span, [.. entry.Arguments.Select(argument => argument.Value)]),
        IFieldReferenceOperation { Field.ContainingType.IsTupleType: true } =>
            throw Machine.Unsupported("One item of a tuple cannot be assigned here. Assign the whole tuple."),
        IMemberReferenceOperation reference when !reference.Member.IsLibrary() => Member(reference),
        _ => throw Refusals.Of(target),
    };

    private object Member(IMemberReferenceOperation reference)
    {
        Members.RequireOwn(reference.Instance, reference.Member);
        if (reference.Member is not IPropertySymbol property || (property.HasStorage() && !sources.HasCode(property)))
        {
            return Storage(reference.Member);
        }

        bool isPlain = property is { IsIndexer: false, SetMethod: not null } && !property.HasStorage();
        return isPlain ? new Accessors(property.GetMethod, property.SetMethod!) : throw Refusals.Of(reference);
    }

    private object Storage(ISymbol member)
    {
        object place = evaluator.Fields.PlaceOf(member);
        return member.IsStatic || !evaluator.IsInReadOnlyMember ? place : throw Machine.Unsupported(
            $"A readonly member of the struct leads here, so this changes '{member.Name}' only in a copy. "
                + "Remove that 'readonly'.");
    }

    private object Cell(IOperation array, IReadOnlyList<IOperation> indices)
    {
        if (evaluator.Evaluate(array) is not Buffer buffer)
        {
            if (array is IFieldReferenceOperation { Field: { ContainingType.IsTupleType: false } field })
            {
                // Its refusal says what the field needs.
                _ = Storage(field);
            }

            throw Machine.Unsupported(
                "This writes to an array that outlives the call, or that a test chooses. Write to one local array.");
        }

        int offset = 0;
        foreach ((int length, IOperation index) in buffer.Lengths.Zip(indices))
        {
            offset = Offset(offset, length, evaluator.Evaluate(index));
        }

        return Machine.Cell(buffer, offset);
    }

    private sealed record Accessors(IMethodSymbol? Get, IMethodSymbol Set);
}
