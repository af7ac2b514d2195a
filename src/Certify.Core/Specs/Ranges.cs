using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;

namespace RoaCertify.Specs;

/// <summary>
/// The equilibrium of a spec in which it moves with the parameters. The system's own equilibrium is then only its value
/// at the central parameters.
/// </summary>
/// <param name="Central">Those parameters.</param>
/// <param name="Formulas">Each coordinate, if the spec gives them.</param>
/// <param name="Propose">Proposes the equilibrium for other parameters. Whoever relies on it tests it exactly.</param>
internal sealed record EquilibriumBranch(
    IReadOnlyList<Rational> Central, IReadOnlyList<Expression>? Formulas, Func<Rational[], Equilibrium?> Propose);

/// <summary>The part of a baseline that holds on one box of the parameters.</summary>
internal sealed record BaselineCell(IReadOnlyList<Parameter> Ranges, ContainedSet Set);

/// <summary>A system or a problem on a part of its parameters' ranges.</summary>
internal static class Ranges
{
    public static Problem On(this Problem problem, IReadOnlyList<Parameter> ranges) =>
        problem with { System = problem.System with { Parameters = ranges } };

    /// <summary>Problems that together ask the same: the problem itself, or one for each cell of its baseline.</summary>
    public static IReadOnlyList<Problem> Parts(this Problem problem) => problem.BaselineCells.Count == 0 ? [problem] :
    [
        .. problem.BaselineCells.Select(cell => problem.On(cell.Ranges) with
        {
            Contains = [.. problem.Contains.SkipLast(1), problem.Contains[^1] with { Value = cell.Set }],
            BaselineCells = [],
        }),
    ];

    public static bool HasDisturbances(this DynamicalSystem system) => system.Parameters.Any(parameter => parameter.Varies);

    /// <summary>The parameters but the disturbances, which come last.</summary>
    public static Parameter[] Constant(this IEnumerable<Parameter> parameters) =>
        [.. parameters.Where(each => !each.Varies)];

    /// <summary>The system with no sampling and no disturbance, which says where it rests.</summary>
    public static DynamicalSystem Ideal(this DynamicalSystem system) => system.Instantaneous().Calm();

    /// <summary>
    /// The system with a number for each constant parameter. They stay listed, so that nothing is renumbered.
    /// </summary>
    public static DynamicalSystem At(this DynamicalSystem system, IReadOnlyList<Rational> values)
    {
        int states = system.States.Count;
        Func<Expression, Expression> fixing = Expansion.Replacing(part =>
            part is Expression.Variable { Index: int j } && j >= states && !system.Parameters[j - states].Varies
                ? new Expression.Number(values[j - states])
                : null);
        return system with
        {
            Parameters = [.. system.Parameters.Zip(values, (parameter, value) =>
                parameter.Varies ? parameter : parameter with { Min = value, Max = value })],
            Dynamics = [.. system.Dynamics.Select(fixing)],
            Signals = [.. system.Signals.Select(signal => signal with { Value = fixing(signal.Value) })],
        };
    }

    public static Rational[] Middle(this IEnumerable<Parameter> ranges) =>
        [.. ranges.Select(parameter => parameter.Range.Midpoint)];

    public static bool Holds(this IEnumerable<Parameter> ranges, IEnumerable<Rational> values) =>
        ranges.Zip(values).All(pair => pair.First.Min <= pair.Second && pair.Second <= pair.First.Max);
}
