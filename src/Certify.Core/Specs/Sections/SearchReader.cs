using RoaCertify.Checker;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Specs.Documents;
using RoaCertify.Specs.Formulas;

namespace RoaCertify.Specs.Sections;

/// <summary>Reads the search section, and refuses options that cannot be honoured together.</summary>
internal sealed class SearchReader(SpecContext context, Mapping spec)
{
    private const int MostRestarts = 20;
    private const int MostIterations = 1_000_000;
    private const int MostSeconds = 1_000_000;

    private readonly DiagnosticList _diagnostics = context.Diagnostics;
    private readonly Mapping? _search = context.Diagnostics.Section(
        spec["search"], "goal", "method", "region_degree", "lyapunov_degree", "initial", "restarts", "lyapunov", "pieces", "rational_lyapunov", "max_iterations", "time_limit");

    public SearchSettings Read(DynamicalSystem system, Goal? goal, bool asksForASet)
    {
        Goal? written = (Goal?)_diagnostics.Choice(_search?["goal"], "require", "margin", "volume");
        Rational? seconds = context.Number(
            _search?["time_limit"],
            value => value > 0 && value <= MostSeconds,
            $"a number of seconds above 0 and up to {MostSeconds}");
        SearchSettings settings = new()
        {
            Goal = goal ?? written ?? (asksForASet ? Goal.Require : Goal.Volume),
            Method = (SearchMethod)(_diagnostics.Choice(_search?["method"], "auto", "invariant-set", "level-set") ?? 0),
            RegionDegree = Degree("region_degree"),
            LyapunovDegree = Degree("lyapunov_degree"),
            Initial = ReadPolynomial(_search?["initial"]?.Value, "'initial'"),
            Restarts = Whole("restarts", 0, MostRestarts) ?? 0,
            Lyapunov = ReadPolynomial(_search?["lyapunov"]?.Value, "'lyapunov'"),
            Pieces = ReadPieces(),
            RationalLyapunov = _diagnostics.Choice(_search?["rational_lyapunov"], "true", "false", "yes", "no", "on", "off") % 2 == 0,
            MaxIterations = Whole("max_iterations", 1, MostIterations),
            TimeLimit = seconds is Rational limit ? TimeSpan.FromTicks((long)(limit * TimeSpan.TicksPerSecond).Floor()) : null,
        };
        RefuseConflicts(settings, system, asksForASet);
        if (settings.Lyapunov is Polynomial lyapunov && !_diagnostics.HasErrors)
        {
            CheckMinimum(lyapunov, system.Equilibrium);
        }

        return settings;
    }

    private int? Whole(string key, int least, int most) =>
        (int?)context.Number(_search?[key], value => value.IsInteger && value >= least && value <= most, $"a whole number from {least} to {most}")?.Numerator;

    private int? Degree(string key) => (int?)context.Number(
        _search?[key], value =>
            (value / 2).IsInteger && value >= 2 && value <= SpecLimits.SearchDegree, $"an even number from 2 to {SpecLimits.SearchDegree}")?.Numerator;

    private Polynomial? ReadPolynomial(Node? node, string what)
    {
        Polynomial? polynomial = node is null ? null : context.Polynomial(node, context.Scope.Read(node, Dependence.States), what);
        if (polynomial is { Degree: 0 or > SpecLimits.SearchDegree })
        {
            _diagnostics.Error(Codes.BadValue, node!, $"{what} must be a polynomial in the states with a degree from 1 to {SpecLimits.SearchDegree}.");
        }

        return polynomial;
    }

    private List<Polynomial>? ReadPieces()
    {
        Entry? entry = _search?["pieces"];
        if (entry?.Value is Scalar { IsNull: true } or Sequence { Items.Count: 0 })
        {
            _diagnostics.Expected(entry, "a list of one or more polynomials");
        }

        return entry is null ? null : [.. _diagnostics.Items(entry, Limits.Pieces).Select(node => ReadPolynomial(node, "A piece")).OfType<Polynomial>()];
    }

    private void RefuseConflicts(SearchSettings settings, DynamicalSystem system, bool asksForASet)
    {
        Refuse(
            settings.Goal == Goal.Margin && !asksForASet,
            "goal",
            "The goal 'margin' scales the required sets, and there are none. Add one under require.contains, or use the goal 'volume'.");
        Refuse(settings.RationalLyapunov && system.Discrete, "rational_lyapunov", "'rational_lyapunov' is for continuous time only. Remove it.");
        Refuse(
            settings is { Method: SearchMethod.LevelSet, RegionDegree: int region, LyapunovDegree: int lyapunov } && region != lyapunov,
            "lyapunov_degree",
            "With the method 'level-set' the region is a level set of V, so the two degrees must be equal. Give only one.");
        Refuse(settings.Initial?.Degree > settings.RegionDegree, "initial", "'initial' is the first region, so its degree cannot be above 'region_degree'.");
        if ((_search?["lyapunov"] ?? _search?["pieces"])?.Name is not string fixer)
        {
            return;
        }

        string[] idle = fixer == "lyapunov" ? ["initial", "region_degree", "pieces", "lyapunov_degree"] : ["initial", "region_degree"];
        foreach (string key in idle.Where(key => _search![key] is not null).Concat(settings.Restarts > 0 ? ["restarts"] : []).Concat(settings.Method != SearchMethod.Auto ? ["method"] : []))
        {
            Refuse(true, key, $"'{fixer}' fixes the shape of the region, so '{key}' cannot be honoured. Remove one of them.");
        }
    }

    private void CheckMinimum(Polynomial lyapunov, Equilibrium equilibrium)
    {
        string? fault = equilibrium is not { Exact: null, Radius: null } ? "needs an equilibrium with exact rational coordinates. Write the states as deviations from it, or remove 'lyapunov'"
            : !lyapunov.Evaluate(equilibrium.Anchor).IsZero ? "must be 0 at the equilibrium. Write it in the deviations from there"
            : Enumerable.Range(0, context.States.Count)
            .Any(j => !lyapunov.Derivative(j).Evaluate(equilibrium.Anchor).IsZero) ? "must have its minimum at the equilibrium, but its slope there is not 0"
            : null;
        Refuse(fault is not null, "lyapunov", $"A fixed 'lyapunov' {fault}.");
    }

    private void Refuse(bool conflicts, string key, string message)
    {
        if (conflicts)
        {
            _diagnostics.Error(Codes.Conflict, (Node?)_search?[key]?.Key ?? spec, message);
        }
    }
}
