using RoaCertify.Diagnosis;
using RoaCertify.Specs;
using RoaCertify.Tests.Support;

namespace RoaCertify.Tests.Simulation;

/// <summary>Small specs written on one line.</summary>
internal static class Loops
{
    public const string VanDerPol = "x: -y, y: x + (x^2 - 1)*y";

    public static byte[] ValidProof(string name) => File.ReadAllBytes(Path.Combine(Checkout.Root, "tests", "proofs", "valid", $"{name}.json"));

    /// <summary>The states are the keys of the dynamics, which are single letters. A semicolon stands for a comma inside a formula.</summary>
    public static Problem Read(string dynamics, string set = "", string more = "", string within = "")
    {
        string[] lines = dynamics.Split(", ");
        string text = $"states: [{string.Join(", ", lines.Select(line => line[0]))}]\ndynamics:\n{string.Concat(lines.Select(line => $"  {line.Replace(';', ',')}\n"))}{more}\n"
            + (set + within == "" ? "" : "require:\n") + (set == "" ? "" : $"  contains:\n    - {set}\n") + (within == "" ? "" : $"  within:\n    - {within}\n");
        SpecResult result = SpecLoader.Parse(text, "loop.yaml", SpecOverrides.None);
        return result.Problem ?? throw new ArgumentException(string.Join('\n', result.Diagnostics));
    }
}
