namespace RoaCertify.Package.Tests;

public sealed class GeneratedClass
{
    [Fact]
    public void The_class_has_the_certified_constants_and_never_vouches_for_an_unproved_state()
    {
        using Project project = new("""<RoaSpec Include="specs/loop.yaml" ClassName="Loop" Constants="k=$(Gain)" />""", Project.Executable);
        project.Files.Write(Project.Spec, Scratch.Cubic());
        project.Files.Write("Program.cs", """
            using App;
            Console.Write($"{Loop.Constants.k} {Loop.IsProved} {Loop.Contains(0.5)} {Loop.Contains(stackalloc[] { -0.5 })} {Loop.Contains(2)}");
            """);

        project.Build("-p:Gain=4", "-warnaserror").Expect(0);
        Assert.Equal("4 True True True False", project.Start().Out);

        project.Build("-p:Gain=3", "-p:RoaSkip=true").Expect(0, "warning ROA0153");
        Assert.Equal("3 False False False False", project.Start().Out);

        project.Dotnet("clean").Expect(0);
        Assert.False(File.Exists(project.Files["obj/Debug/net10.0/roa/Loop.g.cs"]));
    }
}
