namespace RoaCertify.Package.Tests;

public sealed class ConstantsFile
{
    [Fact]
    public void A_changed_constants_file_fails_the_build_and_is_an_input_for_Visual_Studio()
    {
        using Project project = new();
        project.Files.Write(Project.Spec, Scratch.Cubic().Replace("constants: {k: 1}", "constants_from: ../gains.json", StringComparison.Ordinal));
        project.Files.Write("gains.json", """{"k": 1}""");
        project.Build().Expect(0);

        project.Files.Write("gains.json", """{"k": 0.2}""");

        project.Build().Expect(1, "loop.yaml(6,7): error ROA0101");
        project.Dotnet("msbuild", "-t:_RoaUpToDateCheckInputs", "-getItem:UpToDateCheckInput").Expect(0, "gains.json", "loop.yaml");
    }
}
