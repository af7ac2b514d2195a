using RoaCertify.Specs;

namespace RoaCertify.Diagnosis;

/// <summary>The <see cref="SpecReader"/>, with Newton's method to propose the equilibrium for <c>near</c>.</summary>
internal static class SpecLoader
{
    private static readonly EquilibriumFinder Finder =
        (system, shapes, places) => new NearEquilibrium(system, places).Refine(shapes);

    public static SpecResult Read(string path, SpecOverrides overrides) => SpecReader.Read(path, overrides, Finder);

    /// <inheritdoc cref="SpecReader.Parse"/>
    public static SpecResult Parse(string text, string path, SpecOverrides overrides) =>
        SpecReader.Parse(text, path, overrides, Finder);
}
