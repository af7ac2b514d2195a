using System.Collections.Concurrent;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Obligations;
using RoaCertify.Sos;

namespace RoaCertify.Search;

/// <summary>The problem as polynomials in one frame, with one choice of approximations.</summary>
internal sealed class Workspace
{
    private readonly ConcurrentDictionary<Rung, LyapunovSpace> _lyapunovSpaces = new();

    public Workspace(Plant plant, Frame frame, IReadOnlyList<Approximation> approximations, int approximationDegree)
    {
        (Plant, Frame, Approximations, ApproximationDegree) = (plant, frame, approximations, approximationDegree);
        (Model<Polynomial> lifted, IsExact) = plant.Lift(approximations);
        ExactModel = frame.Express(lifted);
        Model = AffinePolynomial.Known(ExactModel);
        Layout = new(States, [.. ExactModel.Ranges.Select((range, j) =>
            new RangedVariable(range.AboveMin.Name, range.BelowMax.Name, (range.AboveMin.Value + range.BelowMax.Value)[Monomial.One], IsCurvedIn(States + j)))],
            [.. frame.Deviations.SelectMany(deviation => deviation.Pow(2).Monomials).Distinct()]);
    }

    public Plant Plant { get; }

    public Frame Frame { get; }

    public IReadOnlyList<Approximation> Approximations { get; }

    /// <summary>The degree that the approximations were allowed.</summary>
    public int ApproximationDegree { get; }

    /// <summary>False if the model's coefficients are only the midpoints of enclosures.</summary>
    public bool IsExact { get; }

    public Model<Polynomial> ExactModel { get; }

    public Model<AffinePolynomial> Model { get; }

    public VariableLayout Layout { get; }

    public Requirements Requirements => field ??= new(this);

    public int States => Plant.States;

    public int DynamicsDegree => Rates.Max(rate => rate.DegreeIn(States));

    /// <summary>The size of the vector field's coefficients: the natural unit of 1 / time.</summary>
    public double Rate => Rates.Max(rate => rate.Norm);

    /// <summary>The parameters that the dynamics name.</summary>
    public IEnumerable<int> Parameters => Enumerable.Range(States, Plant.System.Parameters.Count)
        .Where(variable => Model.Cases.Any(branch => branch.Numerators.Append(branch.Denominator).Any(part => part.Support.Any(monomial => monomial[variable] > 0))));

    private IEnumerable<RealPolynomial> Rates => Model.Cases.SelectMany(branch => branch.Numerators).Select(rate => rate.Value);

    /// <summary>The monomials in the states that have the problem's symmetry.</summary>
    public IEnumerable<Monomial> Symmetric(int low, int high) => Monomials.Between(States, low, high).Where(Plant.Symmetry.Preserves);

    /// <summary>Each monomial, and its product with each parameter.</summary>
    public IEnumerable<Monomial> AffineInParameters(IEnumerable<Monomial> monomials)
    {
        Monomial[] factors = [Monomial.One, .. Parameters.Select(variable => Monomial.Of(variable))];
        return monomials.SelectMany(monomial => factors.Select(factor => monomial * factor));
    }

    public LyapunovSpace LyapunovSpace(Rung rung) => _lyapunovSpaces.GetOrAdd(rung, key => Search.LyapunovSpace.For(this, key));

    /// <summary>How the identity of an obligation is shaped at a rung.</summary>
    public AnsatzOptions Options(ObligationKind kind, Rung rung) => kind switch
    {
        ObligationKind.Decreasing or ObligationKind.Rational => new()
        {
            ExtraDegree = rung.ExtraDegree,
            LeastDegree = rung.Flatness + rung.RegionDegree,
            Excluded = Plant.Centre is CentreSubspace centre ? monomial => centre.IsTooLow(monomial, rung.Flatness) : null,
        },

        // In continuous time the extra degree is in the free polynomial already.
        ObligationKind.Invariant when !Model.Discrete => new(),
        _ => new() { ExtraDegree = rung.ExtraDegree },
    };

    // Bernstein form loses about a quarter of the curved part, so it serves while that is small beside the linear part.
    private bool IsCurvedIn(int variable)
    {
        double Size(Func<int, bool> power) => Rates.Sum(rate => rate.Terms.Where(term => power(term.Key[variable])).Sum(term => Math.Abs(term.Value)));
        return variable < States + Plant.System.Parameters.Count && (Size(power => power > 1) > 0.2 * Size(power => power == 1)
            || ExactModel.Constraints.Any(g => g.Value.Degree > 1 && g.Value.Monomials.Any(monomial => monomial[variable] > 0)));
    }
}
