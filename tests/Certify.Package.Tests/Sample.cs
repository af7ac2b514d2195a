namespace RoaCertify.Package.Tests;

public sealed class Sample
{
    [Fact]
    public void A_weaker_gain_fails_a_copy_of_the_sample_at_the_requirement_and_leaves_its_proof()
    {
        const string Spec = "specs/pitch-loop.yaml";
        const string Proof = "proofs/pitch-loop.proof.json";
        using Project project = new();
        File.Delete(project.Files["App.csproj"]);
        foreach (string file in (string[])["PitchController.csproj", "Controller.cs", "Program.cs", Spec])
        {
            project.Files.Write(file, File.ReadAllText(Path.Combine(Checkout.Root, "samples", "PitchController", file)));
        }

        project.Files.Replace(
            "PitchController.csproj",
            """<Import Project="../../src/Certify.Tasks/FromSource.targets" />""",
            $"""<ItemGroup><PackageReference Include="RoaCertify.MSBuild" Version="{Feed.Version}" /></ItemGroup>""");
        project.Build().Expect(0, "proved");
        project.Dotnet("bin/Debug/net10.0/PitchController.dll").Expect(0, "elevator -6", "outside the proved region");
        (string, DateTime) proof = project.Files.Snapshot(Proof);

        project.Files.Replace(Spec, "k1: 10", "k1: 4.5");

        int line = 1 + Array.FindIndex(project.Files.Read(Spec).Split('\n'), text => text.Contains("name: gust", StringComparison.Ordinal));
        project.Build().Expect(1, $"pitch-loop.yaml({line},7): error ROA0101");
        Assert.Equal(proof, project.Files.Snapshot(Proof));
    }
}
