using System.Globalization;
using System.Text.Json;
using RoaCertify.Checker;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Files;
using RoaCertify.Specs;

namespace RoaCertify.Storage;

/// <summary>The bytes of a proof file, checked exactly and held against a spec.</summary>
internal sealed record StoredProof
{
    /// <summary>There is no file.</summary>
    public static StoredProof None { get; } = new();

    /// <summary>What the file proves, if it is valid.</summary>
    public Cover? Cover { get; private init; }

    /// <summary>Why the file is not valid, if it exists and is not.</summary>
    public Diagnostic? Damage { get; private init; }

    /// <summary>Where a valid claim falls short of the spec.</summary>
    public IReadOnlyList<Diagnostic> Differences { get; private init; } = [];

    public bool Proves => Cover is not null && Differences.Count == 0;

    public string? Fault => Damage?.Message ?? (Differences.Count > 0 ? Differences[0].Message : null);

    /// <summary>
    /// Whether a search for this goal and spec made the file. This only decides whether to look for a better proof, so the file's word is
    /// enough.
    /// </summary>
    public bool ServesGoal { get; private init; }

    /// <summary>Under the goal margin, the scale at which the claim holds each required set.</summary>
    public IReadOnlyList<double>? Scales { get; private init; }

    public static StoredProof Load(string path, Problem problem, CancellationToken cancellation)
    {
        try
        {
            byte[] bytes = File.Exists(path) && !AtomicFile.HasContents(path) ? [] : ProofChecker.ReadFile(path);
            return Check(bytes, path, problem, cancellation);
        }
        catch (Exception fault) when (fault.IsFileError())
        {
            return File.Exists(path) ? new() { Damage = Diagnostic.Error(Codes.InvalidProof, new(path, 0, 0), fault.Message.TrimEnd('.')) } : None;
        }
    }

    /// <summary>Replaces the file, but only if the new bytes, read back from disk, prove the spec. The caller holds the file's lock.</summary>
    public static StoredProof Save(string path, Problem problem, Cover proof, SearchNotes search)
    {
        StoredProof saved = None;
        AtomicFile.DeleteLeftovers(path);
        AtomicFile.Write(
            path,
            ProofWriter.Write(proof, [.. About(problem, search)]),
            bytes => (saved = Check(bytes, path, problem, CancellationToken.None)).Proves);
        return saved;
    }

    /// <summary>The error for a file that the checker refused.</summary>
    public static Diagnostic Refusal(string path, CheckResult check)
    {
        bool isSpec = check.Status == CheckStatus.Malformed && Path.GetExtension(path).ToUpperInvariant() is ".YAML" or ".YML";
        string hint = isSpec ? ". This looks like a spec, not a proof: the command 'prove' makes its proof" : "";
        return Diagnostic.Error(Codes.InvalidProof, new(path, check.Line ?? 0, check.Column ?? 0), check.Summary.TrimEnd('.') + hint);
    }

    private static StoredProof Check(byte[] bytes, string path, Problem problem, CancellationToken cancellation)
    {
        CheckResult check = ProofChecker.Check(bytes, cancellation);
        if (!check.IsValid)
        {
            return new() { Damage = Refusal(path, check) };
        }

        Cover cover = check.Cover!;
        StoredProof stored = new() { Cover = cover, Differences = CoverMatch.Compare(problem, cover) };
        return problem.Search.Goal switch
        {
            Goal.Require => stored with { ServesGoal = true },
            Goal.Margin when stored.Proves && ConfirmedScales(Note(bytes, "scales"), problem, cover) is { } scales =>
                stored with { ServesGoal = IsForThisSearch(), Scales = scales },
            Goal.Volume => stored with { ServesGoal = Note(bytes, "goal") == "volume" && IsForThisSearch() },
            _ => stored,
        };

        bool IsForThisSearch() => Note(bytes, "search") == Fingerprint.Of(problem);
    }

    private static IEnumerable<KeyValuePair<string, string>> About(Problem problem, SearchNotes search)
    {
        yield return new("tool", $"RoaCertify {typeof(StoredProof).Assembly.GetName().Version!.ToString(3)}");
        yield return new("spec", problem.Name);
        if (search.Volume is { } volume)
        {
            yield return new("volume", volume.ToString("G4", CultureInfo.InvariantCulture));
        }

        if (!search.WasInterrupted)
        {
            yield return new("goal", problem.Search.Goal.ToString().ToLowerInvariant());
            if (problem.Search.Goal != Goal.Require)
            {
                yield return new("search", Fingerprint.Of(problem));
            }

            if (problem.Search.Goal == Goal.Margin)
            {
                IEnumerable<string> scales = search.Scales.Select(s => s.ToString("R", CultureInfo.InvariantCulture));
                yield return new("scales", string.Join(' ', scales));
            }
        }
    }

    private static string? Note(byte[] bytes, string key)
    {
        using JsonSource json = new(bytes);
        return json.Root.TryGetProperty("about", out JsonElement about) && about.ValueKind == JsonValueKind.Object
            && about.TryGetProperty(key, out JsonElement note) && note.ValueKind == JsonValueKind.String ? note.GetString() : null;
    }

    // The note only says where to look: a scale counts if the checked claim covers today's set at that scale.
    private static double[]? ConfirmedScales(string? note, Problem problem, Cover cover)
    {
        string[]? scales = note?.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        if (scales?.Length != problem.Contains.Count
            || !scales.All(scale => double.TryParse(scale, CultureInfo.InvariantCulture, out double value) && value >= 1))
        {
            return null;
        }

        try
        {
            return CoverMatch.HoldsScaled(problem, cover, [.. scales.Select(ExpressionParser.ParseNumber)])
                ? [.. scales.Select(scale => double.Parse(scale, CultureInfo.InvariantCulture))]
                : null;
        }
        catch (Exception fault) when (fault is FormatException or LimitException)
        {
            return null;
        }
    }
}
