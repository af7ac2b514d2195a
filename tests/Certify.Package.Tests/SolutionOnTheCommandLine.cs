using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace RoaCertify.Package.Tests;

public sealed class SolutionOnTheCommandLine
{
    [Fact]
    public void The_commands_see_the_items_and_properties_that_the_build_does()
    {
        using Project project = new(
            """
            <RoaSpec Include="specs/loop.yaml" Goal="margin" />
            <RoaSpec Include="specs/loop.yaml" ProofName="soft" Constants="k=$(Gain)" Condition="'$(TargetFramework)' == 'netstandard2.0'" />
            """,
            """
            <TargetFrameworks>net10.0;netstandard2.0</TargetFrameworks>
            <RoaProofDirectory>stored</RoaProofDirectory>
            <RoaCertifyDependsOn>WriteSpec</RoaCertifyDependsOn>
            <Gain>0.8</Gain>
            <Gain Condition="'$(Configuration)' == 'Release'">0.1</Gain>
            """);
        Scratch files = project.Files;
        files.Replace("App.csproj", "</Project>", """<Target Name="WriteSpec"><Copy SourceFiles="loop.txt" DestinationFiles="specs/loop.yaml" /></Target></Project>""");
        files.Write("Control/loop.txt", Scratch.Cubic());
        File.Move(files["App.csproj"], files["Control/Control.csproj"]);
        files.Write("Host/Host.vbproj", """
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><TargetFramework>net10.0</TargetFramework></PropertyGroup>
              <ItemGroup><ProjectReference Include="../Control/Control.csproj" /></ItemGroup>
            </Project>
            """);
        files.Write("App.slnx", """<Solution><Project Path="Control/Control.csproj" /><Project Path="Host/Host.vbproj" /></Solution>""");

        project.Dotnet("restore", "Control").Expect(0);
        project.Tool("prove", "App.slnx").Expect(2, "Host.vbproj : error ROA0120: This project is not restored");
        project.Dotnet("restore").Expect(0);
        project.Tool("prove", "App.slnx", "-c", "Release").Expect(1, "loop.proof.json): proved", "still fit when scaled", "soft.proof.json): refuted");
        project.Tool("prove", "App.slnx", "-p:RoaLockedMode=true").Expect(1, "ROA0111");

        // The spec is in a referenced project.
        project.Tool("report", "Host/Host.vbproj", "--out", "page.html").Expect(0, "loop.yaml: proved");

        files.Write("Control/loop.txt", Scratch.Cubic(more: "  no_shrink: {baseline: loop.baseline.json, tolerance: 0.02}"));
        project.Tool("baseline", "App.slnx").Expect(2, "share the baseline");
        project.Tool("baseline", "App.slnx", "--only", "soft").Expect(0, "Recorded the baseline");
        project.Tool("prove", "App.slnx", "--only", "loop").Expect(0);

        Assert.Equal(3, Enumerable.Range(1, 3).Select(DocumentedShard).Distinct().Count());
        Assert.Empty(Directory.GetFiles(files["Control/obj"], "certified", SearchOption.AllDirectories));

        // Only a build marks the project as certified.
        project.Dotnet("build", "--no-restore", "-tl:off", "Control", "-p:RoaLockedMode=true").Expect(0);
        Assert.NotEmpty(Directory.GetFiles(files["Control/obj"], "certified", SearchOption.AllDirectories));

        string DocumentedShard(int shard)
        {
            string step = Regex.Match(Assert.Single(Checkout.Examples("docs/cli.md", "yaml")), "run: dotnet roa-certify (.*)").Groups[1].Value;
            project.Tool(step.Replace("${{ matrix.shard }}", $"{shard}", StringComparison.Ordinal).Trim().Split(' ')).Expect(0);
            return Assert.Single(XDocument.Load(files["results.xml"]).Descendants("testcase")).Attribute("name")!.Value;
        }
    }
}
