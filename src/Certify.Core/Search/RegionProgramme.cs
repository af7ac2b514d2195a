using RoaCertify.Checker.Obligations;
using RoaCertify.Sos;

namespace RoaCertify.Search;

/// <summary>A programme about one region, with the unknown polynomials V and p that its conditions use.</summary>
internal sealed class RegionProgramme(Sketch sketch, Rung rung, SdpRunner runner)
{
    private readonly Dictionary<string, AffinePolynomial> _free = [];

    public SosProgramme Programme { get; } = new(sketch.Space.Layout, runner);

    /// <summary>The conditions for the region as it stands.</summary>
    public Conditions<AffinePolynomial> Conditions => new(Space.Model, [.. sketch.Slacks.Select(slack => (AffinePolynomial)slack)]);

    public bool HasCases => Space.Model.Cases.Count > 1;

    private Workspace Space => sketch.Space;

    /// <summary>An unknown V about a guess. The conditions are homogeneous in V, so its mean on the boundary is held.</summary>
    public AffinePolynomial NewLyapunov(RealPolynomial guess)
    {
        LyapunovSpace space = Space.LyapunovSpace(rung);
        Func<RealPolynomial, double> mean = sketch.Shape.Mean();
        RealPolynomial current = space.Project(guess);
        AffinePolynomial lyapunov = Programme.Vary(mean(current) > 1e-3 * current.Norm ? 1 / mean(current) * current : RealPolynomial.Zero, space.Directions);
        Programme.Bound(lyapunov.Measure(mean), 0.99, 1.01);
        return lyapunov;
    }

    /// <summary>The unknown p of an obligation, about its current value, with the degree that balances ∇R·f.</summary>
    public AffinePolynomial FreeAbout(string id, IReadOnlyDictionary<string, RealPolynomial>? current)
    {
        if (!_free.TryGetValue(id, out AffinePolynomial? free))
        {
            int balancing = Monomials.Even(sketch.Degree + Math.Max(1, Space.DynamicsDegree) - 1) - sketch.Degree;
            int degree = Math.Max(balancing, Space.Plant.Centre is null ? 0 : rung.Flatness) + rung.ExtraDegree;
            double rate = Space.Rate;
            _free[id] = free = Programme.Vary(
                current?.GetValueOrDefault(id) ?? RealPolynomial.Zero,
                Space.AffineInParameters(Space.Symmetric(0, degree)).Select(monomial => RealPolynomial.Term(monomial, rate)));
        }

        return free;
    }

    public void Require(IEnumerable<Obligation<AffinePolynomial>> obligations, Func<string, Linearisation?>? linearisation = null)
    {
        foreach (Obligation<AffinePolynomial> obligation in obligations)
        {
            // On its own face a piece's slack is 0, and the free polynomial multiplies it already.
            string own = obligation.Kind is ObligationKind.Invariant && !Space.Model.Discrete ? $"region.{PieceOf(obligation.Id)}" : "";
            Linearisation? about = linearisation?.Invoke(obligation.Id);
            bool moves = own != "" && about?.Reach is not null;
            Programme.Require(
                moves ? obligation : obligation with { Hypotheses = [.. obligation.Hypotheses.Where(hypothesis => hypothesis.Name != own)] },
                Space.Options(obligation.Kind, rung),
                moves ? about! with { Free = (own, _free[obligation.Id] - _free[obligation.Id].Value) } : about);
        }
    }

    public Dictionary<string, RealPolynomial> FreeAt(SosSolution solution) => _free.ToDictionary(each => each.Key, each => each.Value.At(solution.Unknowns));

    // An id reads invariant.i, and then its case.
    private static string PieceOf(string id) => string.Concat(id.Split('.')[1].TakeWhile(char.IsAsciiDigit));
}
