using Microsoft.CodeAnalysis;
using RoaCertify.Specs.Documents;
using RoaCertify.Specs.Formulas;
using static RoaCertify.Specs.CSharp.CodeValue;

namespace RoaCertify.Specs.CSharp;

/// <summary>A C# method as a function of a spec. It is the only way into this folder that loads the compiler.</summary>
internal sealed class SourceMethod
{
    private readonly SourceSet _sources;
    private readonly IMethodSymbol[] _overloads;

    private SourceMethod(SourceSet sources, IMethodSymbol[] overloads, string name)
    {
        (_sources, _overloads) = (sources, overloads);
        Name = new(name, sources.PositionOf(overloads[0].Locations[0].SourceTree!, 0).Path);
    }

    public MethodName Name { get; }

    /// <param name="files">The source.</param>
    /// <param name="name">The method, after its type and as much of the namespace as tells it apart.</param>
    /// <param name="constants">The generated class.</param>
    /// <exception cref="InputException">There is no such method, or a file has a syntax error.</exception>
    public static SourceMethod Find(IReadOnlyList<SourceText> files, string name, GeneratedConstants constants)
    {
        SourceSet sources = new(files, constants);
        IMethodSymbol[] all = [.. sources.Compilation.GetSymbolsWithName(_ => true, SymbolFilter.Member).OfType<IMethodSymbol>()
            .Where(method => method.MethodKind == MethodKind.Ordinary)];
        IMethodSymbol[] found = [.. all.Where(method => $".{FullName(method)}".EndsWith($".{name}", StringComparison.Ordinal))];
        if (found.Length == 0)
        {
            IEnumerable<string> shortNames = all.Select(method => $"{method.ContainingType.Name}.{method.Name}");
            string[] names = [.. shortNames.Distinct().Order(StringComparer.Ordinal)];
            string advice = Spelling.Suggest(name, names) is { Length: > 0 } suggestion ? suggestion
                : $" They have: {SafeText.Shorten(string.Join(", ", names.DefaultIfEmpty("none")))}.";
            throw new InputException(
                Codes.NoSuchMethod, $"The listed files have no method {SafeText.Quote(name)} outside an #if.{advice}");
        }

        return found.Select(FullName).Distinct().Order(StringComparer.Ordinal).ToArray() is [string first, string second, ..]
            ? throw new InputException(Codes.NoSuchMethod, $"Both {first} and {second} have this name. Write it in full.")
            : new(sources, found, name);

        static string FullName(IMethodSymbol method) => $"{method.ContainingType.ToDisplayString()}.{method.Name}";
    }

    /// <summary>The method's value. A tuple or an array is a vector, as an argument and as the result.</summary>
    /// <exception cref="InputException">The arguments do not suit it, or it has no formula.</exception>
    public FormulaArray Call(IReadOnlyList<FormulaArray> arguments, SignalTable signals)
    {
        IMethodSymbol method = Overload(arguments.Count);
        SyntaxNode declaration = _sources.Declaration(method)!;
        IParameterSymbol? parameter = method.Parameters.FirstOrDefault(
            each => each.RefKind is RefKind.Ref or RefKind.Out || !each.Type.IsSupported());
        if (parameter is not null)
        {
            throw _sources.Unsupported(
                _sources.Declaration(parameter)!,
                $"A spec cannot pass '{parameter.Name}'. "
                    + "Take numbers, tuples or arrays by value, and return several values as a tuple.");
        }

        Machine machine = new(signals);
        Evaluator evaluator = new(_sources, machine);
        CodeValue[] given = [.. method.Parameters.Select(each =>
            each.Ordinal < arguments.Count ? Argument(arguments[each.Ordinal], each, machine) : evaluator.DefaultOf(each))];
        try
        {
            FormulaArray result = Result(evaluator.Call(method, given), method.ReturnType, machine);
            Aliases aliases = new(_sources);
            foreach (ISymbol member in evaluator.Fields.ReadOnly)
            {
                aliases.RequireUnchanged(member);
            }

            ConditionalCode.RequireNone(_sources, aliases.Names);
            return result.Select(machine.WhereDefined);
        }
        catch (InputException fault) when (fault.Position is null)
        {
            throw fault.Placed(_sources.PositionOf(declaration));
        }
    }

    private static CodeValue Argument(FormulaArray value, IParameterSymbol parameter, Machine machine)
    {
        CodeValue[] entries = [.. value.Entries.Select(entry => new Real(machine.Signals.Share(entry, parameter.Name)))];
        bool isList = value.IsNumber || value.IsVector;
        return parameter.Type switch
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
            $"The parameter '{parameter.Name}' is of type {parameter.Type}, and cannot take {value.Shape}. "
                + "An integer or a bool takes a whole constant.");
    }

    private static FormulaArray Result(CodeValue value, ITypeSymbol type, Machine machine)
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

    private IMethodSymbol Overload(int count)
    {
        bool Fits(IMethodSymbol method) =>
            method.Parameters.Length >= count && method.Parameters.Skip(count).All(each => each.IsOptional);

        IMethodSymbol[] fitting = [.. _overloads.Where(Fits)];
        return fitting is [IMethodSymbol only] ? only : throw new InputException(
            Codes.NoSuchMethod,
            fitting.Length == 0
                ? $"{Name.Method} takes {_overloads[0].Parameters.Length} argument(s), not {count}."
                : $"Several overloads of {Name.Method} take {count} argument(s). Give the one to prove a name of its own.");
    }
}
