using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace RoaCertify.Package.Tests;

/// <summary>Follows the README in a team's repository, whose project already needs a package from the team's feed.</summary>
public sealed class ReadmeSteps : IDisposable
{
    private const string Config = "first/nuget.config";
    private const string ProjectFile = "first/MyController/MyController.csproj";

    private readonly Scratch _files = new();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_steps_work_in_an_existing_repository_and_in_a_second_clone(bool hasSourceMapping)
    {
        if (Checkout.Examples("README.md", "sh") is not [_, string pack, string install, string commit, string inAnotherClone]
            || Checkout.Examples("README.md", "xml") is not [string config, string mapping, string items])
        {
            throw new InvalidDataException("The README has other steps than this test follows.");
        }

        CreateRepository(hasSourceMapping);

        // Packing again would take a Release build, so this one step is stood in for by the run's own "dotnet pack".
        Assert.Equal("dotnet pack ../RoaCertify -o roa-feed\n", pack);
        Directory.CreateDirectory(_files["first/roa-feed"]);
        foreach (string package in Directory.GetFiles(Feed.Folder))
        {
            File.Copy(package, _files[$"first/roa-feed/{Path.GetFileName(package)}"]);
        }

        if (hasSourceMapping)
        {
            Append(Config, "packageSources", XElement.Parse(config).Descendants("add").Single());
            Append(Config, "packageSourceMapping", XElement.Parse(mapping));
        }
        else
        {
            _files.Write(Config, config);
        }

        Type("first", install);
        Append(ProjectFile, "Project", XElement.Parse(items));
        Assert.Contains("loop.proof.json", Type("first", commit));

        // The line ends are those of Git for Windows. The first clone's feed goes, so that no path to it can work.
        Type("first", "git clone --config core.autocrlf=true . ../second");
        Directory.Move(_files["first/roa-feed"], _files["gone"]);
        Assert.Contains("\r\n", _files.Read("second/MyController/proofs/loop.proof.json"));
        Assert.Contains("loop.proof.json: valid", Type("second", inAnotherClone));

        _files.Replace("second/MyController/specs/loop.yaml", "k1: 10", "k1: 4.5");
        Run("second", inAnotherClone.Split('\n')[0]).Expect(1, "error ROA");
    }

    public void Dispose()
    {
        // Git's objects are read-only, and Windows deletes no such file.
        foreach (string file in Directory.GetFiles(_files.Root, "*", SearchOption.AllDirectories))
        {
            File.SetAttributes(file, FileAttributes.Normal);
        }

        _files.Dispose();
    }

    private void CreateRepository(bool hasSourceMapping)
    {
        XElement team = XElement.Parse(Feed.NuGetConfig);
        team.Descendants().Where(element => (string?)element.Attribute("key") == "ours").Remove();
        if (!hasSourceMapping)
        {
            team.Descendants("packageSource").Remove();
        }

        // A repository with no file of its own inherits the team's feed from the folder above.
        _files.Write(hasSourceMapping ? Config : "nuget.config", team.ToString());
        _files.Write("first/.gitignore", "bin/\nobj/\n*.nupkg\n");
        _files.Write(ProjectFile, """
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><TargetFramework>net10.0</TargetFramework></PropertyGroup>
              <ItemGroup><PackageReference Include="xunit.abstractions" Version="2.0.3" /></ItemGroup>
            </Project>
            """);
        _files.Write("gitconfig", "[user]\nname = A. User\nemail = user@example.invalid\n");
        Type("first", "git init\ngit add .\ngit commit -m Start");
    }

    private void Append(string file, string parent, XElement child)
    {
        XDocument document = XDocument.Parse(_files.Read(file));
        document.Descendants(parent).Single().Add(child);
        _files.Write(file, document.ToString());
    }

    /// <summary>Runs each line, which must succeed, and returns all that they printed.</summary>
    private string Type(string clone, string lines) =>
        string.Concat(lines.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => Run(clone, line).Expect(0).All));

    /// <summary>Each clone has its own caches of packages and tools, as on another machine.</summary>
    private Finished Run(string clone, string line)
    {
        string[] words = [.. Regex.Matches(line, "\"[^\"]*\"|\\S+").Select(word => word.Value.Trim('"'))];
        string home = Directory.CreateDirectory(_files[$"{clone}-home"]).FullName;
        return Finished.Run(
            _files[clone],
            words[0],
            words[1..],
            ("NUGET_PACKAGES", Path.Combine(home, "packages")),
            ("DOTNET_CLI_HOME", home),
            ("DOTNET_ADD_GLOBAL_TOOLS_TO_PATH", "false"),
            ("DOTNET_GENERATE_ASPNET_CERTIFICATE", "false"),
            ("GIT_CONFIG_GLOBAL", _files["gitconfig"]));
    }
}
