using System.Diagnostics;
using System.Globalization;
using System.Security;

namespace RoaCertify.Bench.Build;

/// <summary>A temporary folder with the packages installed from a feed, in which whole commands are timed.</summary>
internal sealed class Workspace : IDisposable
{
    private readonly string _root = Directory.CreateTempSubdirectory("roa-bench-").FullName;
    private readonly string _version = typeof(Prover).Assembly.GetName().Version!.ToString(3);

    public Workspace(string feed)
    {
        Write("nuget.config", $"""<configuration><packageSources><clear /><add key="feed" value="{SecurityElement.Escape(feed)}" /></packageSources></configuration>""");
        Write("App.csproj", $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><TargetFramework>net10.0</TargetFramework></PropertyGroup>
              <ItemGroup>
                <PackageReference Include="RoaCertify.MSBuild" Version="{_version}" PrivateAssets="all" />
                <RoaSpec Include="specs/*.yaml" />
              </ItemGroup>
            </Project>
            """);
        Time(["restore"]);
    }

    /// <summary>The packaged roa-certify.dll.</summary>
    public string Tool => this[$".packages/roacertify.msbuild/{_version}/tools/roa-certify.dll"];

    public string this[string name] => Path.Combine(_root, name);

    /// <summary>The median time of each command. They take turns, so that a busy spell costs them alike.</summary>
    public static double[] Medians(int runs, params Func<double>[] commands)
    {
        double[][] rounds = [.. Enumerable.Range(0, runs).Select(_ => commands.Select(command => command()).ToArray())];
        return [.. commands.Select((_, i) => rounds.Select(round => round[i]).Order().ElementAt(runs / 2))];
    }

    public static void Row(FormattableString row) => Console.WriteLine(row.ToString(CultureInfo.InvariantCulture));

    public void Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[name])!);
        File.WriteAllText(this[name], text);
    }

    /// <summary>The seconds that dotnet takes with these arguments.</summary>
    /// <exception cref="InvalidOperationException">It failed.</exception>
    public double Time(string[] arguments, params (string Name, string Value)[] environment)
    {
        ProcessStartInfo start = new("dotnet", arguments) { WorkingDirectory = _root, RedirectStandardOutput = true };
        foreach ((string name, string value) in environment.Concat([("NUGET_PACKAGES", this[".packages"]), ("MSBUILDDISABLENODEREUSE", "1")]))
        {
            start.Environment[name] = value;
        }

        Stopwatch clock = Stopwatch.StartNew();
        using Process process = Process.Start(start)!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? clock.Elapsed.TotalSeconds
            : throw new InvalidOperationException($"dotnet {string.Join(' ', arguments)} failed:\n{output}");
    }

    public void Dispose() => Directory.Delete(_root, recursive: true);
}
