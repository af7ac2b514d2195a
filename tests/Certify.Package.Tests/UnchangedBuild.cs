namespace RoaCertify.Package.Tests;

public sealed class UnchangedBuild
{
    private const string NotStarted = "the bytes that an earlier build checked";

    [Fact]
    public void The_tool_is_spared_only_while_every_input_has_the_same_bytes()
    {
        using Project project = new("""<RoaSpec Include="specs/loop.yaml" ClassName="Loop" Constants="$(Gains)" />""");
        project.Files.Write(Project.Spec, Scratch.Cubic().Replace("constants: {k: 1}", "constants_from: gains.json", StringComparison.Ordinal));
        project.Files.Write("specs/gains.json", """{"k": 1.0}""");
        project.Build().Expect(0);
        project.Build().Expect(0);
        ExpectNoStart();

        project.Build("-p:RoaLockedMode=true", "-v:n").Expect(0, "checks exactly and covers the spec");
        project.Build("-p:Gains=k=0.1").Expect(1, "error ROA0101");
        project.Build().Expect(0);
        BuildWithEdit(Project.Spec, "0.5", "1.5", 1, "error ROA0101");
        BuildWithEdit("specs/gains.json", "1.0", "0.1", 1, "error ROA0101");
        BuildWithEdit("obj/Debug/net10.0/roa/Loop.g.cs", "return false", "return  true", 0, "checks exactly and covers the spec");
        BuildWithEdit(Project.Proof, "0.25 - x^2", "4.25 - x^2", 0, "warning ROA0110");

        void ExpectNoStart() => project.Build("-v:n").Expect(0, NotStarted);

        // The edit keeps the file's length and time stamp.
        void BuildWithEdit(string file, string old, string replacement, int exitCode, string text)
        {
            ExpectNoStart();
            (string before, DateTime written) = project.Files.Snapshot(file);
            project.Files.Replace(file, old, replacement);
            File.SetLastWriteTimeUtc(project.Files[file], written);
            project.Build("-v:n").Expect(exitCode, text);
            project.Files.Write(file, before);
            project.Build().Expect(0);
        }
    }
}
