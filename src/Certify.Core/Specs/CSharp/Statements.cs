using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using static RoaCertify.Specs.CSharp.CodeValue;

namespace RoaCertify.Specs.CSharp;

/// <summary>
/// Follows C# statements. Whether the method is still running is a variable like any other, so after an early return it
/// is a fork, and each later statement acts only on the ways that still run.
/// </summary>
internal sealed class Statements(SourceSet sources, Machine machine, Evaluator evaluator)
{
    // A loop that the arguments can end, as in the search of a table, may take this many more rounds.
    private const int MostOpenRounds = 100;

    private static readonly Whole Running = new(0);
    private static readonly Whole Broken = new(1);
    private static readonly Whole Continued = new(2);
    private static readonly Whole Returned = new(3);

    private readonly Stack<(IMethodSymbol Method, object Flow, object Result)> _calls = new();

    /// <summary>Whether a readonly member of a struct is running. Any other member that it calls works on a copy.</summary>
    public bool IsInReadOnlyMember => _calls.Any(call => call.Method.IsReadOnly);

    private CodeValue Flow
    {
        get => machine[_calls.Peek().Flow]!;
        set => machine[_calls.Peek().Flow] = value;
    }

    /// <exception cref="InputException">The method has no formula.</exception>
    public CodeValue Call(IMethodSymbol method, IEnumerable<CodeValue> arguments)
    {
        method = method.PartialImplementationPart ?? method;
        IOperation body = BodyOf(method);
        foreach ((IParameterSymbol parameter, CodeValue argument) in method.Parameters.Zip(arguments))
        {
            machine.Store(parameter, argument);
        }

        _calls.Push((method, new(), new()));
        Flow = Running;
        Execute(body);
        (_, object flow, object result) = _calls.Pop();
        CodeValue value = machine[result] ?? True;
        (machine[flow], machine[result]) = (null, null);
        return value;
    }

    private IOperation BodyOf(IMethodSymbol method)
    {
        string? fault = method switch
        {
            _ when _calls.Any(call => SymbolEqualityComparer.Default.Equals(call.Method, method)) =>
                "calls itself. Write a loop with constant bounds",
            { IsGenericMethod: true } or { ContainingType.IsGenericType: true } => "is generic. Write it for double",
            { IsConditional: true } => "is called only in some builds. Remove [Conditional], or the call",
            { RefKind: not RefKind.None } => "returns a reference. Return a value",
            _ => null,
        };
        SyntaxNode? declaration = fault is null ? sources.Declaration(method) : null;
        IOperation? body = (declaration is null ? null : sources.ModelOf(declaration).GetOperation(declaration)) switch
        {
            IMethodBodyOperation whole => whole.BlockBody ?? whole.ExpressionBody,
            ILocalFunctionOperation local => local.Body,
            var other => other as IBlockOperation,
        };
        fault ??= "has no body in the listed files. List the file that has it";
        return body ?? throw Machine.Unsupported($"'{method.Name}' {fault}.");
    }

    private void Execute(IOperation statement) => WhileRunning(() =>
    {
        try
        {
            Perform(statement);
        }
        catch (InputException fault) when (fault.Position is null)
        {
            throw fault.Placed(sources.PositionOf(statement.Syntax));
        }
    });

    private void Execute(IEnumerable<IOperation> statements)
    {
        foreach (IOperation statement in statements)
        {
            Execute(statement);
        }
    }

    private void Perform(IOperation statement)
    {
        switch (statement)
        {
            case IEmptyOperation or ILocalFunctionOperation:
                break;
            case IBlockOperation block:
                Execute(block.Operations);
                break;
            case IExpressionStatementOperation expression:
                evaluator.Evaluate(expression.Operation);
                break;
            case IVariableDeclarationGroupOperation { Parent: not IUsingDeclarationOperation } group:
                group.Declarations.SelectMany(declaration => declaration.Declarators).ToList().ForEach(Declare);
                break;
            case IConditionalOperation choice:
                IOperation[] otherwise = choice.WhenFalse is { } other ? [other] : [];
                If(evaluator.Evaluate(choice.Condition), () => Execute(choice.WhenTrue), () => Execute(otherwise));
                break;
            case IReturnOperation { Kind: OperationKind.Return } exit:
                CodeValue? result = exit.ReturnedValue is { } value ? evaluator.Evaluate(value) : null;
                (machine[_calls.Peek().Result], Flow) = (result, Returned);
                break;
            case IBranchOperation { BranchKind: BranchKind.Break or BranchKind.Continue } jump:
                Flow = jump.BranchKind == BranchKind.Break ? Broken : Continued;
                break;
            case IForLoopOperation loop:
                Execute(loop.Before);
                Repeat(_ => Holds(loop.Condition), loop.Body, loop.AtLoopBottom);
                break;
            case IWhileLoopOperation loop:
                Repeat(round => round == 0 && !loop.ConditionIsTop ? True : Holds(loop.Condition), loop.Body, []);
                break;
            case IForEachLoopOperation loop:
                ForEach(loop);
                break;
            case ISwitchOperation choice:
                Switch(choice);
                break;
            default:
                throw Refusals.Of(statement);
        }
    }

    private void Declare(IVariableDeclaratorOperation declarator)
    {
        ILocalSymbol local = declarator.Symbol;
        if (local.IsRef)
        {
            throw Machine.Unsupported("A ref local has no formula. Copy the value, and assign it back.");
        }

        IOperation? initial = declarator.GetVariableInitializer()?.Value;
        machine.Store(local, initial is null ? null : evaluator.Evaluate(initial));
    }

    private void If(CodeValue condition, Action then, Action otherwise)
    {
        machine.If(condition, () => Done(then), () => Done(otherwise));

        static CodeValue Done(Action action)
        {
            action();
            return True;
        }
    }

    private CodeValue Runs() => machine.Each(Flow, flow => new Truth(flow == Running));

    private void WhileRunning(Action action) => If(Runs(), action, () => { });

    private void Resume(Whole stopped) => Flow = machine.Each(Flow, flow => flow == stopped ? Running : flow);

    // With 0.1 as its step, a loop up to 1 has ten rounds in real numbers and eleven in doubles.
    private CodeValue Holds(IOperation? condition)
    {
        int before = evaluator.Operators.RealComparisons;
        CodeValue holds = condition is null ? True : evaluator.Evaluate(condition);
        return evaluator.Operators.RealComparisons == before
            ? holds
            : throw sources.Unsupported(condition!.Syntax, "Rounding would decide how often this loop runs. Count with an int.");
    }

    private void Repeat(Func<int, CodeValue> goesOn, IOperation body, IEnumerable<IOperation> bottom)
    {
        for (int round = 0, openRounds = 0; Runs() is CodeValue runs && runs != False; round++)
        {
            if (runs != True && ++openRounds > MostOpenRounds)
            {
                throw Machine.Unsupported(
                    $"The arguments may keep this loop going for more than {MostOpenRounds} rounds. Give it a constant bound.");
            }

            WhileRunning(() => If(goesOn(round), Round, () => Flow = Broken));
        }

        Resume(Broken);

        void Round()
        {
            Execute(body);
            Resume(Continued);
            Execute(bottom);
        }
    }

    private void ForEach(IForEachLoopOperation loop)
    {
        IOperation collection = loop.Collection is IConversionOperation { IsImplicit: true } conversion
            ? conversion.Operand
            : loop.Collection;
        if (loop.LoopControlVariable is IVariableDeclaratorOperation { Symbol.IsRef: true })
        {
            throw Machine.Unsupported("A ref local has no formula. Use a loop with an index.");
        }

        CodeValue array = evaluator.Evaluate(collection);
        if (collection.Type.Element() is null)
        {
            throw Machine.Unsupported("Only an array, a span or a list can be looped over. Write the values as an array.");
        }

        Repeat(round => machine.Each(array, each => Next(each, round)), loop.Body, []);

        // The body may have changed the later entries.
        CodeValue Next(CodeValue each, int round)
        {
            if (round == Places.CountOf(each))
            {
                return False;
            }

            CodeValue entry = machine.Entry(each, round);
            if (loop.LoopControlVariable is IVariableDeclaratorOperation { Symbol: var local })
            {
                machine[local] = evaluator.Operators.Convert(entry, local.Type);
            }
            else
            {
                evaluator.Assign(loop.LoopControlVariable, entry, collection.Type.Element());
            }

            return True;
        }
    }

    // The default section is taken last, wherever it stands.
    private void Switch(ISwitchOperation choice)
    {
        CodeValue value = evaluator.Evaluate(choice.Value);
        IEnumerable<ICaseClauseOperation> written = choice.Cases.SelectMany(section => section.Clauses);
        ICaseClauseOperation[] clauses = [.. written.OrderBy(clause => clause is IDefaultCaseClauseOperation)];
        From(0);
        Resume(Broken);

        void From(int index)
        {
            if (clauses.ElementAtOrDefault(index) is { Parent: ISwitchCaseOperation section } clause)
            {
                If(Matches(clause), () => Execute(section.Body), () => From(index + 1));
            }
        }

        CodeValue Matches(ICaseClauseOperation clause) => clause switch
        {
            ISingleValueCaseClauseOperation single =>
                evaluator.Operators.Binary(BinaryOperatorKind.Equals, value, evaluator.Evaluate(single.Value), choice.Value.Type),
            IPatternCaseClauseOperation pattern => evaluator.Patterns.Matches(value, pattern.Pattern, pattern.Guard),
            IDefaultCaseClauseOperation => True,
            _ => throw Refusals.Of(clause),
        };
    }
}
