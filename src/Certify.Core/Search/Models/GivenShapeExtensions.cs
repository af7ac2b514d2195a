using RoaCertify.Checker.Algebra;
using RoaCertify.Specs;

namespace RoaCertify.Search.Models;

/// <summary>The polynomials that a spec hands to the search.</summary>
internal static class GivenShapeExtensions
{
    /// <summary>Its pieces, first region and Lyapunov function, as far as it has them.</summary>
    public static IEnumerable<Polynomial> GivenShapes(this SearchSettings settings) =>
        [.. settings.Pieces ?? [], .. new[] { settings.Initial, settings.Lyapunov }.OfType<Polynomial>()];
}
