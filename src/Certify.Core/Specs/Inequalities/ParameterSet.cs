using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;

namespace RoaCertify.Specs.Inequalities;

/// <summary>The set Θ of a system. Its points have a 0 for each state, then the parameters.</summary>
internal sealed class ParameterSet(DynamicalSystem system)
{
    private int Count => system.States.Count + system.Parameters.Count;

    /// <summary>The ranges and the constraints, each ≥ 0 on Θ.</summary>
    public IReadOnlyList<Polynomial> Inequalities { get; } =
        [.. system.Parameters.SelectMany((parameter, k) => Box.Sides(system.States.Count + k, parameter.Min, parameter.Max)), .. system.ParameterConstraints];

    public Feasibility Decide() => Feasibility.Of(Inequalities, Count);

    /// <summary>Values of the parameters in Θ: a central one if one is found, then the allowed corners of the box.</summary>
    public IEnumerable<Rational[]> Samples()
    {
        Box box = Box.Of(Inequalities.Take(2 * system.Parameters.Count));
        Rational[]? central = Feasibility.Holds(system.ParameterConstraints, box.Centre(Count)) ? box.Centre(Count) : Decide().Point;
        IEnumerable<Rational[]> corners = system.Parameters.Count == 0 ? [] : box.Corners(Count).Where(corner => Feasibility.Holds(system.ParameterConstraints, corner));
        return (central is null ? corners : corners.Prepend(central)).Select(point => point[system.States.Count..]);
    }
}
