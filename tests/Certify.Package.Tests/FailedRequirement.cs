namespace RoaCertify.Package.Tests;

public sealed class FailedRequirement
{
    [Fact]
    public void Every_failing_spec_is_an_error_at_its_line_and_the_others_are_proved()
    {
        using Project project = new();
        project.Files.Write("specs/false.yaml", Scratch.Cubic(radius: "2"));
        project.Files.Write("specs/typo.yaml", Scratch.Cubic(k: "gian"));
        project.Files.Write(Project.Spec, Scratch.Cubic());

        project.Build().Expect(1, "false.yaml(6,7): error ROA0101", "roa-certify report", "typo.yaml(2,16): error ROA0011", "2 Error(s)");

        Assert.Equal([project.Files[Project.Proof]], Directory.GetFiles(project.Files["proofs"]));
    }
}
