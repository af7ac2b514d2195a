using RoaCertify.Checker.Obligations;
using RoaCertify.Search.Models;
using RoaCertify.Sos;

namespace RoaCertify.Search.Regions;

/// <summary>A programme about one region, with the unknown polynomials V and p that its conditions use.</summary>
internal sealed class RegionProgramme(TrialRegion region, Relaxation relaxation, SdpRunner runner)
{
    private readonly Dictionary<string, AffinePolynomial> _free = [];

    public SosProgramme Programme { get; } = new(region.Form.Layout, runner);

    /// <summary>The conditions for the region as it stands.</summary>
    public Conditions<AffinePolynomial> Conditions => Form.Conditions(Slacks);

    public AffinePolynomial[] Slacks => [.. region.Slacks.Select(slack => (AffinePolynomial)slack)];

    public bool HasCases => Form.Model.Cases.Count > 1;

    public bool Settles => Form.Settling is not null;

    private PolynomialForm Form => region.Form;

    /// <summary>
    /// An unknown V about a guess. The conditions are homogeneous in V, so its mean on the boundary is held.
    /// </summary>
    public AffinePolynomial NewLyapunov(RealPolynomial guess)
    {
        LyapunovSpace subspace = Form.LyapunovSpace(relaxation);
        Func<RealPolynomial, double> mean = region.Shape.Mean();
        RealPolynomial current = subspace.Project(guess);
        bool isUsable = mean(current) > 1e-3 * current.Norm;
        RealPolynomial start = isUsable ? 1 / mean(current) * current : RealPolynomial.Zero;
        AffinePolynomial lyapunov = Programme.Vary(start, subspace.Directions);
        Programme.Bound(lyapunov.Measure(mean), 0.99, 1.01);
        return lyapunov;
    }

    /// <summary>The unknown p of an obligation, about its current value, with the degree that balances ∇R·f.</summary>
    public AffinePolynomial FreeAbout(string id, IReadOnlyDictionary<string, RealPolynomial>? current)
    {
        if (!_free.TryGetValue(id, out AffinePolynomial? free))
        {
            int own = id.StartsWith("settled", StringComparison.Ordinal)
                ? Form.Settling!.Inner.DegreeIn(Form.States)
                : region.Degree;
            int balancing = Monomials.Even(Math.Max(region.Degree, own + Math.Max(1, Form.DynamicsDegree) - 1)) - own;
            int flatness = Form.Analysis.Centre is null ? 0 : relaxation.Flatness;
            int degree = Math.Max(balancing, flatness) + relaxation.ExtraDegree;
            double rate = Form.Rate;
            _free[id] = free = Programme.Vary(
                current?.GetValueOrDefault(id) ?? RealPolynomial.Zero,
                Form.AffineInParameters(Form.Symmetric(0, degree).Where(monomial => Form.Layout.LagDegree(monomial) == 0))
                    .Select(monomial => RealPolynomial.Term(monomial, rate)));
        }

        return free;
    }

    public void Require(
        IEnumerable<Obligation<AffinePolynomial>> obligations, Func<string, Linearisation?>? linearisation = null)
    {
        foreach (Obligation<AffinePolynomial> obligation in obligations)
        {
            // On its own face a piece's slack is 0, and the free polynomial multiplies it already.
            bool isFace = obligation is { Kind: ObligationKind.Invariant, HasFree: true };
            string own = isFace ? $"region.{PieceOf(obligation.Id)}" : "";
            Linearisation? about = linearisation?.Invoke(obligation.Id);
            if (about?.Reach is RealPolynomial reach && obligation.Id.Contains(".jump", StringComparison.Ordinal))
            {
                about = about with { Reach = Form.Model.Clock!.Due<AffinePolynomial>(reach).Value };
            }

            bool moves = own != "" && about?.Reach is not null;
            Programme.Require(
                moves ? obligation : obligation with { Hypotheses = [.. obligation.Hypotheses.Where(h => h.Name != own)] },
                Form.Options(obligation.Kind, relaxation),
                moves ? about! with { Free = (own, _free[obligation.Id] - _free[obligation.Id].Value) } : about);
        }
    }

    public Dictionary<string, RealPolynomial> FreeAt(SosSolution solution) =>
        _free.ToDictionary(each => each.Key, each => each.Value.At(solution.Unknowns));

    // An id reads invariant.i, and then its case.
    private static string PieceOf(string id) => string.Concat(id.Split('.')[1].TakeWhile(char.IsAsciiDigit));
}
