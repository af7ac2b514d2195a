using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Specs.Documents;
using RoaCertify.Specs.Formulas;

namespace RoaCertify.Specs.Sections;

/// <summary>Reads the require section.</summary>
internal sealed class RequirementsReader(SpecContext context, Entry? section)
{
    private static readonly Rational DefaultTolerance = new(2, 100);

    private readonly DiagnosticList _diagnostics = context.Diagnostics;
    private readonly Mapping? _require = context.Diagnostics.Section(section, "contains", "within", "settles", "no_shrink");

    /// <summary>Whether the spec asks for a set to be inside the region, even one with a fault.</summary>
    public bool AsksForASet =>
        _require?["no_shrink"] is not null || _require?["contains"]?.Value is Mapping or Sequence { Items.Count: > 0 };

    public bool Settles => _require?["settles"] is not null;

    private Mapping? Settling => field ??= _diagnostics.Section(_require?["settles"], "into", "by");

    public List<Located<ContainedSet>> ReadContains(Equilibrium equilibrium, bool moves, bool discrete)
    {
        Entry? by = Settling?["by"];
        string expected = discrete ? "a whole number of steps above 0" : "a time above 0";
        Rational? time = context.Number(by, value => value > 0 && (value.IsInteger || !discrete), expected);
        IReadOnlyList<Node> sets = _diagnostics.Items(_require?["contains"]);
        if (by is not null && sets.Count == 0)
        {
            _diagnostics.Error(
                Codes.Missing,
                by.Key,
                "'by' is the time that solutions from the sets under 'contains' take, and there are none. Add one.");
        }

        return [.. sets.Select(new SetReader(context, equilibrium, moves).Read).OfType<Located<ContainedSet>>()
            .Select(set => set with { Value = set.Value with { By = time } })];
    }

    public Located<ContainedSet>? ReadTarget(Equilibrium equilibrium, bool moves) =>
        _require?["settles"] is { Value: Mapping or Scalar { IsNull: true } } settles
        && _diagnostics.Required(settles.Key, Settling, "into", "{ball: {radius: 0.1}}") is Entry into
            ? new SetReader(context, equilibrium, moves, isTarget: true).Read(into.Value)
            : null;

    public List<Located<Limit>> ReadWithin() => [.. _diagnostics.Items(_require?["within"]).SelectMany(ReadLimits)];

    public Located<NoShrink>? ReadNoShrink()
    {
        Entry? entry = _require?["no_shrink"];
        Mapping? map = _diagnostics.Section(entry, "baseline", "tolerance");
        if (entry is not { Value: Mapping or Scalar { IsNull: true } })
        {
            return null;
        }

        Entry? baseline = _diagnostics.Required(entry.Key, map, "baseline", "loop.baseline.json");
        string? path = _diagnostics.Text(baseline, "the path of a baseline file");
        Rational? tolerance = context.Number(
            map?["tolerance"],
            value => value >= 0 && value < 1,
            "a fraction that is at least 0 and below 1, such as 0.02");
        return path is null ? null : new(new(entry.Key.PathBeside(path), tolerance ?? DefaultTolerance), entry.Key.Position);
    }

    private IEnumerable<Located<Limit>> ReadLimits(Node item)
    {
        (Node? node, string? name) = (item, null);
        if (item is Mapping named)
        {
            _diagnostics.OnlyKeys(named, "an entry of 'within'", ["name", "holds"]);
            node = _diagnostics.Required(item, named, "holds", "-2 <= u <= 2")?.Value;
            name = _diagnostics.Text(named["name"], "a line of text");
        }

        List<Inequality> chain = node is null ? [] : context.Scope.ReadChain(node, Dependence.Any);
        foreach (Inequality link in chain)
        {
            if (link.Strict is SourcePosition sign)
            {
                _diagnostics.Error(
                    Codes.StrictLimit,
                    sign,
                    "A limit is proved with <= or >=, which would be weaker than this strict sign. "
                        + "Use one of those, with a slightly tighter bound if equality matters.");
            }
            else if (_diagnostics.Attempt(item, () => link.Slack) is Formula slack
                && context.Expand(item, slack) is not null)
            {
                string label = name is null ? link.Text : chain.Count > 1 ? $"{name}: {link.Text}" : name;
                yield return new(new(label, slack.Tree), item.Position);
            }
        }
    }
}
