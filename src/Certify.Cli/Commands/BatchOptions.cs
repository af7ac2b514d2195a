using System.CommandLine;
using RoaCertify.Cli.Output;

namespace RoaCertify.Cli.Commands;

/// <summary>The options of the commands that give a verdict on each of many files.</summary>
internal sealed class BatchOptions
{
    private readonly Option<bool> _json = new("--json") { Description = "Print the results as a JSON array." };

    private readonly Option<string> _junit = new("--junit")
    {
        HelpName = "FILE",
        Description = "Also write the results as JUnit XML.",
    };

    private readonly Option<string> _shard = new("--shard")
    {
        HelpName = "I/N",
        Description = "Take only the Ith of N equal shares of the files.",
    };

    public BatchOptions(Command command)
    {
        command.Add(_json);
        command.Add(_junit);
        command.Add(_shard);
    }

    /// <summary>
    /// The files of this shard. It comes before any work, so it also refuses a report's path that would destroy a file.
    /// </summary>
    public T[] Share<T>(ParseResult parsed, T[] files, Func<T, string> pathOf)
    {
        if (parsed.GetValue(_junit) is { } path && !JUnitReport.MayReplace(path))
        {
            throw new UsageException(
                $"--junit would replace '{path}', which is not a JUnit report. Name a new file, such as results.xml.");
        }

        return Settings.Shard(files, pathOf, parsed.GetValue(_shard));
    }

    /// <summary>Prints and writes the outcomes, and returns the exit code.</summary>
    public int Publish(ParseResult parsed, IReadOnlyList<Outcome> outcomes, Terminal terminal)
    {
        bool json = parsed.GetValue(_json);

        // Several proofs may be held against one faulty spec.
        HashSet<Diagnostic> reported = [];
        foreach (Outcome outcome in outcomes)
        {
            terminal.Report(outcome.Diagnostics.Where(reported.Add));
            foreach (string line in json ? [] : outcome.Lines)
            {
                terminal.Say(line);
            }
        }

        if (json)
        {
            terminal.Out.WriteLine(JsonReport.Write(outcomes));
        }

        if (parsed.GetValue(_junit) is { } path
            && !terminal.TryWrite(path, JUnitReport.Write(parsed.CommandResult.Command.Name, outcomes)))
        {
            return ExitCode.BadInput;
        }

        return outcomes.Aggregate(ExitCode.Passed, (code, outcome) => Math.Max(code, outcome.Code));
    }
}
