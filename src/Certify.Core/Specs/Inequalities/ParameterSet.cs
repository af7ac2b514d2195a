using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;

namespace RoaCertify.Specs.Inequalities;

/// <summary>The set Θ of a system. Its points have a 0 for each state, then the parameters.</summary>
internal sealed class ParameterSet(DynamicalSystem system)
{
    private const int MostCorners = 256;

    private int Count => system.States.Count + system.Parameters.Count;

    /// <summary>The ranges and the constraints, each ≥ 0 on Θ.</summary>
    public IReadOnlyList<Polynomial> Inequalities { get; } =
        [.. system.Parameters.SelectMany((parameter, k) => Box.Sides(system.States.Count + k, parameter.Min, parameter.Max)), .. system.ParameterConstraints];

    public Feasibility Decide() => Feasibility.Of(Inequalities, Count);

    /// <summary>Values of the parameters in Θ: a central one, the allowed corners of the box, and one with no special relation among its values.</summary>
    public IEnumerable<Rational[]> Samples()
    {
        if (system.Parameters.Count == 0)
        {
            return [[]];
        }

        Box box = Box.Of(Inequalities.Take(2 * system.Parameters.Count));
        Rational[] irregular = [.. new Rational[system.States.Count], .. system.Parameters.Select((p, k) => p.Min + ((p.Max - p.Min) * (((37 * k) + 29) % 101) / 101))];
        Rational[]? central = IsAllowed(box.Centre(Count)) ? box.Centre(Count) : Decide().Point;
        IEnumerable<Rational[]> others = box.Corners(Count).Take(MostCorners).Append(irregular).Where(IsAllowed);
        return (central is null ? others : others.Prepend(central)).Select(point => point[system.States.Count..]);
    }

    private bool IsAllowed(Rational[] point) => Feasibility.Holds(system.ParameterConstraints, point);
}
