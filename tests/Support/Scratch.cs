namespace RoaCertify.Tests.Support;

/// <summary>A temporary folder outside the checkout.</summary>
internal sealed class Scratch : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("roa-test-").FullName;

    /// <summary>The full path of a file in the folder.</summary>
    public string this[string name] => Path.GetFullPath(Path.Combine(Root, name));

    /// <summary>x' = −kx + x³, whose true region is |x| &lt; √k, with a required interval at line 6.</summary>
    public static string Cubic(string k = "1", string radius = "0.5", string more = "") => $$"""
        states: [x]
        constants: {k: {{k}}}
        dynamics: {x: -k*x + x^3}
        require:
          contains:
            - ball: {radius: {{radius}}}
        {{more}}

        """;

    public string Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[name])!);
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public string Read(string name) => File.ReadAllText(this[name]);

    public void Replace(string name, string old, string replacement)
    {
        Assert.Contains(old, Read(name));
        Write(name, Read(name).Replace(old, replacement, StringComparison.Ordinal));
    }

    /// <summary>Equal for as long as the file is not written.</summary>
    public (string Text, DateTime Written) Snapshot(string name) => (Read(name), File.GetLastWriteTimeUtc(this[name]));

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
