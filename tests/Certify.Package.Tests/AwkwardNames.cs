namespace RoaCertify.Package.Tests;

public sealed class AwkwardNames
{
    [Fact]
    public void Paths_and_names_stay_text()
    {
        const string Stem = "größe; 100%41 $(x) {0} 'θ' error X1";
        using Project project = new("""<RoaSpec Include="specs/**/*.yaml" />""");
        project.Files.Write($"specs/a b;c/{Stem}.yaml", Scratch.Cubic(more: "name: \"a\\nx.cs(1,1): error CS1: residual error: 1e-9\""));

        project.Build("-p:RoaProofDirectory=pr%3Büfung 50%25").Expect(0, Stem, "0 Warning(s)");

        Assert.True(File.Exists(project.Files[$"pr;üfung 50%/{Stem}.proof.json"]));
    }
}
