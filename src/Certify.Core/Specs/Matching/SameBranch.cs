using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Exact;

namespace RoaCertify.Specs.Matching;

/// <summary>Decides whether a valid claim's moving equilibrium is the spec's, in the middle of the spec's ranges.</summary>
internal static class SameBranch
{
    private const int MostRounds = 40;

    /// <param name="problem">The spec, whose dynamics are the claim's.</param>
    /// <param name="claimed">The claim's equilibrium, in the spec's variables and order.</param>
    public static bool Holds(Problem problem, IEnumerable<MovingCoordinate> claimed)
    {
        Rational[] middle = problem.System.Parameters.Middle();
        DynamicalSystem system = problem.System.At(middle);
        if (problem.Branch!.Propose(middle) is not Equilibrium own || !ExactEquilibrium.Holds(system with { Equilibrium = own }))
        {
            return false;
        }

        Interval[] stated = Recentring.Enclose(system with { Equilibrium = own with { Moving = [.. claimed] } });
        Interval[] both = [.. stated.Zip(EquilibriumBox.Enclose(own), (a, b) => a.Hull(b))];
        return both.All(range => range.Radius.IsZero) || HoldsAtMostOne(system, both);
    }

    // If |I − Y·J|·w < w for some w > 0, then x − Y·g(x) contracts on the box. Iterating w ← 1 + |I − Y·J|·w finds one.
    private static bool HoldsAtMostOne(DynamicalSystem system, Interval[] box)
    {
        Enclosures onBox = new(box, box.Length);
        Interval[]?[] slopes = [.. system.Dynamics.Select((f, j) =>
            onBox.Slopes(system.Discrete ? Formulas.Parts.Difference(f, new Expression.Variable(j)) : f))];
        Interval?[] noResidual = [.. box.Select(_ => (Interval?)default(Interval))];
        Rational[] weights = [.. box.Select(_ => Rational.One)];
        for (int round = 0; round < MostRounds && EquilibriumBox.Image(noResidual, slopes, weights) is Rational[] image; round++)
        {
            if (image.Zip(weights).All(pair => pair.First < pair.Second))
            {
                return true;
            }

            weights = [.. image.Select(weight => Decimals.Up(1 + (weight * new Rational(101, 100)), digits: 6))];
        }

        return false;
    }
}
