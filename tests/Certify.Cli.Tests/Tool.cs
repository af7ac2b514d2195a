namespace RoaCertify.Cli.Tests;

/// <summary>Ways to run roa-certify.</summary>
internal static class Tool
{
    /// <summary>In this process, which is quick. Paths must be full.</summary>
    public static Finished Run(params string[] args)
    {
        using StringWriter output = new();
        using StringWriter error = new();
        int code = Program.Run(args, new(TextWriter.Synchronized(output), TextWriter.Synchronized(error), CancellationToken.None));
        return new(code, output.ToString(), error.ToString());
    }

    /// <summary>In a shell script, where the command is on the path.</summary>
    public static Finished Shell(Scratch folder, string script) =>
        Finished.Run(folder.Root, "bash", ["-c", script], ("PATH", $"{AppContext.BaseDirectory}:{Environment.GetEnvironmentVariable("PATH")}"));
}
