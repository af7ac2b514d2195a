namespace RoaCertify.Package.Tests.Harness;

/// <summary>A user's fresh project, outside the checkout, with one of the packages installed.</summary>
internal sealed class Project : IDisposable
{
    public const string Spec = "specs/loop.yaml";
    public const string Proof = "proofs/loop.proof.json";

    private bool _restored;

    public Project(string items = """<RoaSpec Include="specs/*.yaml" />""", string properties = "<TargetFramework>net10.0</TargetFramework>", string package = "RoaCertify.MSBuild")
    {
        Files.Write("nuget.config", Feed.NuGetConfig);
        Files.Write("App.csproj", $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>{properties}</PropertyGroup>
              <ItemGroup>
                <PackageReference Include="{package}" Version="{Feed.Version}" PrivateAssets="all" />
                {items}
              </ItemGroup>
            </Project>
            """);
    }

    public Scratch Files { get; } = new();

    public static string Executable => "<TargetFramework>net10.0</TargetFramework><OutputType>Exe</OutputType><ImplicitUsings>enable</ImplicitUsings>";

    public Finished Build(params string[] options)
    {
        string[] restore = _restored ? ["--no-restore"] : [];
        _restored = true;
        return Dotnet(["build", "-tl:off", .. restore, .. options]);
    }

    /// <summary>Runs the gate alone, which is quicker than a build.</summary>
    public Finished Certify(params string[] options) => Dotnet(["msbuild", "-tl:off", "-t:RoaCertify", .. options]);

    /// <summary>Runs what was built.</summary>
    public Finished Start() => Dotnet("bin/Debug/net10.0/App.dll");

    /// <summary>Runs the copy of roa-certify that the MSBuild package installed.</summary>
    public Finished Tool(params string[] arguments) => Dotnet([Path.Combine(Feed.PackagesFolder, "roacertify.msbuild", Feed.Version, "tools", "roa-certify.dll"), .. arguments]);

    public Finished Dotnet(params string[] arguments) => Finished.Run(Files.Root, "dotnet", arguments, ("NUGET_PACKAGES", Feed.PackagesFolder));

    public void Dispose() => Files.Dispose();
}
