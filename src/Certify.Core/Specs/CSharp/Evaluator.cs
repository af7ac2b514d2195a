using System.Globalization;
using System.Numerics;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using RoaCertify.Specs.Formulas;
using static RoaCertify.Specs.CSharp.CodeValue;

namespace RoaCertify.Specs.CSharp;

/// <summary>
/// Follows C# expressions, in C#'s order, on the compiler's own tree of operations. What it does not know, it
/// refuses.
/// </summary>
internal sealed class Evaluator
{
    private readonly SourceSet _sources;
    private readonly Machine _machine;
    private readonly Places _places;
    private readonly Statements _statements;

    public Evaluator(SourceSet sources, Machine machine, MappedFields? mapped)
    {
        (_sources, _machine) = (sources, machine);
        (Operators, Fields) = (new(machine), new(sources, machine, mapped, Evaluate));
        _places = new(sources, machine, this);
        Patterns = new(machine, Operators, Evaluate);
        _statements = new(sources, machine, this);
    }

    public Operators Operators { get; }

    public Fields Fields { get; }

    public Patterns Patterns { get; }

    public bool IsInReadOnlyMember => _statements.IsInReadOnlyMember;

    public CodeValue Call(IMethodSymbol method, IEnumerable<CodeValue> arguments) => _statements.Call(method, arguments);

    /// <exception cref="InputException">The expression has no formula. The fault has the place of its innermost part.</exception>
    public CodeValue Evaluate(IOperation operation)
    {
        try
        {
            _machine.Step();
            bool isForeign = operation.Type is { SpecialType: not SpecialType.System_Void } type && !type.IsSupported();
            if (isForeign && operation is not IConversionOperation)
            {
                throw Refusals.OfType(operation.Type);
            }

            if (Folded(operation) is not CodeValue folded)
            {
                return Compute(operation);
            }

            _sources.ReadConstantsOf(operation);
            return folded;
        }
        catch (InputException fault) when (fault.Position is null)
        {
            throw fault.Placed(_sources.PositionOf(operation.Syntax));
        }
    }

    /// <summary>Gives a value to a variable, an entry, or a tuple of them.</summary>
    public void Assign(IOperation target, CodeValue value, ITypeSymbol? type)
    {
        Places.RequireTuples(target, type);
        _places.Store(_places.Find(target), value);
    }

    // The compiler's own value, unless it is a rounded one.
    private static CodeValue? Folded(IOperation operation) => operation.ConstantValue switch
    {
        { HasValue: true, Value: bool holds } => new Truth(holds),
        { HasValue: true, Value: IFormattable number } when operation.Type.Range() is not null =>
            new Whole(BigInteger.Parse(number.ToString(null, CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)),
        _ => null,
    };

    private static Real Literal(LiteralExpressionSyntax literal)
    {
        string digits = literal.Token.Text.Replace("_", "", StringComparison.Ordinal).TrimEnd('d', 'D', 'f', 'F');
        return new(Formula.Of(Tokenizer.NumberIn(new(new(digits, ""), 0, digits, isPlain: true))!.Value));
    }

    private static IEnumerable<IOperation> Leaves(IArrayInitializerOperation initialiser) =>
        initialiser.ElementValues.SelectMany(entry => entry is IArrayInitializerOperation row ? Leaves(row) : [entry]);

    private CodeValue Compute(IOperation operation) => operation switch
    {
        ILiteralOperation { Syntax: LiteralExpressionSyntax literal } when operation.Type.IsReal() => Literal(literal),
        IDefaultValueOperation => Operators.Default(operation.Type),
        ILocalReferenceOperation { Local.IsConst: true } constant => Fields.ValueOf(constant.Local),
        IParameterReferenceOperation { Parameter: var parameter } when parameter.IsOfConstructor() =>
            Fields.ValueOf(parameter),
        ILocalReferenceOperation or IParameterReferenceOperation => _machine.Load(_places.Find(operation)),
        IArrayElementReferenceOperation entry => _places.Entry(entry.ArrayReference, entry.Indices),
        IFieldReferenceOperation field => Field(field),
        IPropertyReferenceOperation property => Property(property),
        IInvocationOperation call => Invoke(call),
        IConversionOperation conversion => Convert(conversion),
        IUnaryOperation { OperatorMethod: null } unary =>
            Operators.Unary(unary.OperatorKind, Evaluate(unary.Operand), unary.Type),
        IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalAnd } both =>
            _machine.If(Evaluate(both.LeftOperand), () => Evaluate(both.RightOperand), () => False),
        IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalOr } either =>
            _machine.If(Evaluate(either.LeftOperand), () => True, () => Evaluate(either.RightOperand)),
        IBinaryOperation { OperatorMethod: null } binary => Operators.Binary(
            binary.OperatorKind, Evaluate(binary.LeftOperand), Evaluate(binary.RightOperand), binary.LeftOperand.Type),
        IConditionalOperation { IsRef: false, WhenFalse: IOperation otherwise } choice =>
            _machine.If(Evaluate(choice.Condition), () => Evaluate(choice.WhenTrue), () => Evaluate(otherwise)),
        ISwitchExpressionOperation choice => Patterns.Choose(choice),
        IIsPatternOperation test => Patterns.Matches(Evaluate(test.Value), test.Pattern),
        ISimpleAssignmentOperation { IsRef: false } or IDeconstructionAssignmentOperation =>
            Assign((IAssignmentOperation)operation),
        ICompoundAssignmentOperation { OperatorMethod: null } change =>
            Change(change.Target, change.OperatorKind, () => Evaluate(change.Value)).After,
        IIncrementOrDecrementOperation { OperatorMethod: null } step => Step(step),
        ITupleOperation tuple => Row(tuple.Elements.Select(Evaluate)),
        IArrayCreationOperation array => NewArray(array),
        ICollectionExpressionOperation list =>
            _machine.Allocate([list.Elements.Length], [.. list.Elements.Select(Evaluate)]),
        { Syntax: StackAllocArrayCreationExpressionSyntax or ImplicitStackAllocArrayCreationExpressionSyntax } =>
            StackArray(operation),
        _ => throw Refusals.Of(operation),
    };

    private CodeValue Convert(IConversionOperation conversion) =>
        conversion.Operand is IThrowOperation ? throw Refusals.Of(conversion.Operand)
        : conversion.Type?.IsSupported() != true ? throw Refusals.OfType(conversion.Type)
        : conversion.OperatorMethod?.IsLibrary() == false ? throw Refusals.Of(conversion)
        : conversion.Conversion is { IsReference: true, IsImplicit: false } ? throw Refusals.Of(conversion)
        : Operators.Convert(Evaluate(conversion.Operand), conversion.Type);

    private CodeValue Assign(IAssignmentOperation assignment)
    {
        Places.RequireTuples(assignment.Target, assignment.Value.Type);
        object place = _places.Find(assignment.Target);
        CodeValue value = Evaluate(assignment.Value);
        _places.Store(place, value);
        return value;
    }

    private (CodeValue Before, CodeValue After) Change(IOperation target, BinaryOperatorKind kind, Func<CodeValue> operand)
    {
        object place = _places.Find(target);
        CodeValue before = _places.Load(place);
        CodeValue after = Operators.Binary(kind, before, operand(), target.Type);
        return (before, _places.Replace(place, after));
    }

    private CodeValue Step(IIncrementOrDecrementOperation step)
    {
        BinaryOperatorKind kind = step.Kind == OperationKind.Increment ? BinaryOperatorKind.Add : BinaryOperatorKind.Subtract;
        (CodeValue before, CodeValue after) = Change(step.Target, kind, () => new Whole(1));
        return step.IsPostfix ? before : after;
    }

    private CodeValue.Buffer NewArray(IArrayCreationOperation array)
    {
        int[] lengths = [.. array.DimensionSizes.Select(size => _machine.AsCount(Evaluate(size)))];
        BigInteger cells = lengths.Aggregate(BigInteger.One, (product, length) => product * length);
        int count = _machine.AsCount(new Whole(cells));
        IEnumerable<CodeValue> entries = array.Initializer is null
            ? Enumerable.Repeat(Operators.Default(array.Type.Element()), count)
            : Leaves(array.Initializer).Select(Evaluate);
        return _machine.Allocate(lengths, [.. entries]);
    }

    // The operands are the length, and then any entries. Without entries its memory need not be cleared.
    private CodeValue.Buffer StackArray(IOperation array)
    {
        IOperation[] operands = [.. array.ChildOperations];
        int length = _machine.AsCount(Evaluate(operands[0]));
        CodeValue[] given = [.. operands.Skip(1).Select(Evaluate)];
        return _machine.Allocate([length], given.Length > 0 ? given : Enumerable.Repeat(new Unassigned(), length));
    }

    private CodeValue Field(IFieldReferenceOperation reference)
    {
        IFieldSymbol field = reference.Field;
        if (field.ContainingType.IsTupleType)
        {
            List<string?> names = [.. field.ContainingType.TupleElements.Select(item => item.CorrespondingTupleField?.Name)];
            int index = names.IndexOf(field.CorrespondingTupleField?.Name);
            return index < 0
                ? throw Refusals.Of(reference)
                : _machine.Each(Evaluate(reference.Instance!), tuple => _machine.ItemsOf(tuple).Entries[index]);
        }

        Members.RequireOwn(reference.Instance, field);
        return field.IsLibrary() ? MathLibrary.Constant(field)
            : _sources.Generated(field, reference.Syntax) is FormulaArray generated ? Of(generated)
            : Fields.ValueOf(field);
    }

    private CodeValue Property(IPropertyReferenceOperation reference)
    {
        IPropertySymbol property = reference.Property;
        if (reference.Instance is { } array && array.Type.Element() is not null && property.IsLibrary())
        {
            return property.IsIndexer ? _places.Entry(array, [.. reference.Arguments.Select(argument => argument.Value)])
                : property.Name is "Length" or "Count" ? _machine.Each(Evaluate(array), each => new Whole(Places.CountOf(each)))
                : throw Refusals.Of(reference);
        }

        Members.RequireOwn(reference.Instance, property);
        bool hasCode = _sources.HasCode(property);
        bool isUnknown = property.IsLibrary() || property.IsIndexer || (property.HasStorage() && hasCode);
        return isUnknown ? throw Refusals.Of(reference)
            : hasCode ? Call(property.GetMethod!, [])
            : Fields.ValueOf(property);
    }

    private CodeValue Invoke(IInvocationOperation call)
    {
        IMethodSymbol method = call.TargetMethod;
        if (call is { Instance: { Type: IArrayTypeSymbol } array, TargetMethod.Name: "GetLength" } && method.IsLibrary())
        {
            CodeValue whole = Evaluate(array);
            int dimension = _machine.AsCount(Evaluate(call.Arguments[0].Value));
            return dimension < ((IArrayTypeSymbol)array.Type).Rank
                ? _machine.Each(whole, each => new Whole(Places.LengthsOf(each)[dimension]))
                : throw Refusals.Of(call);
        }

        if (method.IsLibrary() && !(method.IsStatic && method.Parameters.All(parameter => parameter.Type.IsSupported())))
        {
            return new MathLibrary(_machine).Apply(method, []);
        }

        Members.RequireOwn(call.Instance, method);

        // Arguments are evaluated as they are written, which with names need not be the parameters' order.
        CodeValue[] arguments = new CodeValue[method.Parameters.Length];
        foreach (IArgumentOperation argument in call.Arguments)
        {
            arguments[argument.Parameter!.Ordinal] = Argument(argument);
        }

        return method.IsLibrary() ? new MathLibrary(_machine).Apply(method, arguments) : Call(method, arguments);
    }

    private CodeValue Argument(IArgumentOperation argument) => argument switch
    {
        { ArgumentKind: ArgumentKind.DefaultValue } => DefaultOf(argument.Parameter!),
        { Parameter.RefKind: RefKind.Ref or RefKind.Out } => new Reference(_places.Find(argument.Value)),
        { Parameter.RefKind: not RefKind.None } => ReadOnlyArgument(argument.Value),
        _ => Evaluate(argument.Value),
    };

    // The callee sees any later change of a variable that is passed as 'in'.
    private CodeValue ReadOnlyArgument(IOperation value) => value switch
    {
        IFieldReferenceOperation { Instance: null or IInstanceReferenceOperation } field =>
            ReadOnlyMember(field.Field, value),
        IParameterReferenceOperation { Parameter: var parameter } when parameter.IsOfConstructor() =>
            ReadOnlyMember(parameter, value),
        ILocalReferenceOperation { Local.IsConst: false } or IParameterReferenceOperation =>
            new Reference(_places.Find(value)),
        IArrayElementReferenceOperation
            or IPropertyReferenceOperation { Property.IsIndexer: true }
            or IFieldReferenceOperation { Field.ContainingType.IsTupleType: true } =>
            throw Machine.Unsupported("An entry of an array or a tuple cannot be passed as 'in'. Copy it to a local first."),
        _ => Evaluate(value),
    };

    private CodeValue ReadOnlyMember(ISymbol member, IOperation use)
    {
        CodeValue present = Evaluate(use);
        return Fields.IsState(member) ? new Reference(member) : present;
    }

    /// <summary>The default of an optional parameter, as it is written.</summary>
    public CodeValue DefaultOf(IParameterSymbol parameter) =>
        Evaluate(_sources.InitialiserOf(parameter) ?? throw Machine.Unsupported($"Give the argument '{parameter.Name}'."));
}
