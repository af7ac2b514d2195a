using RoaCertify.Specs.CSharp;
using RoaCertify.Specs.Documents;
using RoaCertify.Specs.Formulas;

namespace RoaCertify.Specs.Sections;

/// <summary>Reads the section functions: formulas with arguments, tables, and methods in C#.</summary>
internal sealed class FunctionsReader(Scope scope, DiagnosticList diagnostics, MethodReader methods)
{
    private readonly List<(Entry Entry, Lazy<SourceMethod?> Method)> _methods = [];
    private readonly List<Action> _checks = [];

    public void Define(Entry entry)
    {
        if (entry.Name.Contains('(', StringComparison.Ordinal))
        {
            DefineFormula(entry);
        }
        else if (entry.Value is Mapping map && map["table"] is Entry table)
        {
            diagnostics.OnlyKeys(map, $"'{entry.Name}'", ["table"]);
            DefineTable(entry.Key, table);
        }
        else if (entry.Value is Mapping source)
        {
            diagnostics.OnlyKeys(source, $"'{entry.Name}'", ["csharp", "method"]);
            DefineMethod(entry, source);
        }
        else
        {
            diagnostics.Expected(
                entry,
                "a table or a C# method. "
                    + $"For a formula, name its arguments, as in '{SafeText.Shorten(entry.Name)}(x): 2*x'");
            DefineName(entry.Key, _ => FormulaArray.Invalid);
        }
    }

    /// <summary>Finds the faults of functions that no formula may call.</summary>
    public void Check() => _checks.ForEach(check => check());

    /// <summary>A method that nothing calls is not proved, which its author would not expect.</summary>
    public void WarnOfIdleMethods()
    {
        foreach ((Entry entry, Lazy<SourceMethod?> method) in diagnostics.HasErrors ? [] : _methods)
        {
            if (!methods.Called.Contains(method.Value!.Name))
            {
                string message =
                    $"No formula calls '{entry.Name}', so the proof says nothing about {method.Value.Name.Method}.";
                diagnostics.Add(Diagnostic.Warning(Codes.IdleMethod, entry.Key.Position, message));
            }
        }
    }

    private void DefineName(Scalar key, Func<IReadOnlyList<FormulaArray>, FormulaArray> apply)
    {
        if (Functions.Reserved.Contains(key.Text) || key.Text is "pi" or "π")
        {
            diagnostics.Error(
                Codes.BadName, key, $"'{key.Text}' is built in, so it cannot name a function. Choose another name.");
            return;
        }

        scope.DefineFunction(key, apply);
    }

    private void DefineFormula(Entry entry)
    {
        string[] parts = entry.Name.Split('(', 2, StringSplitOptions.TrimEntries);
        string[] names = [.. parts[1].TrimEnd(')').Split(',', StringSplitOptions.TrimEntries).Select(Names.Normalize)];
        Scalar key = new(entry.Key.Source, entry.Key.Start, parts[0], entry.Key.IsPlain);
        if (!parts[1].EndsWith(')') || !names.All(Names.IsValid) || names.Distinct().Count() < names.Length)
        {
            diagnostics.Error(
                Codes.BadName,
                entry.Key,
                "A function is written as name(a, b), with one or more different arguments. "
                    + "Inside { }, put that in quotes.");
            DefineName(key, _ => FormulaArray.Invalid);
            return;
        }

        DefineName(key, arguments => arguments.Count == names.Length
            ? Apply(arguments)
            : throw new InputException(
                Codes.Formula, $"{entry.Name} takes {names.Length} argument(s), not {arguments.Count}."));
        _checks.Add(() => scope.Underway(Names.Normalize(key.Text), () => Apply(names.Select(_ => FormulaArray.Invalid))));

        FormulaArray Apply(IEnumerable<FormulaArray> arguments) => scope.ReadArray(
            entry.Value,
            Dependence.Any,
            names.Zip(arguments, (name, argument) => (name, argument.Select(each => scope.Signals.Share(each, name))))
                .ToDictionary());
    }

    private void DefineTable(Scalar key, Entry entry)
    {
        Mapping? map = diagnostics.Section(entry, "x", "y");
        Entry? x = diagnostics.Required(entry.Key, map, "x", "[0, 0.5, 1]");
        Entry? y = diagnostics.Required(entry.Key, map, "y", "[0, 3, 5]");
        Lazy<LookupTable?> table = new(() => x is null || y is null ? null : diagnostics.Attempt(entry.Value, () =>
            (scope.ReadArray(x.Value, Dependence.None), scope.ReadArray(y.Value, Dependence.None))
                is ({ IsValid: true } inputs, { IsValid: true } outputs) ? new LookupTable(inputs, outputs) : null));
        DefineName(key, arguments =>
            arguments.Count != 1 ? throw new InputException(Codes.Formula, $"The table {key.Text} takes one argument.")
            : table.Value is LookupTable points
                ? FormulaArray.Map(entries => points.At(entries[0], scope.Signals), arguments)
            : FormulaArray.Invalid);
        _checks.Add(() => scope.Underway(Names.Normalize(key.Text), () => table.Value));
    }

    private void DefineMethod(Entry entry, Mapping map)
    {
        Lazy<SourceMethod?> found = methods.Read(map);
        _methods.Add((entry, found));
        _checks.Add(() => scope.Underway(Names.Normalize(entry.Name), () => found.Value));
        DefineName(entry.Key, arguments =>
        {
            if (found.Value is not SourceMethod source || !arguments.All(argument => argument.IsValid))
            {
                return FormulaArray.Invalid;
            }

            methods.NoteCall(source.Name);
            return source.Call(arguments, scope.Signals);
        });
    }
}
