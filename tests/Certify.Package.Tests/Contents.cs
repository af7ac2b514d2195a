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
}
