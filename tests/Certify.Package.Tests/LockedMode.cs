namespace RoaCertify.Package.Tests;

public sealed class LockedMode
{
    [Fact]
    public void Locked_mode_only_checks()
    {
        using Project project = new();
        project.Files.Write(Project.Spec, Scratch.Cubic());
        project.Build("-p:RoaLockedMode=true").Expect(1, "error ROA0111", "no stored proof");
        Assert.False(Directory.Exists(project.Files["proofs"]));

        project.Tool("prove", Project.Spec).Expect(0);
        (string, DateTime) proof = project.Files.Snapshot(Project.Proof);
        project.Build("-p:RoaLockedMode=true").Expect(0);

        project.Files.Write(Project.Spec, Scratch.Cubic(k: "2"));
        project.Build("-p:RoaLockedMode=true").Expect(1, "error ROA0111", "out of date");
        Assert.Equal(proof, project.Files.Snapshot(Project.Proof));
    }
}
