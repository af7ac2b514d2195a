using System.Text.RegularExpressions;

namespace RoaCertify.Package.Tests;

public sealed class BaselineTarget
{
    [Fact]
    public void The_command_in_the_error_records_the_baseline_with_the_package_alone()
    {
        using Project project = new(
            """<RoaSpec Include="specs/loop.yaml" ProofName="soft" Constants="k=0.8" Goal="margin" />""",
            "<TargetFrameworks>net10.0;netstandard2.0</TargetFrameworks>");
        project.Files.Write(Project.Spec, Scratch.Cubic(more: "  no_shrink: {baseline: loop.baseline.json, tolerance: 0.02}"));
        string advice = Regex.Match(project.Build().Expect(1, "error ROA0112").Out, "`dotnet build .*? (-t:.*?)`").Groups[1].Value;

        project.Build([.. advice.Split(' '), "-p:RoaLockedMode=true"]).Expect(1, "-p:RoaLockedMode=false");
        project.Build(advice.Split(' ')).Expect(0, "Recorded the baseline", "0 Warning(s)");

        (string, DateTime) proof = project.Files.Snapshot("proofs/soft.proof.json");
        project.Build("-f", "net10.0").Expect(0, "0 Warning(s)");
        Assert.Equal(proof, project.Files.Snapshot("proofs/soft.proof.json"));
    }
}
