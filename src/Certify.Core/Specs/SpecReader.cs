using RoaCertify.Checker;
using RoaCertify.Checker.Claims;
using RoaCertify.Specs.Documents;
using RoaCertify.Specs.Formulas;
using RoaCertify.Specs.Sections;

namespace RoaCertify.Specs;

/// <summary>From a spec file to a problem. Bad input gives diagnostics, never an exception.</summary>
internal static class SpecReader
{
    private static readonly string[] Keys =
    [
        "name", "time", "states", "constants_from", "constants", "parameters", "parameter_constraints", "disturbances",
        "functions", "signals", "sampled", "dynamics", "equilibrium", "require", "search",
    ];

    public static SpecResult Read(string path, SpecOverrides overrides, IEquilibriumFinder finder) =>
        Read(() => SourceText.Load(path), path, overrides, finder);

    /// <summary>
    /// Reads a spec's text as if it stood at the path, which names it and locates the files that it refers to.
    /// </summary>
    public static SpecResult Parse(string text, string path, SpecOverrides overrides, IEquilibriumFinder finder) =>
        Read(() => new(text, path), path, overrides, finder);

    private static SpecResult Read(Func<SourceText> load, string path, SpecOverrides overrides, IEquilibriumFinder finder)
    {
        DiagnosticList diagnostics = new();
        Declarations names = new(diagnostics, overrides);
        Problem? problem = null;
        try
        {
            using Budget budget = new(SpecLimits.Steps);
            Node? document = YamlReader.Read(load(), diagnostics);
            Mapping spec = document as Mapping ?? throw new InputException(
                Codes.Missing,
                (document is null ? "The file is empty. " : "")
                    + "A spec is a YAML map with at least 'states: ...' and 'dynamics: ...'.",
                document?.Position);
            problem = ReadSections(spec, names, overrides, finder, diagnostics);
        }
        catch (InputException fault)
        {
            diagnostics.Add(fault.At(new(path, 0, 0)));
        }
        catch (LimitException fault)
        {
            diagnostics.Error(
                Codes.TooLarge, new SourcePosition(path, 0, 0), $"The spec is too large to work out: {fault.Message}.");
        }

        string[] sources = [.. names.Scope.Files.Prepend(names.ConstantsPath).Prepend(path).OfType<string>().Distinct()];
        return new(diagnostics.HasErrors ? null : problem, diagnostics.InOrder()) { Sources = sources };
    }

    private static Problem? ReadSections(
        Mapping spec, Declarations names, SpecOverrides overrides, IEquilibriumFinder finder, DiagnosticList diagnostics)
    {
        string path = spec.Source.Path;
        if (spec["format"] is not null && spec["claim"] is not null)
        {
            throw new InputException(
                Codes.BadValue, "This is a proof, not a spec. The command 'verify' checks a proof.", spec.Position);
        }

        diagnostics.OnlyKeys(spec, "a spec", Keys);
        Entry? title = spec["name"] is { Value: not Scalar { IsNull: true } } given ? given : null;
        string name = diagnostics.Text(title, "a line of text") ?? Path.GetFileNameWithoutExtension(path);
        if (!names.Read(spec))
        {
            return null;
        }

        Dictionary<string, SourcePosition> places = PlacesOfKeys(spec);
        SpecContext context = new(diagnostics, names.Scope, names.States, names.Parameters.Count);
        using Budget grant =
            Budget.Grant(SpecLimits.StepsPerOperation * Math.Min(names.Scope.Signals.Size, SpecLimits.FormulaSize));
        DynamicalSystem system = new SystemReader(context, places).Read(spec, names.Parameters, names.Sampled);
        RequirementsReader require = new(context, spec["require"]);
        EquilibriumReader rest = new(context, places, finder, require.Settles);
        Equilibrium point = rest.Read(spec, system);
        system = system with { Equilibrium = require.Settles ? new(point.Anchor) { IsOnlyCentre = true } : point };
        List<Located<ContainedSet>> contains = require.ReadContains(point, moves: rest.Branch is not null, system.Discrete);
        Located<ContainedSet>? target = require.ReadTarget(point, moves: rest.Branch is not null);
        List<Located<Limit>> within = require.ReadWithin();
        names.Functions.WarnOfIdleMethods();
        return new(
            name,
            places.GetValueOrDefault("dynamics", spec.Position),
            system.WithSignals(names.Scope.Signals.Signals, within.Select(limit => limit.Value)),
            contains,
            within,
            new SearchReader(context, spec, system, rest.Guess)
                .Read(overrides.Goal, require.AsksForASet, moves: rest.Branch is not null))
        {
            Branch = rest.Branch,
            Target = target,
            Centre = require.Settles ? point : null,
            NoShrink = require.ReadNoShrink(),
            WrittenParameters = names.ReadWrittenParameters(spec),
            Constants = names.Constants,
            Methods = names.Methods.Called,
            Places = places,
        };
    }

    private static Dictionary<string, SourcePosition> PlacesOfKeys(Mapping spec)
    {
        Dictionary<string, SourcePosition> places = [];
        foreach (Entry section in spec.Entries)
        {
            places[section.Name] = section.Key.Position;
            foreach (Entry entry in (section.Value as Mapping)?.Entries ?? [])
            {
                places[$"{section.Name}.{entry.Name}"] = entry.Key.Position;
            }
        }

        return places;
    }
}

/// <summary>What reading a spec gave.</summary>
/// <param name="Problem">Null exactly when there is an error among the diagnostics.</param>
/// <param name="Diagnostics">Errors and warnings, in the order of the file.</param>
internal sealed record SpecResult(Problem? Problem, IReadOnlyList<Diagnostic> Diagnostics)
{
    /// <summary>The spec, and every file that it led to, even if it has errors.</summary>
    public IReadOnlyList<string> Sources { get; init; } = [];
}

/// <summary>What the caller sets over the spec.</summary>
/// <param name="Goal">Replaces the spec's goal.</param>
/// <param name="Constants">
/// A number or constant formula for each constant to replace. A name that the spec lacks is an error.
/// </param>
internal sealed record SpecOverrides(Goal? Goal, IReadOnlyDictionary<string, string> Constants)
{
    public static SpecOverrides None { get; } = new(null, new Dictionary<string, string>());

    /// <summary>The full names of the classes that a build generates from the spec. Null outside a build.</summary>
    public IReadOnlyList<string>? Classes { get; init; }
}
