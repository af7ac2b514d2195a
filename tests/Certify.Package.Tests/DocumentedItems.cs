namespace RoaCertify.Package.Tests;

public sealed class DocumentedItems
{
    [Fact]
    public void The_items_and_code_on_the_MSBuild_page_build()
    {
        string[] examples = Checkout.Examples("docs/msbuild.md", "xml");
        Assert.Contains($"Version=\"{Feed.Version}\"", examples[0]);
        using Project project = new(examples[1], Project.Executable + "<RootNamespace>Flight</RootNamespace>");
        project.Files.Write("specs/pitch-loop.yaml", """
            states: [angle, rate]
            constants: {k1: 10, k2: 3}
            signals: {elevator: -k1*angle - k2*rate}
            dynamics: {angle: rate, rate: 4*angle - 0.5*rate + (1 - angle^2)*elevator}
            require: {contains: [box: {angle: [-0.4, 0.4], rate: [-0.8, 0.8]}]}
            """);
        project.Files.Write("Program.cs", $"using Flight;\ndouble angle = 0.25, rate = 0;\n{Checkout.Examples("docs/msbuild.md", "csharp")[0]}Console.Write(elevator);");

        project.Build().Expect(0, "pitch-loop.proof.json", "pitch-loop-soft.proof.json");

        Assert.Equal(-2.5, double.Parse(project.Start().Out, System.Globalization.CultureInfo.CurrentCulture));
    }
}
