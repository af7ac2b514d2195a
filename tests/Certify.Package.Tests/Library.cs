namespace RoaCertify.Package.Tests;

public sealed class Library
{
    [Fact]
    public void The_documented_examples_compile_and_run_against_the_Core_package()
    {
        using Project project = new("", Project.Executable, "RoaCertify.Core");
        project.Files.Write("pitch.yaml", Scratch.Cubic().Replace("k", "k1", StringComparison.Ordinal));
        string[] lines = [.. ((string[])["docs/cli.md", "src/Certify.Core/README.md", "src/Certify.Checker/README.md"])
            .SelectMany(page => Checkout.Examples(page, "csharp")).SelectMany(example => $"{{\n{example}}}".Split('\n'))];
        ILookup<bool, string> byUsing = lines.ToLookup(line => line.StartsWith("using ", StringComparison.Ordinal));
        project.Files.Write("Program.cs", string.Join('\n', byUsing[true].Distinct().Concat(byUsing[false])));

        project.Build().Expect(0);

        project.Start().Expect(0, "Proved", "hold in exact arithmetic");
    }
}
