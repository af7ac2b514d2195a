using System.CommandLine;
using RoaCertify.Cli.Projects;
using RoaCertify.Tasks;

namespace RoaCertify.Cli.Commands;

/// <summary>The options of the commands that take a project or a solution in place of its specs.</summary>
internal sealed class ProjectOptions
{
    private readonly Option<string[]> _property = new("--property", "-p")
    {
        HelpName = "NAME=VALUE",
        Description = "Set an MSBuild property of the projects. May be repeated.",
    };

    private readonly Option<string> _configuration = new("--configuration", "-c")
    {
        HelpName = "NAME",
        Description = "The configuration of the projects, such as Release.",
    };

    private readonly Option<string[]> _only = new("--only")
    {
        HelpName = "NAME",
        Description = "Take only the projects' items with this proof name. May be repeated.",
    };

    private readonly Option[] _decidedByItems;

    public ProjectOptions(Command command, params Option[] decidedByItems)
    {
        _decidedByItems = decidedByItems;
        Array.ForEach(Own, command.Add);
    }

    private Option[] Own => [_property, _configuration, _only];

    /// <summary>The proof names that were asked for; none means all.</summary>
    public string[] Only(ParseResult parsed) => parsed.GetValue(_only) ?? [];

    /// <summary>The files, with each project or solution replaced by its items. Each piece of work comes once.</summary>
    public Input[] Inputs(ParseResult parsed, string[] files, ProveOptions options, Terminal terminal)
    {
        bool hasProject = files.Any(ProjectReader.IsProject);
        Option[] forbidden = hasProject ? _decidedByItems : Own;
        if (Array.Find(forbidden, option => parsed.GetResult(option) is { Implicit: false }) is { } misplaced)
        {
            throw new UsageException(hasProject
                ? $"{misplaced.Name} is for specs: a project's items and properties decide that. "
                    + "To set a property, use -p:NAME=VALUE."
                : $"{misplaced.Name} needs a project or a solution.");
        }

        string[] properties =
        [
            .. (parsed.GetValue(_property) ?? []).Select(Assignment),
            .. parsed.GetValue(_configuration) is { } configuration ? new[] { "Configuration=" + configuration } : [],
            .. options.Locked ? new[] { "RoaLockedMode=true" } : [],
        ];
        Input[] inputs =
        [
            .. files
                .SelectMany(file => ProjectReader.IsProject(file)
                    ? Items(file, properties, options, terminal)
                    : [new(file, options)])
                .DistinctBy(input => input.Work),
        ];
        ILookup<string, Input> byPath = inputs.ToLookup(input => input.Path);
        return [.. inputs.Select(input => byPath[input.Path].Count() == 1
            ? input
            : input with { Name = $"{input.Path} ({input.Options.ProofPath(input.Path)})" })];
    }

    /// <summary>Those that --only picks.</summary>
    public Input[] Pick(ParseResult parsed, Input[] inputs) =>
        Only(parsed) is { Length: > 0 } names ? Input.Named(inputs, names) : inputs;

    private static string Assignment(string text) => text.IndexOf('=', StringComparison.Ordinal) > 0
        ? text
        : throw new UsageException($"A property is set as NAME=VALUE, not as {SafeText.Quote(text)}.");

    // In an order that is the same on every machine, for shards.
    private static Input[] Items(string project, string[] properties, ProveOptions options, Terminal terminal)
    {
        Input[] items =
        [
            .. from requests in ProjectReader.Read(project, properties, terminal)
               from request in requests
               where request.Mode != BuildProtocol.ClassOnly
               let item = request.ToInput(requests)
               select new Input(Shortened(item.Path), item.Options with
               {
                   ProofDirectory = Shortened(item.Options.ProofDirectory),
                   Goal = options.Goal ?? item.Options.Goal,
                   Force = options.Force,
                   Refute = options.Refute,
               })
               { Fault = item.Fault },
        ];
        return items.Length > 0
            ? [.. items.OrderBy(item => item.Work.ToString().Replace('\\', '/'), StringComparer.Ordinal)]
            : throw new UsageException($"'{project}' certifies nothing: it has no RoaSpec item, or RoaSkip is set.");
    }

    private static string Shortened(string path) =>
        Path.GetRelativePath(".", path) is { } relative && !relative.StartsWith("..", StringComparison.Ordinal)
            ? relative
            : path;
}
