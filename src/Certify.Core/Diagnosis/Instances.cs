using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Extensions;
using RoaCertify.Numerics;
using RoaCertify.Specs;
using RoaCertify.Specs.Formulas;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Diagnosis;

/// <summary>A problem or a claim at one value of its parameters, where a moving equilibrium is an ordinary one.</summary>
internal static class Instances
{
    private const int MostSamples = 18;

    /// <summary>
    /// Central values, corners spread over all of them, and one inner point. A disturbance is in the middle of its
    /// range.
    /// </summary>
    public static Rational[][] Samples(DynamicalSystem system)
    {
        ParameterSet allowed = new(system.HasDisturbances() ? system.Calm() : system);
        Rational[][] all = [.. allowed.Samples().DistinctBy(values => string.Join(' ', values))];

        // An odd stride does not keep any parameter at one end.
        int stride = (all.Length / MostSamples) | 1;
        return [.. all.Where((_, k) => k % stride == 0 || k == all.Length - 1)];
    }

    /// <summary>
    /// The problem with a moving equilibrium at these values, or null if no equilibrium can be enclosed there.
    /// </summary>
    public static Problem? At(this Problem problem, Rational[] parameters) =>
        problem.Branch!.Propose(parameters) is not Equilibrium point
            ? null
            : problem with
            {
                System = problem.System.At(parameters) with { Equilibrium = point },
                Contains = [.. problem.Contains.Select(set => set with { Value = set.Value.About(point.Anchor) })],
                Target = problem.Target is { } target ? target with { Value = target.Value.About(point.Anchor) } : null,
                Centre = problem.Target is null ? null : point,
                Branch = null,
            };

    /// <summary>
    /// A claim at these values, in the states themselves. A moving equilibrium is placed in floating point, for
    /// pictures and tests.
    /// </summary>
    public static Claim At(this Claim claim, Rational[] parameters)
    {
        DynamicalSystem system = claim.System.At(parameters);
        if (system.Equilibrium.Moving is not { } moving)
        {
            return claim with { System = system };
        }

        Rational[] centre = [.. Recentring.Enclose(system).Select(range => range.Midpoint)];
        double[]? found = new Newton(system.Ideal()).Solve([.. centre.Concat(parameters).ToDoubles()]);
        Rational[] point = [.. centre.Select((x, j) =>
            moving[j].Name is null || found is null ? x : Conversions.RoundToBits(found[j], 53))];
        IEnumerable<Rational> offsets = point.Select((x, j) => x - centre[j]).Where((_, j) => moving[j].Name is not null);
        Polynomial[] values =
            [.. point.Select((_, j) => Polynomial.Variable(j)), .. parameters.Concat(offsets).Select(Polynomial.Constant)];
        Rational[] radius = [.. point.Select(x => x.Abs() * Rational.Dyadic(1, -44))];
        return claim with
        {
            System = system with { Equilibrium = new(point, Radius: radius) { IsOnlyCentre = claim.Target is not null } },
            Region = claim.Region with { Pieces = [.. claim.Region.Pieces.Select(piece => piece.About(point))] },
            Lyapunov = claim.Lyapunov.Substitute(values).About(point),
            Contains = [.. claim.Contains.Select(set => set.About(point))],
            Target = (ContainedSet.Where?)claim.Target?.About(point),
        };
    }

    /// <summary>The claim of a cell that holds these values, at them.</summary>
    public static Claim? At(this Cover cover, Rational[] parameters) =>
        cover.Cells.FirstOrDefault(cell => cell.Claim.System.Parameters.Holds(parameters))?.Claim.At(parameters);
}
