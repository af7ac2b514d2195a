namespace RoaCertify.Sos;

internal static class Tuning
{
    private static readonly System.Collections.Concurrent.ConcurrentDictionary<string, string?> Cache = new();
    public static readonly bool On = Get("TRACE", 0) > 0;
    private static readonly System.Diagnostics.Stopwatch Clock = System.Diagnostics.Stopwatch.StartNew();
    public static double Get(string name, double value) => Cache.GetOrAdd(name, Environment.GetEnvironmentVariable) is string s ? double.Parse(s, System.Globalization.CultureInfo.InvariantCulture) : value;
    public static void Log(string text, int level = 1) { if (Get("TRACE", 0) >= level) { Console.Error.WriteLine($"[{Clock.Elapsed.TotalSeconds:F2}] {text}"); } }
}
