using System.CommandLine;

namespace RoaCertify.Cli.Commands;

/// <summary>The options of the commands that search.</summary>
internal sealed class SpecOptions
{
    private readonly Option<string> _out = new("--out") { HelpName = "DIR", Description = "The folder of stored proofs.", DefaultValueFactory = _ => new ProveOptions().ProofDirectory };
    private readonly Option<string> _proofName = new("--proof-name") { HelpName = "NAME", Description = "Store the proof as NAME.proof.json. [default: the spec file's stem]" };
    private readonly Option<string> _goal = new("--goal") { HelpName = "require|margin|volume" };
    private readonly Option<string[]> _set = Set();
    private readonly Option<bool> _force = new("--force") { Description = "Search as if no proof were stored." };
    private readonly Option<bool> _noRefute = new("--no-refute") { Description = "Do not simulate before the search." };

    public SpecOptions(Command command, string goalDescription)
    {
        _goal.Description = goalDescription;
        foreach (Option option in (Option[])[_out, _proofName, _goal, _set, _force, _noRefute])
        {
            command.Add(option);
        }
    }

    /// <summary>The options whose place a project's items and properties take.</summary>
    public Option[] DecidedByItems => [_out, _proofName, _set];

    public static Option<string[]> Set() =>
        new("--set") { HelpName = "NAME=VALUE", Description = "Give one of the spec's constants another value. May be repeated." };

    public ProveOptions Read(ParseResult parsed) => new()
    {
        ProofDirectory = parsed.GetRequiredValue(_out),
        ProofName = parsed.GetValue(_proofName),
        Goal = Settings.ReadGoal(parsed.GetValue(_goal)),
        Constants = Settings.ReadConstants(parsed.GetValue(_set) ?? []),
        Force = parsed.GetValue(_force),
        Refute = !parsed.GetValue(_noRefute),
    };
}
