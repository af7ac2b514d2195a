using System.IO.Compression;

namespace RoaCertify.Package.Tests;

public sealed class Contents
{
    [Fact]
    public void There_are_four_packages_with_a_readme_each_and_documented_libraries()
    {
        (string Id, string File)[] expected =
        [
            ("RoaCertify.Checker", "lib/net10.0/RoaCertify.Checker.xml"),
            ("RoaCertify.Cli", "THIRD-PARTY-NOTICES.txt"),
            ("RoaCertify.Core", "lib/net10.0/RoaCertify.Core.xml"),
            ("RoaCertify.MSBuild", "THIRD-PARTY-NOTICES.txt"),
        ];

        Assert.Equal(expected.Length, Directory.GetFiles(Feed.Folder).Length);
        foreach ((string id, string file) in expected)
        {
            using ZipArchive package = ZipFile.OpenRead(Path.Combine(Feed.Folder, $"{id}.{Feed.Version}.nupkg"));
            Assert.Superset(new HashSet<string> { "README.md", file }, package.Entries.Select(entry => entry.FullName).ToHashSet());
        }
    }

    [Theory]
    [InlineData("RoaCertify.Cli", "tools/net10.0/any/")]
    [InlineData("RoaCertify.MSBuild", "tools/")]
    public void The_tool_is_packed_with_its_images_and_its_portable_assemblies(string id, string folder)
    {
        string built = Path.Combine(Checkout.Root, "src", "Certify.Cli", "bin", Feed.Configuration, "net10.0");
        using ZipArchive package = ZipFile.OpenRead(Path.Combine(Feed.Folder, $"{id}.{Feed.Version}.nupkg"));
        string[] assemblies = [.. Directory.GetFiles(built, "*.dll", SearchOption.AllDirectories)
            .Where(assembly => !Path.GetRelativePath(built, assembly).StartsWith("publish", StringComparison.Ordinal))];

        Assert.NotEmpty(assemblies);
        Assert.All(assemblies, assembly =>
        {
            string entry = folder + Path.GetRelativePath(built, assembly).Replace('\\', '/');
            Assert.Equal((entry, new FileInfo(assembly).Length), (entry, package.GetEntry(entry)?.Length));
        });
    }
}
