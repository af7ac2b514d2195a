using System.ComponentModel;
using System.Diagnostics;
using RoaCertify.Cli.Build;
using RoaCertify.Tasks;

namespace RoaCertify.Cli.Projects;

/// <summary>
/// Asks MSBuild what a build would prove. The project's own task lists its requests, so the two cannot disagree.
/// </summary>
internal static class ProjectReader
{
    // Imported before any file of the project can set it, and may hold a list, so no hook of the user's is displaced.
    private const string Hook = "CustomBeforeDirectoryBuildProps";

    public static bool IsProject(string path) => Path.GetExtension(path).ToLowerInvariant() is { } extension
        && (extension is ".sln" or ".slnx" or ".slnf" || extension.EndsWith("proj", StringComparison.Ordinal));

    /// <summary>The requests of each project and target framework that building this project or solution reaches.</summary>
    /// <exception cref="UsageException">MSBuild cannot tell.</exception>
    public static BuildRequest[][] Read(string project, IEnumerable<string> properties, Terminal terminal)
    {
        if (!File.Exists(project))
        {
            throw new UsageException($"There is no project or solution '{project}'.");
        }

        DirectoryInfo folder = Directory.CreateTempSubdirectory("roa-certify-");
        try
        {
            string import = Path.Combine(folder.FullName, "List.props");
            using (FileStream file = File.Create(import))
            {
                typeof(ProjectReader).Assembly.GetManifestResourceStream("List.props")!.CopyTo(file);
            }

            RunMSBuild(project, properties, import, terminal);
            FileInfo[] lists = folder.GetFiles("*" + BuildProtocol.ListExtension);
            return [.. lists.Select(list => BuildRequest.ReadAll(list.FullName))];
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static void RunMSBuild(string project, IEnumerable<string> properties, string import, Terminal terminal)
    {
        string[] arguments =
        [
            "msbuild", Path.GetFullPath(project), "-t:_RoaList", "-p:_RoaListing=true",
            .. properties.Select(property => "-p:" + property),
            "-nologo", "-v:quiet", "-tl:off", "-m:1", "-nodeReuse:false",
        ];
        ProcessStartInfo start = new("dotnet", arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        start.Environment[Hook] = Environment.GetEnvironmentVariable(Hook) is { Length: > 0 } own
            ? $"{own};{import}"
            : import;
        start.Environment["DOTNET_NOLOGO"] = "true";
        using Process process = new() { StartInfo = start };
        process.OutputDataReceived += Forward;
        process.ErrorDataReceived += Forward;
        string needsSdk = $"Reading '{project}' needs the .NET SDK. Install it, or name the specs themselves.";
        try
        {
            process.Start();
        }
        catch (Win32Exception)
        {
            throw new UsageException($"There is no 'dotnet' on the path. {needsSdk}");
        }

        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        using (terminal.Cancellation.Register(() => process.Kill(entireProcessTree: true)))
        {
            process.WaitForExit();
        }

        terminal.Cancellation.ThrowIfCancellationRequested();
        if (process.ExitCode != 0)
        {
            // MSBuild fails with 1. The dotnet host has other codes for an SDK that it cannot find.
            throw new UsageException(process.ExitCode == 1
                ? $"MSBuild could not list the specs of '{project}', for the reason above."
                : $"'dotnet msbuild' ended with exit code {process.ExitCode}. {needsSdk}");
        }

        void Forward(object sender, DataReceivedEventArgs line)
        {
            if (!string.IsNullOrWhiteSpace(line.Data))
            {
                terminal.Error.WriteLine(SafeText.OneLine(line.Data));
            }
        }
    }
}
