namespace RoaCertify.Cli;

/// <summary>A file to work on, with the options that the command line or its RoaSpec item gives it.</summary>
internal sealed record Input(string Path, ProveOptions Options)
{
    /// <summary>What results call it: its path, and its proof too if other inputs have that path.</summary>
    public string Name { get; init; } = Path;

    /// <summary>What is wrong with its item, if anything. It cannot then be worked on.</summary>
    public Diagnostic? Fault { get; init; }

    /// <summary>What picks it out of a project.</summary>
    public string ProofName => Options.ProofName ?? System.IO.Path.GetFileNameWithoutExtension(Path);

    /// <summary>Equal for inputs that ask for the same proof of the same spec.</summary>
    public (string Spec, string Proof, Goal? Goal, bool Locked, string Constants, Diagnostic? Fault) Work => (
        System.IO.Path.GetFullPath(Path),
        System.IO.Path.GetFullPath(Options.ProofPath(Path)),
        Options.Goal,
        Options.Locked,
        string.Join(';', Options.Constants
            .Select(constant => $"{constant.Key}={constant.Value}")
            .Order(StringComparer.Ordinal)),
        Fault);

    /// <summary>The inputs that have one of these proof names.</summary>
    /// <exception cref="UsageException">A name picks none.</exception>
    public static Input[] Named(Input[] inputs, string[] names)
    {
        string[] known = [.. inputs.Select(input => input.ProofName).Distinct()];
        return names.Except(known).FirstOrDefault() is { } unknown
            ? throw new UsageException(
                $"No spec has the proof name {SafeText.Quote(unknown)}. The names are: {string.Join(", ", known)}.")
            : [.. inputs.Where(input => names.Contains(input.ProofName))];
    }
}
