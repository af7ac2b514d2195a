using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Numerics;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Diagnosis;

/// <summary>
/// Explains a point that is known not to be an equilibrium for some values of the parameters. Floating point is enough
/// for that.
/// </summary>
internal sealed class EquilibriumAdvice(
    DynamicalSystem system, Rational[] parameters, Func<string, SourcePosition> placeOf)
{
    private readonly Newton _newton = new(system);
    private readonly double[] _stated = [.. system.Equilibrium.Anchor.Concat(parameters).Select(Conversions.ToDouble)];

    private int Count => system.States.Count;

    /// <summary>The error, if the true equilibrium moves with a parameter.</summary>
    /// <param name="residual">The rate of change at the point, or the step from it.</param>
    public Diagnostic? Moving(double[] residual)
    {
        double[]? nearest = Nearest();
        int[] moving = [.. Enumerable.Range(0, parameters.Length).Where(k => Moves(k, nearest ?? _stated, residual))];
        return moving.Length > 0 ? ExplainMoving(moving, nearest) : null;
    }

    /// <summary>The error that shows the residual and the nearest true equilibrium.</summary>
    public Diagnostic Elsewhere(double[] residual, bool isGiven)
    {
        double[]? nearest = Nearest();
        string found = nearest is null
            ? "No equilibrium was found nearby: check the dynamics, "
                + "or give a better point as 'equilibrium: {near: {...}}'."
            : $"There is an equilibrium at about {{{Wording.Point(system.States, nearest, 10)}}}. "
                + $"To use it, write 'equilibrium: {{near: {{{Wording.Point(system.States, nearest)}}}}}'.";
        string stated = $"{{{Wording.Point(system.States, _stated, 10)}}}{(isGiven ? "" : ", the default point,")}";
        string motion = system.Discrete ? "step" : "rate of change";
        string value = $"{{{Wording.Point(system.States, residual, 4)}}}{Wording.With(system, parameters)}";
        return Diagnostic.Error(
            Codes.NotAnEquilibrium,
            placeOf("equilibrium"),
            $"{stated} is not an equilibrium: the {motion} there is {value}. {found}");
    }

    // From the point itself, or else from ever wider starts about it.
    private double[]? Nearest()
    {
        double[] offsets = [0.01, -0.01, 1, -1, 100, -100];
        return _newton.Solve(_stated) ?? offsets.Select(SolveFrom).OfType<double[]>().MinBy(Distance);

        double[]? SolveFrom(double offset) =>
            _newton.Solve([.. _stated.Select((x, j) => j < Count ? x + (offset * (1 + (0.1 * j))) : x)]);

        double Distance(double[] point) => point.Zip(_stated, (a, b) => Math.Abs(a - b)).Sum();
    }

    // The point with one parameter at its minimum, its middle and its maximum.
    private double[][] Varied(int parameter, double[] point)
    {
        double min = system.Parameters[parameter].Min.ToDouble();
        double max = system.Parameters[parameter].Max.ToDouble();
        double[] values = [min, (min + max) / 2, max];
        return [.. values.Select(value => point.Select((x, j) => j == Count + parameter ? value : x).ToArray())];
    }

    private bool Moves(int parameter, double[] point, double[] residual)
    {
        double[] before = _newton.Residual(point);
        double noise = (1e-6 * residual.Max(Math.Abs)) + (1000 * before.Max(Math.Abs) * (point == _stated ? 0 : 1));
        return Varied(parameter, point).Any(varied => Change(varied) > noise && !_newton.IsSettled(varied));

        double Change(double[] varied) => _newton.Residual(varied).Zip(before, (a, b) => Math.Abs(a - b)).Max();
    }

    private Diagnostic ExplainMoving(int[] moving, double[]? nearest)
    {
        Parameter parameter = system.Parameters[moving[0]];
        string evidence = "";
        double[]?[] equilibria = nearest is null ? [] : [.. Varied(moving[0], nearest).Select(_newton.Solve)];
        if (equilibria is [double[] low, double[] middle, double[] high])
        {
            int j = Enumerable.Range(0, Count).MaxBy(j => Math.Abs(high[j] - low[j]) + Math.Abs(middle[j] - low[j]));
            int k = Count + moving[0];
            evidence = $" ({system.States[j]} = {Wording.Number(low[j])} at {parameter.Name} = {Wording.Number(low[k])}, "
                + $"and {Wording.Number(high[j])} at {Wording.Number(high[k])})";
        }

        // The reader starts from the middle of the ranges.
        Rational[] central = new ParameterSet(system).Samples().FirstOrDefault(parameters);
        double[]? start = nearest is null ? null : _newton.Solve([.. nearest[..Count], .. central.ToDoubles()]);
        string names = string.Join(" and ", moving.Select(k => $"'{system.Parameters[k].Name}'"));
        string remedy = start is null
            ? "Give a point near it under 'near', or its formula in the parameters."
            : $"To follow it, write 'equilibrium: {{near: {{{Wording.Point(system.States, start)}}}}}'.";
        return Diagnostic.Error(
            Codes.MovingEquilibrium,
            placeOf($"parameters.{parameter.Name}"),
            $"The equilibrium moves with {names}{evidence}, but the spec has it at one fixed point. {remedy}");
    }
}
