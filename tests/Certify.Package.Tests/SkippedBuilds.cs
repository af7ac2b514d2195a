namespace RoaCertify.Package.Tests;

public sealed class SkippedBuilds
{
    [Fact]
    public void Neither_RoaSkip_nor_a_design_time_build_runs_a_spec()
    {
        using Project project = new();
        project.Files.Write(Project.Spec, "not a spec");

        project.Build("-p:RoaSkip=true").Expect(0, "RoaSkip is set");
        project.Dotnet("msbuild", "-t:Compile", "-p:DesignTimeBuild=true", "-p:SkipCompilerExecution=true").Expect(0);
        project.Dotnet("msbuild", "-t:RoaCertify").Expect(1, "error ROA");
    }
}
