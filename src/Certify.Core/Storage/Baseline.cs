using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using RoaCertify.Checker;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Files;
using RoaCertify.Specs;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Storage;

/// <summary>One region of a baseline.</summary>
/// <param name="Ranges">The parameters for which it is kept. With none, it is kept for all.</param>
/// <param name="Equilibrium">
/// A point inside it, which shows that it is not empty; or null if it is in deviations from a moving one.
/// </param>
/// <param name="Region">The region.</param>
internal sealed record KeptRegion(IReadOnlyList<Parameter> Ranges, IReadOnlyList<Rational>? Equilibrium, Region Region);

/// <summary>
/// Regions to defend, and their file. It is a requirement and not a proof, so it holds no dynamics and no witness.
/// </summary>
/// <param name="States">The names of the variables.</param>
/// <param name="Cells">The regions, whose ranges fill a box.</param>
internal sealed record Baseline(IReadOnlyList<string> States, IReadOnlyList<KeptRegion> Cells)
{
    // The first has one region about a fixed point, and is written wherever it suffices.
    private const string PlainFormat = "roa-baseline/1";
    private const string CellFormat = "roa-baseline/2";

    public static Baseline Of(Cover cover) => new(
        cover.Cells[0].Claim.System.States,
        [.. cover.Cells.Select(cell => new KeptRegion(
            cover.IsWhole ? [] : cell.Claim.System.Parameters.Constant(),
            cell.Claim.System.Equilibrium is { Moving: null } still ? still.Anchor : null,
            cell.Claim.Region))]);

    /// <summary>Reads a baseline of this system. The file may list the states in another order.</summary>
    /// <exception cref="ProofFormatException">The file is not such a baseline.</exception>
    public static Baseline Read(string path, DynamicalSystem system)
    {
        byte[] bytes = ProofChecker.ReadFile(path);
        using JsonSource json = new(bytes);
        using Budget budget = new(2_000_000 + (4L * bytes.Length));
        try
        {
            return Read(json, system);
        }
        catch (LimitException fault)
        {
            throw json.Error(json.Root, fault.Message);
        }
    }

    public byte[] Write()
    {
        bool isPlain = Cells is [{ Ranges: [], Equilibrium: not null }];
        JsonObject file = new() { ["format"] = isPlain ? PlainFormat : CellFormat, ["states"] = List(States) };
        if (isPlain)
        {
            WithRegion(file, Cells[0]);
        }
        else
        {
            file["parameters"] = List(Cells[0].Ranges.Select(range => range.Name));
            file["cells"] = new JsonArray([.. Cells.Select(cell =>
                WithRegion(new() { ["ranges"] = RangesOf(cell) }, cell))]);
        }

        JsonSerializerOptions layout = new()
        {
            WriteIndented = true,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };
        return Encoding.UTF8.GetBytes(file.ToJsonString(layout) + "\n");

        JsonArray RangesOf(KeptRegion cell) => new([.. cell.Ranges.Select(range => Numbers([range.Min, range.Max]))]);

        JsonObject WithRegion(JsonObject owner, KeptRegion cell)
        {
            owner["equilibrium"] = cell.Equilibrium is null ? "moving" : Numbers(cell.Equilibrium);
            owner["region"] = new JsonObject
            {
                ["pieces"] = List(cell.Region.Pieces.Select(piece => ExpressionText.Format(piece, States))),
                ["level"] = ExpressionText.Format(cell.Region.Level),
                ["bound"] = ExpressionText.Format(cell.Region.Bound),
            };
            return owner;
        }

        static JsonArray Numbers(IEnumerable<Rational> values) => List(values.Select(ExpressionText.Format));

        static JsonArray List(IEnumerable<string> entries) => new([.. entries.Select(entry => JsonValue.Create(entry))]);
    }

    /// <summary>
    /// Each region, scaled about the equilibrium, as a required set. The outer cells reach as far as the spec's ranges
    /// do.
    /// </summary>
    public IReadOnlyList<BaselineCell> Required(Problem problem, Rational factor)
    {
        IReadOnlyList<Rational> anchor = problem.System.Equilibrium.Anchor;
        Parameter[] hull = Hull(Cells);
        return [..
            from cell in Cells
            let ranges = Cover.Overlap(
                problem.System.Parameters, [.. problem.System.Parameters.Select(own => Stretched(cell, own))])
            where ranges is not null
            select new BaselineCell(ranges, Scaled(cell))];

        Parameter Stretched(KeptRegion cell, Parameter own) =>
            cell.Ranges.Zip(hull).FirstOrDefault(pair => pair.First.Name == own.Name) is (Parameter range, Parameter all)
                ? own with
                {
                    Min = range.Min == all.Min ? own.Min : range.Min,
                    Max = range.Max == all.Max ? own.Max : range.Max,
                }
                : own;

        ContainedSet Scaled(KeptRegion cell)
        {
            ContainedSet region = cell.Region.AsSet("baseline") with
            {
                Relative = cell.Equilibrium is null ? [.. Enumerable.Range(0, anchor.Count)] : [],
            };
            ContainedSet scaled =
                SetScaling.Scale(region, cell.Equilibrium is null ? new Rational[anchor.Count] : anchor, factor);
            return problem.Branch is null ? scaled.About(anchor) : scaled;
        }
    }

    /// <summary>Starting guesses for a search. Nothing in them is proved.</summary>
    public Cover AsGuess(Problem problem) => new(problem.System.Parameters, [.. Required(problem, 1).Select(cell =>
    {
        Equilibrium equilibrium = problem.System.Equilibrium with { Moving = cell.Set.Relative.Count > 0 ? [] : null };
        DynamicalSystem system = problem.System with { Parameters = cell.Ranges, Equilibrium = equilibrium };
        Region region = new([.. cell.Set.AsInequalities().Select(slack => -slack)], 0, 0);
        return new Proof(new(system, region, Polynomial.Zero, false, [], []), new([], [], []));
    })]);

    private static Parameter[] Hull(IReadOnlyList<KeptRegion> cells) => [.. cells[0].Ranges.Select((range, k) =>
        range with { Min = cells.Min(cell => cell.Ranges[k].Min), Max = cells.Max(cell => cell.Ranges[k].Max) })];

    private static Baseline Read(JsonSource json, DynamicalSystem system)
    {
        _ = json.Members(json.Root);
        JsonElement format = json.Required(json.Root, "format");
        bool isPlain = json.Text(format) == PlainFormat;
        if (!isPlain && json.Text(format) != CellFormat)
        {
            throw json.Error(
                format,
                $"its format is {SafeText.Quote(json.Text(format))}, "
                + $"and this version reads '{PlainFormat}' and '{CellFormat}'");
        }

        json.AllowKeys(
            json.Root,
            isPlain ? ["format", "states", "equilibrium", "region"] : ["format", "states", "parameters", "cells"]);
        IReadOnlyList<string> states = system.States;
        JsonElement listed = json.Required(json.Root, "states");
        string[] names = json.List(listed, json.Text);
        if (!names.Order(StringComparer.Ordinal).SequenceEqual(states.Order(StringComparer.Ordinal)))
        {
            throw json.Error(
                listed,
                $"its states are [{SafeText.Shorten(string.Join(", ", names))}], "
                + $"and the spec's are [{SafeText.Shorten(string.Join(", ", states))}]");
        }

        if (isPlain)
        {
            return new(states, [Kept(json.Root, [])]);
        }

        HashSet<string> unused = [.. system.Parameters.Constant().Select(parameter => parameter.Name)];
        string[] parameters = json.List(json.Required(json.Root, "parameters"), name =>
            unused.Remove(json.Text(name))
                ? json.Text(name)
                : throw json.Error(name, $"the spec has no such parameter as {SafeText.Quote(json.Text(name))}"));
        JsonElement list = json.Required(json.Root, "cells");
        KeptRegion[] cells = json.List(list, Cell, 1, Limits.Cells);
        return Cover.HaveNoGap(Hull(cells), cells.Select(cell => cell.Ranges))
            ? new(states, cells)
            : throw json.Error(list, "its cells leave a gap");

        KeptRegion Cell(JsonElement cell)
        {
            json.AllowKeys(cell, "ranges", "equilibrium", "region");
            Rational[][] ends = json.List(json.Required(cell, "ranges"), Range, parameters.Length, parameters.Length);
            return Kept(cell, [.. parameters.Zip(ends, (name, range) => new Parameter(name, range[0], range[1]))]);
        }

        Rational[] Range(JsonElement range)
        {
            Rational[] ends = json.List(range, Number, 2, 2);
            return ends[0] < ends[1] ? ends : throw json.Error(range, "this range is empty");
        }

        KeptRegion Kept(JsonElement owner, Parameter[] ranges)
        {
            JsonElement place = json.Required(owner, "equilibrium");
            bool moves = !isPlain && place.ValueKind == JsonValueKind.String && json.Text(place) == "moving";
            Rational[] written = moves ? new Rational[names.Length] : json.List(place, Number, names.Length, names.Length);
            Rational[] point = [.. states.Select(state => written[Array.IndexOf(names, state)])];
            JsonElement shape = json.Required(owner, "region");
            json.AllowKeys(shape, "pieces", "level", "bound");
            Region region = new(
                json.List(json.Required(shape, "pieces"), Piece, 1, Limits.Pieces),
                Number(json.Required(shape, "level")),
                Number(json.Required(shape, "bound")));

            // Every proof would contain an empty region.
            return region.Bound.Sign > 0 && region.Pieces.All(piece => piece.Evaluate(point) < region.Level)
                ? new(ranges, moves ? null : point, region)
                : throw json.Error(shape, "its region does not surround its equilibrium");
        }

        Rational Number(JsonElement number) => json.Parse(number, ExpressionParser.ParseNumber);

        Polynomial Piece(JsonElement piece) =>
            json.Parse(piece, text => ExpressionParser.Parse(text, states).ToPolynomial()
                ?? throw new FormatException("expected a polynomial in the states"));
    }
}
