using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Specs.Documents;
using RoaCertify.Specs.Formulas;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Specs.Sections;

/// <summary>
/// Reads the entries of require.contains, or the target of require.settles, which a claim may state smaller and never
/// larger.
/// </summary>
internal sealed class SetReader(SpecContext context, Equilibrium equilibrium, bool moves, bool isTarget = false)
{
    private static readonly string[] Keys = ["ball", "box", "offsets", "ellipsoid", "set", "point", "name"];

    private readonly DiagnosticList _diagnostics = context.Diagnostics;
    private readonly Formula[] _states = [.. context.States.Select(state => context.Scope.ValueOf(state).Entries[0])];
    private readonly Formula[] _equilibrium = [.. equilibrium.Anchor.Select((anchor, j) =>
        !moves && equilibrium.Exact?[j] is Expression exact ? new Formula(exact)
        : moves || equilibrium.Radius?[j].Sign > 0
            ? new Formula(new Expression.Variable(context.NormalForm.VariableCount - context.States.Count + j))
        : Formula.Of(anchor))];

    private readonly RationalSuperset _superset = new(
        context.NormalForm,
        context.States.Count,
        [.. equilibrium.Anchor.Select((anchor, j) => Interval.Around(anchor, equilibrium.Radius?[j] ?? 0))]);

    private string Owner => isTarget ? "'into'" : "an entry of 'contains'";

    /// <summary>The set, or null if it has a fault.</summary>
    public Located<ContainedSet>? Read(Node node)
    {
        if (node is not Mapping map)
        {
            _diagnostics.Error(Codes.BadValue, node, isTarget
                ? "'into' is a map with ball, box, offsets, ellipsoid or set, as in 'into: {set: x^2 <= 1}'."
                : "An entry of 'contains' starts with ball, box, offsets, ellipsoid, set or point, "
                    + "as in '- set: x^2 <= 1'.");
            return null;
        }

        _diagnostics.OnlyKeys(map, Owner, Keys);
        Entry[] shapes = [.. map.Entries.Where(entry => entry.Name != "name" && Keys.Contains(entry.Name))];
        if (shapes.Length > 1 || map.Entries.All(entry => entry.Name == "name"))
        {
            _diagnostics.Error(
                Codes.BadValue,
                shapes.Length > 1 ? shapes[1].Key : node,
                isTarget
                    ? "'into' has exactly one shape."
                    : "An entry of 'contains' has exactly one shape. Start each entry with its own '-'.");
        }

        string? name = _diagnostics.Text(map["name"], "a line of text");
        if (shapes is not [Entry shape])
        {
            return null;
        }

        Shape? set = _diagnostics.Attempt(shape.Value, () => shape.Name switch
        {
            "ball" => ReadBall(shape),
            "box" or "offsets" => ReadBox(shape),
            "ellipsoid" => ReadEllipsoid(shape),
            "point" when isTarget => throw new InputException(
                Codes.BadValue,
                "A target needs room, so it cannot be a point. "
                    + "For convergence to the equilibrium, leave 'settles' out."),
            "point" => ReadPoint(shape),
            _ => ReadInequalities(shape),
        });
        return set is null
            ? null
            : new(set.Claimed with { Name = name ?? set.Claimed.Name }, node.Position) { Written = set.Written };
    }

    private static Formula Square(Formula a) => Arithmetic.Power(a, Formula.Of(2));

    private static Formula Total(IEnumerable<Formula> terms) => terms.Aggregate(Arithmetic.Add);

    private static WrittenSet Closed(IEnumerable<Formula> slacks) =>
        new([.. slacks.Select(slack => new WrittenSet.Condition(slack.Tree))]);

    // A value as the user wrote it, for a set's name. No valid one is nested deeper than a matrix.
    private static string Show(Node node) => ShowLevels(node, 2);

    private static string ShowLevels(Node node, int levels) => node switch
    {
        Scalar scalar => SafeText.Shorten(scalar.Text),
        Sequence list when levels > 0 => $"[{string.Join(", ", list.Items.Select(item => ShowLevels(item, levels - 1)))}]",
        Mapping map when levels > 0 =>
            $"({string.Join(", ", map.Entries.Select(entry => ShowEntry(entry, levels - 1)))})",
        _ => "...",
    };

    private static string ShowEntry(Entry entry, int levels) =>
        $"{entry.Name} {(entry.Value is Sequence ? "in" : "=")} {ShowLevels(entry.Value, levels)}";

    private static string About(Mapping? shape) => shape?["center"] is Entry center ? $" about {Show(center.Value)}" : "";

    private Formula[] Offsets(Mapping? shape) =>
        [.. _states.Zip(context.Point(shape?["center"], _equilibrium), Arithmetic.Subtract)];

    private Shape? ReadBall(Entry shape)
    {
        Mapping? ball = _diagnostics.Section(shape, "radius", "center");
        Formula[] offsets = Offsets(ball);
        bool mayHaveKeys = shape.Value is Mapping or Scalar { IsNull: true };
        return mayHaveKeys && _diagnostics.Required(shape.Key, ball, "radius", "0.5") is Entry radius
            ? Where(
                $"ball of radius {Show(radius.Value)}{About(ball)}",
                shape,
                [Arithmetic.Subtract(Square(Length(radius.Value)), Total(offsets.Select(Square)))])
            : null;
    }

    private Shape? ReadEllipsoid(Entry shape)
    {
        Mapping? ellipsoid = _diagnostics.Section(shape, "semi_axes", "matrix", "center");
        Formula[] offsets = Offsets(ellipsoid);
        (string name, Formula form) = (ellipsoid?["semi_axes"], ellipsoid?["matrix"]) switch
        {
            (Entry axes, null) => ($"ellipsoid with semi-axes {Show(axes.Value)}", AxesForm(axes, offsets)),
            (null, Entry matrix) =>
                ($"ellipsoid with matrix {SafeText.Shorten(Show(matrix.Value))}", MatrixForm(matrix, offsets)),
            _ => ("", Refuse(shape, "a map with either semi_axes or matrix")),
        };
        return Where(name + About(ellipsoid), shape, [Arithmetic.Subtract(Formula.Of(1), form)]);
    }

    private Formula AxesForm(Entry axes, Formula[] offsets)
    {
        Node?[] lengths = context.ByState(axes, $"{{{context.States[0]}: 0.5}}");
        return Array.IndexOf(lengths, null) is >= 0 and int missing
            ? Refuse(axes, $"given for every state, and '{context.States[missing]}' is missing")
            : Total(offsets.Zip(lengths, (offset, length) => Square(Arithmetic.Divide(offset, Length(length!)))));
    }

    private Formula MatrixForm(Entry matrix, Formula[] offsets)
    {
        int n = offsets.Length;
        bool hasRows = matrix.Value is not Sequence rows
            || (rows.Items.Count == n && rows.Items.All(row => row is Sequence cells && cells.Items.Count == n));
        FormulaArray? form = hasRows ? context.Scope.ReadArray(matrix.Value, Dependence.None) : null;
        if (form is { IsValid: false })
        {
            return Formula.Invalid;
        }

        return form?.Rows == n && form.Columns == n
            ? Total(offsets.Select((offset, i) => Arithmetic.Multiply(offset, RowTimesOffsets(i))))
            : Refuse(
                matrix,
                $"a list of {n} rows with {n} numbers each, in the order of the states, such as [[2, 1], [1, 3]]");

        Formula RowTimesOffsets(int i) => Total(offsets.Select((other, j) => Arithmetic.Multiply(form[i, j], other)));
    }

    private Shape? ReadBox(Entry shape)
    {
        Node?[] ranges = context.ByState(shape, $"{{{context.States[0]}: [-1, 1]}}");
        RefuseBlank(shape);
        string name = $"{shape.Name} {Show(shape.Value)}";
        return Box(name, shape, [.. ranges.Select(Ends)], isFree: j => isTarget && ranges[j] is null);

        (Formula, Formula) Ends(Node? range, int j)
        {
            (Formula low, Formula high) = range is null
                ? (Formula.Of(0), Formula.Of(0))
                : ReadRange(range, context.States[j]);
            Formula origin = range is null || shape.Name == "offsets" ? _equilibrium[j] : Formula.Of(0);
            return (Arithmetic.Add(origin, low), Arithmetic.Add(origin, high));
        }
    }

    private (Formula Low, Formula High) ReadRange(Node range, string state)
    {
        if (range is not Sequence { Items: [Node first, Node second] })
        {
            _diagnostics.Error(
                Codes.BadValue,
                range,
                $"The range of '{state}' must be [low, high]: two numbers, with decimal points.");
            return (Formula.Invalid, Formula.Invalid);
        }

        (Formula low, Formula high) = (context.Constant(first), context.Constant(second));
        if (low.IsValid && high.IsValid && low.Enclose().Low > high.Enclose().High)
        {
            _diagnostics.Error(
                Codes.EmptySet, range, $"The range of '{state}' is empty: its low end is above its high end.");
        }

        return (low, high);
    }

    // A point that is not rational becomes a tiny box about it.
    private Shape? ReadPoint(Entry shape)
    {
        Formula[] point = context.Point(shape, _equilibrium);
        RefuseBlank(shape);
        string name = $"point {Show(shape.Value)}";
        return point.All(x => x.Value is not null)
            ? new(new ContainedSet.Point(name, [.. point.Select(x => x.Value!.Value)]), WrittenSet.AsClaimed)
            : Box(name, shape, [.. point.Zip(point)], isFree: _ => false);
    }

    private Shape? ReadInequalities(Entry shape)
    {
        IReadOnlyList<Node> nodes = _diagnostics.Items(shape);
        RefuseBlank(shape);
        List<Inequality> links = [.. nodes.SelectMany(node => context.Scope.ReadChain(node, Dependence.States))];
        foreach (SourcePosition sign in links.Where(_ => isTarget).Select(link => link.Strict).OfType<SourcePosition>())
        {
            _diagnostics.Error(
                Codes.StrictLimit,
                sign,
                "A target is proved with <= or >=, which would be weaker than this strict sign. Use one of those.");
        }

        string name = SafeText.Shorten(string.Join(" and ", nodes.Select(Show)));
        Shape? set = Where(name, shape, [.. links.Select(link => link.Slack)]);
        IEnumerable<WrittenSet.Condition> conditions =
            links.Select(link => new WrittenSet.Condition(link.Slack.Tree, link.Strict is not null));
        return set is null ? null : set with { Written = new([.. conditions]) };
    }

    private Shape? Box(string name, Entry shape, (Formula Low, Formula High)[] ranges, Func<int, bool> isFree)
    {
        int[] states = [.. Enumerable.Range(0, ranges.Length).Where(j => !isFree(j))];
        if (Where(name, shape, [.. states.SelectMany(Sides)]) is not { } box)
        {
            return null;
        }

        int[] pinned = [.. states.Where(j => ranges[j].Low.Value is null && ranges[j].Low.Tree == ranges[j].High.Tree)];
        WrittenSet free = Closed(states.Except(pinned).SelectMany(Sides));
        return box with { Written = free with { Pinned = pinned.ToDictionary(j => j, j => ranges[j].Low.Tree) } };

        Formula[] Sides(int j) =>
            [Arithmetic.Subtract(_states[j], ranges[j].Low), Arithmetic.Subtract(ranges[j].High, _states[j])];
    }

    private Shape? Where(string name, Entry shape, Formula[] slacks)
    {
        Polynomial?[] expanded = [.. slacks.Select(slack => context.Expand(shape.Value, slack))];
        if (expanded.Any(slack => slack is null))
        {
            return null;
        }

        // A coordinate of a moving equilibrium occurs only as x_j − x*_j, which the claim writes as a relative x_j.
        int first = context.NormalForm.VariableCount - _states.Length;
        int[] relative = [.. Enumerable.Range(0, _states.Length)
            .Where(j => moves && expanded.Any(slack => slack!.PowerOf(first + j) > 0))];
        IEnumerable<Polynomial> stated =
            expanded.Select(slack => slack!.Where(monomial => relative.All(j => monomial[first + j] == 0)));
        IEnumerable<Polynomial> rational =
            stated.SelectMany(slack => isTarget ? _superset.Inside(slack) : _superset.Of(slack));
        return new(new ContainedSet.Where(name, [.. rational]) { Relative = relative }, Closed(slacks));
    }

    private Formula Length(Node node)
    {
        Formula length = context.Constant(node);
        if (length.IsValid && length.Enclose().Sign <= 0)
        {
            _diagnostics.Error(Codes.BadValue, node, "A radius or semi-axis must be above 0.");
            return Formula.Invalid;
        }

        return length;
    }

    private void RefuseBlank(Entry shape)
    {
        if (shape.Value is Scalar { IsNull: true } || (shape.Name == "set" && shape.Value is Sequence { Items.Count: 0 }))
        {
            _diagnostics.Error(
                Codes.Missing, shape.Key, $"'{shape.Name}' is blank. If its values follow, indent them further.");
        }
    }

    private Formula Refuse(Entry entry, string expected)
    {
        _diagnostics.Expected(entry, expected);
        return Formula.Invalid;
    }

    /// <summary>A set as a claim states it, and as it was written.</summary>
    private sealed record Shape(ContainedSet Claimed, WrittenSet Written);
}
