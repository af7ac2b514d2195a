namespace RoaCertify.Cli.Tests;

public sealed class InterruptionTests : IDisposable
{
    private const string Proof = "proofs/loop.proof.json";

    // No file may grow past 16 kB: room for the lock's page, but not for the proof. The runtime's code mapping would count as a file.
    private const string SmallFiles = "export DOTNET_EnableWriteXorExecute=0; ulimit -c 0 -f 16";

    private readonly Scratch _folder = new();
    private readonly (string, DateTime) _before;

    public InterruptionTests()
    {
        Tool.Run("prove", _folder.Write("loop.yaml", Scratch.Cubic(more: $"name: {new string('a', 20_000)}")), "--out", _folder["proofs"]).Expect(0);
        _before = _folder.Snapshot(Proof);
    }

    public void Dispose() => _folder.Dispose();

    [UnixFact]
    public void A_tool_killed_while_it_writes_leaves_the_proof_whole_and_the_next_run_tidies_up()
    {
        Finished killed = Tool.Shell(_folder, $"{SmallFiles}; exec roa-certify prove loop.yaml --set k=2");

        Assert.True(killed.ExitCode > 128, killed.All);
        Assert.Equal(16 * 1024, new FileInfo(Assert.Single(Directory.GetFiles(_folder["proofs"], "*.tmp"))).Length);
        Assert.Equal(_before, _folder.Snapshot(Proof));

        Tool.Shell(_folder, "roa-certify prove loop.yaml --set k=2").Expect(0);
        Assert.Equal([_folder[Proof]], Directory.GetFiles(_folder["proofs"]));
    }

    [UnixFact]
    public void Running_out_of_room_is_a_clear_error_and_leaves_the_proof_whole()
    {
        Tool.Shell(_folder, $"trap '' XFSZ; {SmallFiles}; exec roa-certify prove loop.yaml --set k=2").Expect(2, $"{Proof}: error ROA0113");

        Assert.Equal([_folder[Proof]], Directory.GetFiles(_folder["proofs"]));
        Assert.Equal(_before, _folder.Snapshot(Proof));
    }

    [UnixFact]
    public void Ctrl_C_ends_with_a_verdict() => Signal("INT", "loop.yaml", "prove loop.yaml --set k=0.01 --no-refute").Expect(1, "loop.yaml: unproved", "ROA0103");

    [UnixFact]
    public void SIGTERM_ends_with_a_verdict() => Signal("TERM", "loop.yaml", "prove loop.yaml --set k=0.01 --no-refute").Expect(1, "loop.yaml: unproved", "ROA0103");

    [UnixFact]
    public void SIGTERM_ends_a_check_with_a_verdict()
    {
        File.Copy(_folder[Proof], _folder["copy.json"]);

        Signal("TERM", "copy.json", "verify copy.json").Expect(1, "copy.json: error", "ROA0103");
    }

    // The input becomes a pipe. Opening it waits for the tool to open it too, so the signal cannot come before its handler.
    // A background job inherits an ignored SIGINT, which a shell cannot undo. Perl can.
    private Finished Signal(string signal, string input, string arguments)
    {
        Finished finished = Tool.Shell(_folder, $$"""
            mv {{input}} text; mkfifo {{input}}
            perl -e '$SIG{INT} = "DEFAULT"; exec @ARGV' roa-certify {{arguments}} &
            { kill -{{signal}} $!; sleep 1; cat text; } > {{input}}
            wait $!
            """);

        Assert.Equal(_before, _folder.Snapshot(Proof));
        Assert.Equal([_folder[Proof]], Directory.GetFiles(_folder["proofs"]));
        return finished;
    }
}
