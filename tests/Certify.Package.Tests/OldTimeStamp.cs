namespace RoaCertify.Package.Tests;

public sealed class OldTimeStamp
{
    [Fact]
    public void A_changed_spec_fails_however_old_it_looks()
    {
        using Project project = new();
        DateTime longAgo = new(2001, 1, 1, 0, 0, 0, DateTimeKind.Utc);
        File.SetLastWriteTimeUtc(project.Files.Write(Project.Spec, Scratch.Cubic(radius: "0.5")), longAgo);
        project.Build().Expect(0);

        File.SetLastWriteTimeUtc(project.Files.Write(Project.Spec, Scratch.Cubic(radius: "1.5")), longAgo);

        project.Build().Expect(1, "error ROA0101");
    }
}
