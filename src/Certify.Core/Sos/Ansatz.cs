using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Obligations;

namespace RoaCertify.Sos;

/// <summary>Choices that shape one identity.</summary>
internal sealed record AnsatzOptions
{
    /// <summary>Added to the least degree that the identity needs.</summary>
    public int ExtraDegree { get; init; }

    /// <summary>
    /// Monomials that are known to have no part in any certificate of a target that vanishes at the origin.
    /// </summary>
    public Func<Monomial, bool>? Excluded { get; init; }

    /// <summary>The identity's least degree in the states.</summary>
    public int LeastDegree { get; init; }
}

/// <summary>
/// One multiplier to be found: its factor, in Bernstein form and scaled by 2^−Exponent, its index and its basis in
/// blocks.
/// </summary>
internal sealed record Slot(
    IReadOnlyList<string> Names,
    AffinePolynomial Factor,
    Monomial FactorDegrees,
    int Exponent,
    Monomial Index,
    List<Monomial[]> Blocks)
{
    /// <summary>Its sign in the equation σ − a + b = σ₀ of a linearised multiplier, or 0 if it is in none.</summary>
    public int ChangeSign { get; init; }

    /// <summary>Whether it is a or b of that equation.</summary>
    public bool IsErrorBound { get; init; }

    /// <summary>
    /// Whether its factor changes with R, within the trust region. The bound of an error is only linearised.
    /// </summary>
    public bool FollowsRegion => Factor.Slopes.Count > 0 && !Hypothesis.ErrorsOf(Names).Any();

    public bool IsMain => Names.Count == 0;
}

/// <summary>
/// The form of a certificate: target = Σ slots (sum of squares) · factor, with bases as small as is safe.
/// </summary>
/// <param name="Form">The Bernstein form of the identity.</param>
/// <param name="Target">The target in that form, scaled by 2^−Exponent so that its coefficients are near 1.</param>
/// <param name="Exponent">The binary scale of the target.</param>
/// <param name="Slots">The multipliers.</param>
internal sealed record Ansatz(BernsteinForm Form, AffinePolynomial Target, int Exponent, IReadOnlyList<Slot> Slots)
{
    // V's fall at a sample can be as slight as the search likes. A margin relative to that alone would shrink with every
    // step, so the scale is at least this share of what the unknowns can change.
    private const double LeastScale = 1e-3;

    public static Ansatz For(Obligation<AffinePolynomial> obligation, VariableLayout layout, AnsatzOptions options)
    {
        int states = layout.StateCount;
        List<Factor> factors = Factor.For(obligation, layout);
        HashSet<Monomial> targetSupport = [.. obligation.Target.Support];
        HashSet<Monomial> support = [.. targetSupport, .. factors.SelectMany(factor => factor.Value.Support)];
        BernsteinForm form = new(layout.BernsteinDegrees(support));
        int[] errors = [.. layout.ErrorIndices.Where(variable => support.Any(monomial => monomial[variable] > 0))];
        SignSymmetry symmetry = new(states, errors, support.Concat(layout.MarginSupport));
        int[] inBasis = [.. layout.RangedIndices
            .Where(variable => layout[variable].InBasis && support.Any(monomial => monomial[variable] > 0))];

        // Where the hypotheses allow the origin and the target is 0 there, every term must be 0 there too.
        bool vanishes = !obligation.IsUniform && targetSupport.All(monomial => layout.Order(monomial) > 0)
            && obligation.Hypotheses.All(hypothesis => HoldsAtOrigin(new([hypothesis.Name], hypothesis.Value), layout));

        // Beside a jump the target has terms of the first order, which a constant multiple of a guard must match.
        bool hasSlope = targetSupport.Any(monomial => layout.Order(monomial) == 1);
        int degree = StateDegree(obligation.Target, factors, layout, vanishes, options);
        Grading grading = new(layout, errors, degree, targetSupport, factors);
        int rangedDegree = Monomials.Even(support.Max(RangedDegree));

        List<Slot> slots = [];
        foreach (Factor factor in factors)
        {
            Monomial[] factorSupport = [.. factor.Value.Support];
            bool zeroAtOrigin = factorSupport.All(monomial => layout.Order(monomial) >= 1);
            bool flatAtOrigin = factorSupport.All(monomial => layout.Order(monomial) >= 2);
            int rangedInFactor = factorSupport.Select(RangedDegree).DefaultIfEmpty().Max();
            List<Monomial> ranged = Monomials.Between(inBasis, 0, (rangedDegree - rangedInFactor) / 2);
            Monomial[][] blocks = [.. grading.Basis(factorSupport)
                .Where(monomial => !vanishes || flatAtOrigin || (zeroAtOrigin && hasSlope) || monomial.Degree > 0)
                .Where(monomial => !vanishes || zeroAtOrigin || options.Excluded?.Invoke(monomial) != true)
                .SelectMany(monomial => ranged.Select(other => monomial * other))
                .GroupBy(symmetry.ClassOf, (_, monomials) => monomials.ToArray())];

            Monomial factorDegrees = layout.BernsteinDegrees(factorSupport);
            (AffinePolynomial scaled, int exponent) = Normalised(factor.Value, new(factorDegrees));
            slots.AddRange(form.Less(factorDegrees).Indices
                .Select(index => new Slot(factor.Names, scaled, factorDegrees, exponent, index, [.. blocks])));
        }

        (AffinePolynomial target, int targetExponent) = Normalised(obligation.Target, form);
        return new(form, target, targetExponent, slots);

        int RangedDegree(Monomial monomial) => inBasis.Sum(variable => monomial[variable]);
    }

    // A constant multiplier is useless where it must vanish at the origin, and exact only for a quadratic hypothesis.
    private static int StateDegree(
        AffinePolynomial target, List<Factor> factors, VariableLayout layout, bool vanishes, AnsatzOptions options)
    {
        int states = layout.StateCount;

        // Near the origin a quadratic form must be positive by itself, so higher terms cannot help it.
        bool isQuadraticForm = vanishes
            && target.DegreeIn(states) == 2
            && factors.TrueForAll(factor => factor.Value.DegreeIn(states) <= 2);
        int needed = isQuadraticForm ? 2 : Math.Max(options.LeastDegree, factors.Max(Needed));
        return Monomials.Even(Math.Max(needed, target.DegreeIn(states))) + options.ExtraDegree;

        int Needed(Factor factor)
        {
            int degree = factor.Value.DegreeIn(states);
            bool hasError = factor.Value.Support.Any(monomial => layout.ErrorDegree(monomial) > 0);
            return !hasError && (degree > 2 || vanishes) ? degree + 2 : degree;
        }
    }

    // Judged in the middle of the ranges. A parameter constraint holds somewhere, which is enough.
    private static bool HoldsAtOrigin(Factor hypothesis, VariableLayout layout) =>
        hypothesis.IsConstraint
        || hypothesis.Value.Value[Monomial.One] >= 0
        || hypothesis.Value.Value.Terms
            .Where(term => layout.Order(term.Key) == 0 && term.Key.Degree > 0)
            .Sum(term => Math.Abs(term.Value))
            > -hypothesis.Value.Value[Monomial.One];

    private static (AffinePolynomial Scaled, int Exponent) Normalised(AffinePolynomial polynomial, BernsteinForm form)
    {
        double ofSlopes = polynomial.Slopes.Values.Select(slope => slope.Norm).DefaultIfEmpty().Max();
        double norm = polynomial.Value.IsZero ? ofSlopes : Math.Max(polynomial.Value.Norm, LeastScale * ofSlopes);
        int exponent = norm > 0 && double.IsFinite(norm) ? Math.ILogB(norm) : 0;
        return (polynomial.Select(part => Math.ScaleB(1, -exponent) * form.Of(part)), exponent);
    }
}
