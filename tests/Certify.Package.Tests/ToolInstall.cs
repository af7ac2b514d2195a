namespace RoaCertify.Package.Tests;

public sealed class ToolInstall
{
    [Fact]
    public void The_tool_installs_and_proves_its_starter_spec()
    {
        using Project project = new();

        project.Dotnet("tool", "install", "RoaCertify.Cli", "--version", Feed.Version, "--tool-path", "tools").Expect(0);

        Run("init").Expect(0);
        Run("prove", "spec.yaml").Expect(0, "proved");
        Run("verify", "proofs/spec.proof.json", "--spec", "spec.yaml").Expect(0, "valid");

        Finished Run(params string[] arguments) => Finished.Run(project.Files.Root, project.Files["tools/roa-certify"], arguments);
    }
}
