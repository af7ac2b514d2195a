namespace RoaCertify.Package.Tests;

public sealed class SkippedBuilds
{
    [Fact]
    public void Neither_RoaSkip_nor_a_design_time_build_runs_a_spec()
    {
        using Project project = new();
        project.Files.Write(Project.Spec, "not a spec");

        project.Build("-p:RoaSkip=true", "-warnaserror").Expect(0, "warning ROA0160: RoaSkip is set");
        project.Certify("-p:RoaSkip=true", "-p:RoaLockedMode=true", "-warnaserror").Expect(1, "error ROA0161");
        Finished.Run(project.Files.Root, "dotnet", ["msbuild", "-t:RoaCertify", "-tl:on"], ("NUGET_PACKAGES", Feed.PackagesFolder), ("ROASKIP", "true"))
            .Expect(0, "ROA0161", "environment variable");
        project.Dotnet("msbuild", "-t:Compile", "-p:DesignTimeBuild=true", "-p:SkipCompilerExecution=true").Expect(0);
        project.Dotnet("msbuild", "-t:RoaCertify").Expect(1, "error ROA");
    }
}
