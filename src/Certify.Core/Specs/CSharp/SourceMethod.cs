using Microsoft.CodeAnalysis;
using RoaCertify.Specs.Documents;
using RoaCertify.Specs.Formulas;

namespace RoaCertify.Specs.CSharp;

/// <summary>
/// A C# method as a function or the controller of a spec. It is the only way into this folder that loads the compiler.
/// </summary>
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
    public FormulaArray Call(IReadOnlyList<FormulaArray> arguments, SignalTable signals) =>
        Follow(arguments, null, signals).Result!;

    /// <summary>One call on an object whose fields have the given values.</summary>
    /// <exception cref="InputException">The arguments or the fields do not suit it, or it has no formula.</exception>
    public CallEffect CallOnObject(
        IReadOnlyList<FormulaArray> arguments, IReadOnlyList<FieldValue> fields, SignalTable signals) =>
        Follow(arguments, fields, signals);

    // A function has no fields, and must have a result.
    private CallEffect Follow(IReadOnlyList<FormulaArray> arguments, IReadOnlyList<FieldValue>? fields, SignalTable signals)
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
        Aliases aliases = new(_sources);
        MappedFields? mapped = fields is null ? null : new(_sources, machine, aliases, method.ContainingType);
        foreach (FieldValue field in fields ?? [])
        {
            mapped!.Add(field);
        }

        Evaluator evaluator = new(_sources, machine, mapped);
        CodeValue[] given = [.. method.Parameters.Select(each => each.Ordinal < arguments.Count
            ? Passing.Into(each, arguments[each.Ordinal], machine)
            : evaluator.DefaultOf(each))];
        try
        {
            CodeValue value = evaluator.Call(method, given);
            bool needsResult = mapped is null || !method.ReturnsVoid;
            FormulaArray? result = needsResult ? Passing.OutOf(value, method.ReturnType, machine) : null;
            evaluator.Fields.RequireUnchanged(aliases);
            ConditionalCode.RequireNone(_sources, aliases.Names);
            return new(result?.Select(machine.WhereDefined), mapped?.Updates() ?? []);
        }
        catch (InputException fault) when (fault.Position is null)
        {
            throw fault.Placed(_sources.PositionOf(declaration));
        }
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
