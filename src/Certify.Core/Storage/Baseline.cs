using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using RoaCertify.Checker;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Files;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Storage;

/// <summary>A region to defend, and its file. It is a requirement and not a proof, so it holds no dynamics and no witness.</summary>
/// <param name="States">The names of the variables.</param>
/// <param name="Equilibrium">A point inside the region, which shows that it is not empty.</param>
/// <param name="Region">The region.</param>
internal sealed record Baseline(IReadOnlyList<string> States, IReadOnlyList<Rational> Equilibrium, Region Region)
{
    private const string Format = "roa-baseline/1";

    public static Baseline Of(Claim claim) => new(claim.System.States, claim.System.Equilibrium.Anchor, claim.Region);

    /// <summary>Reads a baseline of these states. The file may list them in another order.</summary>
    /// <exception cref="ProofFormatException">The file is not such a baseline.</exception>
    public static Baseline Read(string path, IReadOnlyList<string> states)
    {
        byte[] bytes = ProofChecker.ReadFile(path);
        using JsonSource json = new(bytes);
        using Budget budget = new(2_000_000 + (4L * bytes.Length));
        try
        {
            return Read(json, states);
        }
        catch (LimitException fault)
        {
            throw json.Error(json.Root, fault.Message);
        }
    }

    public byte[] Write()
    {
        JsonObject file = new()
        {
            ["format"] = Format,
            ["states"] = List(States),
            ["equilibrium"] = List(Equilibrium.Select(ExpressionText.Format)),
            ["region"] = new JsonObject
            {
                ["pieces"] = List(Region.Pieces.Select(piece => ExpressionText.Format(piece, States))),
                ["level"] = ExpressionText.Format(Region.Level),
                ["bound"] = ExpressionText.Format(Region.Bound),
            },
        };
        return Encoding.UTF8.GetBytes(file.ToJsonString(new() { WriteIndented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }) + "\n");

        static JsonArray List(IEnumerable<string> entries) => new([.. entries.Select(entry => JsonValue.Create(entry))]);
    }

    /// <summary>The region, scaled about the centre, as a required set.</summary>
    public ContainedSet Scaled(IReadOnlyList<Rational> centre, Rational factor) => SetScaling.Scale(Region.AsSet("baseline"), centre, factor);

    /// <summary>A starting guess for a search. Nothing in it is proved.</summary>
    public Claim AsGuess(DynamicalSystem system) =>
        new(system, Region, Region.Pieces[0] - Polynomial.Constant(Region.Pieces[0].Evaluate(system.Equilibrium.Anchor)), false, [], []);

    private static Baseline Read(JsonSource json, IReadOnlyList<string> states)
    {
        _ = json.Members(json.Root);
        JsonElement format = json.Required(json.Root, "format");
        if (json.Text(format) != Format)
        {
            throw json.Error(format, $"its format is {SafeText.Quote(json.Text(format))}, and this version reads '{Format}'");
        }

        json.AllowKeys(json.Root, "format", "states", "equilibrium", "region");
        JsonElement listed = json.Required(json.Root, "states");
        string[] names = json.List(listed, json.Text);
        if (!names.Order(StringComparer.Ordinal).SequenceEqual(states.Order(StringComparer.Ordinal)))
        {
            throw json.Error(
                listed,
                $"its states are [{SafeText.Shorten(string.Join(", ", names))}], and the spec's are [{SafeText.Shorten(string.Join(", ", states))}]");
        }

        Rational[] point = json.List(json.Required(json.Root, "equilibrium"), Number, names.Length, names.Length);
        JsonElement region = json.Required(json.Root, "region");
        json.AllowKeys(region, "pieces", "level", "bound");
        Baseline baseline = new(
            states,
            [.. states.Select(state => point[Array.IndexOf(names, state)])],
            new(json.List(json.Required(region, "pieces"), Piece, 1, Limits.Pieces), Number(json.Required(region, "level")), Number(json.Required(region, "bound"))));

        // Every proof would contain an empty region.
        return baseline.Region.Bound.Sign > 0 && baseline.Region.Pieces.All(piece => piece.Evaluate(baseline.Equilibrium) < baseline.Region.Level)
            ? baseline
            : throw json.Error(region, "its region does not surround its equilibrium");

        Rational Number(JsonElement number) => json.Parse(number, ExpressionParser.ParseNumber);

        Polynomial Piece(JsonElement piece) =>
            json.Parse(piece, text => ExpressionParser.Parse(text, states).ToPolynomial() ?? throw new FormatException("expected a polynomial in the states"));
    }
}
