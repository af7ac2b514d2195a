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
    /// <summary>The options that cannot be wrong.</summary>
    private ProveOptions Storage => new()
    {
        ProofDirectory = ProofDirectory,
        ProofName = ProofName.Length > 0 ? ProofName : null,
        Locked = Mode != BuildProtocol.Prove,
    };

    public static BuildRequest[] ReadAll(string file) => [.. File.ReadAllLines(file).Select(Read).Distinct()];

    /// <summary>The work that the item asks for, among all those of its project.</summary>
    public Input ToInput(IEnumerable<BuildRequest> all)
    {
        try
        {
            return new(Spec, Options(all));
        }
        catch (UsageException fault)
        {
            string message = $"The RoaSpec item's metadata is wrong. {fault.Message}";
            return new(Spec, Storage) { Fault = Diagnostic.Error(Codes.BadMetadata, new(Spec, 0, 0), message) };
        }
    }

    private static BuildRequest Read(string line) =>
        BuildProtocol.Decode(line) is [BuildProtocol.Spec, _, _, _, _, _, _, _, _, _, _, _] f
            ? new(f[1], f[2], f[3], f[4], f[5], f[6], f[7], f[8], f[9], f[10], f[11])
            : throw new UsageException("This tool cannot read the MSBuild task's requests. "
                + "Use one version of RoaCertify.Cli and RoaCertify.MSBuild.");

    /// <exception cref="UsageException">The item's metadata is wrong.</exception>
    private ProveOptions Options(IEnumerable<BuildRequest> all)
    {
        if (ClassName.Length > 0 && !GuardClass.IsValidName(ClassName))
        {
            throw new UsageException($"ClassName {SafeText.Quote(ClassName)} cannot name a C# class. "
                + "Give a name such as PitchLoop or Flight.PitchLoop.");
        }

        bool isShared = ClassName.Length > 0
            && all.Any(other => other != this && other.ClassName.Equals(ClassName, StringComparison.OrdinalIgnoreCase));
        if (isShared)
        {
            throw new UsageException($"Two specs have the ClassName {SafeText.Quote(ClassName)}. Give each its own.");
        }

        return Storage with
        {
            Classes = [.. all
                .Where(other => other.Spec == Spec && other.ClassName.Length > 0)
                .Select(other => other.ClassName)],
            Goal = Settings.ReadGoal(Goal.Length > 0 ? Goal : null),
            Constants = Settings.ReadConstants(
                Constants.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)),
        };
    }
}
