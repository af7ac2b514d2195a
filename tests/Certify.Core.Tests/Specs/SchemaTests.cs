using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;
using RoaCertify.Checker.Claims;
using RoaCertify.Specs.Documents;
using RoaCertify.Tests.Support;

namespace RoaCertify.Tests.Specs;

public class SchemaTests
{
    private static readonly JsonSchema SpecSchema = JsonSchema.FromText(Text("schemas/spec.schema.json"));
    private static readonly JsonSchema ProofSchema = JsonSchema.FromText(Text("schemas/proof.schema.json"));

    [Theory]
    [MemberData(nameof(SpecManualTests.Examples), MemberType = typeof(SpecManualTests))]
    public void The_manuals_examples_fit_the_spec_schema(string example) => Assert.True(FitsSpec(example));

    [Fact]
    public void The_repositorys_specs_fit_the_spec_schema() => Assert.All(Files("*.yaml", "specs", "samples", "src/Certify.Cli/Commands"), path => Assert.True(FitsSpec(File.ReadAllText(path)), path));

    [Theory]
    [InlineData("serach: {}")]
    [InlineData("time: sampled")]
    [InlineData("parameters: {a: [1, 2, 3]}")]
    [InlineData("require: {contains: [{ball: {radius: 1}, point: {x: 1}}]}")]
    [InlineData("require: {contains: [ellipsoid: {center: {x: 1}}]}")]
    [InlineData("require: {within: [x]}")]
    [InlineData("search: {region_degree: 3}")]
    [InlineData("disturbances: {w: 1}")]
    [InlineData("sampled: {period: 1}")]
    [InlineData("signals: {u: x}\nsampled: {hold: [u]}")]
    [InlineData("sampled: {period: 1, controller: {method: C.F}}")]
    [InlineData("require: {settles: {}}")]
    [InlineData("require: {settles: {into: {point: {x: 1}}}}")]
    [InlineData("require: {contains: {ball: {radius: 1}}, settles: {into: {ball: {radius: 1}}, by: 0}}")]
    public void The_schema_and_the_reader_refuse_the_same_faults(string more)
    {
        Assert.False(FitsSpec(Spec.Plane + more));
        Assert.Null(Spec.Parse(Spec.Plane + more).Problem);
    }

    // The reader lists the keys of a map when it meets one that is like none of them.
    [Theory]
    [InlineData("qqqq: 1", "")]
    [InlineData("require: {qqqq: 1}", "properties/require")]
    [InlineData("require: {no_shrink: {baseline: b, qqqq: 1}}", "properties/require/properties/no_shrink")]
    [InlineData("require: {contains: [qqqq: 1]}", "$defs/set")]
    [InlineData("require: {contains: [ball: {radius: 1, qqqq: 1}]}", "$defs/set/properties/ball")]
    [InlineData("require: {contains: [ellipsoid: {semi_axes: [1, 1], qqqq: 1}]}", "$defs/set/properties/ellipsoid")]
    [InlineData("search: {qqqq: 1}", "properties/search")]
    [InlineData("require: {settles: {into: {ball: {radius: 1}}, qqqq: 1}}", "properties/require/properties/settles")]
    [InlineData("signals: {u: x}\nsampled: {period: 1, hold: u, qqqq: 1}", "properties/sampled")]
    public void The_schema_describes_exactly_the_readers_keys(string more, string place) =>
        AssertDescribes(place, Assert.Single(Spec.Parse(Spec.Plane + more).Diagnostics));

    [Fact]
    public void The_schema_describes_exactly_the_keys_of_a_controller() => AssertDescribes(
        "properties/sampled/properties/controller",
        Assert.Single(Spec.Parse(Spec.Plane + "sampled: {period: 1, controller: {qqqq: 1}}").Diagnostics, each => each.Code == Codes.UnknownKey));

    [Theory]
    [InlineData("disturbances: {w: [-1, 1], v: 0 +- 0.1}")]
    [InlineData("sampled: {period: [0.1, 0.2], hold: [u], update: {z: z + x}}")]
    [InlineData("sampled: {period: h, controller: {csharp: [a.cs], method: C.F, arguments: [x, [x, y]], returns: [u, w], fields: {_z: z, _on: true}}}")]
    [InlineData("require: {settles: {into: {box: {x: [-1, 1]}}, by: 5}}")]
    public void The_keys_of_digital_loops_fit(string more) => Assert.True(FitsSpec(Spec.Plane + more));

    [Fact]
    public void Valid_proofs_fit_the_proof_schema()
    {
        string[] proofs = [.. Files("*.json", "tests/proofs/valid"), .. Files("*.proof.json", "specs", "samples")];
        Assert.NotEmpty(proofs);
        Assert.All(proofs, path => Assert.True(Fits(ProofSchema, JsonNode.Parse(File.ReadAllText(path))), path));
    }

    [Fact]
    public void The_proof_schema_knows_the_checkers_extensions() => Assert.Equal(
        Uses.Known, JsonNode.Parse(Text("schemas/proof.schema.json"))!["properties"]!["uses"]!["items"]!["enum"]!.AsArray().Select(name => (string)name!));

    [Theory]
    [InlineData("\"roa-proof/1\"", "\"roa-proof/2\"")]
    [InlineData("\"3/5\"", "0.6")]
    [InlineData("\"3/5\"", "\"0,6\"")]
    [InlineData("\"within\"", "\"safe\"")]
    public void A_malformed_proof_does_not_fit(string part, string replacement) =>
        Assert.False(Fits(ProofSchema, JsonNode.Parse(Text("tests/proofs/valid/uncertain-shifted.json").Replace(part, replacement, StringComparison.Ordinal))));

    private static void AssertDescribes(string place, Diagnostic unknownKey)
    {
        JsonObject described = $"{place}/properties".Split('/', StringSplitOptions.RemoveEmptyEntries)
            .Aggregate(JsonNode.Parse(Text("schemas/spec.schema.json"))!, (node, key) => node[key]!).AsObject();
        string listed = unknownKey.Message.Split("Its keys are ")[1].Split(';')[0];
        Assert.Equal(listed.Split(", ").Order(), described.Select(key => key.Key).Order());
        Assert.All(described, key => Assert.NotNull(key.Value!["description"]));
    }

    private static string Text(string path) => File.ReadAllText(Path.Combine(Checkout.Root, path));

    private static IEnumerable<string> Files(string pattern, params string[] folders) => folders.Select(folder => Path.Combine(Checkout.Root, folder))
        .Where(Directory.Exists).SelectMany(folder => Directory.GetFiles(folder, pattern, SearchOption.AllDirectories));

    private static bool Fits(JsonSchema schema, JsonNode? document) => schema.Evaluate(JsonSerializer.SerializeToElement(document)).IsValid;

    private static bool FitsSpec(string yaml) => Fits(SpecSchema, ToJson(YamlReader.Read(new(yaml, "loop.yaml"), new())!));

    // As an editor types YAML 1.2.
    private static JsonNode? ToJson(Node node) => node switch
    {
        Mapping map => new JsonObject(map.Entries.Select(entry => KeyValuePair.Create(entry.Name, ToJson(entry.Value)))),
        Sequence list => new JsonArray([.. list.Items.Select(ToJson)]),
        Scalar { IsNull: true } => null,
        Scalar { IsPlain: true, Text: "true" or "false" } flag => flag.Text == "true",
        Scalar { IsPlain: true } plain when double.TryParse(plain.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) => number,
        _ => ((Scalar)node).Text,
    };
}
