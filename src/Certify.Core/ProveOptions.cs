using RoaCertify.Search;

namespace RoaCertify;

/// <summary>Where a proof is stored, and what may be done to get it.</summary>
public sealed record ProveOptions
{
    /// <summary>The folder of stored proofs.</summary>
    public string ProofDirectory { get; init; } = "proofs";

    /// <summary>The proof file's name without ".proof.json". Null means the spec file's stem.</summary>
    public string? ProofName { get; init; }

    /// <summary>The goal, in place of the spec's.</summary>
    public Goal? Goal { get; init; }

    /// <summary>New values for constants that the spec defines. They are text, such as "0.1" or "1/3", so that they stay exact.</summary>
    public IReadOnlyDictionary<string, string> Constants { get; init; } = new Dictionary<string, string>();

    /// <summary>Search as if no proof were stored.</summary>
    public bool Force { get; init; }

    /// <summary>Only check the stored proof: never search or write. This outranks <see cref="Force"/>.</summary>
    public bool Locked { get; init; }

    /// <summary>Simulate from the required sets before the search, so that a false requirement fails quickly.</summary>
    public bool Refute { get; init; } = true;

    internal Action<SearchProgress>? Progress { get; init; }

    /// <summary>The project file, if a build is asking. Advice then starts with what the MSBuild package can do alone.</summary>
    internal string? Project { get; init; }

    /// <summary>The classes that the build generates from the spec, if a build is asking.</summary>
    internal IReadOnlyList<string>? Classes { get; init; }

    internal string ProofPath(string specPath) => Path.Combine(ProofDirectory, (ProofName ?? Path.GetFileNameWithoutExtension(specPath)) + ".proof.json");
}
