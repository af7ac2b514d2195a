namespace RoaCertify.Package.Tests;

public sealed class SlipsPastTheGate
{
    [Fact]
    public void A_spec_or_setting_that_is_lost_is_named_and_one_that_is_left_out_on_purpose_is_not()
    {
        using Project project = new("""
            <RoaSpec Include="specs/*.yaml" Exclude="specs/draft.yaml" Owner="controls" />
            <RoaSpec Update="./specs/loop.yaml" Constants="k=2" />
            <RoaSpec Include="specs/loop.yaml" ProofName="release" Condition="'$(Configuration)' == 'Release'" />
            """);
        project.Files.Write(Project.Spec, Scratch.Cubic());
        project.Files.Write("specs/roll.yaml", Scratch.Cubic());
        project.Files.Write("specs/draft.yaml", Scratch.Cubic());
        project.Files.Write("specs/gains.yml", "k: 1");
        project.Files.Write("proofs/draft.proof.json", "{}");
        project.Files.Write("proofs/release.proof.json", "{}");
        Finished first = project.Dotnet("build", "-tl:on", "-warnaserror", "-p:RoadWidth=3").Expect(0, "ROA0162", "wrote roll.proof.json. Commit it");
        Assert.DoesNotMatch("ROA01(?!62)", first.All);

        File.Move(project.Files["specs/roll.yaml"], project.Files["specs/roll.yml"]);
        project.Files.Replace("App.csproj", "Owner=\"controls\" />", """Constant="k=0.1" /><RoaSpec Update="specs/lop.yaml" Goal="volume" />""");
        project.Files.Replace("App.csproj", "<RoaSpec Include=\"specs/*", """<RoaSpec Update="specs/loop.yaml" Goal="margin" /><RoaSpec Include="specs/*""");
        project.Files.Write("Directory.Build.props", "<Project><PropertyGroup><RoaProofDir>p</RoaProofDir></PropertyGroup></Project>");
        project.Certify("-p:RoaLockedMode=true", "-p:RoaLockMode=true", "-warnaserror").Expect(
            1,
            "roll.proof.json : error ROA0163",
            "roll.yml : error ROA0164",
            "error ROA0166: The metadata 'Constant'",
            "error ROA0167: 'RoaLockMode'",
            "Directory.Build.props(1,26): error ROA0167: 'RoaProofDir'",
            "error ROA0168: The Update 'specs/lop.yaml'",
            "error ROA0168: The Update 'specs/loop.yaml'");

        File.Delete(project.Files[Project.Spec]);
        project.Certify("-p:RoaLockedMode=true").Expect(1, "error ROA0165");
        Assert.DoesNotContain("ROA", project.Certify("-p:RoaLockedMode=true", "-p:RoaSkip=true").Expect(0).All);
    }

    [Fact]
    public void A_project_that_references_a_gated_one_is_gated_or_named()
    {
        const string Items = """<RoaSpec Include="*.yaml" />""";
        using Project project = new(properties: "<TargetFramework>net10.0</TargetFramework><EnableDefaultItems>false</EnableDefaultItems>");
        project.Files.Write(Project.Spec, Scratch.Cubic());
        project.Files.Write("User/false.yaml", Scratch.Cubic(radius: "2"));
        project.Files.Write("User/User.csproj", $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><TargetFramework>net10.0</TargetFramework></PropertyGroup>
              <ItemGroup><ProjectReference Include="../App.csproj" />{Items}</ItemGroup>
            </Project>
            """);
        project.Files.Write("All.slnx", """<Solution><Project Path="App.csproj" /><Project Path="User/User.csproj" /></Solution>""");
        project.Build("All.slnx").Expect(0, "User.csproj(3,59): warning ROA0169");

        project.Files.Replace("App.csproj", " PrivateAssets=\"all\"", "");
        project.Certify("User", "-restore").Expect(1, "false.yaml(6,7): error ROA0101");

        project.Files.Replace("User/User.csproj", Items, "");
        project.Certify("User", "-p:RoaLockedMode=true", "-warnaserror").Expect(0);
    }
}
