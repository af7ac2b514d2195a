using System.CommandLine;
using System.Diagnostics;
using RoaCertify.Cli.Output;

namespace RoaCertify.Cli.Commands;

/// <summary>roa-certify baseline SPEC</summary>
internal static class BaselineCommand
{
    public static Command Create(Terminal terminal)
    {
        Argument<string> spec = new("SPEC") { Description = "The YAML spec." };
        Command command = new("baseline", "Record the region that no_shrink defends, in place of any earlier one.") { spec };
        SpecOptions specOptions = new(command, "The goal of the search for the region to record. [default: volume]");
        command.SetAction(parsed =>
        {
            Stopwatch clock = Stopwatch.StartNew();
            (string path, ProveOptions options) = (parsed.GetRequiredValue(spec), specOptions.Read(parsed));
            ProveResult result;
            using (ProgressDisplay display = new(terminal))
            {
                result = display.Watch(path, progress => Prover.RecordBaseline(path, options with { Progress = progress }, terminal.Cancellation));
            }

            terminal.Report(result.Diagnostics);
            Array.ForEach(Outcome.Of(result, options, clock.Elapsed).Lines, terminal.Say);
            if (result.BaselinePath is not null)
            {
                terminal.Say($"Recorded the baseline {result.BaselinePath}. Commit it with the proof.");
                if (result.Problem!.NoShrink is null)
                {
                    terminal.Say($"Nothing defends it yet. Add this under 'require':  no_shrink: {{baseline: \"{Path.GetFileName(result.BaselinePath)}\", tolerance: 0.02}}");
                }
            }

            return ExitCode.Of(result.Verdict);
        });
        return command;
    }
}
