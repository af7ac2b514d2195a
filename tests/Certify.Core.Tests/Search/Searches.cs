using RoaCertify.Checker;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Files;
using RoaCertify.Numerics;
using RoaCertify.Search;
using RoaCertify.Simulation;
using RoaCertify.Specs;
using RoaCertify.Tests.Specs;
using RoaCertify.Tests.Support;

namespace RoaCertify.Tests.Search;

/// <summary>Runs the search alone, with no refutation before it, and holds what it returns against the checker and simulation.</summary>
internal static class Searches
{
    public const string VanDerPol = "states: [x1, x2]\ndynamics: {x1: -x2, x2: x1 + (x1^2 - 1)*x2}\n";

    public static SearchResult Run(string spec, SearchContext? context = null, CancellationToken cancellation = default)
    {
        SearchResult result = RegionSearch.Run(Spec.Valid(spec), context ?? new() { Threads = 1 }, cancellation);
        if (result.Proof is not null)
        {
            Assert.True(ProofChecker.Check(Bytes(result), CancellationToken.None).IsValid);
            Assert.Null(Contradiction.Find(result.Proof.Claim, work: 5_000_000, CancellationToken.None));
        }

        return result;
    }

    /// <summary>The result for a spec that must be proved, with a claim that covers it.</summary>
    public static SearchResult Proved(string spec, SearchContext? context = null)
    {
        SearchResult result = Run(spec, context);
        Assert.True(result.Succeeded, $"{string.Join(", ", result.Fractions)}: {result.Explanation}");
        Assert.Empty(ClaimMatch.Compare(Spec.Valid(spec), result.Proof!.Claim));
        return result;
    }

    public static byte[] Bytes(SearchResult result) => ProofWriter.Write(result.Proof!, []);

    /// <summary>A system in x that must converge from [−radius, radius].</summary>
    public static string Line(string dynamics, string radius, string more = "") =>
        $"states: [x]\ndynamics: {{x: \"{dynamics}\"}}\nrequire: {{contains: [{{box: {{x: [-{radius}, {radius}]}}}}]}}\n{more}\n";

    public static string Disc(string squaredRadius) => $"require: {{contains: [{{set: x1^2 + x2^2 <= {squaredRadius}}}]}}\n";

    public static string Example(string name) => File.ReadAllText(Path.Combine(Checkout.Root, "specs", $"{name}.yaml"));

    /// <summary>The centres of a grid of cells over the claim's bounding square that lie in its region, and a cell's area.</summary>
    public static (double[][] Inside, double Cell) Grid(Claim claim)
    {
        const int Cells = 600;
        double reach = Math.Sqrt(claim.Region.Bound.ToDouble());
        double[] ticks = [.. Enumerable.Range(0, Cells).Select(i => reach * (((2 * i) + 1.0) / Cells - 1))];
        CompiledExpression[] pieces = [.. claim.Region.Pieces.Select(piece => CompiledExpression.From(piece))];
        double level = claim.Region.Level.ToDouble();
        return ([.. ticks.SelectMany(x => ticks.Select(y => new[] { x, y })).Where(point => pieces.All(piece => piece.Evaluate(point) <= level))], Math.Pow(2 * reach / Cells, 2));
    }
}
