using System.CommandLine;
using System.Diagnostics;
using RoaCertify.Cli.Output;

namespace RoaCertify.Cli.Commands;

/// <summary>roa-certify prove SPEC...</summary>
internal static class ProveCommand
{
    public static Command Create(Terminal terminal)
    {
        Argument<string[]> specs = new("SPEC") { Arity = ArgumentArity.OneOrMore, Description = "The YAML specs." };
        Option<bool> locked = new("--locked") { Description = "Only check the stored proofs: never search or write." };
        Command command = new("prove", "Prove each spec, or confirm that its stored proof still does.") { specs };
        SpecOptions specOptions = new(command, "The goal, in place of the spec's.");
        command.Add(locked);
        BatchOptions batchOptions = new(command);
        command.SetAction(parsed =>
        {
            ProveOptions options = specOptions.Read(parsed) with { Locked = parsed.GetValue(locked) };
            if (options is { Locked: true, Force: true })
            {
                throw new UsageException("--force searches and --locked never does: give only one.");
            }

            // Before sharding, so that two shards cannot each write the same proof file.
            string[] files = Settings.Files(parsed.GetRequiredValue(specs));
            ILookup<string, string> specsByProof = Batch.ByProof(files.Select(file => (file, options)));
            Outcome[] outcomes;
            using (ProgressDisplay display = new(terminal))
            {
                outcomes = Batch.Map(batchOptions.Share(parsed, files), spec =>
                {
                    Stopwatch clock = Stopwatch.StartNew();
                    ProveResult result = display.Watch(
                        spec,
                        progress => Batch.Prove(spec, options with { Progress = progress }, specsByProof, terminal.Cancellation));
                    return Outcome.Of(result, options, clock.Elapsed);
                });
            }

            return batchOptions.Publish(parsed, outcomes, terminal);
        });
        return command;
    }
}
