using RoaCertify.Checker;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Specs.Formulas;
using RoaCertify.Specs.Inequalities;
using RoaCertify.Specs.Matching;

namespace RoaCertify.Specs;

/// <summary>
/// Decides whether a claim, if it is valid, proves what a spec asks. It compares mathematics exactly, and what it
/// cannot show is a mismatch. It does not check the proof, and knows of a baseline only as one of the problem's sets.
/// </summary>
internal sealed class ClaimMatch
{
    // For each comparison: about a second of arithmetic.
    private const long Steps = 8_000_000;

    private readonly Problem _problem;
    private readonly Claim _claim;
    private readonly Renaming _renaming;
    private readonly List<Diagnostic> _mismatches = [];
    private readonly long _steps;
    private Polynomial[]? _region;
    private ProvedFormulas? _formulas;
    private bool _exhausted;

    private ClaimMatch(Problem problem, Claim claim)
    {
        _problem = problem;
        _claim = claim;
        _renaming = new(problem, claim.System);
        _steps = Steps + problem.System.StepsForSignals();
    }

    private DynamicalSystem System => _problem.System;

    private bool Moves => _claim.System.Equilibrium.Moving is not null;

    /// <summary>Polynomials that are all ≥ 0 exactly on the region; in the deviations, if it moves.</summary>
    private Polynomial[] Region => _region ??= [.. _claim.Region.AsSet().Inequalities.Select(_renaming.Apply)];

    /// <summary>Polynomials in the states that are ≥ 0 along every solution. A sampled loop may leave its region.</summary>
    private Polynomial[] Surroundings => Moves || System.Sampling is not null ? [] : Region;

    private ProvedFormulas Formulas => _formulas ??= new(
        System.States.Count + System.Parameters.Count,
        _claim.System.Dynamics.Select(_renaming.Apply),
        _claim.Within.Select(limit => _renaming.Apply(limit.Holds)));

    /// <summary>
    /// The mismatches, each at its place in the spec. None means that the claim is about this system and covers every
    /// requirement.
    /// </summary>
    public static IReadOnlyList<Diagnostic> Compare(Problem problem, Claim claim) => Compare(problem, claim, match =>
    {
        match.CompareSystem();
        match.CompareParameters();
        match.CompareRequirements();
        match.CompareForm();
    });

    /// <summary>Only those of the states and of the parameters' values.</summary>
    public static IReadOnlyList<Diagnostic> CompareRanges(Problem problem, Claim claim) =>
        Compare(problem, claim, match => match.CompareParameters());

    private static List<Diagnostic> Compare(Problem problem, Claim claim, Action<ClaimMatch> compare)
    {
        (IReadOnlyList<string> states, IReadOnlyList<string> claimed) = (problem.System.States, claim.System.States);
        if (states.Count != claimed.Count || !states.All(claimed.Contains))
        {
            string message = $"The proof has other states: {SafeText.Shorten(string.Join(", ", claimed))}.";
            return [Diagnostic.Error(Codes.OtherSystem, problem.PlaceOf("states"), message)];
        }

        ClaimMatch match = new(problem, claim);
        compare(match);
        return match._mismatches;
    }

    private int ClaimIndexOf(int state) => _claim.System.States.ToList().IndexOf(System.States[state]);

    private void CompareSystem()
    {
        Demand(
            Codes.OtherSystem,
            _problem.PlaceOf("time"),
            () => System.Discrete == _claim.System.Discrete,
            () => $"The proof is for {(System.Discrete ? "continuous" : "discrete")} time.");
        Demand(
            Codes.OtherSystem,
            _problem.PlaceOf("sampled"),
            HasSameSamples,
            () => "The proof is about other samples, or other periods.");
        foreach (int j in Enumerable.Range(0, System.States.Count))
        {
            Demand(
                Codes.OtherSystem,
                _problem.PlaceOf($"dynamics.{System.States[j]}"),
                () => _renaming.Apply(_claim.System.Dynamics[ClaimIndexOf(j)]) == System.Dynamics[j]
                    || (MayBeRearranged(System.Dynamics[j]) && Formulas.IsDynamics(ClaimIndexOf(j), System.Dynamics[j])),
                () => $"The proof is about other dynamics of '{System.States[j]}': "
                    + $"{ShowClaimed(_claim.System.Dynamics[ClaimIndexOf(j)])}."
                    + OtherSignal(_claim.System.Dynamics[ClaimIndexOf(j)]));
        }

        Demand(
            Codes.OtherSystem,
            _problem.PlaceOf("equilibrium"),
            HasSameEquilibrium,
            () => "The proof is about another equilibrium.");
    }

    private bool HasSameSamples() => (System.Sampling, _claim.System.Sampling) switch
    {
        (null, null) => true,
        ({ } wanted, { } claimed) => claimed.Period.Contains(wanted.Period)
            && claimed.Updated.ToHashSet().SetEquals(wanted.Updated.Select(ClaimIndexOf)),
        _ => false,
    };

    // That a part has a value at the samples does not show that it has one between them.
    private bool MayBeRearranged(Expression formula) => System.Sampling is null || !formula.Nodes().Any(Parts.IsPartial);

    // Dynamics that name a signal may read the same on both sides, so the first signal that the spec writes otherwise
    // is shown.
    private string OtherSignal(Expression claimed)
    {
        (Notation wanted, Notation stated) = (System.Notation(), new(_claim.System.VariableNames()));
        HashSet<Expression> parts = [.. claimed.Nodes()];
        foreach (Signal signal in _claim.System.Signals)
        {
            if (parts.Contains(signal.Value) && wanted.NameOf(_renaming.Apply(signal.Value)) is null)
            {
                return $" There, {signal.Name} = {SafeText.Shorten(stated.Format(signal.Value))}.";
            }

            stated.Add(signal);
        }

        return "";
    }

    private bool HasSameEquilibrium()
    {
        (Equilibrium wanted, Equilibrium claimed) = (System.Equilibrium, _claim.System.Equilibrium);
        if (Moves || _problem.Branch is not null)
        {
            // Which one it is, CoverMatch decides for all cells together.
            return Moves && _problem.Branch is not null;
        }

        if (wanted.Radius is not null || (wanted.Exact is not null && claimed.Radius is not null))
        {
            // A region of attraction holds only one equilibrium. The reader proved that a box holds one.
            Box box = Box.Of(EquilibriumBox.Enclose(wanted).SelectMany((range, j) => Box.Sides(j, range.Low, range.High)));
            return Region.All(slack => box.LowerBound(slack) >= 0)
                && (wanted.Radius is not null || Lifting.VanishesAtEquilibrium(System.Instantaneous()));
        }

        NormalForm form = new(0);
        return claimed.Radius?.All(radius => radius.IsZero) != false
            && Enumerable.Range(0, System.States.Count)
                .All(j => Coordinate(wanted, j).Equals(Coordinate(claimed, ClaimIndexOf(j))));

        Polynomial Coordinate(Equilibrium point, int j) =>
            point.Exact is null ? Polynomial.Constant(point.Anchor[j]) : form.Expand(point.Exact[j]);
    }

    // The spec's Θ must lie in the claim's.
    private void CompareParameters()
    {
        foreach ((int k, Parameter claimed) in _claim.System.Parameters.Index())
        {
            Demand(
                Codes.OtherSystem,
                _problem.Places.GetValueOrDefault($"parameters.{claimed.Name}")
                    ?? _problem.Places.GetValueOrDefault($"disturbances.{claimed.Name}")
                    ?? _problem.PlaceOf($"constants.{claimed.Name}"),
                () => Box.Sides(System.States.Count + k, claimed.Min, claimed.Max).All(HoldsOnParameters),
                () => $"The proof covers {SafeText.Quote(claimed.Name)} only in "
                    + $"[{ExpressionText.Format(claimed.Min)}, {ExpressionText.Format(claimed.Max)}].");
        }

        foreach (Parameter disturbance in System.Parameters.Where(parameter => parameter.Varies))
        {
            Demand(
                Codes.OtherSystem,
                _problem.PlaceOf($"disturbances.{disturbance.Name}"),
                () => _claim.System.Parameters.All(claimed => claimed.Varies || claimed.Name != disturbance.Name),
                () => $"The proof takes {SafeText.Quote(disturbance.Name)} to be constant.");
        }

        foreach (Polynomial constraint in _claim.System.ParameterConstraints)
        {
            Demand(
                Codes.OtherSystem,
                _problem.Places.GetValueOrDefault("parameter_constraints") ?? _problem.PlaceOf("parameters"),
                () => HoldsOnParameters(constraint),
                () => $"The proof assumes that {ShowClaimed(constraint.ToExpression())} >= 0, "
                    + "which the spec does not state.");
        }
    }

    private bool HoldsOnParameters(Polynomial claimed) =>
        Implication.Holds(new ParameterSet(System).Inequalities, _renaming.Apply(claimed));

    private void CompareRequirements()
    {
        Demand(
            Codes.RequirementNotCovered,
            _problem.Target?.Position ?? _problem.PlaceOf("require"),
            HasTargetInside,
            () => _problem.Target is { } target
                ? $"The proof does not state that solutions settle into {SafeText.Quote(target.Value.Name)}."
                : "The proof states that solutions settle into a set, and not that they converge.");
        foreach ((ContainedSet set, SourcePosition position) in _problem.Contains)
        {
            Demand(
                Codes.RequirementNotCovered,
                position,
                () => Covers(set),
                () => $"The proof does not state that its region contains {SafeText.Quote(set.Name)}"
                    + (set.By is Rational time
                        ? $", and that solutions from it settle by {ExpressionText.Format(time)}."
                        : "."));
        }

        foreach ((Limit limit, SourcePosition position) in _problem.Within)
        {
            Demand(
                Codes.RequirementNotCovered,
                position,
                () => _claim.Within.Any(claimed => _renaming.Apply(claimed.Holds) == limit.Holds)
                    || (MayBeRearranged(limit.Holds)
                        && Formulas.Imply(limit.Holds, [.. Surroundings, .. new ParameterSet(System).Inequalities])),
                () => $"The proof does not state the limit {SafeText.Quote(limit.Name)}.");
        }
    }

    private bool HasTargetInside()
    {
        if (_problem.Target?.Value is not ContainedSet wanted || _claim.Target is not ContainedSet claimed)
        {
            return _problem.Target is null && _claim.Target is null;
        }

        Polynomial[] stated = [.. claimed.AsInequalities().Select(_renaming.Apply)];
        return IsAlike(claimed, wanted)
            && wanted.AsInequalities().All(g => stated.Contains(g) || Implication.Holds(stated, g));
    }

    private bool IsAlike(ContainedSet claimed, ContainedSet wanted) =>
        claimed.Relative.ToHashSet().SetEquals(wanted.Relative.Select(ClaimIndexOf));

    private bool Covers(ContainedSet set)
    {
        bool isInRegionsTerms = set.By is null && set.Relative.Count == (Moves ? System.States.Count : 0);
        if (set is ContainedSet.Point point && isInRegionsTerms)
        {
            return Region.All(slack => slack.Evaluate(point.State).Sign >= 0);
        }

        IReadOnlyList<Polynomial> wanted = set.AsInequalities();
        List<Polynomial[]> stated = [.. _claim.Contains
            .Where(other => IsAlike(other, set) && (set.By is null || other.By <= set.By))
            .Select(other => other.AsInequalities().Select(_renaming.Apply).ToArray())];
        return stated.Exists(outer => outer.All(g => wanted.Contains(g)))
            || stated.Concat(isInRegionsTerms ? [Region] : []).Any(outer => outer.All(g => Implication.Holds(wanted, g)));
    }

    private void CompareForm()
    {
        SearchSettings search = _problem.Search;
        Demand(
            Codes.OtherForm,
            _problem.PlaceOf("search.rational_lyapunov"),
            () => !search.RationalLyapunov || _claim.RationalLyapunov,
            () => "The proof does not state a rational Lyapunov function.");
        Demand(
            Codes.OtherForm,
            _problem.PlaceOf("search.pieces"),
            () => search.Pieces is null || IsLevelSetOf(search.Pieces),
            () => "The proof's region is not a level set of these pieces.");
        Demand(
            Codes.OtherForm,
            _problem.PlaceOf("search.lyapunov"),
            () => search.Lyapunov is not Polynomial v || (IsLyapunov(v) && IsLevelSetOf([v])),
            () => "The proof is not about a level set of this Lyapunov function.");
    }

    // Each side's V is written about its own anchor, and stands for the same polynomial about x*.
    private bool IsLyapunov(Polynomial wanted)
    {
        IEnumerable<Rational> shift = System.Equilibrium.Anchor
            .Select((anchor, j) => _claim.System.Equilibrium.Anchor[ClaimIndexOf(j)] - anchor);
        return _renaming.Apply(_claim.Lyapunov).Normalized().Equals(wanted.About(shift).Normalized());
    }

    // Whether, for one level γ, the region's slacks are positive multiples of γ − R_i.
    // Each slack suggests a γ for the first piece.
    private bool IsLevelSetOf(IReadOnlyList<Polynomial> pieces)
    {
        HashSet<Polynomial> slacks = [.. Region.Select(slack => slack.Normalized())];
        return slacks.Select(slack => (pieces[0].Leading().Abs() * slack) + pieces[0])
            .Any(level => level.IsConstant && slacks.SetEquals(pieces.Select(piece => (level - piece).Normalized())));
    }

    private string ShowClaimed(Expression formula) =>
        SafeText.Shorten(_claim.System.Notation().Format(formula));

    private void Demand(string code, SourcePosition position, Func<bool> holds, Func<string> mismatch)
    {
        try
        {
            using Budget budget = new(_steps);
            if (!_exhausted && _mismatches.Count < SpecLimits.Diagnostics && !holds())
            {
                _mismatches.Add(Diagnostic.Error(code, position, mismatch()));
            }
        }
        catch (Exception e) when (e is InputException or LimitException or LiftingException)
        {
            _exhausted = true;
            _mismatches.Add(
                Diagnostic.Error(code, position, $"The proof cannot be compared with this: {e.Message.TrimEnd('.')}."));
        }
    }
}
