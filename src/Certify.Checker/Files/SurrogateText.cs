using RoaCertify.Checker.Claims;

namespace RoaCertify.Checker.Files;

/// <summary>The variables of a surrogate's polynomial as a file names them.</summary>
internal static class SurrogateText
{
    /// <summary>
    /// u0, u1, … for the changes of the inputs, and then p0, p1, … for the parameters. No other name is in scope there.
    /// </summary>
    public static string[] Variables(int inputs, DynamicalSystem system) =>
        [.. Enumerable.Range(0, inputs).Select(j => $"u{j}"), .. system.Parameters.Select((_, k) => $"p{k}")];
}
