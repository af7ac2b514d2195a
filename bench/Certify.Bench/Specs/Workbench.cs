using System.CommandLine;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Files;
using RoaCertify.Diagnosis;
using RoaCertify.Specs;

namespace RoaCertify.Bench.Specs;

/// <summary>What the benchmarks of whole specs share: a folder for their files, a time limit, and a Markdown table with notes under it.</summary>
internal sealed class Workbench : IDisposable
{
    private const string TimeLimitName = "--time-limit";

    private static readonly Option<string> Keep = new("--keep") { HelpName = "DIR", Description = "Leave the proofs, and any generated specs, in this folder." };

    private readonly bool _temporary;
    private readonly List<string> _notes = [];

    public Workbench(ParseResult parsed, params string[] columns)
    {
        _temporary = parsed.GetValue(Keep) is null;
        Folder = (_temporary ? Directory.CreateTempSubdirectory("roa-bench") : Directory.CreateDirectory(parsed.GetValue(Keep)!)).FullName;
        Seconds = parsed.GetValue<double>(TimeLimitName);
        Row(columns);
        Row([.. columns.Select(_ => "---")]);
    }

    public string Folder { get; }

    /// <summary>The time limit of one spec.</summary>
    public double Seconds { get; }

    /// <summary>The heads of the columns that <see cref="Costs"/> fills.</summary>
    public static string[] CostColumns => ["time (s)", "peak memory (MB)", "proof (kB)", "verify (s)"];

    /// <summary>A command with the shared options.</summary>
    public static Command Command(string name, string description, double seconds = 300) => new(name, description)
    {
        Keep,
        new Option<double>(TimeLimitName) { Description = "The seconds after which a search is cancelled.", DefaultValueFactory = _ => seconds },
    };

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static string[] Costs(Measurement run) =>
        [$"{run.Seconds:F1}", run.PeakBytes > 0 ? $"{run.PeakBytes / 1e6:F0}" : "", $"{run.ProofBytes / 1e3:F0}", $"{run.VerifySeconds:F2}"];

    public static Problem? Read(string spec, Goal? goal = null) => SpecLoader.Read(spec, SpecOverrides.None with { Goal = goal }).Problem;

    public static Claim? ClaimOf(Measurement run) => run.ProofPath is null ? null : ProofReader.Read(File.ReadAllBytes(run.ProofPath)).Cells[0].Claim;

    public static string Degree(Claim? claim) => $"{claim?.Region.Pieces.Max(piece => piece.Degree)}";

    public string WriteSpec(string name, string text)
    {
        string path = Path.Combine(Folder, $"{name}.yaml");
        File.WriteAllText(path, text);
        return path;
    }

    /// <summary>Measures a spec. If it is not proved, the reason goes under the table.</summary>
    public Measurement Measure(string spec, Goal? goal = null, double? seconds = null)
    {
        Measurement run = Measurement.Take(spec, Folder, goal, seconds ?? Seconds);
        if (run.ProofPath is null && run.Note.Length > 0)
        {
            Note($"{Path.GetFileNameWithoutExtension(spec)}: {run.Note}");
        }

        return run;
    }

    public void Note(string text) => _notes.Add(SafeText.OneLine(text));

    /// <summary>Prints the notes, and removes the folder unless it is to be kept.</summary>
    public void Dispose()
    {
        Console.WriteLine();
        _notes.ForEach(note => Console.WriteLine($"- {note}"));
        if (_temporary)
        {
            Directory.Delete(Folder, recursive: true);
        }
    }
}
