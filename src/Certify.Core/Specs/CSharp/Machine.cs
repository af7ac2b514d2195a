using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using RoaCertify.Checker.Expressions;
using RoaCertify.Specs.Formulas;
using static RoaCertify.Specs.CSharp.CodeValue;
using Buffer = RoaCertify.Specs.CSharp.CodeValue.Buffer;

namespace RoaCertify.Specs.CSharp;

/// <summary>
/// The variables of a method that is followed with unknown arguments. At a test that the arguments decide, both ways are
/// followed, and each variable that they leave different becomes a fork.
/// </summary>
internal sealed class Machine(SignalTable signals)
{
    // A variable that is 0 where all that was assumed to be defined is so, and has no value elsewhere.
    private static readonly object Domain = new();

    private readonly Dictionary<Test, bool> _assumed = [];
    private readonly Dictionary<Fork, Formula> _formulas = [];
    private ImmutableDictionary<object, CodeValue> _variables =
        ImmutableDictionary<object, CodeValue>.Empty.Add(Domain, new Whole(0));
    private int _buffers;
    private long _steps;

    public SignalTable Signals => signals;

    /// <summary>The value of a symbol, a cell or any other key, if it has been given one.</summary>
    public CodeValue? this[object variable]
    {
        get => _variables.GetValueOrDefault(variable) is CodeValue value ? Settled(value) : null;
        set => _variables = value is null ? _variables.Remove(variable) : _variables.SetItem(variable, value);
    }

    public static InputException Unsupported(string message) => new(Codes.UnsupportedCode, message);

    public static object Cell(Buffer buffer, int offset) => (buffer.Serial, offset);

    /// <exception cref="InputException">The method is too long or too deep.</exception>
    public void Step(long count = 1)
    {
        if ((_steps += count) > SpecLimits.MethodSteps || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new InputException(
                Codes.TooLarge,
                "With its loops unrolled, the method is nested too deeply, "
                    + $"or passes the limit of {SpecLimits.MethodSteps} steps.");
        }
    }

    public CodeValue Load(object variable) => this[variable] is { } value and not Unassigned ? value : throw NotAssigned();

    /// <summary>Assigns a value. A long formula gets the variable's name, so that it is written out only once.</summary>
    public void Store(object variable, CodeValue? value) => this[variable] = value is Real real
        ? new Real(signals.Share(real.Formula, (variable as Microsoft.CodeAnalysis.ISymbol)?.Name ?? "entry"))
        : value;

    /// <summary>An entry of an array or a tuple, counted row by row.</summary>
    public CodeValue Entry(CodeValue array, int offset) =>
        array is Buffer buffer ? Load(Cell(buffer, offset)) : ItemsOf(array).Entries[offset];

    /// <summary>Does some work for each value that a fork may have, and joins the results and the variables.</summary>
    public CodeValue Each(CodeValue value, Func<CodeValue, CodeValue> work)
    {
        Step();
        if (Settled(value) is not Fork fork)
        {
            return work(Settled(value));
        }

        ImmutableDictionary<object, CodeValue> before = _variables;
        _assumed[fork.Test] = true;
        CodeValue then = Each(fork.Then, work);
        (ImmutableDictionary<object, CodeValue> afterThen, _variables) = (_variables, before);
        _assumed[fork.Test] = false;
        CodeValue otherwise = Each(fork.Otherwise, work);
        _assumed.Remove(fork.Test);

        // The compiler has made sure that a variable is not read on a way that leaves it unassigned.
        if (afterThen != _variables)
        {
            Step(afterThen.Count / 16);
            foreach ((object variable, CodeValue first) in afterThen)
            {
                CodeValue? second = _variables.GetValueOrDefault(variable);
                if (!ReferenceEquals(first, second))
                {
                    this[variable] = second is null ? first : Join(fork.Test, first, second);
                }
            }
        }

        return Join(fork.Test, then, otherwise);
    }

    public CodeValue If(CodeValue condition, Func<CodeValue> then, Func<CodeValue> otherwise) =>
        Each(condition, value => value is not Truth truth ? throw NotAssigned() : truth.Holds ? then() : otherwise());

    public CodeValue Not(CodeValue condition) => If(condition, () => False, () => True);

    public CodeValue IsBelow(Formula smaller, Formula larger) =>
        smaller.Tree == larger.Tree ? False
        : Arithmetic.IsBelow(smaller, larger) is bool holds ? new Truth(holds)
        : Settled(new Fork(new(smaller, larger), True, False));

    /// <summary>Notes that the way taken is right only where a number is defined, and so is not NaN or infinite.</summary>
    public void AssumeDefined(Formula number)
    {
        if (number.IsPartial)
        {
            Formula zero = Arithmetic.Multiply(Formula.Of(0), number);
            Store(Domain, new Real(Arithmetic.Add(AsReal(Load(Domain)), zero)));
        }
    }

    /// <summary>
    /// A result with no value where an assumption fails, even if it does not use the number that was tested.
    /// </summary>
    public Formula WhereDefined(Formula result)
    {
        Formula domain = AsReal(Load(Domain));
        HashSet<Expression> needed = Parts.AlwaysEvaluated([result.Tree]);
        bool isImplied = Parts.Of([domain.Tree]).Where(Parts.IsPartial).All(needed.Contains);
        return isImplied ? result : Arithmetic.Add(result, domain);
    }

    /// <summary>A number as a formula.</summary>
    public Formula AsReal(CodeValue value) => Collapsed(Settled(value));

    /// <summary>An integer that the arguments do not decide.</summary>
    public int AsCount(CodeValue value) =>
        Settled(value) is Whole { Number.Sign: >= 0 } whole && whole.Number <= SpecLimits.ArrayEntries
            ? (int)whole.Number
            : throw Unsupported($"The length of an array must be a constant from 0 to {SpecLimits.ArrayEntries}.");

    public Buffer Allocate(int[] lengths, IEnumerable<CodeValue> entries)
    {
        Buffer buffer = new(_buffers++, lengths);
        foreach ((int offset, CodeValue entry) in entries.Index())
        {
            Step();
            this[Cell(buffer, offset)] = entry;
        }

        return buffer;
    }

    /// <summary>The entries of an array or a tuple, as they are now.</summary>
    public Items ItemsOf(CodeValue value) => value switch
    {
        Items items => items,
        Buffer buffer => new(buffer.Lengths, [.. Enumerable.Range(0, Places.CountOf(buffer)).Select(k => Entry(buffer, k))]),
        _ => throw Unsupported("This array or tuple has no value here."),
    };

    /// <summary>A copy that cannot be changed.</summary>
    public CodeValue Frozen(CodeValue value) => value is Buffer or Items && ItemsOf(value) is Items items
        ? items with { Entries = [.. items.Entries.Select(Frozen)] }
        : value;

    private static InputException NotAssigned() => Unsupported("This may be read before it has a value. Assign it first.");

    // Each side sheds the forks that the way to it decides.
    private CodeValue Join(Test test, CodeValue then, CodeValue otherwise)
    {
        _assumed[test] = true;
        then = Settled(then);
        _assumed[test] = false;
        otherwise = Settled(otherwise);
        _assumed.Remove(test);
        return then == otherwise ? then : new Fork(test, then, otherwise);
    }

    // Without the outer forks that the tests so far decide.
    private CodeValue Settled(CodeValue value)
    {
        while (value is Fork fork && Outcome(fork.Test) is bool holds)
        {
            value = holds ? fork.Then : fork.Otherwise;
        }

        return value;
    }

    private bool? Outcome(Test test) => _assumed.TryGetValue(test, out bool holds) ? holds
        : _assumed.GetValueOrDefault(new(test.Larger, test.Smaller)) ? false
        : null;

    private Formula Collapsed(CodeValue value)
    {
        Step();
        return value switch
        {
            Real real => real.Formula,
            Whole whole => Formula.Of(whole.Number),
            Fork fork => _formulas.GetValueOrDefault(fork) ?? (_formulas[fork] = Choice(fork)),
            _ => throw NotAssigned(),
        };
    }

    private Formula Choice(Fork fork)
    {
        (Formula then, Formula otherwise) = (Collapsed(fork.Then), Collapsed(fork.Otherwise));
        Formula choice = new Conditionals(signals).If(fork.Test.Smaller, fork.Test.Larger, then, otherwise);
        return signals.Share(choice, "choice");
    }
}
