using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Diagnosis;
using RoaCertify.Simulation;
using RoaCertify.Specs;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Reports.Plots;

/// <summary>All that can be drawn about one spec or proof.</summary>
/// <param name="System">The system.</param>
/// <param name="Claim">A checked claim about it, if there is one.</param>
/// <param name="Sets">The sets that are required, or else that the claim contains.</param>
/// <param name="Limits">The limits.</param>
internal sealed record Scene(
    DynamicalSystem System, Claim? Claim, IReadOnlyList<ContainedSet> Sets, IReadOnlyList<Limit> Limits)
{
    private const int MostOtherRegions = 8;

    /// <summary>Whether the sets come from a spec.</summary>
    public bool Required { get; init; }

    /// <summary>The part of the baseline's region that must stay proved.</summary>
    public ContainedSet? Baseline { get; init; }

    public Counterexample? Counterexample { get; init; }

    /// <summary>The target that is required, or else that the claim has.</summary>
    public ContainedSet? Target { get; init; }

    /// <summary>The proof that the claim was taken from, with all its parameters.</summary>
    public Proof? Proof { get; init; }

    public bool IsDigital => System.Sampling is not null || System.HasDisturbances() || Target is not null;

    /// <summary>
    /// Whether the claim has a target that is clearly not the required one. An irrational one is always rounded.
    /// </summary>
    public bool HasOtherTarget => (Claim?.Target?.Inequalities, Target?.AsInequalities()) is ({ } proved, { } required)
        && (proved.Count != required.Count || !proved.Zip(required).All(AreAlike));

    /// <summary>The sets, the baseline and the regions.</summary>
    public IEnumerable<ContainedSet> Shapes => Sets.Append(Baseline).Append(Claim is null ? null : Claim.Region.AsSet())
        .OfType<ContainedSet>().Concat(OtherRegions);

    /// <summary>The regions for other values of the parameters, where they differ.</summary>
    public IReadOnlyList<ContainedSet> OtherRegions { get; init; } = [];

    /// <summary>
    /// A checked file. Where the region depends on the parameters, it is shown for the given ones, or else for central
    /// ones.
    /// </summary>
    public static Scene Of(Cover cover, Rational[]? parameters = null)
    {
        Claim first = cover.Cells[0].Claim;
        if (cover.IsWhole && first.System.Equilibrium.Moving is null)
        {
            return new(first.System, first, first.Contains, first.Within) { Target = first.Target, Proof = cover.Cells[0] };
        }

        Rational[][] samples = Instances.Samples(first.System with { Parameters = cover.Parameters });
        parameters ??= samples.FirstOrDefault() ?? cover.Parameters.Middle();
        Claim shown = cover.At(parameters) ?? first.At(first.System.Parameters.Middle());
        IEnumerable<Rational[]> others = samples.Concat(cover.Cells.Select(cell => cell.Claim.System.Parameters.Middle()));
        IEnumerable<Region> regions = others.Select(cover.At).OfType<Claim>()
            .Select(claim => claim.Region)
            .DistinctBy(region => region.Pieces[0]);
        return new(shown.System, shown, shown.Contains, shown.Within)
        {
            Target = shown.Target,
            Proof = cover.Cells.FirstOrDefault(cell => cell.Claim.System.Parameters.Holds(parameters)),
            OtherRegions = [.. regions
                .Where(region => !region.Pieces[0].Equals(shown.Region.Pieces[0]))
                .Take(MostOtherRegions)
                .Select(region => region.AsSet())],
        };
    }

    private static bool AreAlike((Polynomial First, Polynomial Second) sides)
    {
        Rational size = sides.First.Terms.Select(term => term.Coefficient.Abs()).DefaultIfEmpty().Max();
        return (sides.First - sides.Second).Terms.All(term => 1_000_000_000 * term.Coefficient.Abs() < size);
    }
}
