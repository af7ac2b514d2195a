namespace RoaCertify.Package.Tests;

public sealed class BrokenTool
{
    [Fact]
    public void A_tool_that_cannot_start_fails_the_build()
    {
        using Project project = new();
        project.Files.Write(Project.Spec, Scratch.Cubic());

        project.Build("-p:_RoaTool=absent.dll").Expect(1, "error ROA0151", "1 Error(s)");
    }
}
