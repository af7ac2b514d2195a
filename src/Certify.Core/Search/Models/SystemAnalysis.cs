using MathNet.Numerics.LinearAlgebra;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Extensions;
using RoaCertify.Checker.Obligations;
using RoaCertify.Numerics;
using RoaCertify.Sos;
using RoaCertify.Specs;

namespace RoaCertify.Search.Models;

/// <summary>
/// What a search knows about its problem before it solves anything: scales, symmetry and the linearisation.
/// </summary>
internal sealed class SystemAnalysis
{
    /// <summary>
    /// The search takes the midpoints of enclosed coefficients, so those must be no wider than rounding makes them.
    /// </summary>
    public const double WidestEnclosure = 1e-12;

    // How far the horizon lies beyond the problem's own sizes.
    private const double Vastness = 500;

    private readonly RationalMatrix _axes;

    public SystemAnalysis(Problem problem, IApproximator approximator)
    {
        Problem = problem;
        Approximator = approximator;
        LocalStandIns = Approximator.Local();
        (Model<Polynomial> model, _) = Lift(LocalStandIns);
        double[] scales = UnitScales.Of(model, Anchor, System.Parameters, problem.Contains.Select(set => set.Value));
        double[] ownScales = UnitScales.Of(model, Anchor, System.Parameters, []);
        double[] ratios = [1, .. ownScales.Zip(scales, (own, required) => Math.Clamp(own / required, 1e-6, 1e6))];
        Horizon = (ratios.Min() / Vastness, ratios.Max() * Vastness);
        RationalMatrix scaling = RationalMatrix.Create(
            States, States, (i, j) => i == j ? Conversions.RoundToBits(1 / scales[i], 6) : 0);

        RationalMatrix jacobian = JacobianOf(NewFrame(scaling).Express(model));
        bool isTaylor = Approximator is CallApproximator;
        bool isPlain = Converges && System.Jump is null;
        Slides = isPlain && System.MayJump() && model.Cases.Any(IsMovingAtOrigin);
        bool mayHaveCentre = isPlain && isTaylor && !Slides && MayBeMarginal(jacobian.ToDouble());
        Centre = mayHaveCentre ? CentreSubspace.Of(jacobian, System.Discrete) : null;
        _axes = Centre is null ? scaling : Centre.Coordinates * scaling;
        BaseFrame = NewFrame(_axes);
        LocalModel = BaseFrame.Express(model);
        Jacobian = isTaylor
            ? JacobianOf(LocalModel).ToDouble()
            : _axes.ToDouble() * Approximators.NominalJacobian(System) * BaseFrame.Inverse.ToDouble();
        IEnumerable<int> errors = Enumerable.Range(States + System.Parameters.Count, LocalStandIns.Surrogates.Count);
        Symmetry = new(States, errors, InvariantMonomials());
    }

    public Problem Problem { get; }

    public DynamicalSystem System => Problem.System;

    public IReadOnlyList<Rational> Anchor => System.Equilibrium.Anchor;

    public int States => Anchor.Count;

    /// <summary>The states but the lags.</summary>
    public int OwnStates => States - (System.Jump?.Clock.Lags.Count ?? 0);

    /// <summary>Whether solutions must converge, and not only settle into a target.</summary>
    public bool Converges => Problem.Target is null;

    /// <summary>
    /// The inner set and the target that it lies in, in the user's coordinates. The search sets it once, before any
    /// region.
    /// </summary>
    public Settling<Polynomial>? Settling { get; set; }

    /// <summary>A frame in which that inner set is near the unit ball.</summary>
    public Frame? InnerFrame { get; set; }

    /// <summary>The factor by which that target is larger than the required one.</summary>
    public Rational TargetScale { get; set; } = 1;

    /// <inheritdoc cref="SearchContext.Restated"/>
    public Func<Proof, Proof> Restated { get; init; } = proof => proof;

    public IApproximator Approximator { get; }

    public StandIns LocalStandIns { get; }

    /// <summary>Whether the equilibrium lies on a jump, beside which the motion does not vanish.</summary>
    public bool Slides { get; }

    /// <summary>The marginal modes, if there are any.</summary>
    public CentreSubspace? Centre { get; }

    /// <summary>Coordinates in which the problem's own sizes are near 1.</summary>
    public Frame BaseFrame { get; }

    /// <summary>
    /// Distances in the base frame far below and far above the sizes of both the required sets and the dynamics' own
    /// features.
    /// </summary>
    public (double Near, double Far) Horizon { get; }

    /// <summary>The system near its equilibrium, in the base frame.</summary>
    public Model<Polynomial> LocalModel { get; }

    /// <summary>The linearisation in the base frame, for the parameters in the middle of their ranges.</summary>
    public Matrix<double> Jacobian { get; }

    /// <summary>For a sampled loop, the longest period times the speed of the fastest mode, in radians.</summary>
    public double TurnOfAPeriod => System.Jump is null || !Jacobian.Enumerate().All(double.IsFinite) ? 0
        : System.Jump.Clock.Period.High.ToDouble() * Math.Max(Speed(States), Speed(OwnStates));

    /// <summary>
    /// The changes of sign that leave the whole problem as it is. R and V are sought with the same symmetry.
    /// </summary>
    public SignSymmetry Symmetry { get; }

    /// <summary>The least rate at which a mode of the linearisation decays, or the given one if that is more.</summary>
    public double SlowestDecay(double least)
    {
        // Beside a jump the linearisation says nothing. Without its lags, a sampled loop acts at once.
        if (!Jacobian.Enumerate().All(double.IsFinite) || System.MayJump())
        {
            return least;
        }

        double slowest = Jacobian.SubMatrix(0, OwnStates, 0, OwnStates).Evd().EigenValues
            .Min(mode => System.Discrete ? -Math.Log(mode.Magnitude) : -mode.Real);
        return Math.Max(least, slowest);
    }

    /// <summary>The polynomial model in deviations, and whether its coefficients are exact.</summary>
    public (Model<Polynomial> Model, bool IsExact) Lift(StandIns standIns)
    {
        bool exact = System.Equilibrium is { Exact: null, Radius: null };
        Limit[] limits = [.. Problem.Within.Select(limit => limit.Value)];
        Model<Polynomial> model = Lifting.Model(System, limits, standIns.Approximations, standIns.Surrogates).Select(ball =>
        {
            exact &= ball.IsExact;
            if (standIns.Surrogates.Count > 0 && Size(ball.Radius) > WidestEnclosure * Math.Max(1, Size(ball.Midpoint)))
            {
                throw new LiftingException("The value of a function at the equilibrium changes with the parameters.");
            }

            return ball.Midpoint;
        });
        return (model, exact);

        static double Size(Polynomial polynomial) => RealPolynomial.From(polynomial).Norm;
    }

    /// <summary>
    /// A frame in which a region with the given moments in <paramref name="frame"/> is near the unit ball. It is the
    /// base frame times a triangular matrix with few bits, which keeps the symmetry, the centre subspace and the
    /// lags apart, and keeps proofs short.
    /// </summary>
    public Frame Whitening(Frame frame, Matrix<double> moments)
    {
        Matrix<double> toBase = (_axes * frame.Inverse).ToDouble();
        Matrix<double> inBase = (toBase * moments * toBase.Transpose()).MapIndexed(
            (i, j, value) => Symmetry.Preserves(Monomial.Of(i) * Monomial.Of(j)) && IsLag(i) == IsLag(j)
                ? value * (i == j ? 1 + 1e-12 : 1)
                : 0,
            Zeros.Include);
        Matrix<double> whitening = inBase.Cholesky().Factor.Inverse();
        return NewFrame(RationalMatrix.Create(States, States, (i, j) =>
            j > i ? 0 : Conversions.RoundToMultiple(whitening[i, j], Math.ILogB(1 / Math.Sqrt(inBase[j, j])) - 4)) * _axes);
    }

    /// <summary>The base frame, stretched by the power of 2 that is nearest to a factor.</summary>
    public Frame BaseFrameAt(double factor)
    {
        Rational shrink = Rational.Dyadic(1, -Math.ILogB(1.4 * factor));
        return NewFrame(RationalMatrix.Create(States, States, (i, j) => _axes.Rows[i][j] * shrink));
    }

    /// <summary>Whether a case holds the equilibrium, and its motion is not 0 there.</summary>
    public bool IsMovingAtOrigin(Case<Polynomial> branch) =>
        branch.Guards.All(guard => guard.Value[Monomial.One].Sign >= 0)
        && branch.Guards.Any(guard => guard.Value.Monomials.All(monomial => monomial.DegreeIn(States) > 0))
        && branch.Numerators.Any(rate => rate.Monomials.Any(monomial => monomial.DegreeIn(States) == 0));

    // Without the lags, the controller acts at once.
    private double Speed(int states) =>
        Jacobian.SubMatrix(0, states, 0, states).Evd().EigenValues.Max(mode => mode.Magnitude);

    private bool IsLag(int state) => System.Jump?.Clock.Lags.Contains(state) == true;

    private Frame NewFrame(RationalMatrix w) => new(w, Anchor, System.Parameters);

    private RationalMatrix JacobianOf(Model<Polynomial> model)
    {
        Case<Polynomial> home = model.Cases.FirstOrDefault(
            branch => branch.Guards.All(guard => guard.Value[Monomial.One].Sign >= 0), model.Cases[0]);
        Rational denominator = home.Denominator[Monomial.One];
        return RationalMatrix.Create(
            States, States, (i, j) => denominator.IsZero ? 0 : home.Numerators[i][Monomial.Of(j)] / denominator);
    }

    // Only a screen for the exact test. It is generous, as rounding moves the eigenvalues of a Jordan block far.
    private bool MayBeMarginal(Matrix<double> jacobian) => jacobian.Evd().EigenValues.Any(value =>
        System.Discrete ? value.Magnitude > 0.999 : value.Real >= -1e-3 * jacobian.FrobeniusNorm());

    private IEnumerable<Monomial> InvariantMonomials()
    {
        // A call's range, and so its polynomial, follows the region, which need not be symmetric.
        if (LocalStandIns.Approximations.Count > 0 || !Converges)
        {
            return Enumerable.Range(0, States).Select(j => Monomial.Of(j));
        }

        IReadOnlyList<Case<Polynomial>> cases = LocalModel.Cases;
        Polynomial[] invariant =
        [
            .. cases.SelectMany(branch => branch.Numerators.Select((rate, j) => rate * Polynomial.Variable(j))),
            .. cases.SelectMany(branch => branch.Guards.Select(guard => guard.Value).Append(branch.Denominator)),
            .. Problem.Search.GivenShapes().Select(BaseFrame.FromUser),
            .. LocalModel.SideConditions.Where(side => side.Limit is not null).Select(side => side.Target),
        ];
        IEnumerable<ContainedSet.Where> sets = Problem.Contains.Select(set => set.Value).OfType<ContainedSet.Where>();
        return [.. invariant.SelectMany(polynomial => polynomial.Monomials), .. sets.SelectMany(MonomialsOf)];

        // The two sides of a slab are symmetric as a pair, and their product shows it.
        IEnumerable<Monomial> MonomialsOf(ContainedSet.Where set)
        {
            List<Factor> sides =
                [.. set.Inequalities.Select(g => new Factor([], RealPolynomial.From(BaseFrame.FromUser(g))))];
            return Factor.WithProducts(sides, States).SelectMany(factor => factor.Value.Support);
        }
    }
}
