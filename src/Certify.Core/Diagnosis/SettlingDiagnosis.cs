using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Numerics;
using RoaCertify.Specs;

namespace RoaCertify.Diagnosis;

/// <summary>Finds a spec that needs a target and has none, or whose target is in the wrong place.</summary>
internal static class SettlingDiagnosis
{
    /// <summary>
    /// The error, if the equilibrium rests with no disturbance or a calm one, and not with the disturbances at these
    /// values.
    /// </summary>
    /// <param name="problem">The spec, which requires convergence.</param>
    /// <param name="system">Its instantaneous system.</param>
    /// <param name="parameters">The parameters and the disturbances.</param>
    public static Diagnostic? Disturbed(Problem problem, DynamicalSystem system, Rational[] parameters)
    {
        Rational[] absent =
            [.. system.Parameters.Zip(parameters, (each, value) => each.Varies && each.Range.Sign == 0 ? 0 : value)];
        Rational[][] quiet = [system.Calmed(parameters), absent];
        if (!system.HasDisturbances() || IsAtRest(parameters) || quiet.FirstOrDefault(IsAtRest) is not Rational[] resting)
        {
            return null;
        }

        // One disturbance alone makes the clearer message.
        int[] changed = [.. Enumerable.Range(0, parameters.Length).Where(k => parameters[k] != resting[k])];
        int culprit = changed.FirstOrDefault(k => !IsAtRest(Alone(k)), -1);
        Rational[] values = culprit < 0 ? parameters : Alone(culprit);
        string name = system.Parameters[culprit < 0 ? changed[0] : culprit].Name;
        return Diagnostic.Error(
            Codes.Disturbed,
            problem.PlaceOf($"disturbances.{name}"),
            $"The disturbance '{name}' keeps solutions from converging:{Wording.With(system, values)}, "
            + $"'{Pushed(system, values)}' does not rest at the equilibrium. Require 'settles' in place of convergence.");

        bool IsAtRest(Rational[] at) => Pushed(system, at) is null;

        Rational[] Alone(int k) => [.. resting[..k], parameters[k], .. resting[(k + 1)..]];
    }

    /// <summary>The error, if the point at which the search starts is not strictly inside the target.</summary>
    public static Diagnostic? OffTarget(Problem problem)
    {
        DynamicalSystem system = problem.System;
        Located<ContainedSet> target = problem.Target!;
        if (Holds(system.Equilibrium.Anchor))
        {
            return null;
        }

        Rational[] parameters = Instances.Samples(system).FirstOrDefault() ?? system.Parameters.Middle();
        double[] stated = [.. system.Equilibrium.Anchor.Concat(parameters).ToDoubles()];
        double[]? rest = new Newton(system.Ideal()).Solve(stated)?[..system.States.Count];
        string remedy = rest is not null && Holds([.. rest.Select(x => Conversions.RoundToBits(x, 53))])
            ? "The loop rests at a point inside it, "
                + $"so write 'equilibrium: {{near: {{{Wording.Point(system.States, rest)}}}}}'."
            : "Move or widen the target, or give a point inside it as 'equilibrium'.";
        string shown = Wording.Point(system.States, stated);
        bool moves = system.Parameters.Any(parameter => parameter.Min == parameter.Max);
        return Diagnostic.Error(
            Codes.OffTarget,
            target.Position,
            $"The target {SafeText.Quote(target.Value.Name)} does not hold the equilibrium {{{shown}}} "
            + $"strictly inside{(moves ? Wording.With(system, parameters) : "")}, "
            + $"and the search starts from there. {remedy}");

        bool Holds(IReadOnlyList<Rational> point) =>
            target.Value.AsInequalities().All(side => side.IsZero || side.Evaluate(point).Sign > 0);
    }

    /// <summary>These parameters, with each disturbance in the middle of its range.</summary>
    public static Rational[] Calmed(this DynamicalSystem system, Rational[] parameters) =>
        [.. system.Parameters.Zip(parameters, (each, value) => each.Varies ? each.Range.Midpoint : value)];

    // A state that certainly moves at the equilibrium. On a jump a solution may rest where the formulas are not 0.
    private static string? Pushed(DynamicalSystem system, Rational[] values)
    {
        DynamicalSystem pinned = system with
        {
            Parameters = [.. system.Parameters
                .Zip(values, (parameter, value) => parameter with { Min = value, Max = value })],
        };
        Enclosures atRest = new(EquilibriumBox.WithParameters(pinned));
        Expression[] residuals = Newton.Residuals(system);
        return Jump.MayHoldEquilibrium(pinned)
            ? null
            : system.States.Where((_, j) => atRest.Value(residuals[j])?.Sign is 1 or -1).FirstOrDefault();
    }
}
