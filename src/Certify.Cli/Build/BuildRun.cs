using System.Diagnostics;
using System.Globalization;
using System.Text;
using RoaCertify.Cli.Output;
using RoaCertify.Guards;
using RoaCertify.Pipeline;
using RoaCertify.Storage;
using RoaCertify.Tasks;

namespace RoaCertify.Cli.Build;

/// <summary>The tool's side of the MSBuild task: proves the items, writes their classes and pages, and answers in records.</summary>
internal sealed class BuildRun(BuildRequest[] requests, Terminal terminal)
{
    // Items that differ only in their class ask for the same proof.
    private readonly ILookup<string, string> _specsByProof =
        Batch.ByProof(requests.DistinctBy(request => request with { ClassName = "", ClassFile = "" }).Select(request => (request.Spec, request.Storage)));

    public static int Run(string requestFile, Terminal terminal)
    {
        BuildRequest[] requests = [.. File.ReadAllLines(requestFile).Select(BuildRequest.Read).Distinct()];
        List<Diagnostic>[] found = Batch.Map(requests, new BuildRun(requests, terminal).Serve);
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

    private List<Diagnostic> Serve(BuildRequest request)
    {
        List<Diagnostic> diagnostics = [];
        try
        {
            Certify(request, request.Options(requests), diagnostics);
        }
        catch (UsageException fault)
        {
            diagnostics.Add(Diagnostic.Error(Codes.BadMetadata, new(request.Spec, 0, 0), $"The RoaSpec item's metadata is wrong. {fault.Message}"));
        }
        catch (Exception fault) when (fault is not OperationCanceledException)
        {
            diagnostics.Add(Batch.Crash(request.Spec, fault));
        }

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

        return diagnostics;
    }

    private void Certify(BuildRequest request, ProveOptions options, List<Diagnostic> diagnostics)
    {
        Stopwatch clock = Stopwatch.StartNew();
        using ProgressLog log = new(request.Spec, line => Send(BuildProtocol.Message, line));
        ProveOptions watched = options with { Progress = log.Report };
        ProveResult result = Batch.Prove(request.Spec, watched, _specsByProof, terminal.Cancellation);
        bool skipped = request.Mode == BuildProtocol.ClassOnly && result is { Claim: null, Problem: not null };
        diagnostics.AddRange(!skipped ? result.Diagnostics : [Diagnostic.Warning(
            Codes.EmptyGuard,
            result.Problem!.Position,
            $"RoaSkip is set and no stored proof covers this spec, so {request.ClassName}.Contains is always false in this build.")]);
        if (request.ClassName.Length > 0 && (result.Claim is not null || skipped))
        {
            TryWrite(request.ClassFile, GuardClass.Write(request.ClassName, result.Problem!, result.Claim), diagnostics);
        }

        if (result.Verdict == Verdict.Proved)
        {
            Outcome outcome = Outcome.Of(result, options, clock.Elapsed);
            Send(result.Reused ? BuildProtocol.Detail : BuildProtocol.Message, $"{outcome.Lines[0]}. {string.Join(' ', outcome.Summary)}");
        }
        else if (Outcome.IsWorthAPage(result))
        {
            // In the error itself: an error list shows nothing else.
            int last = diagnostics.FindLastIndex(IsError);
            string hint = WritePage(request, options, diagnostics) is { } page ? $"To see why, open {page}" : Outcome.PageHint(request.Spec, options);
            diagnostics[last] = diagnostics[last] with { Message = $"{diagnostics[last].Message} {hint}" };
        }

        string?[] inputs = [.. result.Problem?.Sources ?? [], result.Problem?.NoShrink?.Value.BaselinePath, result.ProofPath, request.ClassName.Length > 0 ? request.ClassFile : null];
        foreach (string input in inputs.OfType<string>())
        {
            Send(BuildProtocol.Input, Path.GetFullPath(input));
        }
    }

    private string? WritePage(BuildRequest request, ProveOptions options, List<Diagnostic> diagnostics)
    {
        string page = Path.Combine(request.ReportDirectory, (options.ProofName ?? Path.GetFileNameWithoutExtension(request.Spec)) + ".html");
        return request.ReportDirectory.Length > 0 && !terminal.Cancellation.IsCancellationRequested
            && TryWrite(page, Report.Create([request.Spec], options, terminal.Cancellation).ToHtml(terminal.Cancellation), diagnostics) ? page : null;
    }

    private void Send(params string[] fields) => terminal.Out.WriteLine(BuildProtocol.Encode([.. fields.Select(SafeText.OneLine)]));
}
