using System.CommandLine;
using System.Diagnostics;
using RoaCertify.Checker;
using RoaCertify.Cli.Output;
using RoaCertify.Pipeline;
using RoaCertify.Specs;
using RoaCertify.Storage;

namespace RoaCertify.Cli.Commands;

/// <summary>roa-certify verify PROOF...</summary>
internal static class VerifyCommand
{
    public static Command Create(Terminal terminal)
    {
        Argument<string[]> proofs = new("PROOF") { Arity = ArgumentArity.OneOrMore, Description = "The proof files." };
        Option<string> spec = new("--spec")
        {
            HelpName = "SPEC",
            Description = "Also check that each claim is about this spec's system and covers its requirements.",
        };
        Option<string[]> set = SpecOptions.Set();
        Command command = new("verify", "Check each proof in exact arithmetic, with no solver.") { proofs, spec, set };
        BatchOptions batchOptions = new(command);
        command.SetAction(parsed =>
        {
            string[] files = batchOptions.Share(parsed, Settings.Files(parsed.GetRequiredValue(proofs)), proof => proof);
            ProveOptions options = new() { Constants = Settings.ReadConstants(parsed.GetValue(set) ?? []) };
            Job? job = parsed.GetValue(spec) is { } path ? new(path, options, terminal.Cancellation)
                : options.Constants.Count == 0 ? null
                : throw new UsageException("--set changes a spec's constants, so it needs --spec.");
            bool readable = job is null || Inputs.Read(job);
            Outcome[] outcomes = Batch.Map(files, proof =>
                readable ? Verify(proof, job, terminal) : Unreadable(proof, job!.Diagnostics));
            return batchOptions.Publish(parsed, outcomes, terminal);
        });
        return command;
    }

    private static Outcome Verify(string proof, Job? spec, Terminal terminal)
    {
        using ProgressLog log = new(proof, terminal.Error.WriteLine);
        Stopwatch clock = Stopwatch.StartNew();
        CheckResult check;
        try
        {
            check = ProofChecker.CheckFile(proof, terminal.Cancellation);
        }
        catch (OperationCanceledException)
        {
            return new(proof, "error", ExitCode.Failed, [], [Messages.Cancelled(proof)], clock.Elapsed);
        }
        catch (Exception fault) when (fault.IsFileError())
        {
            return Unreadable(proof, [Messages.Unreadable(proof, fault)]);
        }

        IReadOnlyList<Diagnostic> errors = !check.IsValid ? [StoredProof.Refusal(proof, check)]
            : spec is null ? []
            : [.. CoverMatch.Compare(spec.Problem, check.Cover!)
                .Select(mismatch => Messages.NamingMethods(mismatch, spec.Problem))];
        string[] summary = errors.Count > 0 ? [.. errors.Select(error => error.Message)]
            : spec is null ? check.Summary.Split('\n')
            :
            [
                .. check.Summary.Split('\n'),
                $"The claim is about the system of {spec.SpecPath}, and covers its requirements.",
                .. Messages.AboutMethods(spec.Problem),
            ];
        return new(
            proof,
            errors.Count == 0 ? "valid" : "invalid",
            errors.Count == 0 ? ExitCode.Passed : ExitCode.Failed,
            summary,
            [.. spec?.Diagnostics ?? [], .. errors],
            clock.Elapsed)
        {
            FailedObligation = check.FailedObligation,
        };
    }

    private static Outcome Unreadable(string proof, IReadOnlyList<Diagnostic> errors) =>
        new(proof, "error", ExitCode.BadInput, [], errors, TimeSpan.Zero);
}
