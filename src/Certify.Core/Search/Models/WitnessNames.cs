using RoaCertify.Checker.Claims;

namespace RoaCertify.Search.Models;

/// <summary>Names for a witness's own variables.</summary>
internal static class WitnessNames
{
    /// <summary>The letter, repeated until no name of the system starts so.</summary>
    public static string Prefix(DynamicalSystem system, string letter)
    {
        string[] taken = [.. system.VariableNames(), .. system.Signals.Select(signal => signal.Name)];
        string prefix = letter;
        while (taken.Any(name => name.StartsWith(prefix, StringComparison.Ordinal)))
        {
            prefix += letter;
        }

        return prefix;
    }
}
