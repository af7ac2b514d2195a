using System.Diagnostics;
using RoaCertify.Checker;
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

    [UnixFact]
    public void A_symbolic_link_is_written_through()
    {
        using Scratch folder = new();
        Directory.CreateDirectory(Path.Combine(folder.Root, "deep", "real"));
        string linked = Directory.CreateSymbolicLink(Path.Combine(folder.Root, "proofs"), "deep/real").FullName;
        string link = File.CreateSymbolicLink(Path.Combine(linked, "link"), "../file").FullName;

        AtomicFile.Write(link, "first"u8.ToArray());
        AtomicFile.WriteIfChanged(link, "second"u8.ToArray());

        Assert.Equal(("../file", "second"), (new FileInfo(link).LinkTarget, folder.Read("deep/file")));
    }

    [UnixFact]
    public async Task A_pipe_is_written_through()
    {
        using Scratch folder = new();
        string pipe = Path.Combine(folder.Root, "pipe");
        using Process maker = Process.Start("mkfifo", [pipe]);
        await maker.WaitForExitAsync();
        Task<string> reader = Task.Run(() =>
        {
            using StreamReader text = new(new FileStream(pipe, FileMode.Open, FileAccess.Read, FileShare.ReadWrite));
            return text.ReadToEnd();
        });

        AtomicFile.WriteIfChanged(pipe, "new"u8.ToArray());

        Assert.Equal("new", await reader);
        Assert.Equal(0, new FileInfo(pipe).Length);
    }

    [Fact]
    public void A_proof_with_conflict_markers_is_told_so()
    {
        CheckResult check = ProofChecker.Check("{\n<<<<<<< HEAD\n\"a\": 1\n=======\n\"a\": 2\n>>>>>>> other\n}"u8.ToArray());
        Assert.Equal(2, check.Line);
        Assert.Contains("git checkout --ours", check.Summary, StringComparison.Ordinal);
    }
}
