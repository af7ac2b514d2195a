using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Loader;

namespace RoaCertify.Cli;

/// <summary>Loads the ReadyToRun images that Precompile.targets makes, in place of the portable assemblies.</summary>
internal sealed class Precompiled(string folder) : AssemblyLoadContext(nameof(Precompiled))
{
    /// <summary>The entry point in the images for this runtime and platform, or null if there are none.</summary>
    public static Func<string[], int>? EntryPoint()
    {
        string platform = $"net{Environment.Version.ToString(2)}-{RuntimeInformation.RuntimeIdentifier}";
        string folder = Path.Combine(AppContext.BaseDirectory, "precompiled", platform);
        string tool = Path.Combine(folder, "roa-certify.dll");
        if (!File.Exists(tool))
        {
            return null;
        }

        // An image keeps the identity of the build that it was made from. One from another build is left alone.
        Module image = new Precompiled(folder).LoadFromAssemblyPath(tool).ManifestModule;
        return image.ModuleVersionId == typeof(Program).Module.ModuleVersionId
            ? image.GetType(typeof(Program).FullName!)!
                .GetMethod(nameof(Program.RunOnConsole))!
                .CreateDelegate<Func<string[], int>>()
            : null;
    }

    protected override Assembly? Load(AssemblyName assemblyName)
    {
        string image = Path.Combine(folder, $"{assemblyName.Name}.dll");
        return File.Exists(image) ? LoadFromAssemblyPath(image) : null;
    }
}
