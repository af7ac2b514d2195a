using RoaCertify.Guards;
using RoaCertify.Tasks;

namespace RoaCertify.Cli.Build;

/// <summary>One RoaSpec item, as the task sends it. An empty field was not set.</summary>
internal sealed record BuildRequest(
    string Spec,
    string Mode,
    string ProofDirectory,
    string ProofName,
    string Goal,
    string Constants,
    string ClassName,
    string ClassFile,
    string ReportDirectory,
    string Project,
    string BaselineOf)
{
    /// <summary>The options that decide the proof's path. They cannot be wrong.</summary>
    public ProveOptions Storage => new() { ProofDirectory = ProofDirectory, ProofName = ProofName.Length > 0 ? ProofName : null };

    public static BuildRequest Read(string line) =>
        BuildProtocol.Decode(line) is [BuildProtocol.Spec, _, _, _, _, _, _, _, _, _, _, _] f
            ? new(f[1], f[2], f[3], f[4], f[5], f[6], f[7], f[8], f[9], f[10], f[11])
            : throw new UsageException($"{BuildProtocol.Command} is only for the MSBuild task that ships with this tool.");

    /// <exception cref="UsageException">The item's metadata is wrong.</exception>
    public ProveOptions Options(IEnumerable<BuildRequest> all)
    {
        if (ClassName.Length > 0 && !GuardClass.IsValidName(ClassName))
        {
            throw new UsageException($"ClassName {SafeText.Quote(ClassName)} cannot name a C# class. Give a name such as PitchLoop or Flight.PitchLoop.");
        }

        if (ClassName.Length > 0 && all.Any(other => other != this && other.ClassName.Equals(ClassName, StringComparison.OrdinalIgnoreCase)))
        {
            throw new UsageException($"Two specs have the ClassName {SafeText.Quote(ClassName)}. Give each its own.");
        }

        return Storage with
        {
            Goal = Settings.ReadGoal(Goal.Length > 0 ? Goal : null),
            Constants = Settings.ReadConstants(Constants.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)),
            Locked = Mode != BuildProtocol.Prove,
        };
    }
}
