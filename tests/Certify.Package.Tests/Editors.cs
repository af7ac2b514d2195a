namespace RoaCertify.Package.Tests;

public sealed class Editors
{
    [Fact]
    public void A_fresh_clone_knows_its_inputs_and_a_build_leaves_it_up_to_date()
    {
        const string Stamp = "obj/Debug/net10.0/roa/certified";
        using Project project = new();
        project.Files.Write(Project.Spec, Scratch.Cubic().Replace("constants: {k: 1}", "constants_from: ../gains.json", StringComparison.Ordinal));
        project.Files.Write("gains.json", """{"k": 1}""");

        // Visual Studio defines these two targets, and calls them.
        project.Files.Write("Directory.Build.targets", """
            <Project><Target Name="CollectUpToDateCheckInputDesignTime" /><Target Name="CollectUpToDateCheckOutputDesignTime" /></Project>
            """);
        project.Dotnet(
            "msbuild",
            "-restore",
            "-p:DesignTimeBuild=true",
            "-t:CollectUpToDateCheckInputDesignTime;CollectUpToDateCheckOutputDesignTime",
            "-getItem:UpToDateCheckInput,UpToDateCheckOutput").Expect(0, "gains.json", "loop.yaml", "loop.proof.json", Stamp, "\"Set\": \"RoaCertify\"");
        project.Dotnet("watch", "--list").Expect(0, "gains.json", "loop.yaml");
        Assert.False(Directory.Exists(project.Files["proofs"]));

        project.Certify().Expect(0);
        project.Files.Replace(Project.Spec, "states:", "# A comment.\nstates:");
        project.Certify().Expect(0);
        Assert.True(project.Files.Snapshot(Stamp).Written > project.Files.Snapshot(Project.Spec).Written);
    }

    [Fact]
    public void Other_languages_are_gated_and_get_no_class()
    {
        using Project project = new("""<RoaSpec Include="specs/loop.yaml" ClassName="Loop" />""");
        project.Files.Write(Project.Spec, Scratch.Cubic(radius: "2"));
        File.Move(project.Files["App.csproj"], project.Files["App.vbproj"]);
        project.Build().Expect(1, "error ROA0170", "1 Error(s)");

        // The steps of a C++ build, by their documented names. The real ones come only with Visual Studio.
        project.Files.Write("Native.vcxproj", $"""
            <Project DefaultTargets="Build">
              <PropertyGroup><IntermediateOutputPath>x64/</IntermediateOutputPath></PropertyGroup>
              <ItemGroup><RoaSpec Include="specs/loop.yaml" /></ItemGroup>
              <Target Name="Build" DependsOnTargets="BuildGenerateSources" />
              <Target Name="BuildGenerateSources" />
              <Import Project="{Feed.PackagesFolder}/roacertify.msbuild/{Feed.Version}/build/RoaCertify.MSBuild.targets" />
            </Project>
            """);
        project.Dotnet("msbuild", "Native.vcxproj", "-p:BuildingInsideVisualStudio=true").Expect(1, "error ROA0101");
    }
}
