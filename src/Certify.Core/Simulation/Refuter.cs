using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Diagnosis;
using RoaCertify.Numerics;
using RoaCertify.Simulation.Confirming;
using RoaCertify.Simulation.Digital;
using RoaCertify.Specs;

namespace RoaCertify.Simulation;

/// <summary>
/// Looks by simulation for a required state that fails. Quick runs name suspects; a suspect is rounded to a few digits,
/// run again with care, and held to the <see cref="Standard"/>. The result is the same on every run.
/// </summary>
internal sealed class Refuter(
    DynamicalSystem system, WrittenSet parameters, IReadOnlyList<Limit> limits, CancellationToken cancellation)
{
    // About a tenth of a second. Trying a suspect may cost several times that, so only a few are tried.
    private const long Work = 50_000_000;
    private const long CarefulWork = 200_000_000;
    private const long ThoroughWork = 1_000_000_000;

    // The brief simulation divides its work among cases, but not into more shares than this.
    private const int MostShares = 4;

    // Of a digital loop, this only places the sets.
    private readonly Flow _flow = new(system.Instantaneous(), cancellation);
    private long _carefulWork;

    /// <summary>The set to settle into, if solutions need not converge.</summary>
    public Target? Target { get; init; }

    /// <inheritdoc cref="Drives.HasRandomOnes"/>
    public bool TriesRandomDrives { get; init; }

    private bool IsDigital => system.Sampling is not null || system.HasDisturbances() || Target is not null;

    /// <summary>A confirmed failure, or null. Null proves nothing.</summary>
    /// <exception cref="OperationCanceledException">The caller cancelled.</exception>
    public static Counterexample? Find(Problem problem, CancellationToken cancellation = default) =>
        Examine(problem, thoroughly: false, cancellation) is { IsConfirmed: true } found ? found : null;

    /// <summary>A confirmed failure, or else the first suspect, or null.</summary>
    /// <param name="problem">The spec.</param>
    /// <param name="thoroughly">
    /// Allows a few seconds, for a spec that a search could not prove. It matters most above three states.
    /// </param>
    /// <param name="cancellation">Throws an <see cref="OperationCanceledException"/> within a step.</param>
    public static Counterexample? Examine(Problem problem, bool thoroughly, CancellationToken cancellation = default)
    {
        // Where the equilibrium moves, each value of the parameters is a problem of its own.
        Func<Problem?>[] cases = [.. problem.Parts().SelectMany(part => part.Branch is null
            ? [() => part]
            : Instances.Samples(part.System).Select(sample => (Func<Problem?>)(() => part.At(sample))))];
        long work = (thoroughly ? ThoroughWork : Work) / Math.Min(cases.Length, thoroughly ? cases.Length : MostShares);
        Counterexample? suspect = null;
        foreach (Problem each in cases.Select(make => make()).OfType<Problem>())
        {
            Counterexample? found = Examine(each, problem, work, cancellation);
            if (found is { IsConfirmed: true })
            {
                return found;
            }

            suspect ??= found;
        }

        return suspect;
    }

    private static Counterexample? Examine(Problem problem, Problem whole, long work, CancellationToken cancellation)
    {
        DynamicalSystem system = problem.System with { Equilibrium = problem.Centre ?? problem.System.Equilibrium };
        Refuter refuter = new(
            system, problem.WrittenParameters, [.. problem.Within.Select(limit => limit.Value)], cancellation)
        {
            Target = Target.Of(problem),
        };
        if (refuter.Search([.. problem.Contains.Select(set => (set.Value, set.Written))], work) is not { } failure)
        {
            return null;
        }

        Located<ContainedSet>? set = failure.Set is int index ? whole.Contains[index] : null;
        Located<Limit>? limit = failure.Outcome.Fate == Fate.BreaksLimit ? problem.Within[failure.Outcome.Limit] : null;
        string message = Evidence.Describe(system, failure, set?.Value, limit?.Value, refuter.Target);
        return new(set, limit, failure.State, failure.Parameters, failure.Outcome, message)
        {
            IsConfirmed = failure.IsConfirmed,
            Drive = failure.Drive,
        };
    }

    /// <summary>A state of one of the sets that is confirmed to fail, or else the first suspect, or null.</summary>
    public FailedRun? Search(IReadOnlyList<(ContainedSet Claimed, WrittenSet Written)> sets, long work)
    {
        // Every region holds the equilibrium, so the limits must hold there even if nothing else is required.
        bool startsAtRest = limits.Count > 0 && !IsDigital;
        if (startsAtRest && Failures(AtEquilibrium(), null, work / 10).FirstOrDefault(run => run.IsConfirmed) is { } breach)
        {
            return breach;
        }

        FailedRun? suspect = null;
        IEnumerable<FailedRun> failures = sets.SelectMany((set, k) =>
            Failures(new(_flow, set.Claimed, set.Written, parameters), set.Claimed.By, work / sets.Count)
                .Select(run => run with { Set = k }));
        foreach (FailedRun run in failures)
        {
            if (run.IsConfirmed)
            {
                return run;
            }

            suspect ??= run;
        }

        return suspect;
    }

    // A written set has the coordinates of the equilibrium as its last variables.
    private Start.Source AtEquilibrium()
    {
        int first = _flow.Size + system.Parameters.Count;
        Dictionary<int, Expression> pinned = Enumerable.Range(0, _flow.Size)
            .ToDictionary(i => i, Expression (i) => new Expression.Variable(first + i));
        ContainedSet.Point anchor = new("", system.Equilibrium.Anchor);
        return new(_flow, anchor, WrittenSet.AsClaimed with { Pinned = pinned }, parameters);
    }

    private ISimulator SimulatorFor(double[] extents, Rational? by)
    {
        if (!IsDigital)
        {
            return new Simulator(_flow, extents, [.. limits.Select(limit => CompiledExpression.From(limit.Holds))]);
        }

        DigitalLoop loop = new(system, extents, limits, Target, cancellation);
        loop.Drives.HasRandomOnes = TriesRandomDrives;
        return new DigitalSimulator(loop, by?.ToDouble() ?? double.PositiveInfinity);
    }

    private IEnumerable<FailedRun> Failures(Start.Source source, Rational? by, long work)
    {
        // The simulator has knobs of its own for the disturbances.
        SetSampler? values = system.HasDisturbances() ? SetSampler.OfParameters(system.Calm()) : source.Parameters;
        if (source.States is not { } set || values is null)
        {
            yield break;
        }

        ISimulator simulator = SimulatorFor(set.Reach(_flow.Equilibrium), by);
        IEnumerable<Trial> trials =
            new Hunt(simulator, set, values, Effort.Quick, cancellation).Trials(Math.Min(work, 2 * Work));
        if (work > 2 * Work)
        {
            // Failures are easier to find in a larger copy of the set, and can be followed inward from there.
            Hunt patient = new(simulator, set, values, Effort.Patient, cancellation);
            EdgeSearch edges = new(patient, work - (2 * Work));
            trials = trials.Concat(edges.Edges(4).Where(edge => edge.Scale < 1).Select(edge => patient.Try(edge.Knobs)));
        }

        List<Trial> undecided = [];
        foreach (Trial trial in trials)
        {
            if (trial.Outcome.Fails
                && _carefulWork < CarefulWork
                && Try(simulator, source, trial, [3, 5, 8, 11]) is { } failure)
            {
                yield return failure;

                // Under friction or in a dead zone, rest points lie side by side and none attracts. One may be in the set.
                bool mayStick = IsDigital && failure.Outcome.Fate == Fate.Settles;
                if (mayStick && (Try(simulator, source, FromEnd(trial, 0.98), [5]) is { IsConfirmed: true } stuck))
                {
                    yield return stuck;
                }
            }
            else if (trial.Outcome.Fate == Fate.Undecided)
            {
                undecided.Add(trial);
            }
        }

        foreach (Trial trial in Likeliest(simulator, undecided).TakeWhile(_ => _carefulWork < 2 * CarefulWork))
        {
            if (Try(simulator, source, trial, [3, 8]) is { } failure)
            {
                yield return failure;
            }
        }
    }

    // The run that went farthest without shrinking, and the one that ended farthest away. Then the place where the
    // first stalled: in a dead zone equilibria lie side by side, and one of them may be in the set.
    private IEnumerable<Trial> Likeliest(ISimulator simulator, List<Trial> undecided)
    {
        Trial? highest = undecided.Where(trial => !trial.Outcome.Shrinking).MaxBy(trial => trial.Outcome.Peak);
        Trial? farthest = undecided.MaxBy(trial => simulator.Size(trial.Outcome.End));
        Trial[] stalled = highest is null ? [] : [FromEnd(highest, 1), FromEnd(highest, 0.5)];
        return new[] { highest, farthest }.OfType<Trial>().Distinct().Concat(stalled);
    }

    private Trial FromEnd(Trial trial, double share) =>
        trial with
        {
            State = [.. _flow.Equilibrium.Zip(trial.Outcome.End, (centre, deviation) => centre + (share * deviation))],
        };

    private FailedRun? Retry(Simulator simulator, Trial suspect, Start.Source source, int digits)
    {
        if (source.Near(suspect.State, suspect.Parameters, digits) is not { } start)
        {
            return null;
        }

        Outcome seen = simulator.Run(start.Deviation, start.Parameters.ToDoubles(), Effort.Careful);
        Outcome? confirmed = new Standard(simulator, limits, start).Confirm(seen);
        return new(null, start.State, start.Parameters, confirmed ?? seen, IsConfirmed: confirmed is not null);
    }

    private FailedRun? Try(ISimulator simulator, Start.Source source, Trial suspect, int[] precisions)
    {
        Flow flow = simulator.Flow;
        long before = flow.Work;
        FailedRun? failure = null;
        foreach (int digits in precisions.TakeWhile(_ => flow.Work - before < CarefulWork))
        {
            flow.Work += 100_000;
            FailedRun? run = simulator is DigitalSimulator digital
                ? digital.Retry(suspect, source, digits)
                : Retry((Simulator)simulator, suspect, source, digits);
            if (run is null)
            {
                continue;
            }

            // At the start itself the exact arithmetic has the last word, and a slow return is no cause for suspicion.
            Outcome seen = run.Outcome;
            double[] start = [.. run.State.Zip(flow.Equilibrium, (value, centre) => value.ToDouble() - centre)];
            bool isFarOut = simulator.Size(seen.End) > 10 * Math.Max(1, simulator.Size(start));
            bool lingers = seen.Fate == Fate.Undecided && (Target is null ? isFarOut : seen.Lingers);
            failure = run.IsConfirmed || (seen.Time > 0 && (seen.Fails || lingers)) ? run : null;

            // More digits help only where rounding took the state across the edge of the true region.
            if (failure is not null || seen.Fate == Fate.Undecided || !suspect.Outcome.Fails)
            {
                break;
            }
        }

        // Careful runs have their own allowance, so that they do not cut the hunt short.
        (_carefulWork, flow.Work) = (_carefulWork + flow.Work - before, before);
        return failure;
    }
}

/// <summary>A state and parameters whose solution failed in a careful run.</summary>
/// <param name="Set">The index of the set that holds the state, or null if the state is the equilibrium.</param>
/// <param name="State">The state, as it is printed.</param>
/// <param name="Parameters">The parameters, exactly.</param>
/// <param name="Outcome">What happened.</param>
/// <param name="IsConfirmed">Whether it meets the <see cref="Standard"/>.</param>
internal sealed record FailedRun(
    int? Set, IReadOnlyList<Rational> State, IReadOnlyList<Rational> Parameters, Outcome Outcome, bool IsConfirmed)
{
    /// <inheritdoc cref="Counterexample.Drive"/>
    public Drive? Drive { get; init; }
}
