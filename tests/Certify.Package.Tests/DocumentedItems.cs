namespace RoaCertify.Package.Tests;

public sealed class DocumentedItems
{
    [Fact]
    public void The_items_and_code_on_the_MSBuild_page_build()
    {
        string[] examples = Checkout.Examples("docs/msbuild.md", "xml");
        Assert.Contains($"Version=\"{Feed.Version}\"", examples[0]);
        using Project project = new(examples[1], Project.Executable + "<RootNamespace>Flight</RootNamespace>");
        project.Files.Write("specs/pitch-loop.yaml", File.ReadAllText(Path.Combine(Checkout.Root, "samples/PitchController/specs/pitch-loop.yaml")));
        project.Files.Write("Program.cs", $"using Flight;\ndouble angle = 0.25, rate = 0;\n{Checkout.Examples("docs/msbuild.md", "csharp")[0]}Console.Write(elevator);");

        project.Build().Expect(0, "pitch-loop.proof.json", "pitch-loop-soft.proof.json");

        Assert.Equal(-2.5, double.Parse(project.Start().Out, System.Globalization.CultureInfo.CurrentCulture));
    }
}
