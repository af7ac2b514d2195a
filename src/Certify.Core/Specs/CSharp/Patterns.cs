using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using static RoaCertify.Specs.CSharp.CodeValue;

namespace RoaCertify.Specs.CSharp;

/// <summary>C#'s patterns on numbers and tuples, as tests.</summary>
internal sealed class Patterns(Machine machine, Operators operators, Func<IOperation, CodeValue> evaluate)
{
    public CodeValue Choose(ISwitchExpressionOperation choice)
    {
        CodeValue value = evaluate(choice.Value);
        return From(0);

        CodeValue From(int index) => choice.Arms.ElementAtOrDefault(index) is { } arm
            ? machine.If(Matches(value, arm.Pattern, arm.Guard), () => evaluate(arm.Value), () => From(index + 1))
            : throw Machine.Unsupported("This switch may match no arm, and would then throw. End it with an arm '_ => ...'.");
    }

    public CodeValue Matches(CodeValue value, IPatternOperation pattern, IOperation? guard) =>
        machine.If(Matches(value, pattern), () => guard is null ? True : evaluate(guard), () => False);

    public CodeValue Matches(CodeValue value, IPatternOperation pattern)
    {
        switch (pattern)
        {
            case IDiscardPatternOperation:
                return True;
            case IConstantPatternOperation constant:
                return operators.Binary(BinaryOperatorKind.Equals, value, evaluate(constant.Value), pattern.InputType);
            case IRelationalPatternOperation relation:
                return operators.Binary(relation.OperatorKind, value, evaluate(relation.Value), pattern.InputType);
            case INegatedPatternOperation negation:
                return machine.Not(Matches(value, negation.Pattern));
            case IBinaryPatternOperation { OperatorKind: BinaryOperatorKind.And } both:
                return machine.If(Matches(value, both.LeftPattern), () => Matches(value, both.RightPattern), () => False);
            case IBinaryPatternOperation either:
                return machine.If(Matches(value, either.LeftPattern), () => True, () => Matches(value, either.RightPattern));
            case IDeclarationPatternOperation declaration
                when SymbolEqualityComparer.Default.Equals(pattern.NarrowedType, pattern.InputType):
                machine[declaration.DeclaredSymbol ?? new object()] = value;
                return True;
            case IRecursivePatternOperation { InputType.IsTupleType: true, PropertySubpatterns: [], DeclaredSymbol: null } tuple
                when tuple.DeconstructSymbol is null:
                return machine.Each(value, each => machine.ItemsOf(each).Entries.Zip(tuple.DeconstructionSubpatterns).Aggregate(
                    (CodeValue)True, (all, item) => machine.If(all, () => Matches(item.First, item.Second), () => False)));
            default:
                throw Machine.Unsupported("This pattern has no formula. Compare numbers with constants, or use an if.");
        }
    }
}
