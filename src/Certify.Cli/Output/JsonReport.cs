using System.Text.Encodings.Web;
using System.Text.Json.Nodes;
using System.Text.Unicode;

namespace RoaCertify.Cli.Output;

/// <summary>The output of --json. Scripts read these keys, so they are never renamed or removed.</summary>
internal static class JsonReport
{
    public static string Write(IEnumerable<Outcome> outcomes) =>
        List(outcomes, Describe).ToJsonString(new() { WriteIndented = true, Encoder = JavaScriptEncoder.Create(UnicodeRanges.All) });

    private static JsonObject Describe(Outcome outcome)
    {
        JsonObject entry = new() { ["input"] = outcome.Input, ["name"] = outcome.Name, ["verdict"] = outcome.Verdict };
        if (outcome.Result is { } result)
        {
            entry["proof"] = result.ProofPath;
            entry["reused"] = result.Reused;
            entry["requirements"] = List(result.Requirements, set => new() { ["name"] = set.Name, ["line"] = set.Line, ["fraction"] = Number(set.Fraction) });
            entry["margin"] = Number(result.Margin);
            entry["volume"] = Number(result.Volume);
            entry["volumeError"] = Number(result.VolumeError);
            entry["counterexample"] = result.Counterexample is null ? null
                : new JsonObject(result.Counterexample.Select(value => KeyValuePair.Create<string, JsonNode?>(value.Key, Number(value.Value))));
        }
        else
        {
            entry["failedObligation"] = outcome.FailedObligation;
        }

        entry["summary"] = string.Join('\n', outcome.Summary);
        entry["seconds"] = Math.Round(outcome.Elapsed.TotalSeconds, 3);
        entry["diagnostics"] = List(outcome.Diagnostics, diagnostic => new()
        {
            ["code"] = diagnostic.Code,
            ["severity"] = diagnostic.Severity.ToString().ToLowerInvariant(),
            ["path"] = diagnostic.Path,
            ["line"] = diagnostic.Line,
            ["column"] = diagnostic.Column,
            ["message"] = diagnostic.Message,
        });
        return entry;
    }

    // JSON has no infinity.
    private static JsonValue? Number(double? value) => value is { } number && double.IsFinite(number) ? JsonValue.Create(number) : null;

    private static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonObject> describe) => new([.. items.Select(describe)]);
}
