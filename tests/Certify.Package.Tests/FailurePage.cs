namespace RoaCertify.Package.Tests;

public sealed class FailurePage
{
    [Fact]
    public void A_property_writes_the_page_of_a_failed_spec()
    {
        using Project project = new();
        project.Files.Write(Project.Spec, Scratch.Cubic(radius: "2"));

        project.Build("-p:RoaReportDirectory=pages").Expect(1, "error ROA0101", project.Files["pages/loop.html"]);

        Assert.Contains("<svg", project.Files.Read("pages/loop.html"));
    }
}
