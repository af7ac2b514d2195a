using System.Diagnostics;
using System.Globalization;
using System.Text;
using RoaCertify.Cli.Output;
using RoaCertify.Guards;
using RoaCertify.Pipeline;
using RoaCertify.Storage;
using RoaCertify.Tasks;

namespace RoaCertify.Cli.Build;

/// <summary>
/// The tool's side of the MSBuild task: proves the items, writes their classes and pages, and answers in records.
/// </summary>
internal sealed class BuildRun(BuildRequest[] requests, Terminal terminal)
{
    // Items that differ only in their class ask for the same proof.
    private readonly Input[] _inputs =
        [.. requests.Select(request => request.ToInput(requests)).DistinctBy(input => input.Work)];

    private ILookup<string, string> SpecsByProof => field ??= Batch.ByProof(_inputs);

    public static int Run(string requestFile, Terminal terminal)
    {
        BuildRequest[] requests = BuildRequest.ReadAll(requestFile);
        BuildRun run = new(requests, terminal);
        if (requests is [{ BaselineOf.Length: > 0 } first, ..] && !run.RecordBaselines(first.Project, first.BaselineOf))
        {
            return ExitCode.Failed;
        }

        List<Diagnostic>[] found = Batch.Map(requests, run.Serve);
        return found.Any(diagnostics => diagnostics.Exists(IsError)) ? ExitCode.Failed : ExitCode.Passed;
    }

    private static bool IsError(Diagnostic diagnostic) => diagnostic.Severity == DiagnosticSeverity.Error;

    private static bool TryWrite(string path, string text, List<Diagnostic> diagnostics)
    {
        try
        {
            AtomicFile.WriteIfChanged(path, Encoding.UTF8.GetBytes(text));
            return true;
        }
        catch (Exception fault) when (fault.IsFileError())
        {
            diagnostics.Add(Messages.Unwritable(path, fault));
            return false;
        }
    }

    private bool RecordBaselines(string project, string names)
    {
        Input[] chosen;
        try
        {
            bool named = names != BuildProtocol.EveryBaseline;
            Input[] candidates = named ? Input.Named(_inputs, names.Split(';', StringSplitOptions.TrimEntries)) : _inputs;
            chosen = Baselines.Choose(candidates, named, "-p:RoaBaselineOf=NAME");
        }
        catch (UsageException fault)
        {
            Send([Diagnostic.Error(Codes.Usage, new(project, 0, 0), fault.Message)]);
            return false;
        }

        ProveResult[] results = Batch.Map(chosen, input =>
        {
            using ProgressLog log = new(input.Path, line => Send(BuildProtocol.Message, line));
            ProveOptions watched = input.Options with { Progress = log.Report };
            return Batch.Run(input, SpecsByProof, () => Baselines.Record(input.Path, watched, null, terminal.Cancellation));
        });
        Send(results.SelectMany(result => result.Diagnostics));
        foreach (string line in results.SelectMany(Baselines.Describe))
        {
            Send(BuildProtocol.Message, line);
        }

        return results.All(result => result.Verdict == Verdict.Proved);
    }

    private List<Diagnostic> Serve(BuildRequest request)
    {
        List<Diagnostic> diagnostics = [];
        try
        {
            Certify(request, request.ToInput(requests), diagnostics);
        }
        catch (Exception fault) when (fault is not OperationCanceledException)
        {
            diagnostics.Add(Batch.Crash(request.Spec, fault));
        }

        Send(diagnostics);
        return diagnostics;
    }

    private void Send(IEnumerable<Diagnostic> diagnostics)
    {
        foreach (Diagnostic diagnostic in diagnostics)
        {
            Send(
                IsError(diagnostic) ? BuildProtocol.Error : BuildProtocol.Warning,
                diagnostic.Code,
                diagnostic.Path,
                diagnostic.Line.ToString(CultureInfo.InvariantCulture),
                diagnostic.Column.ToString(CultureInfo.InvariantCulture),
                diagnostic.Message);
        }
    }

    private void Certify(BuildRequest request, Input item, List<Diagnostic> diagnostics)
    {
        ProveOptions options = item.Options with { Project = request.Project };
        Stopwatch clock = Stopwatch.StartNew();
        using ProgressLog log = new(request.Spec, line => Send(BuildProtocol.Message, line));
        ProveOptions watched = options with { Progress = log.Report };
        ProveResult result = Batch.Run(item, SpecsByProof, () => Prover.Prove(request.Spec, watched, terminal.Cancellation));
        bool skipped = request.Mode == BuildProtocol.ClassOnly && result is { Cover: null, Problem: not null };
        diagnostics.AddRange(!skipped ? result.Diagnostics : [Diagnostic.Warning(
            Codes.EmptyGuard,
            result.Problem!.Position,
            "RoaSkip is set and no stored proof covers this spec, "
                + $"so {request.ClassName}.Contains is always false in this build.")]);
        if (request.ClassName.Length > 0 && (result.Cover is not null || skipped))
        {
            TryWrite(request.ClassFile, GuardClass.Write(request.ClassName, result.Problem!, result.Cover), diagnostics);
        }

        if (result.Verdict == Verdict.Proved)
        {
            Outcome outcome = Outcome.Of(result, item, clock.Elapsed);
            string kind = result.Reused ? BuildProtocol.Detail : BuildProtocol.Message;
            Send(kind, $"{outcome.Lines[0]}. {string.Join(' ', outcome.Summary)}");
        }
        else if (Outcome.IsWorthAPage(result))
        {
            // In the error itself: an error list shows nothing else.
            int last = diagnostics.FindLastIndex(IsError);
            string hint = WritePage(request, options, diagnostics) is { } page
                ? $"To see why, open {page}"
                : Outcome.PageHint(request.Spec, options);
            diagnostics[last] = diagnostics[last] with { Message = $"{diagnostics[last].Message} {hint}" };
        }

        string?[] inputs =
        [
            .. result.Sources,
            result.Problem?.NoShrink?.Value.BaselinePath,
            result.ProofPath,
            request.ClassName.Length > 0 ? request.ClassFile : null,
        ];
        foreach (string input in inputs.OfType<string>())
        {
            Send(BuildProtocol.Input, Path.GetFullPath(input));
        }
    }

    private string? WritePage(BuildRequest request, ProveOptions options, List<Diagnostic> diagnostics)
    {
        string name = options.ProofName ?? Path.GetFileNameWithoutExtension(request.Spec);
        string page = Path.Combine(request.ReportDirectory, name + ".html");
        if (request.ReportDirectory.Length == 0 || terminal.Cancellation.IsCancellationRequested)
        {
            return null;
        }

        Report report = Report.Create([request.Spec], options, terminal.Cancellation);
        return TryWrite(page, report.ToHtml(terminal.Cancellation), diagnostics) ? page : null;
    }

    private void Send(params string[] fields) =>
        terminal.Out.WriteLine(BuildProtocol.Encode([.. fields.Select(SafeText.OneLine)]));
}
