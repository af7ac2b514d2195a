namespace RoaCertify.Package.Tests;

public sealed class EmptyGlob
{
    [Fact]
    public void A_pattern_that_matches_nothing_warns_even_beside_one_that_matches()
    {
        using Project project = new("""<RoaSpec Include="specs\**\*.yaml;moved/*.yaml" />""");
        project.Files.Write(Project.Spec, Scratch.Cubic());
        project.Build().Expect(0, "App.csproj(5,6): warning ROA0150", "'moved/*.yaml'", "1 Warning(s)");

        project.Files.Replace("App.csproj", "<RoaSpec", "<None");
        project.Build().Expect(0, "warning ROA0150", "no RoaSpec item");
    }
}
