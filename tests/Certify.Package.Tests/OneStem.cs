namespace RoaCertify.Package.Tests;

public sealed class OneStem
{
    [Fact]
    public void Two_specs_with_one_stem_are_refused_until_their_proofs_are_named()
    {
        using Project project = new("""<RoaSpec Include="specs/**/*.yaml" />""");
        project.Files.Write("specs/pitch/loop.yaml", Scratch.Cubic(k: "2"));
        project.Files.Write("specs/roll/loop.yaml", Scratch.Cubic(k: "3"));
        project.Build().Expect(1, "error ROA0114");

        project.Files.Replace("App.csproj", """*.yaml" />""", """*.yaml" ProofName="%(RecursiveDir)%(Filename)" />""");
        project.Build().Expect(0);

        project.Tool("verify", "proofs/roll/loop.proof.json", "--spec", "specs/roll/loop.yaml").Expect(0);
    }
}
