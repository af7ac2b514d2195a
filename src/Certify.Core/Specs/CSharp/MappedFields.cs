using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using RoaCertify.Specs.Formulas;
using static RoaCertify.Specs.CSharp.CodeValue;

namespace RoaCertify.Specs.CSharp;

/// <summary>
/// The fields that a spec gives values. One that is a state is a variable of the machine, and the method may write it.
/// Any other is a setting, which it may only read.
/// </summary>
internal sealed class MappedFields(SourceSet sources, Machine machine, Aliases aliases, INamedTypeSymbol controller)
{
    private readonly OrderedDictionary<ISymbol, FieldValue> _given = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<ISymbol, CodeValue> _settings = new(SymbolEqualityComparer.Default);

    /// <exception cref="InputException">There is no such field, or it cannot hold the value.</exception>
    public void Add(FieldValue field)
    {
        try
        {
            ISymbol member = new FieldNames(sources, controller).Find(field.Entry.Name);
            if (!_given.TryAdd(member, field))
            {
                throw new InputException(Codes.Duplicate, $"'{member.Name}' is already mapped. Keep one.");
            }

            if (field.IsState)
            {
                machine[member] = State(member, field.Value);
            }
            else
            {
                _settings[member] = Setting(member, field);
            }
        }
        catch (InputException fault) when (fault.Position is null)
        {
            throw fault.Placed(field.Entry.Key.Position);
        }
    }

    public bool IsState(ISymbol member) => _given.GetValueOrDefault(member)?.IsState == true;

    /// <summary>The present value, or null if the spec gives none.</summary>
    public CodeValue? ValueOf(ISymbol member) =>
        IsState(member) ? machine.Load(member) : _settings.GetValueOrDefault(member);

    /// <summary>The variable that an assignment writes.</summary>
    /// <exception cref="InputException">The method may not write it.</exception>
    public object PlaceOf(ISymbol member)
    {
        ITypeSymbol type = Members.TypeOf(member)!;
        string? fault = IsState(member) switch
        {
            true when type is IArrayTypeSymbol => "and two fields might then share one array. Assign its entries",
            true => null,
            false when !CanBeState(type) => $"so it must be a state. {NoState(member)}",
            false when _settings.ContainsKey(member) => "which the spec maps to a fixed value. Map it to a state",
            false => $"which the spec does not map. Add a state for it, and map it as in 'fields: {{{Label(member)}: z}}'",
        };
        return fault is null ? member : throw Machine.Unsupported($"This changes '{member.Name}', {fault}.");
    }

    /// <summary>How to give a value to a field that the method reads.</summary>
    public string Advice(ISymbol member) =>
        $"Map it to a constant or a parameter of the spec, as in 'fields: {{{Label(member)}: k}}'";

    /// <summary>The present values of the fields that are states.</summary>
    public List<(FieldValue Field, FormulaArray Next)> Updates() =>
        [.. _given.Where(each => each.Value.IsState).Select(each => (each.Value, Present(each.Key)))];

    private static bool CanBeState(ITypeSymbol type) => type switch
    {
        IArrayTypeSymbol array => array.Rank == 1 && array.ElementType.IsReal(),
        INamedTypeSymbol { IsTupleType: true } tuple => tuple.TupleElements.All(item => item.Type.IsReal()),
        _ => type.IsReal(),
    };

    private static string NoState(ISymbol member) =>
        $"A state takes every real value, and '{member.Name}' is of type {Members.TypeOf(member)}. "
            + "Only a double or a float, or a tuple or a plain array of them, can be one";

    // Whether a part of an initialiser is the same for every object.
    private static bool IsKnown(IOperation part) => part switch
    {
        IMemberReferenceOperation reference => reference.Member is IFieldSymbol { IsConst: true },
        IInvocationOperation { TargetMethod.ContainingType: var type } => type.IsLibrary() && type.Name is "Math" or "MathF",
        _ => part is not IParameterReferenceOperation,
    };

    private string Label(ISymbol member) =>
        _given.Keys.Any(other => other.Name == member.Name) ? $"{member.ContainingType.Name}.{member.Name}" : member.Name;

    private FormulaArray Present(ISymbol state) =>
        Passing.OutOf(machine.Load(state), Members.TypeOf(state)!, machine).Select(machine.WhereDefined);

    private CodeValue State(ISymbol member, FormulaArray states)
    {
        ITypeSymbol type = Members.TypeOf(member)!;
        if (!CanBeState(type))
        {
            throw Machine.Unsupported($"{NoState(member)}.");
        }

        if (type is IArrayTypeSymbol && LengthOf(member) is int length && length != states.Entries.Count)
        {
            throw new InputException(
                Codes.Shape, $"'{member.Name}' has {length} entries. Map it to a list of as many states.");
        }

        return Passing.Into(member, states, machine);
    }

    // The array must be the field's own for good, or a write to it could change another field.
    private int LengthOf(ISymbol array)
    {
        aliases.RequireNeverAssigned(array);
        IOperation? initialiser = array is IParameterSymbol ? null : sources.InitialiserOf(array);
        int length = ((initialiser as IConversionOperation)?.Operand ?? initialiser) switch
        {
            IArrayCreationOperation { DimensionSizes: [{ ConstantValue.Value: int size }] } => size,
            ICollectionExpressionOperation list when !list.Elements.OfType<ISpreadOperation>().Any() => list.Elements.Length,
            _ => throw Machine.Unsupported(
                $"To hold states, '{array.Name}' needs an initialiser with a constant length, such as '= new double[2]'."),
        };
        sources.ReadConstantsOf(initialiser!);
        return length;
    }

    private CodeValue Setting(ISymbol member, FieldValue field)
    {
        ITypeSymbol type = Members.TypeOf(member)!;
        if (!type.IsSupported())
        {
            throw Refusals.OfType(type);
        }

        if (field.IsTruth && !type.IsTruth())
        {
            throw new InputException(Codes.Shape, $"'{member.Name}' is of type {type}, and only a bool is true or false.");
        }

        CodeValue value = machine.Frozen(Passing.Into(member, field.Value, machine));
        if (FixedBySource(member) is CodeValue written && !AreSame(value, written))
        {
            throw new InputException(
                Codes.Conflict,
                $"The source gives '{member.Name}' another value, and nothing changes it. "
                    + "Make it readonly, and remove it from 'fields'.");
        }

        return value;
    }

    // Without this, a gain that is edited in the source would leave the proof as it was.
    private CodeValue? FixedBySource(ISymbol member)
    {
        bool isClosed = member is IFieldSymbol { IsReadOnly: true }
            or IFieldSymbol { DeclaredAccessibility: Accessibility.Private }
            or IPropertySymbol { SetMethod: null or { DeclaredAccessibility: Accessibility.Private } };
        IOperation? initialiser = isClosed ? sources.InitialiserOf(member) : null;
        bool isKnown = initialiser?.DescendantsAndSelf().All(IsKnown) == true;
        bool isFixed = isKnown && new Aliases(sources).FindChange(member) is null;
        return isFixed ? machine.Frozen(new Evaluator(sources, machine, null).Evaluate(initialiser!)) : null;
    }

    private bool AreSame(CodeValue first, CodeValue second) => (first, second) switch
    {
        (Items a, Items b) => a.Lengths.SequenceEqual(b.Lengths) && a.Entries.Zip(b.Entries, AreSame).All(same => same),
        (Real or Whole, Real or Whole) => machine.AsReal(first).Tree == machine.AsReal(second).Tree,
        _ => first == second,
    };
}
