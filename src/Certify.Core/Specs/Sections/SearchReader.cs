using RoaCertify.Checker;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Specs.Documents;
using RoaCertify.Specs.Formulas;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Specs.Sections;

/// <summary>Reads the search section, and refuses options that cannot be honoured together.</summary>
/// <param name="context">The spec's names.</param>
/// <param name="spec">The whole spec.</param>
/// <param name="system">Its system.</param>
/// <param name="guess">The point that it gives under 'near', if any.</param>
internal sealed class SearchReader(SpecContext context, Mapping spec, DynamicalSystem system, Equilibrium? guess)
{
    private const int MostRestarts = 20;
    private const int MostIterations = 1_000_000;
    private const int MostSeconds = 1_000_000;

    private readonly DiagnosticList _diagnostics = context.Diagnostics;
    private readonly Mapping? _search = context.Diagnostics.Section(
        spec["search"],
        "goal", "method", "region_degree", "lyapunov_degree", "initial", "restarts", "lyapunov", "pieces",
        "rational_lyapunov", "max_iterations", "time_limit");

    /// <summary>Those of 'lyapunov', 'initial' and 'pieces' that are not polynomials with rational coefficients.</summary>
    public static Expression[] IrrationalShapes(SpecContext context, Mapping spec) => [..
        from entry in (spec["search"]?.Value as Mapping)?.Entries ?? []
        where entry.Name is "lyapunov" or "initial" or "pieces"
        from node in ((entry.Value as Sequence)?.Items ?? [entry.Value]).OfType<Scalar>().Take(Limits.Pieces)
        let shape = context.Scope.Read(node, Dependence.States)
        where shape.IsValid && shape.Tree.ToPolynomial() is null
        select shape.Tree];

    public SearchSettings Read(Goal? goal, bool asksForASet, bool moves)
    {
        IEnumerable<Entry> options = _search?.Entries ?? [];
        foreach (Entry shape in options.Where(entry => moves && entry.Name is "initial" or "lyapunov" or "pieces"))
        {
            _diagnostics.Error(
                Codes.Conflict,
                shape.Key,
                $"'{shape.Name}' is about one point, and this equilibrium moves with the parameters. Remove it.");
            return new();
        }

        string? feature = system.Sampling is not null ? "sampled" : system.Equilibrium.IsOnlyCentre ? "settles" : null;
        foreach (Entry option in options.Where(entry => feature is not null && IsForPlainLoops(entry)))
        {
            _diagnostics.Error(
                Codes.Conflict,
                option.Key,
                $"'{option.Name}' cannot be honoured together with '{feature}'. Remove it.");
            return new();
        }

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
            Lyapunov = ReadLyapunov(),
            Pieces = ReadPieces(),
            RationalLyapunov =
                _diagnostics.Choice(_search?["rational_lyapunov"], "true", "false", "yes", "no", "on", "off") % 2 == 0,
            MaxIterations = Whole("max_iterations", 1, MostIterations),
            TimeLimit = seconds is Rational limit
                ? TimeSpan.FromTicks((long)(limit * TimeSpan.TicksPerSecond).Floor())
                : null,
        };
        RefuseConflicts(settings, asksForASet);
        return settings;
    }

    private static bool IsForPlainLoops(Entry option) => (option.Name, (option.Value as Scalar)?.Text)
        is ("initial" or "lyapunov" or "pieces", _)
            or ("method", not "auto")
            or ("restarts", not "0")
            or ("rational_lyapunov", not ("false" or "no" or "off"));

    private int? Whole(string key, int least, int most) => (int?)context.Number(
        _search?[key],
        value => value.IsInteger && value >= least && value <= most,
        $"a whole number from {least} to {most}")?.Numerator;

    private int? Degree(string key) => (int?)context.Number(
        _search?[key],
        value => (value / 2).IsInteger && value >= 2 && value <= SpecLimits.SearchDegree,
        $"an even number from 2 to {SpecLimits.SearchDegree}")?.Numerator;

    // A claim holds rational polynomials only, so P(x − x*) with an irrational x* becomes P(x − anchor).
    private Polynomial? ReadPolynomial(Node? node, string what)
    {
        if (node is null
            || context.Scope.Read(node, Dependence.States) is not Formula formula
            || context.Expand(node, formula) is not Polynomial expanded)
        {
            return null;
        }

        bool isRational = !formula.IsPartial && expanded.Reach() <= context.States.Count;
        Polynomial? polynomial = isRational
            ? expanded
            : _diagnostics.Attempt(node, () => InDeviations(formula).FirstOrDefault()?.About(system.Equilibrium.Anchor));
        if (polynomial is null)
        {
            _diagnostics.Error(
                Codes.NotPolynomial,
                node,
                $"{what} must be a polynomial with rational coefficients, "
                    + "in the states or in their deviations from the equilibrium, such as (x - pi)^2.");
        }
        else if (polynomial.Degree is 0 or > SpecLimits.SearchDegree)
        {
            _diagnostics.Error(
                Codes.BadValue,
                node,
                $"{what} must be a polynomial in the states with a degree from 1 to {SpecLimits.SearchDegree}.");
        }

        return polynomial;
    }

    // The formula about the equilibrium, and then about the point that stands for it under 'near'.
    private IEnumerable<Polynomial> InDeviations(Formula formula) =>
        new[] { system.Equilibrium, guess }.OfType<Equilibrium>()
            .Select(centre => Deviations.From(centre, formula.Tree, system))
            .OfType<Polynomial>();

    // The checker reads a claim's V as V(x − x* + anchor), so P(x − anchor) there is exactly P(x − x*).
    private Polynomial? ReadLyapunov()
    {
        Node? node = _search?["lyapunov"]?.Value;
        Polynomial? written = ReadPolynomial(node, "'lyapunov'");
        if (written is null || _diagnostics.HasErrors)
        {
            return written;
        }

        Polynomial[] readings = _diagnostics.Attempt(
            node!, () => InDeviations(context.Scope.Read(node!, Dependence.States)).ToArray()) ?? [];
        Polynomial? centred = Array.Find(readings, p => p.Monomials.All(monomial => monomial.Degree > 1));
        string fault = readings.Length == 0
            ? "must be a polynomial with rational coefficients in the deviations from the equilibrium, "
                + "such as (x - pi)^2"
            : !readings[0][Monomial.One].IsZero ? "must be 0 at the equilibrium. Write it in the deviations from there"
            : "must have its minimum at the equilibrium, but its slope there is not 0";
        Refuse(centred is null, "lyapunov", $"A fixed 'lyapunov' {fault}.");
        return centred?.About(system.Equilibrium.Anchor);
    }

    private List<Polynomial>? ReadPieces()
    {
        Entry? entry = _search?["pieces"];
        if (entry?.Value is Scalar { IsNull: true } or Sequence { Items.Count: 0 })
        {
            _diagnostics.Expected(entry, "a list of one or more polynomials");
        }

        return entry is null ? null : [.. _diagnostics.Items(entry, Limits.Pieces)
            .Select(node => ReadPolynomial(node, "A piece"))
            .OfType<Polynomial>()];
    }

    private void RefuseConflicts(SearchSettings settings, bool asksForASet)
    {
        Refuse(
            settings.Goal == Goal.Margin && !asksForASet,
            "goal",
            "The goal 'margin' scales the required sets, and there are none. "
                + "Add one under require.contains, or use the goal 'volume'.");
        Refuse(
            settings.RationalLyapunov && system.Discrete,
            "rational_lyapunov",
            "'rational_lyapunov' is for continuous time only. Remove it.");
        Refuse(
            settings is { Method: SearchMethod.LevelSet, RegionDegree: int region, LyapunovDegree: int lyapunov }
                && region != lyapunov,
            "lyapunov_degree",
            "With the method 'level-set' the region is a level set of V, so the two degrees must be equal. Give only one.");
        Refuse(
            settings.Initial?.Degree > settings.RegionDegree,
            "initial",
            "'initial' is the first region, so its degree cannot be above 'region_degree'.");
        if ((_search?["lyapunov"] ?? _search?["pieces"])?.Name is not string fixer)
        {
            return;
        }

        string[] idle = fixer == "lyapunov"
            ? ["initial", "region_degree", "pieces", "lyapunov_degree"]
            : ["initial", "region_degree"];
        IEnumerable<string> conflicting = idle.Where(key => _search![key] is not null)
            .Concat(settings.Restarts > 0 ? ["restarts"] : [])
            .Concat(settings.Method != SearchMethod.Auto ? ["method"] : []);
        foreach (string key in conflicting)
        {
            Refuse(
                true,
                key,
                $"'{fixer}' fixes the shape of the region, so '{key}' cannot be honoured. Remove one of them.");
        }
    }

    private void Refuse(bool conflicts, string key, string message)
    {
        if (conflicts)
        {
            _diagnostics.Error(Codes.Conflict, (Node?)_search?[key]?.Key ?? spec, message);
        }
    }
}
