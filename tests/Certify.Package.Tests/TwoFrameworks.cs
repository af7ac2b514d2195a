using System.Text.RegularExpressions;

namespace RoaCertify.Package.Tests;

public sealed class TwoFrameworks
{
    [Fact]
    public void Two_frameworks_built_at_once_share_one_search_and_each_get_the_class()
    {
        using Project project = new(
            """<RoaSpec Include="specs/*.yaml" /><RoaSpec Include="specs/loop.yaml" ClassName="Loop" />""", "<TargetFrameworks>net10.0;netstandard2.0</TargetFrameworks>");
        project.Files.Write(Project.Spec, Scratch.Cubic());
        project.Files.Write("Guard.cs", "public static class Guard { public static bool Safe(double x) => App.Loop.Contains(x); }");

        Finished build = project.Build("-m:2").Expect(0, "0 Warning(s)");

        Assert.Single(Regex.Matches(build.Out, "proved. Wrote"));
        Assert.Equal([project.Files[Project.Proof]], Directory.GetFiles(project.Files["proofs"]));

        project.Files.Replace("App.csproj", "<RoaSpec ", "<RoaSpec Condition=\"'$(TargetFramework)' == 'net10.0'\" ");
        project.Certify("-p:RoaLockedMode=true").Expect(0);

        project.Files.Write(Project.Spec, Scratch.Cubic(radius: "2"));
        project.Certify().Expect(1, "error ROA0101");
    }
}
