using System.Globalization;
using RoaCertify.Pipeline;

namespace RoaCertify.Cli.Output;

/// <summary>The verdict on one spec or one proof, ready for a person, for JSON or for JUnit.</summary>
/// <param name="Input">The file, as it was given.</param>
/// <param name="Verdict">proved, refuted, unproved, valid, invalid or error.</param>
/// <param name="Code">The exit code that it calls for.</param>
/// <param name="Summary">Sentences that follow the verdict.</param>
/// <param name="Diagnostics">Errors and warnings.</param>
/// <param name="Elapsed">The time that it took.</param>
internal sealed record Outcome(
    string Input,
    string Verdict,
    int Code,
    IReadOnlyList<string> Summary,
    IReadOnlyList<Diagnostic> Diagnostics,
    TimeSpan Elapsed)
{
    /// <summary>Tells apart the outcomes of one file.</summary>
    public string Name { get; init; } = Input;

    /// <summary>The details, for a spec.</summary>
    public ProveResult? Result { get; init; }

    /// <summary>For a proof, the obligation whose certificate failed.</summary>
    public string? FailedObligation { get; init; }

    public string[] Lines => [$"{Name}: {Verdict}", .. Summary.Select(sentence => "  " + sentence)];

    public static Outcome Of(ProveResult result, Input input, TimeSpan elapsed) =>
        new(
            result.SpecPath,
            result.Verdict.ToString().ToLowerInvariant(),
            ExitCode.Of(result.Verdict),
            [.. Describe(result, input.Options, elapsed)],
            result.Diagnostics,
            elapsed)
        {
            Name = input.Name,
            Result = result,
        };

    /// <summary>Whether a picture would show why the spec failed.</summary>
    public static bool IsWorthAPage(ProveResult result) =>
        result.Diagnostics.Any(diagnostic => diagnostic.Code is Codes.Unproved or Codes.Refuted or Codes.Shrunk);

    /// <summary>How to get that picture. A build may have only the package, so its own way comes first.</summary>
    public static string PageHint(string spec, ProveOptions options)
    {
        string page = Path.GetFileNameWithoutExtension(spec) + ".html";
        string[] arguments = [.. Messages.StorageArguments("--proofs", options), "--out", page];
        string build = options.Project is null ? "" : "build again with -p:RoaReportDirectory=reports, or ";
        return $"To see why, {build}run `{Messages.Command("report", spec, options, arguments)}`.";
    }

    private static IEnumerable<string> Describe(ProveResult result, ProveOptions options, TimeSpan elapsed)
    {
        if (result.ProofPath is not null)
        {
            yield return result.Reused
                ? $"The stored proof {result.ProofPath} checks exactly and covers the spec."
                : string.Create(
                    CultureInfo.InvariantCulture,
                    $"Wrote {result.ProofPath}, checked exactly, in {elapsed.TotalSeconds:0.0} s.");
        }

        foreach (string sentence in result.ProofPath is null ? [] : Messages.AboutMethods(result.Problem!))
        {
            yield return sentence;
        }

        if (result.Margin is { } margin)
        {
            yield return string.Create(
                CultureInfo.InvariantCulture,
                $"The required sets still fit when scaled by {margin} about the equilibrium.");
        }

        if (result.Volume is { } volume)
        {
            string region = result.ProofPath is null ? "best region that was proved" : "region";
            string error = result.VolumeError > volume / 2000
                ? string.Create(CultureInfo.InvariantCulture, $" (+/- {result.VolumeError:G2})")
                : "";
            yield return string.Create(
                CultureInfo.InvariantCulture,
                $"The {region} has a volume of about {volume:G4}{error}.");
        }

        // A failure has the explanation in its error, and a met requirement needs none.
        if (result is { ProofPath: not null, Explanation.Length: > 0 }
            && (result.Problem!.Search.Goal != Goal.Require || result.BaselinePath is not null))
        {
            yield return result.Explanation;
        }

        if (IsWorthAPage(result))
        {
            yield return PageHint(result.SpecPath, options);
        }
    }
}
