using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Diagnosis;
using RoaCertify.Numerics;
using RoaCertify.Specs;

namespace RoaCertify.Simulation.Digital;

/// <summary>Proposes a target for a loop that cannot converge, from how far its solutions sway in the end.</summary>
internal static class TargetAdvice
{
    // A few tenths of a second.
    private const long Work = 100_000_000;
    private const int MostSamples = 7;

    // In units of the scales: the starts about a jump, and the size at which a solution is lost.
    private const double Beside = 1e-8;
    private const double Far = 0.3;
    private const double Escaped = 1e3;

    // A state that sways less than this share of the most, in units of the scales, comes to rest. The target leaves it
    // free.
    private const double Negligible = 1e-3;

    /// <summary>
    /// The errors of <see cref="ProblemDiagnosis.Check"/>. One that asks for 'settles' ends with a line to paste, if
    /// one is found.
    /// </summary>
    public static IReadOnlyList<Diagnostic> Diagnose(Problem problem, CancellationToken cancellation) =>
    [
        .. ProblemDiagnosis.Check(problem).Select(fault =>
            fault.Code is Codes.Disturbed or Codes.JumpAtEquilibrium && Line(problem, cancellation) is string line
                ? fault with { Message = $"{fault.Message} Simulation suggests this under 'require': '{line}'." }
                : fault),
    ];

    private static string? Line(Problem problem, CancellationToken cancellation)
    {
        Rational[][] all = Instances.Samples(problem.System);
        Rational[][] samples = [.. all.Where((_, k) => k % (1 + (all.Length / MostSamples)) == 0)];
        double[] sway = new double[problem.System.States.Count];
        foreach (Rational[] sample in samples)
        {
            Problem? instance = problem.Branch is null ? problem : problem.At(sample);
            if (instance is null || Sway(instance, sample.ToDoubles(), Work / samples.Length, cancellation) is not double[] more)
            {
                return null;
            }

            sway = [.. sway.Zip(more, Math.Max)];
        }

        // A proof needs an invariant ellipsoid in the box. It overhangs the true motion more with each state, and with
        // samples or jumps.
        int burdens = sway.Length + (problem.System.Sampling is null ? 0 : 1) + (problem.System.MayJump() ? 1 : 0);
        double room = 1 + (0.5 * burdens);
        string[] sides = [.. problem.System.States.Zip(sway).Where(state => state.Second > 0)
            .Select(state => Side(state.First, room * state.Second))];
        bool isAtOrigin = problem.Branch is null && problem.System.Equilibrium.Anchor.All(value => value.IsZero);
        string shape = isAtOrigin ? "box" : "offsets";
        return sides.Length == 0 ? null : $"settles: {{into: {{{shape}: {{{string.Join(", ", sides)}}}}}}}";

        static string Side(string state, double width) => $"{state}: [-{Wording.Number(width, 2)}, {Wording.Number(width, 2)}]";
    }

    // The farthest that each state is from the equilibrium for good. Null if a solution from there escapes.
    private static double[]? Sway(Problem problem, double[] parameters, long work, CancellationToken cancellation)
    {
        DynamicalSystem system = problem.System;
        double[] centre = Flow.EquilibriumOf(system);
        IEnumerable<double[]> reaches = problem.Contains
            .Select(set => SetSampler.Of(set.Value, system.Equilibrium.Anchor)?.Reach(centre)).OfType<double[]>();
        double[] extents = reaches.Aggregate(new double[centre.Length], (most, reach) => [.. most.Zip(reach, Math.Max)]);
        DigitalLoop loop = new(system, extents, [], Target.Everywhere, cancellation)
        {
            Watched = [.. Enumerable.Range(0, centre.Length)],
        };

        // An invariant set holds all of a solution from the equilibrium, or from either side of a jump there.
        // Where one sticks depends on its start, and of that only the end counts.
        Drive[] extremes = [.. loop.Drives.Extremes(parameters)];
        (Drive Drive, double[] Start, bool IsFar)[] trials =
        [
            .. extremes.Concat(loop.Drives.Switching(parameters)).Select(drive => (drive, new double[centre.Length], false)),
            .. Aside(Beside).SelectMany(start => extremes.Select(drive => (drive, start, false))),
            .. Aside(Far).SelectMany(start => extremes.Select(drive => (drive, start, true))),
        ];

        Effort effort = Effort.Patient with { Work = Math.Max(Effort.Quick.Work, work / trials.Length) };
        double[] sway = new double[centre.Length];
        foreach ((Drive drive, double[] start, bool isFar) in trials)
        {
            DigitalRun run = new(loop, drive, start, effort);
            Stretch whole = new(loop, run.Now);
            bool escapes = !(run.ToEnd(whole.Add).Peak < Escaped);
            if (escapes && !isFar)
            {
                return null;
            }

            sway = escapes ? sway : [.. sway.Zip(isFar ? run.Sway : whole.Sway, Math.Max)];
        }

        double most = loop.Distance(sway, new double[sway.Length]);
        return [.. sway.Zip(loop.Scales, (size, scale) => size > Math.Max(Negligible * most, 1e-7) * scale ? size : 0)];

        IEnumerable<double[]> Aside(double share) => Enumerable.Range(0, system.MayJump() ? 2 * centre.Length : 0)
            .Select(k => loop.Scales.Select((scale, i) => i == k / 2 ? (1 - (2 * (k % 2))) * share * scale : 0).ToArray());
    }
}
