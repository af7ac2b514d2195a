namespace RoaCertify.Cli.Tests;

public sealed class CSharpTests
{
    [Fact]
    public void A_spec_without_CSharp_does_not_load_the_compiler()
    {
        using Scratch folder = new();
        foreach (string file in Directory.GetFiles(AppContext.BaseDirectory).Where(file => !file.Contains("CodeAnalysis", StringComparison.Ordinal)))
        {
            File.Copy(file, folder[Path.GetFileName(file)]);
        }

        folder.Write("plain.yaml", Scratch.Cubic() + "\nfunctions: {twice(u): 2*u}");
        folder.Write("Law.cs", "static class Law { static double Of(double x) => -x; }");
        folder.Write("code.yaml", "states: [x]\nfunctions: {law: {csharp: Law.cs, method: Law.Of}}\ndynamics: {x: law(x)}");

        Finished.Run(folder.Root, "dotnet", ["roa-certify.dll", "prove", "plain.yaml"]).Expect(0, "proved");
        Assert.Contains("CodeAnalysis", Finished.Run(folder.Root, "dotnet", ["roa-certify.dll", "prove", "code.yaml"]).All, StringComparison.Ordinal);
    }
}
