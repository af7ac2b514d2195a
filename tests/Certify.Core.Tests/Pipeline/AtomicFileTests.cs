using RoaCertify.Storage;
using RoaCertify.Tests.Support;

namespace RoaCertify.Tests.Pipeline;

public sealed class AtomicFileTests
{
    [Theory]
    [InlineData(true, "new")]
    [InlineData(false, "old")]
    public void The_file_changes_only_after_the_bytes_on_disk_are_accepted(bool accept, string expected)
    {
        using Scratch folder = new();
        string path = folder.Write("file", "old");

        bool written = AtomicFile.Write(path, "new"u8.ToArray(), bytes =>
        {
            Assert.Equal("new"u8.ToArray(), bytes);
            Assert.Equal(["new", "old"], Directory.GetFiles(folder.Root).Select(File.ReadAllText).Order(StringComparer.Ordinal));
            return accept;
        });

        Assert.Equal((accept, expected), (written, folder.Read("file")));
        Assert.Equal([path], Directory.GetFiles(folder.Root));
    }
}
