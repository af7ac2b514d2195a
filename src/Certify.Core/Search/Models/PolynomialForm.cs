using System.Collections.Concurrent;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Obligations;
using RoaCertify.Search.Regions;
using RoaCertify.Sos;

namespace RoaCertify.Search.Models;

/// <summary>The problem as polynomials in one frame, with one choice of approximations.</summary>
internal sealed class PolynomialForm
{
    private readonly ConcurrentDictionary<Relaxation, LyapunovSpace> _lyapunovSpaces = new();

    public PolynomialForm(
        SystemAnalysis analysis, Frame frame, StandIns standIns, int approximationDegree)
    {
        (Analysis, Frame, StandIns, ApproximationDegree) = (analysis, frame, standIns, approximationDegree);
        (Model<Polynomial> lifted, IsExact) = analysis.Lift(standIns);
        ExactModel = frame.Express(lifted);
        Model = AffinePolynomial.Known(ExactModel);
        Monomial[] marginSupport = [.. frame.Deviations.SelectMany(deviation => deviation.Pow(2).Monomials).Distinct()];
        Layout = new(States, [.. ExactModel.Ranges.Select(Ranged)], marginSupport) { Lags = LagsEnterPlainly ? Lags : [] };

        RangedVariable Ranged(VariableRange<Polynomial> range, int j)
        {
            Rational width = (range.AboveMin.Value + range.BelowMax.Value)[Monomial.One];
            bool isError = j >= ExactModel.Ranges.Count - standIns.Surrogates.Count;
            Treatment treatment = isError ? Treatment.Error
                : IsCurvedIn(States + j) ? Treatment.InBasis
                : Treatment.Corners;
            return new(range.AboveMin.Name, range.BelowMax.Name, width, treatment);
        }
    }

    public SystemAnalysis Analysis { get; }

    public Frame Frame { get; }

    public StandIns StandIns { get; }

    /// <summary>The degree that the approximations were allowed.</summary>
    public int ApproximationDegree { get; }

    /// <summary>False if the model's coefficients are only the midpoints of enclosures.</summary>
    public bool IsExact { get; }

    public Model<Polynomial> ExactModel { get; }

    public Model<AffinePolynomial> Model { get; }

    public VariableLayout Layout { get; }

    public Requirements Requirements => field ??= new(this);

    public int States => Analysis.States;

    /// <summary>The states but the lags.</summary>
    public int OwnStates => Analysis.OwnStates;

    /// <summary>The states that R has to its full degree. Lags are among them unless they enter the flow plainly.</summary>
    public int FullStates => States - Layout.Lags.Count;

    /// <summary>The inner set and the target in this frame, once the search has them.</summary>
    public Settling<Polynomial>? Settling => field ??= Analysis.Settling is not { } settling ? null
        : new(Frame.FromUser(settling.Inner), [.. settling.Target.Select(Frame.FromUser)], null);

    /// <summary>
    /// The same model in the inner set's frame. In a large region's own, that set's conditions would drown.
    /// </summary>
    public PolynomialForm AtInnerSet => field ??= new(Analysis, Analysis.InnerFrame!, StandIns, ApproximationDegree);

    public int DynamicsDegree => Rates.Max(rate => rate.DegreeIn(States));

    /// <summary>The size of the vector field's coefficients: the natural unit of 1 / time.</summary>
    public double Rate => Rates.Max(rate => rate.Norm);

    /// <summary>The constant parameters that the dynamics name.</summary>
    public IEnumerable<int> Parameters => Enumerable.Range(States, Analysis.System.Parameters.Count)
        .Where(variable => !Analysis.System.Parameters[variable - States].Varies)
        .Where(variable => Model.Cases.SelectMany(branch => branch.Numerators.Append(branch.Denominator))
            .Any(part => part.Support.Any(monomial => monomial[variable] > 0)));

    private IReadOnlyList<int> Lags => Model.Clock?.Lags ?? [];

    // R's quadratic terms in the lags pay for a lag with a constant factor. A guard's multiplier can pay for any factor.
    private bool LagsEnterPlainly => Model.Cases.Where(branch => !branch.IsJump).All(flow =>
    {
        bool isGuarded = flow.Guards.Any(guard =>
            Hypothesis.ErrorOf(guard.Name) is null && guard.Value.Support.Any(NamesLag));
        IEnumerable<Monomial> terms = flow.Numerators.SelectMany(rate => rate.Support).Where(NamesLag);
        return terms.All(term => isGuarded ? Lags.Sum(lag => term[lag]) == 1 : term.DegreeIn(States) == 1);
    });

    private IEnumerable<RealPolynomial> Rates => Model.Cases
        .Where(branch => branch.IsJump == Model.Discrete)
        .SelectMany(branch => branch.Numerators)
        .Select(rate => rate.Value);

    /// <summary>The monomials in the states that have the problem's symmetry.</summary>
    public IEnumerable<Monomial> Symmetric(int low, int high) =>
        Monomials.Between(States, low, high).Where(Analysis.Symmetry.Preserves);

    /// <summary>
    /// The monomials that R or V may have, but the constant. A lag counts as half the degree, which is enough to pay for
    /// its effect and adds few monomials to the identities.
    /// </summary>
    public IEnumerable<Monomial> Shapes(int low, int high, Relaxation relaxation) =>
        from monomial in Symmetric(low, high)
        where monomial.Degree + (((high / 2) - 1) * Layout.LagDegree(monomial)) <= high
        from power in Enumerable.Range(0, Model.Clock is null ? 1 : relaxation.ClockDegree + 1)
        where monomial.Degree + power > 0
        select power == 0 ? monomial : monomial * Monomial.Of(Model.Clock!.Variable, power);

    /// <summary>A polynomial as it is before the first sample, or else itself.</summary>
    public AffinePolynomial AtStart(AffinePolynomial polynomial) => Model.Clock?.AtStart(polynomial) ?? polynomial;

    /// <summary>The conditions on a region.</summary>
    public Conditions<AffinePolynomial> Conditions(
        IReadOnlyList<AffinePolynomial> slacks, Model<AffinePolynomial>? model = null, Decay? decay = null) =>
        new(
            model ?? Model,
            slacks,
            Settling is null ? null : new(Known(Settling.Inner), [.. Settling.Target.Select(Known)], decay));

    /// <summary>Each monomial, and its product with each parameter.</summary>
    public IEnumerable<Monomial> AffineInParameters(IEnumerable<Monomial> monomials)
    {
        Monomial[] factors = [Monomial.One, .. Parameters.Select(variable => Monomial.Of(variable))];
        return monomials.SelectMany(monomial => factors.Select(factor => monomial * factor));
    }

    public LyapunovSpace LyapunovSpace(Relaxation relaxation) =>
        _lyapunovSpaces.GetOrAdd(relaxation, key => Models.LyapunovSpace.For(this, key));

    /// <summary>How the identity of an obligation is shaped at a relaxation.</summary>
    public AnsatzOptions Options(ObligationKind kind, Relaxation relaxation) => kind switch
    {
        ObligationKind.Decreasing or ObligationKind.Rational => new()
        {
            ExtraDegree = relaxation.ExtraDegree,
            LeastDegree = relaxation.Flatness + relaxation.RegionDegree,
            Excluded = Analysis.Centre is CentreSubspace centre
                ? monomial => centre.IsTooLow(monomial, relaxation.Flatness)
                : null,
        },

        // In continuous time the extra degree is in the free polynomial already.
        ObligationKind.Invariant or ObligationKind.Settled when !Model.Discrete => new(),
        _ => new() { ExtraDegree = relaxation.ExtraDegree },
    };

    private bool NamesLag(Monomial monomial) => Lags.Any(lag => monomial[lag] > 0);

    private static AffinePolynomial Known(Polynomial exact) => RealPolynomial.From(exact);

    // Bernstein form loses about a quarter of the curved part, so it serves while that is small beside the linear part.
    private bool IsCurvedIn(int variable)
    {
        if (variable >= States + Analysis.System.Parameters.Count)
        {
            return false;
        }

        bool isConstrained = ExactModel.Constraints
            .Any(g => g.Value.Degree > 1 && g.Value.Monomials.Any(monomial => monomial[variable] > 0));
        return isConstrained || Size(power => power > 1) > 0.2 * Size(power => power == 1);

        double Size(Func<int, bool> hasPower) =>
            Rates.Sum(rate => rate.Terms.Where(term => hasPower(term.Key[variable])).Sum(term => Math.Abs(term.Value)));
    }
}
