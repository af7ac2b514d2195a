namespace RoaCertify.Package.Tests;

public sealed class Pass
{
    [Fact]
    public void A_true_spec_is_proved_once_and_its_proof_survives_a_clean()
    {
        using Project project = new();
        project.Files.Write(Project.Spec, Scratch.Cubic());

        project.Build().Expect(0, "loop.yaml: proved", "0 Warning(s)");
        (string, DateTime) proof = project.Files.Snapshot(Project.Proof);
        project.Dotnet("clean").Expect(0);
        project.Files.Write(Project.Spec, "# A comment.\n" + Scratch.Cubic());
        project.Build("-v:n").Expect(0, "checks exactly and covers the spec");

        Assert.Equal(proof, project.Files.Snapshot(Project.Proof));
        Assert.Empty(Directory.GetFiles(project.Files["bin"], "RoaCertify*", SearchOption.AllDirectories));
    }
}
