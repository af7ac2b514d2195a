using System.CommandLine;
using System.Text;
using RoaCertify.Cli.Output;
using RoaCertify.Reports;

namespace RoaCertify.Cli.Commands;

/// <summary>roa-certify report PROOF_OR_SPEC... --out FILE.html</summary>
internal static class ReportCommand
{
    public static Command Create(Terminal terminal)
    {
        Argument<string[]> inputs = new("PROOF_OR_SPEC")
        {
            Arity = ArgumentArity.OneOrMore,
            Description = "Proof files, specs, projects and solutions.",
        };
        Option<string> output = new("--out")
        {
            HelpName = "FILE.html",
            Required = true,
            Description = "The page to write. A name that ends in .svg gets its first picture alone.",
        };
        Option<string> proofs = new("--proofs")
        {
            HelpName = "DIR",
            Description = "The folder of stored proofs, which is only read.",
            DefaultValueFactory = _ => new ProveOptions().ProofDirectory,
        };
        Option<string> proofName = new("--proof-name")
        {
            HelpName = "NAME",
            Description = "A spec's stored proof is NAME.proof.json. [default: the spec file's stem]",
        };
        Option<string> goal = new("--goal")
        {
            HelpName = "require|margin|volume",
            Description = "Search for this goal, whatever proof is stored.",
        };
        Option<string[]> set = SpecOptions.Set();
        Command command = new("report", "Write one self-contained page, with pictures, about proofs or specs.")
        {
            inputs, output, proofs, proofName, goal, set,
        };
        ProjectOptions projectOptions = new(command, proofs, proofName, set);
        command.SetAction(parsed =>
        {
            string file = parsed.GetRequiredValue(output);
            string extension = Path.GetExtension(file).ToLowerInvariant();
            string[] files = Settings.Files(parsed.GetRequiredValue(inputs));

            // So that a slip cannot put a page in place of a proof or a spec.
            if (extension is not (".html" or ".htm" or ".svg")
                || files.Select(Path.GetFullPath).Contains(Path.GetFullPath(file), StringComparer.OrdinalIgnoreCase))
            {
                throw new UsageException(
                    $"--out must name a .html or .svg file that is not an input, not {SafeText.Quote(file)}.");
            }

            ProveOptions options = new()
            {
                ProofDirectory = parsed.GetRequiredValue(proofs),
                ProofName = parsed.GetValue(proofName),
                Goal = Settings.ReadGoal(parsed.GetValue(goal)),
                Force = parsed.GetValue(goal) is not null,
                Constants = Settings.ReadConstants(parsed.GetValue(set) ?? []),
            };
            Input[] chosen = projectOptions.Pick(parsed, projectOptions.Inputs(parsed, files, options, terminal));
            Report report;
            using (ProgressDisplay display = new(terminal))
            {
                report = new(Batch.Map(chosen, input => Examine(input, display, terminal.Cancellation)));
            }

            terminal.Report(report.Diagnostics);
            foreach (Subject subject in report.Subjects)
            {
                terminal.Say($"{subject.Path}: {subject.Verdict}");
            }

            using ProgressLog drawing = new(file, terminal.Error.WriteLine);

            // If no input can be used, an earlier page is worth more than a new one.
            string? text = report.Subjects.All(subject => subject.Verdict == Subject.Error) ? null
                : extension == ".svg" ? report.ToSvg(terminal.Cancellation)
                : report.ToHtml(terminal.Cancellation);
            return Math.Max(ExitCodeOf(report), Write(file, text, terminal));
        });
        return command;
    }

    public static int ExitCodeOf(Report report) =>
        report.Subjects.Any(subject => subject.Verdict == Subject.Error) ? ExitCode.BadInput
        : report.Passed ? ExitCode.Passed
        : ExitCode.Failed;

    private static Subject Examine(Input input, ProgressDisplay display, CancellationToken cancellation)
    {
        if (input.Fault is not null)
        {
            return new(input.Name, Subject.Error, "This input cannot be used.", [input.Fault]);
        }

        Subject subject = display.Watch(
            input.Name,
            progress => Subject.Of(input.Path, input.Options with { Progress = progress }, cancellation));
        return subject with { Path = input.Name };
    }

    private static int Write(string file, string? text, Terminal terminal)
    {
        if (text is not null && !terminal.TryWrite(file, Encoding.UTF8.GetBytes(text)))
        {
            return ExitCode.BadInput;
        }

        terminal.Say(text is null ? $"There is nothing to show, so {file} was not written." : $"Wrote {file}.");
        return ExitCode.Passed;
    }
}
