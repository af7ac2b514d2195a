namespace RoaCertify.Package.Tests;

public sealed class Sample
{
    [Fact]
    public void A_worse_law_in_the_CSharp_of_the_sample_fails_its_build_and_a_renamed_local_causes_no_search()
    {
        const string Spec = "specs/pitch-loop.yaml";
        const string Proof = "proofs/pitch-loop.proof.json";
        using Project project = Copy("PitchController", "Controller.cs", Spec);
        project.Build().Expect(0, "proved");
        project.Dotnet("bin/Debug/net10.0/PitchController.dll").Expect(0, "elevator -6", "outside the proved region");
        (string, DateTime) proof = project.Files.Snapshot(Proof);

        string code = project.Files.Read("Controller.cs");
        int line = 1 + Array.FindIndex(project.Files.Read(Spec).Split('\n'), text => text.Contains("name: gust", StringComparison.Ordinal));
        (string From, string To, string Code)[] faults =
        [
            ("- RateGain * rate", "+ RateGain * rate", "ROA0033"),
            ("Travel = 8", "Travel = 2", "ROA0101"),
            ("AngleGain = 10", "AngleGain = 4.5", "ROA0101"),
        ];
        foreach ((string from, string to, string error) in faults)
        {
            Edit(from, to);
            project.Certify().Expect(1, $"pitch-loop.yaml({line},7): error {error}", "Controller.Elevator in Controller.cs");
        }

        project.Certify("-p:RoaLockedMode=true").Expect(1, "error ROA0111", "Controller.Elevator");

        Edit("command", "wanted");
        project.Certify("-v:n").Expect(0, "checks exactly and covers the spec");
        Assert.Equal(proof, project.Files.Snapshot(Proof));
        project.Dotnet("msbuild", "-t:_RoaUpToDateCheckInputs", "-getItem:UpToDateCheckInput").Expect(0, "Controller.cs");

        void Edit(string from, string to)
        {
            Assert.Contains(from, code, StringComparison.Ordinal);
            project.Files.Write("Controller.cs", code.Replace(from, to, StringComparison.Ordinal));
        }
    }

    [Fact]
    public void Windup_or_a_longer_period_fails_the_build_of_the_digital_sample()
    {
        const string Spec = "specs/speed-loop.yaml";
        using Project project = Copy("SpeedLoop", "PiController.cs", Spec);
        project.Build().Expect(0, "proved");
        project.Dotnet("bin/Debug/net10.0/SpeedLoop.dll").Expect(0, "The start is proved.", "sample 300: speed 100.0");

        string code = project.Files.Read("PiController.cs");
        project.Files.Replace("PiController.cs", "_integral += Period * Tracking * (current - wanted);", "");
        project.Certify().Expect(1, "error ROA0101", "the limit 'no windup: integral <= 5' is broken", "PiController.Update");

        project.Files.Write("PiController.cs", code);
        project.Certify("-p:RoaLockedMode=true").Expect(0);
        project.Files.Replace(Spec, "period: 0.01", "period: 0.2");
        project.Certify().Expect(1, "error ROA0101", "samples 0.2 apart");
    }

    [Fact]
    public void A_method_reads_the_constants_of_its_own_spec_and_of_no_other()
    {
        using Project project = new("""<RoaSpec Include="specs/loop.yaml" ClassName="Loop" />""", Project.Executable);
        project.Files.Write(Project.Spec, """
            states: [x]
            constants: {K: [2, 30*deg]}
            functions: {law: {csharp: ../Law.cs, method: Law.Of}}
            dynamics: {x: x + law(x)}
            require: {contains: [ball: {radius: 1}]}
            """);
        project.Files.Write("Law.cs", "namespace App; static class Law { public static double Of(double x) => -Loop.Constants.K[0] * x; }");
        project.Files.Write("Program.cs", """Console.WriteLine(FormattableString.Invariant($"{App.Law.Of(1)} {App.Loop.Constants.K[1]:F4}"));""");
        project.Build().Expect(0, "in real arithmetic");
        project.Start().Expect(0, "-2 0.5236");
        project.Tool("verify", Project.Proof, "--spec", Project.Spec).Expect(0, "Law.Of in Law.cs");

        project.Files.Replace("Law.cs", "Loop.Constants", "Other.Constants");

        project.Certify().Expect(1, "Law.cs(1,73): error ROA0051");
    }

    // A sample as a user would have it, with the package in place of the source.
    private static Project Copy(string sample, params string[] files)
    {
        Project project = new();
        File.Delete(project.Files["App.csproj"]);
        foreach (string file in (string[])[$"{sample}.csproj", "Program.cs", .. files])
        {
            project.Files.Write(file, File.ReadAllText(Path.Combine(Checkout.Root, "samples", sample, file)));
        }

        project.Files.Replace(
            $"{sample}.csproj",
            """<Import Project="../../src/Certify.Tasks/FromSource.targets" />""",
            $"""<ItemGroup><PackageReference Include="RoaCertify.MSBuild" Version="{Feed.Version}" /></ItemGroup>""");
        return project;
    }
}
