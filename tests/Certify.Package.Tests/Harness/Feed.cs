using System.Reflection;
using System.Security;

namespace RoaCertify.Package.Tests.Harness;

/// <summary>The real packages, packed once for the whole run, and a private folder to install them in.</summary>
internal static class Feed
{
    private static readonly string Home = Path.Combine(AppContext.BaseDirectory, "nuget");
    private static readonly Lazy<string> Packed = new(Pack);

    public static string Folder => Packed.Value;

    public static string Version => Setting("Version");

    public static string Configuration => Setting("Configuration");

    /// <summary>Never the user's own, where another build of this version may be cached.</summary>
    public static string PackagesFolder => Path.Combine(Home, "packages");

    /// <summary>Other packages come from those that the solution restored, so no test needs the network.</summary>
    public static string NuGetConfig => $"""
        <configuration>
          <packageSources>
            <clear />
            <add key="ours" value="{SecurityElement.Escape(Folder)}" />
            <add key="restored" value="{SecurityElement.Escape(Setting("NuGetPackageRoot"))}" />
          </packageSources>
          <packageSourceMapping>
            <clear />
            <packageSource key="ours"><package pattern="RoaCertify.*" /></packageSource>
            <packageSource key="restored"><package pattern="*" /></packageSource>
          </packageSourceMapping>
        </configuration>
        """;

    private static string Setting(string key) => typeof(Feed).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(setting => setting.Key == key).Value!;

    private static string Pack()
    {
        if (Directory.Exists(Home))
        {
            Directory.Delete(Home, recursive: true);
        }

        string feed = Path.Combine(Home, "feed");
        Finished.Run(Checkout.Root, "dotnet", ["pack", "--no-build", "-c", Configuration, "-o", feed]).Expect(0);
        return feed;
    }
}
