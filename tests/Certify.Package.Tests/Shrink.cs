namespace RoaCertify.Package.Tests;

public sealed class Shrink
{
    [Fact]
    public void A_shrink_passes_within_the_tolerance_and_fails_beyond_it_until_it_is_accepted()
    {
        const string Baseline = "specs/loop.baseline.json";
        using Project project = new();
        project.Files.Write(Project.Spec, Scratch.Cubic(more: "  no_shrink: {baseline: loop.baseline.json, tolerance: 0.02}"));
        project.Build().Expect(1, "error ROA0112");
        project.Tool("baseline", Project.Spec).Expect(0);
        (string, DateTime) baseline = project.Files.Snapshot(Baseline);

        // The true region's radius is √k: 1% less, then 5% less.
        project.Files.Replace(Project.Spec, "k: 1", "k: 0.98");
        project.Build().Expect(0);
        project.Files.Replace(Project.Spec, "k: 0.98", "k: 0.9");
        project.Build().Expect(1, "loop.yaml(7,3): error ROA0102", "roa-certify baseline");
        Assert.Equal(baseline, project.Files.Snapshot(Baseline));

        project.Tool("baseline", Project.Spec).Expect(0);
        project.Build("-p:RoaLockedMode=true").Expect(0);
    }
}
