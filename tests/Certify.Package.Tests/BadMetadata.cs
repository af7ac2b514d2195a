namespace RoaCertify.Package.Tests;

public sealed class BadMetadata
{
    [Fact]
    public void Wrong_metadata_is_an_error_and_is_never_ignored()
    {
        using Project project = new("""
            <RoaSpec Include="specs/loop.yaml" ProofName="a" Goal="largest" />
            <RoaSpec Include="specs/loop.yaml" ProofName="b" Constants="k" />
            <RoaSpec Include="specs/loop.yaml" ProofName="c" Constants="k=1;gian=2" />
            <RoaSpec Include="specs/loop.yaml" ProofName="d" ClassName="pitch-loop" />
            """);
        project.Files.Write(Project.Spec, Scratch.Cubic());

        project.Build().Expect(1, "error ROA0152", "'largest'", "NAME=VALUE", "error ROA0020", "'App.pitch-loop'", "4 Error(s)");
    }
}
