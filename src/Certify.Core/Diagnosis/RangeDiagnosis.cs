using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Numerics;
using RoaCertify.Specs;

namespace RoaCertify.Diagnosis;

/// <summary>Finds where in the parameters' ranges an equilibrium ends or loses its stability.</summary>
internal static class RangeDiagnosis
{
    /// <summary>The errors of a problem whose equilibrium moves: the first that a sample of the parameters shows.</summary>
    public static IReadOnlyList<Diagnostic> Check(Problem problem, Func<Problem, IReadOnlyList<Diagnostic>> diagnose)
    {
        Continuation path = new(problem);
        foreach (Rational[] sample in Instances.Samples(problem.System))
        {
            if (path.End(sample.ToDoubles()) is double[] end)
            {
                return [Ends(problem, end, sample)];
            }

            if (problem.At(sample) is Problem instance && diagnose(instance) is { Count: > 0 } faults)
            {
                // The path knows only the instantaneous loop's stability.
                bool isSampled = problem.System.Sampling is not null;
                return [.. faults.Select(fault => fault.Code != Codes.Unstable || isSampled ? fault : fault with
                {
                    Message = fault.Message + LossOfStability(problem.System, path, sample),
                })];
            }
        }

        return [];
    }

    /// <summary>
    /// A sentence on where stability is lost on the way to these parameters, or nothing if the start is not stable.
    /// </summary>
    public static string LossOfStability(DynamicalSystem system, Continuation path, Rational[] unstable) =>
        path.LastStable(unstable.ToDoubles()) is double[] last
            ? $" Coming from the middle of the ranges, it loses stability at about {Parameters(system, last)}."
            : "";

    private static Diagnostic Ends(Problem problem, double[] end, Rational[] sample)
    {
        DynamicalSystem system = problem.System;
        return Diagnostic.Error(
            Codes.EquilibriumEnds,
            system.Parameters is [Parameter only]
                ? problem.PlaceOf($"parameters.{only.Name}")
                : problem.PlaceOf("parameters"),
            $"The equilibrium ends at about {Parameters(system, end)}, "
            + $"where it is {{{Wording.Point(system.States, end, 3)}}}. "
            + $"None was found to continue it{Wording.With(system, sample)}. Narrow the ranges.");
    }

    private static string Parameters(DynamicalSystem system, double[] point) => Wording.Assignments(
        system.Parameters.Select(parameter => parameter.Name),
        point[system.States.Count..].Select(value => Wording.Number(value)));
}
