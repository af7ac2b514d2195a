using System.CommandLine;
using RoaCertify.Cli.Output;
using RoaCertify.Reports;

namespace RoaCertify.Cli.Commands;

/// <summary>roa-certify explain PROOF...</summary>
internal static class ExplainCommand
{
    public static Command Create(Terminal terminal)
    {
        Argument<string[]> proofs = new("PROOF") { Arity = ArgumentArity.OneOrMore, Description = "The proof files." };
        Option<bool> exact = new("--exact") { Description = "Write long formulas exactly and in full." };
        Command command = new("explain", "Check a proof, then state its theorem and each obligation for a person.") { proofs, exact };
        command.SetAction(parsed =>
        {
            using ProgressLog log = new(Terminal.ToolName, terminal.Error.WriteLine);
            Report report = new(Batch.Map(Settings.Files(parsed.GetRequiredValue(proofs)), proof => Subject.OfProof(proof, terminal.Cancellation)));
            terminal.Report(report.Diagnostics);
            terminal.Out.Write(report.ToText(parsed.GetValue(exact)));
            return ReportCommand.ExitCodeOf(report);
        });
        return command;
    }
}
