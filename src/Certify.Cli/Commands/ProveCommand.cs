using System.CommandLine;
using System.Diagnostics;
using RoaCertify.Cli.Output;
using RoaCertify.Sdp;

namespace RoaCertify.Cli.Commands;

/// <summary>roa-certify prove SPEC_OR_PROJECT...</summary>
internal static class ProveCommand
{
    public static Command Create(Terminal terminal)
    {
        Argument<string[]> specs = new("SPEC_OR_PROJECT")
        {
            Arity = ArgumentArity.OneOrMore,
            Description = "YAML specs, projects and solutions.",
        };
        Option<bool> locked = new("--locked") { Description = "Only check the stored proofs: never search or write." };
        Command command = new("prove", "Prove each spec, or confirm that its stored proof still does.") { specs };
        SpecOptions specOptions = new(command, "The goal, in place of the spec's.");
        command.Add(locked);
        BatchOptions batchOptions = new(command);
        ProjectOptions projectOptions = new(command, specOptions.DecidedByItems);
        command.SetAction(parsed =>
        {
            ProveOptions options = specOptions.Read(parsed) with { Locked = parsed.GetValue(locked) };
            string[] files = Settings.Files(parsed.GetRequiredValue(specs));
            Input[] inputs = projectOptions.Inputs(parsed, files, options, terminal);
            if (inputs.Any(input => input.Options is { Locked: true, Force: true }))
            {
                throw new UsageException("--force searches, and --locked or RoaLockedMode never does: give only one.");
            }

            if (inputs.Any(input => !input.Options.Locked) && Environment.ProcessorCount > 1)
            {
                // The other cores are idle while the first spec is read.
                new Thread(SdpSolver.WarmUp) { IsBackground = true }.Start();
            }

            // Before sharding, so that two shards cannot each write the same proof file.
            ILookup<string, string> specsByProof = Batch.ByProof(inputs);
            Outcome[] outcomes;
            using (ProgressDisplay display = new(terminal))
            {
                Input[] share = batchOptions.Share(parsed, projectOptions.Pick(parsed, inputs), input => input.Path);
                outcomes = Batch.Map(share, input =>
                {
                    Stopwatch clock = Stopwatch.StartNew();
                    ProveResult result = display.Watch(input.Name, progress => Batch.Run(
                        input,
                        specsByProof,
                        () => Prover.Prove(input.Path, input.Options with { Progress = progress }, terminal.Cancellation)));
                    return Outcome.Of(result, input, clock.Elapsed);
                });
            }

            return batchOptions.Publish(parsed, outcomes, terminal);
        });
        return command;
    }
}
