using System.Numerics;
using MathNet.Numerics;
using RoaCertify.Checker;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Numerics;
using RoaCertify.Specs;
using RoaCertify.Specs.Formulas;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Diagnosis;

/// <summary>
/// Finds, before a search, what makes a problem hopeless. Each error rests on exact or interval arithmetic,
/// and a doubtful case is left to the search.
/// </summary>
internal sealed class ProblemDiagnosis(Problem problem)
{
    // For each question: about a second of arithmetic.
    private const long Steps = 8_000_000;

    // A sampled loop rests where its instantaneous form does, with the same values. Their stability may differ either way.
    private readonly DynamicalSystem _system =
        problem.System.Instantaneous() with { Equilibrium = problem.Centre ?? problem.System.Equilibrium };

    private readonly Located<Limit>[] _limits = [.. problem.Within.Select(limit => problem.System.Sampling is null
        ? limit
        : limit with { Value = limit.Value with { Holds = Idealisations.WithoutHolds()(limit.Value.Holds) } })];

    private readonly long _steps = Steps + problem.System.StepsForSignals();

    // The values and slopes at the equilibrium, for the last parameters that were asked about.
    private (Rational[] Parameters, Enclosures Values, Enclosures Slopes)? _last;

    private string StatedPoint => Wording.Point(_system.States, _system.Equilibrium.Anchor.ToDoubles());

    /// <summary>The errors, or none if a search is worth trying.</summary>
    public static IReadOnlyList<Diagnostic> Check(Problem problem)
    {
        ProblemDiagnosis diagnosis = new(problem);
        if (problem.Branch is not null)
        {
            return diagnosis.Bounded(diagnosis.OutsideADomain) is Diagnostic undefined
                ? [undefined]
                : RangeDiagnosis.Check(problem, Check);
        }

        Diagnostic? notAtRest = diagnosis.Bounded(diagnosis.OutsideADomain)
            ?? diagnosis.ForSomeParameters(diagnosis.Undefined)
            ?? (problem.Target is null ? diagnosis.NoRest() : null);
        IEnumerable<Diagnostic?> atRest = notAtRest is not null ? [notAtRest] : diagnosis.FaultsAtRest();
        IEnumerable<Diagnostic?> sets = problem.Contains.Select(set => set.Value is ContainedSet.Where where
            ? diagnosis.Bounded(() => SetDiagnosis.Check(problem.System, where, set.Position))
            : null);
        return [.. atRest.Concat(sets).OfType<Diagnostic>()];
    }

    /// <summary>
    /// Sentences for a verdict other than proved, if the linearisation is marginal. That alone is no error: x' = −x³ is
    /// stable.
    /// </summary>
    public static string? Marginal(Problem problem)
    {
        if (problem.Target is not null)
        {
            return null;
        }

        if (problem.Branch is not null)
        {
            return Instances.Samples(problem.System).Select(problem.At).OfType<Problem>()
                .Select(Marginal)
                .FirstOrDefault(remark => remark is not null);
        }

        ProblemDiagnosis diagnosis = new(problem);
        return diagnosis.ForSomeParameters(Remark);

        string? Remark(Rational[] parameters) => diagnosis.Eigenvalues(parameters, Stability.Marginal) is { } values
            ? $"The linearisation at the equilibrium is marginal{Wording.With(problem.System, parameters)} "
                + $"(eigenvalues {Wording.Eigenvalues(values)}), "
                + $"so it does not show that solutions settle. {diagnosis.Conserved()?.Explanation}".TrimEnd()
            : null;
    }

    private T? Bounded<T>(Func<T?> question)
        where T : class
    {
        try
        {
            using Budget budget = new(_steps);
            return question();
        }
        catch (Exception e) when (e is LimitException or LiftingException or NonConvergenceException)
        {
            return null;
        }
    }

    private Diagnostic? NoRest() => ForSomeParameters(ThrownOff)
        ?? ForSomeParameters(parameters => SettlingDiagnosis.Disturbed(problem, _system, parameters))
        ?? Bounded(NotAnEquilibrium);

    // With a target nothing need attract, but the region still surrounds the point.
    private Diagnostic?[] FaultsAtRest() =>
    [
        problem.Target is not null
            ? Bounded(() => SettlingDiagnosis.OffTarget(problem))
            : NoAttraction() ?? Bounded(KinkInTheBox),
        .. _limits.Select(limit => ForSomeParameters(parameters => Fails(limit, parameters))),
    ];

    private Diagnostic? NoAttraction() =>
        problem.System.Sampling is null ? ForSomeParameters(Unstable) ?? RedundantState() : Bounded(UnstableSamples);

    // A disturbance may stay at any of its values.
    private Diagnostic? UnstableSamples()
    {
        Parameter[] constant = [.. _system.Parameters.Select(each => each with { Varies = false })];
        return Instances.Samples(_system with { Parameters = constant })
            .Select(parameters => PeriodDiagnosis.Check(problem, parameters))
            .FirstOrDefault(fault => fault is not null);
    }

    private Conservation? Conserved() => problem.System.Sampling is null ? Conservation.Find(_system) : null;

    private T? ForSomeParameters<T>(Func<Rational[], T?> question)
        where T : class =>
        Bounded(() => new ParameterSet(_system).Samples().Select(question).OfType<T>().FirstOrDefault());

    private (Enclosures Values, Enclosures Slopes) At(Rational[] parameters)
    {
        if (_last is not { } last || !last.Parameters.SequenceEqual(parameters))
        {
            Interval[] point = [.. EquilibriumBox.Enclose(_system.Equilibrium), .. parameters.Select(Interval.Constant)];
            _last = last = (parameters, new(point), new(point, _system.States.Count));
        }

        return (last.Values, last.Slopes);
    }

    private Diagnostic? OutsideADomain()
    {
        DomainFaults faults = new(_system, moves: problem.Branch is not null);
        IEnumerable<Diagnostic?> inDynamics = _system.States.Select((state, j) =>
            faults.Check(_system.Dynamics[j], $"The formula for '{state}'", problem.PlaceOf($"dynamics.{state}")));
        IEnumerable<Diagnostic?> inLimits = _limits.Select(limit =>
            faults.Check(limit.Value.Holds, $"The limit {SafeText.Quote(limit.Value.Name)}", limit.Position));
        return inDynamics.Concat(inLimits).FirstOrDefault(fault => fault is not null);
    }

    // An energy or a conserved total may be a fault of the controller, for which the refuter can show a start. A curved
    // tie is one of the model.
    private Diagnostic? RedundantState() =>
        ForSomeParameters(parameters => Eigenvalues(parameters, Stability.Stable)) is null
        && Conserved() is { TiesAState: true, Quantity.Degree: > 1 } law
            ? Diagnostic.Error(Codes.Conserved, problem.Position, law.Explanation)
            : null;

    // The checker takes the dynamics for 0 at a boxed equilibrium only on a side of a kink that is known to hold it.
    private Diagnostic? KinkInTheBox()
    {
        IEnumerable<Interval> ranges = _system.Parameters.Select(p => new Interval(p.Min, p.Max));
        Interval[] box = [.. EquilibriumBox.Enclose(_system.Equilibrium), .. ranges];
        (Enclosures values, Enclosures gradients) = (new(box), new(box, _system.States.Count));
        Expression? kink = _system.Equilibrium.Radius is null
            ? null
            : Parts.Of(_system.Dynamics).FirstOrDefault(part => part.KinkTests().Any(MayHaveEitherSign));
        return kink is null ? null : Diagnostic.Error(
            Codes.NoEquilibriumNear,
            problem.PlaceOf("equilibrium"),
            $"The equilibrium lies on the kink of {SafeText.Quote(_system.Notation().Format(kink))}, "
            + "as far as its digits tell, and no formula was found for the whole point. Give it exactly, "
            + "or choose states of which one is the kink's own argument, and so exactly 0 there.");

        bool MayHaveEitherSign(Expression test) => values.Value(test) is { Low.Sign: < 0, High.Sign: > 0 }
            && test.NamedVariables().All(j => j < _system.States.Count)
            && gradients.Slopes(test) is Interval[] slopes
            && slopes.Where((slope, j) => slope.Sign != 0 && !box[j].Radius.IsZero).Any();
    }

    private Diagnostic? Undefined(Rational[] parameters) => _system.States
        .Where((_, j) => At(parameters).Values.Value(_system.Dynamics[j]) is null)
        .Select(state => UndefinedAt(problem.PlaceOf($"dynamics.{state}"), $"The formula for '{state}'", parameters))
        .FirstOrDefault();

    private Diagnostic UndefinedAt(SourcePosition position, string what, Rational[] parameters) => Diagnostic.Error(
        Codes.UndefinedAtEquilibrium,
        position,
        $"{what} has no value at the equilibrium {{{StatedPoint}}}{Wording.With(_system, parameters)}: "
        + "it divides by zero, or leaves the domain of log, sqrt or tan. "
        + "Check the formula, or give the true 'equilibrium'.");

    private Diagnostic? ThrownOff(Rational[] parameters) => Jump.Obstacle(problem.System, parameters) is string obstacle
        ? Diagnostic.Error(
            Codes.JumpAtEquilibrium,
            problem.Position,
            obstacle + (parameters.Length > 0 ? $" That is so{Wording.With(_system, parameters)}." : ""))
        : null;

    // On a jump, a solution can rest where the formulas are not 0.
    private Diagnostic? NotAnEquilibrium() => Jump.MayHoldEquilibrium(_system)
        ? null
        : ForSomeParameters(parameters => NotAtRest(_system.Calmed(parameters))) ?? RestNotEvident();

    private Diagnostic? NotAtRest(Rational[] parameters)
    {
        Interval[] residual = [.. Newton.Residuals(_system).Select(f => At(parameters).Values.Value(f) ?? default)];
        if (residual.All(value => value.Sign == 0))
        {
            return null;
        }

        double[] shown = [.. residual.Select(value => value.Sign == 0 ? 0 : value.Midpoint.ToDouble())];
        EquilibriumAdvice advice = new(_system.Calm(), parameters, problem.PlaceOf);
        return advice.Moving(shown) ?? advice.Elsewhere(shown, problem.Places.ContainsKey("equilibrium"));
    }

    // The checker needs the residual to cancel symbolically, which it may not even where it is truly 0.
    private Diagnostic? RestNotEvident()
    {
        bool isEvident = _system.Equilibrium.Radius is not null || Lifting.VanishesAtEquilibrium(_system);
        return isEvident ? null : Diagnostic.Error(
            Codes.NotAnEquilibrium,
            problem.PlaceOf("equilibrium"),
            "The dynamics seem to rest at this point, but algebra alone does not show that they do so exactly. "
            + $"Write 'equilibrium: {{near: {{{StatedPoint}}}}}'.");
    }

    private Diagnostic? Unstable(Rational[] parameters)
    {
        string rule = _system.Discrete
            ? "each must lie in the unit disc. "
                + "Check the gains, and that 'dynamics' gives the next state and not its change."
            : "none may have a positive real part. Check the signs and sizes of the gains.";
        return Eigenvalues(parameters, Stability.Unstable) is not Complex[] values ? null : Diagnostic.Error(
            Codes.Unstable,
            problem.Position,
            $"The equilibrium is unstable{Wording.With(_system, parameters)}, so it has no region of attraction. "
            + $"The linearisation has the eigenvalues {Wording.Eigenvalues(values)}, and {rule}"
            + RangeDiagnosis.LossOfStability(
                _system, new(_system, new ParameterSet(_system).Samples().First()), parameters));
    }

    // Null unless there is a linearisation of this kind. That of a sampled loop is over its longest period.
    private Complex[]? Eigenvalues(Rational[] parameters, Stability kind)
    {
        Spectrum? spectrum = problem.System.Sampling is Sampling sampling
            ? SampledMap.At(problem.System, parameters)?.SpectrumOver([sampling.Period.High])
            : Linearisation(parameters);
        return spectrum?.Classify() == kind ? spectrum.Eigenvalues() : null;
    }

    private Spectrum? Linearisation(Rational[] parameters)
    {
        Interval[]?[] slopes = [.. _system.Dynamics.Select(At(parameters).Slopes.Slopes)];
        return Spectrum.Entries(slopes) is Rational[][] entries
            ? new(entries, isExact: slopes.All(row => row!.All(slope => slope.Low == slope.High)), _system.Discrete)
            : null;
    }

    private Diagnostic? Fails(Located<Limit> limit, Rational[] parameters)
    {
        string subject = $"The limit {SafeText.Quote(limit.Value.Name)}";
        string values = Wording.With(_system, parameters);
        return At(parameters).Values.Value(limit.Value.Holds) switch
        {
            null => UndefinedAt(limit.Position, subject, parameters),
            { Sign: < 0 } slack => Error(
                $"{subject} fails at the equilibrium itself{values}, by {Wording.Number(-slack.Midpoint.ToDouble())}, "
                + "so no region can keep it."),
            { Magnitude.IsZero: true } when SlopingState(limit.Value, parameters) is string state => Error(
                $"{subject} has no room at the equilibrium{values}: the least change of '{state}' one way breaks it. "
                + "A region surrounds its equilibrium, so none can keep it. Loosen the limit, or remove it."),
            _ => null,
        };

        Diagnostic Error(string message) => Diagnostic.Error(Codes.LimitFailsAtEquilibrium, limit.Position, message);
    }

    // A state in which the limit strictly rises or falls, on both sides of any kink.
    private string? SlopingState(Limit limit, Rational[] parameters) =>
        At(parameters).Slopes.Slopes(limit.Holds) is Interval[] slopes
            ? _system.States.Where((_, j) => slopes[j].Sign != 0).FirstOrDefault()
            : null;
}
