using System.CommandLine;
using System.Diagnostics;
using RoaCertify.Cli.Output;
using RoaCertify.Cli.Projects;

namespace RoaCertify.Cli.Commands;

/// <summary>roa-certify baseline SPEC_OR_PROJECT</summary>
internal static class BaselineCommand
{
    public static Command Create(Terminal terminal)
    {
        Argument<string> source = new("SPEC_OR_PROJECT")
        {
            Description = "The YAML spec; or a project or a solution, for its specs that have no_shrink.",
        };
        Command command = new("baseline", "Record the region that no_shrink defends, in place of any earlier one.")
        {
            source,
        };
        SpecOptions specOptions = new(command, "The goal of the search for the region to record. [default: volume]");
        ProjectOptions projectOptions = new(command, specOptions.DecidedByItems);
        command.SetAction(parsed =>
        {
            (string path, ProveOptions options) = (parsed.GetRequiredValue(source), specOptions.Read(parsed));
            Input[] inputs = projectOptions.Inputs(parsed, [path], options with { Goal = null }, terminal);
            if (inputs.Any(input => input.Options.Locked))
            {
                throw new UsageException("Recording a baseline searches and writes files. Add -p:RoaLockedMode=false.");
            }

            ILookup<string, string> specsByProof = Batch.ByProof(inputs);
            bool named = !ProjectReader.IsProject(path) || projectOptions.Only(parsed).Length > 0;
            Outcome[] outcomes;
            using (ProgressDisplay display = new(terminal))
            {
                outcomes = Batch.Map(Baselines.Choose(projectOptions.Pick(parsed, inputs), named, "--only NAME"), input =>
                {
                    Stopwatch clock = Stopwatch.StartNew();
                    ProveResult result = display.Watch(input.Name, progress => Batch.Run(
                        input,
                        specsByProof,
                        () => Baselines.Record(
                            input.Path,
                            input.Options with { Progress = progress },
                            options.Goal,
                            terminal.Cancellation)));
                    return Outcome.Of(result, input, clock.Elapsed);
                });
            }

            foreach (Outcome outcome in outcomes)
            {
                terminal.Report(outcome.Diagnostics);
                Array.ForEach([.. outcome.Lines, .. Baselines.Describe(outcome.Result!)], terminal.Say);
            }

            return outcomes.Max(outcome => outcome.Code);
        });
        return command;
    }
}
