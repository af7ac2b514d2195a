using System.Collections.Concurrent;
using RoaCertify.Checker;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Numerics;
using RoaCertify.Specs;

namespace RoaCertify.Diagnosis;

/// <summary>The <see cref="SpecReader"/>, with Newton's method to propose equilibria.</summary>
internal sealed class SpecLoader : IEquilibriumFinder
{
    public static SpecResult Read(string path, SpecOverrides overrides) =>
        SpecReader.Read(path, overrides, new SpecLoader());

    /// <inheritdoc cref="SpecReader.Parse"/>
    public static SpecResult Parse(string text, string path, SpecOverrides overrides) =>
        SpecReader.Parse(text, path, overrides, new SpecLoader());

    public Equilibrium? Refine(
        DynamicalSystem system, IReadOnlyList<Expression> shapes, IReadOnlyDictionary<string, SourcePosition> places) =>
        new NearEquilibrium(system, places).Refine(shapes);

    public Func<Rational[], Equilibrium?> Follow(
        DynamicalSystem system,
        Rational[] central,
        IReadOnlyList<Expression>? formulas,
        IReadOnlyDictionary<string, SourcePosition> places)
    {
        Continuation path = new(system, central, formulas);
        ConcurrentDictionary<string, Equilibrium?> known = [];
        return parameters => known.GetOrAdd(string.Join(' ', parameters), _ => Budget.Exempt(() => Enclosed(parameters)));

        Equilibrium? Enclosed(Rational[] parameters)
        {
            try
            {
                Rational[]? guess = path.To(parameters.ToDoubles())?[..system.States.Count]
                    .Select(x => ClosedForm.Fraction(x) ?? Conversions.RoundToBits(x, 53)).ToArray();
                return guess is null ? null : Refine(system.At(parameters) with { Equilibrium = new(guess) }, [], places);
            }
            catch (Exception fault) when (fault is InputException or LimitException)
            {
                return null;
            }
        }
    }

    public string ExplainFormula(DynamicalSystem system, Equilibrium point, Rational[] parameters)
    {
        DynamicalSystem stated = system with { Equilibrium = point };
        double[] residual = new Newton(stated).Residual([.. point.Anchor.Concat(parameters).ToDoubles()]);
        return new EquilibriumAdvice(stated, parameters, _ => new("", 0, 0)).Elsewhere(residual, isGiven: true).Message;
    }
}
