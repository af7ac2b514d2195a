using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Exact;
using RoaCertify.Specs.Formulas;

namespace RoaCertify.Specs;

/// <summary>Proposes equilibria, in floating point. The reader checks each proposal exactly.</summary>
internal interface IEquilibriumFinder
{
    /// <summary>
    /// The equilibrium that <c>near</c> asks for, or null if no one point serves all values of the parameters.
    /// </summary>
    /// <param name="system">The system, with the written point as its anchor.</param>
    /// <param name="shapes">Irrational formulas that are written about the equilibrium, and need it in closed form.</param>
    /// <param name="places">Where the parts of the spec stand.</param>
    /// <exception cref="InputException">None is found.</exception>
    Equilibrium? Refine(
        DynamicalSystem system, IReadOnlyList<Expression> shapes, IReadOnlyDictionary<string, SourcePosition> places);

    /// <summary>
    /// Continues the system's equilibrium from the central parameters to any others, where it may be null.
    /// </summary>
    Func<Rational[], Equilibrium?> Follow(
        DynamicalSystem system,
        Rational[] central,
        IReadOnlyList<Expression>? formulas,
        IReadOnlyDictionary<string, SourcePosition> places);

    /// <summary>Says that a formula's value is no equilibrium for these parameters, and what is.</summary>
    string ExplainFormula(DynamicalSystem system, Equilibrium point, Rational[] parameters);
}

/// <summary>An equilibrium as a claim states it, and the exact test that it is one.</summary>
internal static class ExactEquilibrium
{
    private const int AnchorDigits = 26;

    /// <summary>The equilibrium whose coordinates are these constants.</summary>
    public static Equilibrium At(Formula[] point)
    {
        Rational[] anchor = [.. point.Select(x => x.Value ?? AnchorIn(x.Enclose()))];
        bool isRational = point.All(x => x.Value is not null);
        return new(anchor, isRational ? null : [.. point.Select(x => x.Tree)]);

        static Rational AnchorIn(Interval value) => value.Sign == 0 ? 0 : Anchor(value.Midpoint);
    }

    /// <summary>The value to within 2^-80, both absolutely and relative to its size.</summary>
    public static Rational Anchor(Rational value)
    {
        int wholeDigits = (int)(value.Abs().Floor().GetBitLength() * 3 / 10);
        return Decimals.Down(value, AnchorDigits + wholeDigits);
    }

    /// <summary>Whether the system rests at its stated point, or its stated box passes Krawczyk's test.</summary>
    public static bool Holds(DynamicalSystem system)
    {
        try
        {
            bool isBox = system.Equilibrium.Radius is not null;
            return isBox ? EquilibriumBox.Holds(system) : Lifting.VanishesAtEquilibrium(system);
        }
        catch (LiftingException)
        {
            return false;
        }
    }
}
