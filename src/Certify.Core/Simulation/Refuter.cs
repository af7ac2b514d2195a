using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Numerics;
using RoaCertify.Specs;

namespace RoaCertify.Simulation;

/// <summary>
/// Looks by simulation for a required state that fails. A quick run names a suspect; the suspect is rounded to a few digits,
/// shown exactly to be in its set, and must fail again in a careful run. The result is the same on every run.
/// </summary>
internal sealed class Refuter
{
    // About a tenth of a second. A careful run costs about as much again, so only a few are allowed.
    private const long Work = 50_000_000;
    private const long CarefulWork = 100_000_000;
    private const long ThoroughWork = 1_000_000_000;

    private readonly Flow _flow;
    private readonly SetSampler _parameters;
    private readonly IReadOnlyList<CompiledExpression> _limits;
    private readonly CancellationToken _cancellation;
    private long _carefulWork;

    private Refuter(Flow flow, SetSampler parameters, IReadOnlyList<CompiledExpression> limits, CancellationToken cancellation) =>
        (_flow, _parameters, _limits, _cancellation) = (flow, parameters, limits, cancellation);

    /// <summary>Clear numerical evidence that the spec is false, or null. Null proves nothing.</summary>
    /// <exception cref="OperationCanceledException">The caller cancelled.</exception>
    public static Counterexample? Find(Problem problem, CancellationToken cancellation = default) => Find(problem, Work, cancellation);

    /// <summary>The same with up to a few seconds of work, for a spec that a search could not prove. It matters most above three states.</summary>
    /// <exception cref="OperationCanceledException">The caller cancelled.</exception>
    public static Counterexample? FindThoroughly(Problem problem, CancellationToken cancellation = default) => Find(problem, ThoroughWork, cancellation);

    /// <summary>A state of one of the sets whose solution fails, or null.</summary>
    public static FailedRun? Find(
        DynamicalSystem system, IReadOnlyList<ContainedSet> sets, IReadOnlyList<CompiledExpression> limits, long work, CancellationToken cancellation)
    {
        if (sets.Count + limits.Count == 0 || SetSampler.OfParameters(system) is not { } parameters)
        {
            return null;
        }

        // Every region holds the equilibrium, so the limits must hold there even if nothing else is required.
        Refuter refuter = new(new(system), parameters, limits, cancellation);
        IReadOnlyList<Rational> anchor = system.Equilibrium.Anchor;
        FailedRun? failure = limits.Count > 0 ? refuter.Search(SetSampler.Of(new ContainedSet.Point("", anchor), anchor), work / 10) : null;
        for (int k = 0; failure is null && k < sets.Count; k++)
        {
            failure = refuter.Search(SetSampler.Of(sets[k], anchor), work / sets.Count) is { } found ? found with { Set = k } : null;
        }

        return failure;
    }

    private static Counterexample? Find(Problem problem, long work, CancellationToken cancellation)
    {
        CompiledExpression[] limits = [.. problem.Within.Select(limit => CompiledExpression.From(limit.Value.Holds))];
        if (Find(problem.System, [.. problem.Contains.Select(set => set.Value)], limits, work, cancellation) is not { } failure)
        {
            return null;
        }

        Located<ContainedSet>? set = failure.Set is int index ? problem.Contains[index] : null;
        Located<Limit>? limit = failure.Outcome.Fate == Fate.BreaksLimit ? problem.Within[failure.Outcome.Limit] : null;
        return new(set, limit, failure.State, failure.Parameters, failure.Outcome, Evidence.Describe(problem.System, failure, set?.Value, limit?.Value));
    }

    private FailedRun? Search(SetSampler? set, long work)
    {
        if (set is null)
        {
            return null;
        }

        Simulator simulator = new(_flow, set.Reach(_flow.Equilibrium), _limits);
        Trial? undecided = null;
        IEnumerable<Trial> trials = new Hunt(simulator, set, _parameters, Effort.Quick, _cancellation).Trials(Math.Min(work, 2 * Work));
        if (work > 2 * Work)
        {
            // Failures are easier to find in a larger copy of the set, and can be followed inward from there.
            Hunt patient = new(simulator, set, _parameters, Effort.Patient, _cancellation);
            EdgeSearch edges = new(patient, work - (2 * Work));
            trials = trials.Concat(edges.Edges(4).Where(edge => edge.Scale < 1).Select(edge => patient.Try(edge.Knobs)));
        }

        foreach (Trial trial in trials)
        {
            if (trial.Outcome.Fails && Confirm(simulator, set, trial, [3, 5, 8, 11]) is { } failure)
            {
                return failure;
            }

            bool suspect = trial.Outcome is { Fate: Fate.Undecided, Shrinking: false };
            undecided = suspect && !(trial.Outcome.Peak < undecided?.Outcome.Peak) ? trial : undecided;
        }

        return undecided is null ? null : Confirm(simulator, set, undecided, [3, 8]) ?? Stalled(simulator, set, undecided);
    }

    // In a dead zone equilibria lie side by side, so none is stable, and a solution stops at their edge. One of them may be in the set.
    private FailedRun? Stalled(Simulator simulator, SetSampler set, Trial trial)
    {
        const int Digits = 3;
        foreach (double share in (double[])[1, 0.5])
        {
            double[] end = [.. _flow.Equilibrium.Zip(trial.Outcome.End, (centre, deviation) => centre + (share * deviation))];
            if (set.Round(end, Digits) is { } state && _parameters.Round(trial.Parameters, Digits) is { } parameters
                && ExactValue.IsEquilibrium(_flow.System, state, parameters)
                && Confirm(simulator, set, trial with { State = end }, [Digits]) is { } failure)
            {
                return failure;
            }
        }

        return null;
    }

    private FailedRun? Confirm(Simulator simulator, SetSampler set, Trial suspect, int[] precisions)
    {
        long before = _flow.Work;
        FailedRun? failure = null;
        foreach (int digits in precisions.TakeWhile(_ => _carefulWork + _flow.Work - before < CarefulWork))
        {
            _cancellation.ThrowIfCancellationRequested();
            _flow.Work += 100_000;
            if (set.Round(suspect.State, digits) is not { } state || _parameters.Round(suspect.Parameters, digits) is not { } parameters)
            {
                continue;
            }

            double[] start = [.. state.Select((value, i) => value.ToDouble() - _flow.Equilibrium[i])];
            Outcome outcome = simulator.Run(start, parameters.ToDoubles(), Effort.Careful);
            if (outcome.Fails && (outcome.Fate != Fate.Stays || ExactValue.IsEquilibrium(_flow.System, state, parameters)))
            {
                failure = new(null, state, parameters, outcome);
                break;
            }

            // More digits help only where rounding took the state across the edge of the true region.
            if (outcome.Fate == Fate.Undecided || !suspect.Outcome.Fails)
            {
                break;
            }
        }

        // Careful runs have their own allowance, so that they do not cut the hunt short.
        (_carefulWork, _flow.Work) = (_carefulWork + _flow.Work - before, before);
        return failure;
    }
}

/// <summary>A state and parameters whose solution failed in a careful run.</summary>
/// <param name="Set">The index of the set that holds the state, or null if the state is the equilibrium.</param>
/// <param name="State">The state, exactly.</param>
/// <param name="Parameters">The parameters, exactly.</param>
/// <param name="Outcome">What happened.</param>
internal sealed record FailedRun(int? Set, IReadOnlyList<Rational> State, IReadOnlyList<Rational> Parameters, Outcome Outcome);
