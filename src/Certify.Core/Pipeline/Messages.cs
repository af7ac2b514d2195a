using System.Globalization;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Files;
using RoaCertify.Diagnosis;
using RoaCertify.Numerics;
using RoaCertify.Search;
using RoaCertify.Simulation;
using RoaCertify.Specs;
using RoaCertify.Storage;

namespace RoaCertify.Pipeline;

/// <summary>The words and places of the pipeline's diagnostics.</summary>
internal static class Messages
{
    /// <summary>
    /// In locked mode, why the stored proof does not do. Otherwise a warning if it is damaged: being out of date is
    /// ordinary.
    /// </summary>
    public static IEnumerable<Diagnostic> AboutStoredProof(Job job, StoredProof stored)
    {
        const string Remedy = "Locked mode never searches: prove the spec without it, and commit the new proof.";
        if (stored.Damage is { } damage)
        {
            return job.Options.Locked
                ? [damage with { Message = $"The stored proof is not valid: {damage.Message}. {Remedy}" }]
                : [damage with
                {
                    Severity = DiagnosticSeverity.Warning,
                    Message = $"The stored proof is not valid, and is not used: {damage.Message}.",
                }];
        }

        return !job.Options.Locked ? []
            : stored.Cover is null ? [Diagnostic.Error(
                Codes.Locked, job.Problem.Position, $"There is no stored proof at '{job.ProofPath}'. {Remedy}")]
            : stored.Differences.Select(difference => difference with
            {
                Code = Codes.Locked,
                Message = $"The stored proof '{job.ProofPath}' is out of date. {difference.Message} {Remedy}",
            });
    }

    public static Diagnostic BadBaseline(Job job, Exception fault)
    {
        string reason = fault switch
        {
            FileNotFoundException or DirectoryNotFoundException => "does not exist.",
            ProofFormatException format => $"is not usable: {format.Message} (line {format.Line}, column {format.Column}).",
            _ => $"cannot be read: {fault.Message}",
        };
        return Diagnostic.Error(
            Codes.BadBaseline,
            job.Problem.NoShrink!.Position,
            $"The baseline '{job.BaselinePath}' {reason} To record today's region, run {BaselineCommands(job)}.");
    }

    public static Diagnostic BaselineInTheWay(Job job) => Diagnostic.Error(
        Codes.BadBaseline,
        job.Problem.NoShrink?.Position ?? job.Problem.Position,
        $"The baseline '{job.BaselinePath}' would replace the spec, its constants or its proof. Give it a file of its own.");

    public static Diagnostic Refuted(Counterexample counterexample) =>
        Diagnostic.Error(Codes.Refuted, counterexample.Position, counterexample.Message);

    /// <summary>
    /// An error at each required set that is not met, or at the system if nothing was required and nothing proved.
    /// </summary>
    public static IEnumerable<Diagnostic> Shortfalls(
        Job job,
        IReadOnlyList<double> fractions,
        string explanation,
        bool hasRegion,
        Counterexample? lost,
        Counterexample? suspect)
    {
        Problem problem = job.Problem;
        string why = $"{explanation} {ProblemDiagnosis.Marginal(problem)}".TrimEnd();
        if (fractions.Count == 0 && !hasRegion)
        {
            yield return Diagnostic.Error(Codes.Unproved, problem.Position, $"No region of attraction was proved. {why}");
        }

        foreach (int k in Enumerable.Range(0, fractions.Count).Where(k => fractions[k] < 1))
        {
            string hint = suspect is not null && ReferenceEquals(suspect.Set, problem.Contains[k])
                ? $" {suspect.Message}"
                : "";
            yield return k < job.OwnSets
                ? Diagnostic.Error(
                    Codes.Unproved,
                    problem.Contains[k].Position,
                    $"The required set {SafeText.Quote(problem.Contains[k].Value.Name)} is not proved: "
                    + $"{Percent(fractions[k])} of it is, scaled about the equilibrium. {why}{hint}")
                : Shrunk(job, fractions[k], lost?.Message ?? (why + hint));
        }
    }

    /// <summary>An error at the target, if the proof has a larger one or a later time, which it names.</summary>
    public static IEnumerable<Diagnostic> Unsettled(Problem problem, SearchResult search)
    {
        if (search is not ({ Proof: not null, TargetScale: > 1 } or { Proof: not null, Lateness: > 1 }))
        {
            yield break;
        }

        Rational? wanted = problem.Contains.Min(set => set.Value.By);
        Rational? proved = search.Proof.Claim.Contains.Min(set => set.By);
        string into = search.TargetScale > 1
            ? $"that set scaled by {Wording.Number(search.TargetScale, 4)} about the equilibrium"
            : "that set";
        yield return Diagnostic.Error(
            Codes.Unproved,
            problem.Target!.Position,
            $"Settling into {SafeText.Quote(problem.Target.Value.Name)}{By(wanted)} is not proved. "
            + $"Settling into {into}{(proved is null && wanted is not null ? " at some time" : By(proved))} is. "
            + "That does not show that the requirement is false.");

        static string By(Rational? time) => time is Rational value ? $" by {ExpressionText.Format(value)}" : "";
    }

    /// <summary>
    /// A failure of a loop with C# in it names the methods. The cause may well be there and not in the dynamics, so it
    /// points at what the spec requires.
    /// </summary>
    public static Diagnostic NamingMethods(Diagnostic failure, Problem? problem)
    {
        bool isAboutLoop =
            failure.Code is Codes.Unstable or Codes.NotAnEquilibrium or Codes.JumpAtEquilibrium or Codes.EquilibriumEnds;
        bool isVerdict = failure.Code is Codes.Unproved or Codes.Refuted or Codes.Shrunk or Codes.Locked
            or Codes.LimitFailsAtEquilibrium or Codes.UndefinedAtEquilibrium or Codes.MovingEquilibrium or Codes.OtherSystem;
        if (problem is not { Methods.Count: > 0 } || !(isAboutLoop || isVerdict))
        {
            return failure;
        }

        string message = $"{failure.Message} The loop uses {string.Join(" and ", problem.Methods)}.";
        return isAboutLoop && problem.Contains is [var first, ..]
            ? Diagnostic.Error(failure.Code, first.Position, message)
            : failure with { Message = message };
    }

    /// <summary>What a proof about C# methods means.</summary>
    public static IEnumerable<string> AboutMethods(Problem problem) => problem.Methods
        .Select(method => $"The proof is about {method}, in real arithmetic and with its literals as they are written.");

    public static Diagnostic Cancelled(string path) =>
        Diagnostic.Error(Codes.Cancelled, new(path, 0, 0), "Cancelled before the work was done.");

    public static Diagnostic Unreadable(string path, Exception fault) =>
        Diagnostic.Error(Codes.Unreadable, new(path, 0, 0), FileErrors.CannotRead(path, fault));

    public static Diagnostic Unwritable(string path, Exception fault) =>
        Diagnostic.Error(
            Codes.Unwritable,
            new(path, 0, 0),
            $"Cannot write this file, so any earlier version is untouched: {fault.Message}");

    public static Diagnostic Internal(string path, string what) =>
        Diagnostic.Error(
            Codes.Internal, new(path, 0, 0), $"{what} This is a fault in RoaCertify; please report it with this file.");

    /// <summary>A command line for the user to paste, about the same spec and constants.</summary>
    public static string Command(string command, string specPath, ProveOptions options, params string[] more) => string.Join(
        ' ',
        [
            "roa-certify",
            command,
            Quoted(specPath),
            .. options.Constants.Select(constant => "--set " + Quoted($"{constant.Key}={constant.Value}")),
            .. more.Select(Quoted),
        ]);

    /// <summary>The arguments that lead a command to the same stored proof.</summary>
    public static IEnumerable<string> StorageArguments(string folderOption, ProveOptions options) =>
    [
        .. options.ProofDirectory == new ProveOptions().ProofDirectory ? [] : new[] { folderOption, options.ProofDirectory },
        .. options.ProofName is null ? [] : new[] { "--proof-name", options.ProofName },
    ];

    private static Diagnostic Shrunk(Job job, double fraction, string why)
    {
        Located<NoShrink> noShrink = job.Problem.NoShrink!;
        double required = (1 - noShrink.Value.Tolerance).ToDouble();
        string shortfall = $"{Percent(fraction * required)} of the baseline region is proved, "
            + $"scaled about the equilibrium, and {Percent(required)} is required. {why}";
        return Diagnostic.Error(Codes.Shrunk, noShrink.Position, job.Start is null
            ? $"The proved region has shrunk: {shortfall} To accept the change, run {BaselineCommands(job)}."
            : $"The new baseline was not recorded, because the spec would not pass against it: {shortfall} "
                + "Raise the tolerance, or lower region_degree.");
    }

    private static string BaselineCommands(Job job)
    {
        string tool = $"`{Command("baseline", job.SpecPath, job.Options, [.. StorageArguments("--out", job.Options)])}`";
        string item = Quoted($"-p:RoaBaselineOf={job.Options.ProofName ?? Path.GetFileNameWithoutExtension(job.SpecPath)}");
        return job.Options.Project is { } project
            ? $"`dotnet build {Quoted(project)} -t:RoaBaseline {item}` with this build's options, or {tool}"
            : tool;
    }

    // Rounded down, so that a set that is not met never reads as 100%. The nudge keeps 0.98 from reading as 97.9%.
    private static string Percent(double fraction)
    {
        double thousandths = Math.Min(Math.Floor((fraction * 1000) + 1e-9), fraction < 1 ? 999 : 1000);
        return (thousandths / 10).ToString("0.#", CultureInfo.InvariantCulture) + "%";
    }

    private static string Quoted(string argument) =>
        argument.All(IsPlain) ? argument
        : OperatingSystem.IsWindows() ? $"\"{argument}\""
        : $"'{argument.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    private static bool IsPlain(char character) =>
        char.IsLetterOrDigit(character) || "-_./=:+".Contains(character) || character == Path.DirectorySeparatorChar;
}
