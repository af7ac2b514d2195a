using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Obligations;
using RoaCertify.Sdp;

namespace RoaCertify.Sos;

/// <summary>Values of the unknowns, and a certificate for each obligation by its id.</summary>
internal sealed record SosSolution(double[] Unknowns, IReadOnlyDictionary<string, Decomposition> Certificates);

/// <summary>Obligations and bounds on polynomials with unknown coefficients, solved as one semidefinite programme.</summary>
internal sealed class SosProgramme(VariableLayout layout, SdpRunner runner)
{
    // Below this a margin drowns in the solver's rounding errors.
    private const double LeastMargin = 1e-10;

    private readonly List<(string Id, Identity Identity)> _identities = [];
    private readonly List<int> _blockSizes = [];
    private readonly List<SdpConstraint> _bounds = [];
    private readonly HashSet<int> _setBlocks = [];
    private int _unknowns;
    private bool _isImpossible;

    /// <summary>current + Σ δ_k · directions[k], with new unknowns δ.</summary>
    public AffinePolynomial Vary(RealPolynomial current, IEnumerable<RealPolynomial> directions) =>
        new(current, directions.ToDictionary(_ => _unknowns++));

    /// <summary>A new unknown number, as a constant polynomial.</summary>
    public AffinePolynomial NewNumber() => Vary(RealPolynomial.Zero, [RealPolynomial.One]);

    public void Require(Obligation<AffinePolynomial> obligation, AnsatzOptions options, Linearisation? linearisation = null)
    {
        Identity identity = new(Ansatz.For(obligation, layout, options), linearisation, _blockSizes.Count);
        _identities.Add((obligation.Id, identity));
        _isImpossible |= identity.IsImpossible || (obligation.Strict && !identity.CanBeStrict(layout.StateCount));
        _setBlocks.UnionWith(Enumerable.Range(_blockSizes.Count, obligation.Kind == ObligationKind.Contains ? identity.BlockSizes.Count() : 0));
        _blockSizes.AddRange(identity.BlockSizes);
        _bounds.AddRange(identity.Changes());
    }

    /// <summary>Requires a polynomial to be a sum of squares.</summary>
    public void RequireSquares(string id, AffinePolynomial polynomial) => Require(new(id, ObligationKind.Positive, polynomial, [], Strict: false), new());

    /// <summary>Keeps a constant polynomial between two bounds, either of which may be infinite.</summary>
    public void Bound(AffinePolynomial number, double low, double high) =>
        Bound(FormOf(number), low - number.Value[Monomial.One], high - number.Value[Monomial.One]);

    /// <summary>Keeps each unknown of a polynomial within ±radius.</summary>
    public void LimitUnknowns(AffinePolynomial polynomial, double radius)
    {
        foreach (int unknown in polynomial.Slopes.Keys)
        {
            Bound(new LinearForm([], [new(unknown, 1)]), -radius, radius);
        }
    }

    /// <summary>
    /// Looks for an interior solution by maximising λ with every main Gram matrix ⪰ λI. It stops once λ is positive and
    /// within a small factor of its bound, or is known not to be positive.
    /// </summary>
    /// <returns>The solution, or null if none was found.</returns>
    public SosSolution? FindInterior()
    {
        int margin = _unknowns++;
        Bound(new LinearForm([], [new(margin, 1)]), double.NegativeInfinity, 1);
        return Interior(margin, Solve(new([], [new(margin, -1)]), margin, at =>
            (IsUsable(-at.PrimalObjective, at) && at.Complementarity <= -4 * at.PrimalObjective)
            || (at.DualResidual <= 1e-9 + (at.DualObjective / 1000) && -at.DualObjective < LeastMargin)
            || at.Complementarity < LeastMargin / 10));
    }

    /// <summary>
    /// Looks for an interior solution with small multipliers by minimising, roughly, the trace of all Gram matrices plus c² / λ.
    /// Where multipliers can grow without bound, as a free one can, <see cref="FindInterior"/> lets them, and they make a poor point of linearisation.
    /// </summary>
    /// <returns>The solution, or null if none was found.</returns>
    public SosSolution? FindLean()
    {
        const double Weight = 0.02;
        int margin = _unknowns++;
        int reciprocal = _blockSizes.Count;
        List<MatrixEntry> cost = [.. Trace(1), new(reciprocal, 1, 1, Weight)];

        // [λ/c, 1; 1, t] ⪰ 0 says that c·t ≥ c² / λ, with c the weight. So λ is at least c² over the objective.
        _blockSizes.Add(2);
        _bounds.Add(new(new([new(reciprocal, 0, 0, Weight)], [new(margin, -1)]), 0));
        _bounds.Add(new(new([new(reciprocal, 0, 1, 0.5)], []), 1));
        return Interior(margin, Solve(new(cost, []), margin, at =>
            (IsUsable(Weight * Weight / at.PrimalObjective, at) && at.Complementarity <= at.PrimalObjective / 2) || at.DualObjective > Weight * Weight / LeastMargin));
    }

    /// <summary>Minimises a constant polynomial, stopping at the given duality gap.</summary>
    /// <returns>The solution, or null if the programme is infeasible or the solver failed.</returns>
    public SosSolution? Minimise(AffinePolynomial objective, double gap)
    {
        const double Tolerance = 1e-8;

        // A faint cost on the trace keeps multipliers finite that nothing else bounds, such as those of a case that is empty.
        // A thin required set needs a large multiplier, so the sets are spared.
        LinearForm cost = FormOf(objective) with { Matrix = Trace(0.01 * gap / Math.Max(1, _blockSizes.Sum())).FindAll(cell => !_setBlocks.Contains(cell.Block)) };
        SdpSolution? solution = Solve(cost, null, at => at.Complementarity <= 1.5 * gap && at.PrimalResidual <= Tolerance && at.DualResidual <= gap);
        return solution is not null && solution.Last.PrimalResidual <= 100 * Tolerance ? Read(solution, 0) : null;
    }

    // Rounding adds the residual to the Gram matrices, so it must be well below their margin.
    private static bool IsUsable(double margin, SdpIterate at) => margin > Math.Max(LeastMargin, 1000 * at.PrimalResidual);

    private static LinearForm FormOf(AffinePolynomial number) =>
        new([], [.. number.Slopes.Where(slope => !slope.Value.IsZero).Select(slope => new FreeEntry(slope.Key, slope.Value[Monomial.One]))]);

    private List<MatrixEntry> Trace(double weight) =>
        [.. _blockSizes.SelectMany((size, block) => Enumerable.Range(0, size).Select(i => new MatrixEntry(block, i, i, weight)))];

    private SosSolution? Interior(int margin, SdpSolution? solution) =>
        solution is not null && IsUsable(solution.Free[margin], solution.Last) ? Read(solution, solution.Free[margin]) : null;

    private void Bound(LinearForm form, double low, double high)
    {
        foreach ((double bound, double sign) in new[] { (low, -1.0), (high, 1.0) })
        {
            if (double.IsFinite(bound))
            {
                _bounds.Add(new(form with { Matrix = [.. form.Matrix, new(_blockSizes.Count, 0, 0, sign)] }, bound));
                _blockSizes.Add(1);
            }
        }
    }

    private SdpSolution? Solve(LinearForm objective, int? margin, Func<SdpIterate, bool> stop)
    {
        if (_isImpossible)
        {
            return null;
        }

        SdpConstraint[][] equations = [.. _identities.Select(each => each.Identity.Equations(margin).ToArray())];
        SdpSolution? solution = runner.Solve(new(_blockSizes, _unknowns, objective, [.. equations.SelectMany(rows => rows), .. _bounds]), stop);
        return solution?.Status is SdpStatus.PrimalInfeasible or SdpStatus.DualInfeasible ? null : solution;
    }

    private SosSolution Read(SdpSolution solution, double margin) =>
        new(solution.Free, _identities.ToDictionary(each => each.Id, each => each.Identity.Read(solution, margin)));
}
