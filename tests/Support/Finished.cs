using System.Diagnostics;
using System.Text;

namespace RoaCertify.Tests.Support;

/// <summary>What a command did.</summary>
internal sealed record Finished(int ExitCode, string Out, string Error)
{
    public string All => Out + Error;

    /// <summary>Runs a program as a user would, without the settings of the build that runs the tests.</summary>
    public static Finished Run(string folder, string program, IEnumerable<string> arguments, params (string Name, string Value)[] environment)
    {
        ProcessStartInfo start = new(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        foreach (string name in start.Environment.Keys.Where(name => name.Contains("MSBUILD", StringComparison.OrdinalIgnoreCase)).ToArray())
        {
            start.Environment.Remove(name);
        }

        foreach ((string name, string value) in environment.Concat([("MSBUILDDISABLENODEREUSE", "1"), ("DOTNET_CLI_UI_LANGUAGE", "en")]))
        {
            start.Environment[name] = value;
        }

        using Process process = Process.Start(start)!;
        (Task<string> output, Task<string> error) = (Read(process.StandardOutput), Read(process.StandardError));
        if (!process.WaitForExit(TimeSpan.FromMinutes(5)))
        {
            process.Kill(entireProcessTree: true);
        }

        process.WaitForExit();
        return new(process.ExitCode, output.Result, error.Result);

        static Task<string> Read(StreamReader stream) => Task.Factory.StartNew(stream.ReadToEnd, TaskCreationOptions.LongRunning);
    }

    /// <summary>Asserts the exit code, and that each text was printed.</summary>
    public Finished Expect(int exitCode, params string[] texts)
    {
        Assert.True(ExitCode == exitCode, $"Expected exit code {exitCode}, not {ExitCode}:\n{All}");
        Assert.All(texts, text => Assert.True(All.Contains(text, StringComparison.Ordinal), $"Expected \"{text}\" in:\n{All}"));
        return this;
    }
}
