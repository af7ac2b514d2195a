using System.Security.Cryptography;
using RoaCertify.Checker;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Checker.Obligations;
using RoaCertify.Checker.Verifying;
using RoaCertify.Simulation;
using RoaCertify.Specs;

namespace RoaCertify.Reports.Text;

/// <summary>
/// The theorem of a checked proof, for a person. It is made from the checked claim alone, and of a refused file it
/// states nothing.
/// </summary>
internal sealed class Explanation
{
    private const long PointSteps = 20_000_000;
    private const string OnlyCentre = "Nothing need rest at this centre, which stands for the equilibrium below:";

    private readonly Cover _cover;

    // The first cell's, with the whole ranges and the sets that all cells share.
    private readonly Claim _claim;
    private readonly DynamicalSystem _system;
    private readonly Readable _readable;
    private readonly List<Readable> _ofCells = [];
    private readonly bool _exact;

    private Explanation(Cover cover, bool exact)
    {
        (_cover, _exact) = (cover, exact);
        _system = cover.Cells[0].Claim.System with { Parameters = cover.Parameters };
        _claim = cover.Cells[0].Claim with { System = _system, Contains = cover.SharedSets };
        _readable = new(_system.Notation(), exact);
    }

    private bool Moves => _cover.Cells.Any(cell => cell.Claim.System.Equilibrium.Moving is not null);

    private bool IsSampled => _system.Sampling is not null;

    private bool Settles => _claim.Target is not null;

    private Parameter[] Constants => _system.Parameters.Constant();

    private string Solution => _system.Discrete ? "sequence of states" : "solution";

    private string Largest => _claim.Region.Pieces.Count == 1 ? "R" : "max R_i";

    /// <summary>The SHA-256 of a file's bytes, as sha256sum prints it.</summary>
    public static string Digest(byte[] bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes));

    /// <param name="check">What the checker found.</param>
    /// <param name="digest">The SHA-256 of the bytes that it checked, or null if they are not all of a file.</param>
    /// <param name="exact">Whether to write long formulas exactly and in full.</param>
    public static IReadOnlyList<Section> Of(CheckResult check, string? digest, bool exact)
    {
        Block[] identity = digest is null ? [] : [new Block.Paragraph($"SHA-256 of the file: {digest}")];
        if (!check.IsValid)
        {
            string refusal = "The checker refused this file, so it proves nothing. "
                + $"The reason: {check.Summary.TrimEnd('.')}.";
            return [new("Not a valid proof", [new Block.Paragraph(refusal), .. identity])];
        }

        Explanation text = new(check.Cover!, exact);
        IReadOnlyList<ObligationSummary> obligations = check.Verification!.Obligations;
        Section[] sections =
        [
            new(
                "Theorem",
                [
                    .. text.Theorem(),
                    new Block.Paragraph($"The checker confirmed all {obligations.Count} obligations in exact arithmetic."),
                    .. identity,
                ]),
            new("The system", [.. text.System()]),
            new("The region", text._cover.IsWhole ? [.. text.Region(text._claim)] : []),
            .. text._cover.IsWhole
                ? []
                : text._cover.Cells.Select((cell, k) => new Section($"Cell {k}", [.. text.Cell(cell.Claim)])),
            new("The region contains", [.. text._claim.Contains.SelectMany(text.Contained)]),
            new("The target", [.. text._claim.Target is null ? [] : text.Contained(text._claim.Target)]),
            new(
                text.IsSampled ? "Limits that hold at all times" : "Limits that hold on the region",
                [.. text._claim.Within.SelectMany(text.Kept)]),
            new("Why it is true", [.. text.Argument(obligations)]),
            new("What is not claimed", [new Block.Bullets([.. text.NotClaimed()])]),
        ];
        return [.. sections.Where(section => section.Blocks.Count > 0)];
    }

    private static string Label(string name) => $"labelled {PlainText.Quote(name)}";

    private IEnumerable<Block> Theorem()
    {
        string start = IsSampled
            ? "is in the region just before a sample stays bounded"
            : "starts in the region stays in it for all time";
        string fate = Settles ? "enters the target below and never leaves it" : "converges to the equilibrium";
        string centre = Settles ? "a centre of the sets" : "such an equilibrium";
        string kept = $"{Count(_claim.Within.Count, "limit")} below {(_claim.Within.Count == 1 ? "holds" : "hold")}";
        string[] facts =
        [
            $"Every {Solution} that {start}, and {fate}.",
            .. When(IsSampled, "The plant moves in continuous time, so this covers the time between samples too."),
            .. When(_system.HasDisturbances(), "That holds however the disturbances change within their ranges."),
            .. _claim.Contains.Where(set => set.By is not null).Select(SettlingTime),
            .. When(
                _system.MayJump() && !_system.Discrete,
                "Where a conditional jumps, a solution may move at any mean of the rates beside it. "
                + "So Filippov's solutions are covered, sliding ones included."),
            .. When(
                Moves,
                $"For each value of the parameters there is {centre}. It moves with them, and the region moves with it."),
            .. When(
                !_cover.IsWhole,
                "The region is that of any cell that holds the parameters. "
                + $"The {_cover.Cells.Count} cells below cover their ranges."),
            Settles
                ? "The region is closed and bounded."
                : "The equilibrium is asymptotically stable, and the region is closed and bounded.",
            .. When(_claim.Contains.Count > 0, $"The region contains {Count(_claim.Contains.Count, "set")} below."),
            .. When(_claim.Within.Count > 0 && IsSampled, $"At all times from that sample on, {kept}."),
            .. When(
                _claim.Within.Count > 0 && !IsSampled,
                $"All over the region, and so along each such {Solution}, {kept}."),
        ];
        yield return new Block.Paragraph(Constants.Length == 0
            ? "For the system below:"
            : "For the system below, with any allowed constant values of its parameters:");
        yield return new Block.Bullets(facts);
        yield return new Block.Paragraph(
            "The system is in real arithmetic. "
            + "A formula that was read from C# is that method with no rounding, and with its literals as they are written.");

        static string Count(int count, string noun) => count == 1 ? $"the {noun}" : $"the {count} {noun}s";
    }

    private string SettlingTime(ContainedSet set) =>
        $"From the set {Label(set.Name)}, it is in the target from {(_system.Discrete ? "step" : "the time")} "
        + $"{ExpressionText.Format(set.By!.Value)} on.";

    private static string Samples(Interval period) => "The plant runs in continuous time, and the controller at samples "
        + (period.Low == period.High
            ? $"that are {ExpressionText.Format(period.Low)} apart. "
            : $"that are any times from {ExpressionText.Format(period.Low)} to {ExpressionText.Format(period.High)} apart. ")
        + "Each line gives a rate of change, or the value after a sample of a state that is constant between samples. "
        + "hold(a) is the value that a had just before the last sample.";

    private static string[] When(bool condition, string text) => condition ? [text] : [];

    private IEnumerable<Block> System()
    {
        yield return new Block.Paragraph(_system.Sampling is Sampling sampling ? Samples(sampling.Period)
            : _system.Discrete ? "Time is discrete. Each line gives the next state."
            : "Time is continuous. Each line gives a rate of change.");
        yield return new Block.Formulas([.. _system.States.Select((state, j) =>
            $"{(_system.Steps(j) ? $"next {state}" : $"{state}'")} = {_readable.Formula(_system.Dynamics[j])}")]);
        if (_system.Signals.Count > 0)
        {
            Notation earlier = (_system with { Signals = [] }).Notation();
            yield return new Block.Paragraph("Each signal stands for its formula:");
            yield return new Block.Formulas(
                [.. _system.Signals.Select(signal => $"{signal.Name} = {earlier.Define(signal)}")]);
        }

        if (_system.HasDisturbances())
        {
            yield return new Block.Paragraph("The disturbances may take any of these values at any time:");
            yield return new Block.Formulas([.. _system.Parameters.Except(Constants).Select(Range)]);
        }

        if (Constants.Length > 0)
        {
            yield return new Block.Paragraph("The parameters are unknown and constant, with:");
            yield return new Block.Formulas(
            [
                .. Constants.Select(Range),
                .. _system.ParameterConstraints.Select(constraint => _readable.Inequality(constraint)),
            ]);
        }

        if (_system.ParameterConstraints.Count > 0 && !HasPoint(() => SetSampler.OfParameters(_system)))
        {
            yield return new Block.Paragraph(
                "Warning: no values that meet all of these were found. If there are none, the theorem says nothing.");
        }

        foreach (Block block in _cover.IsWhole ? Rest(_system) : [])
        {
            yield return block;
        }
    }

    private Block[] Rest(DynamicalSystem system) => system.Equilibrium switch
    {
        { Moving: { } moving } =>
        [
            new Block.Paragraph(Settles ? OnlyCentre : "The checker proved that there is an equilibrium at:"),
            new Block.Formulas([.. moving.Select((each, j) => $"{system.States[j]} = {_readable.Formula(each.Centre)}"
                + (each.Name is null
                    ? ""
                    : $" + {each.Name}, with |{each.Name}| <= {ExpressionText.Format(each.Radius)}"))]),
        ],
        { Radius: { } radius } box =>
        [
            new Block.Paragraph("The equilibrium is not known exactly. The checker proved that it lies in this box:"),
            new Block.Formulas([.. system.States.Select((state, j) =>
                $"{_readable.Value(state, box.Anchor[j])}, {_readable.Value("with half-width", radius[j])}")]),
        ],
        var point =>
        [
            new Block.Paragraph(Settles ? OnlyCentre : "The equilibrium is at:"),
            new Block.Formulas([.. system.States.Select((state, j) =>
                point.Exact is null
                    ? _readable.Value(state, point.Anchor[j])
                    : $"{state} = {_readable.Formula(point.Exact[j])}")]),
        ],
    };

    private IEnumerable<Block> Cell(Claim cell) =>
    [
        new Block.Formulas([.. cell.System.Parameters.Constant().Select(Range)]),
        .. Rest(cell.System),
        .. Region(cell),
        .. cell.Contains.Skip(_claim.Contains.Count).SelectMany(Contained),
        new Block.Paragraph("Its Lyapunov function is:"),
        Lyapunov(cell),
    ];

    private static string Range(Parameter p) =>
        $"{ExpressionText.Format(p.Min)} <= {p.Name} <= {ExpressionText.Format(p.Max)}";

    // V may name a cell's own unknowns.
    private Block.Formulas Lyapunov(Claim claim)
    {
        _ofCells.Add(new(new(Recentring.Of(claim.System).VariableNames()), _exact));
        return new([_ofCells[^1].Definition("V", claim.Lyapunov)]);
    }

    private IEnumerable<Block> Region(Claim claim)
    {
        IReadOnlyList<Polynomial> pieces = claim.Region.Pieces;
        Equilibrium equilibrium = claim.System.Equilibrium;
        string deviations = equilibrium.Moving is null
            ? ""
            : "In R and V, each state's name stands for its deviation from the equilibrium. ";
        yield return new Block.Paragraph(deviations
            + $"The region is the set of states at which {(pieces.Count == 1 ? "R" : "every R_i")} is at most the level:");
        yield return new Block.Formulas(
        [
            .. pieces.Select((piece, i) => _readable.Definition(pieces.Count == 1 ? "R" : $"R_{i}", piece)),
            _readable.Value("level", claim.Region.Level),
        ]);
        if (_system.VariableNames().Concat(_system.Signals.Select(signal => signal.Name))
            .Any(name => name is "R" or "V" or "level" or "bound" || name.StartsWith("R_", StringComparison.Ordinal)))
        {
            yield return new Block.Paragraph(
                "R, V, level and bound are parts of the proof. "
                + "On the right of a formula, a name is always the system's own variable or signal.");
        }

        string centre = equilibrium is { Exact: null, Radius: null }
            ? "the equilibrium"
            : $"the point ({string.Join(", ", equilibrium.Anchor.Select(Coordinate))})";
        yield return new Block.Paragraph(
            $"Every state of the region has a squared distance from {centre} of at most this bound:");
        yield return new Block.Formulas([_readable.Value("bound", claim.Region.Bound)]);

        static string Coordinate(Rational value) => ExpressionText.Format(Polynomial.Constant(value), []);
    }

    private IEnumerable<Block> Contained(ContainedSet set)
    {
        string origin = Settles ? "centre" : "equilibrium";
        string relative = set.Relative.Count == 0
            ? ""
            : $" ({string.Join(", ", set.Relative.Select(j => _system.States[j]))} counted from the {origin})";
        if (set is ContainedSet.Point point)
        {
            yield return new Block.Paragraph($"The state {Label(set.Name)}{relative}:");
            yield return new Block.Formulas([string.Join(", ", _system.States.Zip(point.State, _readable.Value))]);
            yield break;
        }

        IReadOnlyList<Polynomial> inequalities = ((ContainedSet.Where)set).Inequalities;
        yield return new Block.Paragraph($"The set {Label(set.Name)}, which is all states{relative} with:");
        yield return new Block.Formulas([.. inequalities.Select(g => _readable.Inequality(g))]);
        if (!HasPoint(() => SetSampler.Of(set, _system.Equilibrium.Anchor)))
        {
            yield return new Block.Paragraph(
                "Warning: no state of this set was found. If it is empty, containing it says nothing.");
        }
    }

    // An empty set makes a true theorem worthless, and the checker does not look for that.
    private static bool HasPoint(Func<SetSampler?> sample)
    {
        try
        {
            using Budget budget = new(PointSteps);
            return sample() is { } set && (set.Round(set.Centre, 3) ?? set.Round(set.Centre, 14)) is not null;
        }
        catch (LimitException)
        {
            return false;
        }
    }

    private IEnumerable<Block> Kept(Limit limit) =>
        [new Block.Paragraph($"The limit {Label(limit.Name)}:"), new Block.Formulas([_readable.Inequality(limit.Holds)])];

    private IEnumerable<Block> Argument(IReadOnlyList<ObligationSummary> obligations)
    {
        bool shifted = _system.Equilibrium.Exact is not null || _system.Equilibrium.Radius is not null;
        string kept = IsSampled
            ? "The witness extends the region and V to the time between samples, and to the values that are held. "
                + "That gives a tube, which no solution can leave."
            : $"No {Solution} can leave the region.";
        string falls = Settles
            ? "the function V falls until a solution reaches an inner set, "
                + "which lies in the target and cannot be left either."
            : "the Lyapunov function V is 0 at the equilibrium, and elsewhere is positive and decreasing.";
        yield return new Block.Paragraph(
            $"{kept} Inside it, {falls}"
            + (shifted
                ? " The polynomial below is 0 at a rational point beside the equilibrium; "
                    + "V is this polynomial, moved from that point to the equilibrium."
                : "")
            + (_claim.RationalLyapunov
                ? $" V / (level - {Largest}) is a Lyapunov function too, "
                    + "and grows without bound toward the region's edge."
                : ""));
        if (_cover.IsWhole)
        {
            yield return Lyapunov(_claim);
        }

        yield return new Block.Paragraph(
            "The checker derived these obligations from the statement above. "
            + "The file shows each by sums of squares, whose Gram matrices have the sizes given. "
            + "A strict inequality holds with a margin, in which d is each state's distance from the equilibrium.");
        yield return new Block.Table(
            ["obligation", "shows that", "Gram sizes", "margin"],
            [.. obligations.Select(obligation => new[]
            {
                obligation.Id, Meaning(obligation.Kind), Sizes(obligation.GramSizes), Margin(obligation.Margin),
            })]);
    }

    private string Meaning(ObligationKind kind) => kind switch
    {
        ObligationKind.Bounded => "the region is bounded",
        ObligationKind.Invariant when IsSampled => "no flow or sample leaves the tube",
        ObligationKind.Invariant =>
            _system.Discrete ? "the next state is in the region" : "the flow points inward at the edge",
        ObligationKind.Positive => "V is positive",
        ObligationKind.Decreasing => "V decreases",
        ObligationKind.Rational => $"V / (level - {Largest}) decreases",
        ObligationKind.Contains => "a set lies in the region",
        ObligationKind.Within => "a limit holds",
        ObligationKind.Settled => "no solution leaves the inner set",
        ObligationKind.Inside => "the inner set lies in the target",
        ObligationKind.Ceiling => "V starts low enough on a set",
        _ => "a divisor or argument stays in range",
    };

    private static string Sizes(IReadOnlyList<int> sizes) =>
        sizes.Count == 0 ? "none"
        : sizes.Count <= 4 ? string.Join(", ", sizes.OrderDescending())
        : $"{sizes.Count} matrices, up to {sizes.Max()}";

    private static string Margin(Margin? margin) => margin is null ? "not strict"
        : margin.Powers.All(power => power == 0) ? Readable.Rounded(margin.Size * margin.Powers.Count, 3)
        : $"{Readable.Rounded(margin.Size, 3)} * sum of d^"
            + (margin.Powers.Distinct().Count() == 1 ? $"{margin.Powers[0]}" : $"({string.Join(", ", margin.Powers)})");

    private IEnumerable<string> NotClaimed() =>
    [
        "That these equations describe a real plant, or the code that ships; "
            + "verify --spec compares them with a spec and the C# that it names. "
            + "Disturbances, noise, delay, sampling and rounding are covered only as far as they are written above.",
        "Anything about states outside the region. They may converge too: the region need not be the largest.",
        Settles
            ? "That solutions converge inside the target, or how soon they enter it beyond any time that is stated."
            : "How fast the convergence is.",
        .. When(
            IsSampled,
            "That a solution is in the region at later samples, or anything about a start between two samples."),
        .. When(IsSampled, "Anything about a missed sample, or about the time that the controller takes to compute."),
        .. When(Constants.Length > 0, "Anything about parameters that change with time."),
        .. When(_system.Discrete, "Anything about the time between steps."),
        "That a label is apt. Labels are the author's text, and only the formulas under them were checked. "
            + "The file's notes (about) are not checked, and are not shown.",
        .. When(
            _ofCells.Append(_readable).Any(each => each.Abridged),
            "That formulas marked ≈ or (rounded) are exact. The checker used the exact ones, which explain --exact prints."),
    ];
}
