using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Specs.Documents;
using RoaCertify.Specs.Formulas;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Specs.Sections;

/// <summary>Reads equilibrium: a point, formulas in the parameters, or a point near it.</summary>
/// <param name="context">The spec's names.</param>
/// <param name="places">Where its parts stand.</param>
/// <param name="finder">Proposes equilibria.</param>
/// <param name="isOnlyCentre">Whether the spec has a target, so that nothing need rest at a point that it gives.</param>
internal sealed class EquilibriumReader(
    SpecContext context, Dictionary<string, SourcePosition> places, IEquilibriumFinder finder, bool isOnlyCentre)
{
    private const int FormulaSamples = 40;

    private readonly DiagnosticList _diagnostics = context.Diagnostics;

    /// <summary>The point that the spec writes, if it is only near the equilibrium.</summary>
    public Equilibrium? Guess { get; private set; }

    /// <summary>The equilibrium for each value of the parameters, if it moves with them.</summary>
    public EquilibriumBranch? Branch { get; private set; }

    /// <summary>
    /// The equilibrium, for central parameters if it moves. If a fault was reported, it is the system's own.
    /// </summary>
    public Equilibrium Read(Mapping spec, DynamicalSystem system)
    {
        Entry? entry = spec["equilibrium"];
        Equilibrium? point = entry is null ? null : _diagnostics.Attempt(entry.Key, () => Read(entry, system.Ideal(), spec));
        if (point?.Radius is not null && Branch is null && !isOnlyCentre && system.HasDisturbances())
        {
            _diagnostics.Error(
                Codes.Conflict,
                entry!.Key,
                "Under 'disturbances', convergence is proved only to a point that is given exactly. "
                    + "Give its formula, or require 'settles'.");
        }

        return point ?? system.Equilibrium;
    }

    private static Interval[] Values(DynamicalSystem system, IEnumerable<Expression> point, IEnumerable<Rational> parameters)
    {
        Enclosures values = new([.. new Interval[system.States.Count], .. parameters.Select(Interval.Constant)]);
        return [.. point.Select(coordinate => values.Value(coordinate) ?? throw new InputException(
            Codes.UndefinedAtEquilibrium,
            "This formula has no value for some allowed values of the parameters. Check it, or narrow their ranges."))];
    }

    private static bool MayRest(DynamicalSystem system, Interval[] point, IEnumerable<Rational> parameters)
    {
        Enclosures values = new([.. point, .. parameters.Select(Interval.Constant)]);
        return system.Dynamics
            .Select((f, j) => values.Value(f) - (system.Discrete ? point[j] : default))
            .All(motion => motion?.Sign == 0);
    }

    // Multiples of a different fraction for each parameter spread evenly over the box.
    private static IEnumerable<Rational[]> InnerSamples(DynamicalSystem system) => Enumerable.Range(1, FormulaSamples)
        .Select(n => system.Parameters
            .Select((p, k) => p.Min + ((p.Max - p.Min) * (n * (6177 + (2414 * k)) % 10007) / 10007))
            .ToArray())
        .Where(values => Feasibility.Holds(system.ParameterConstraints, [.. system.Equilibrium.Anchor, .. values]));

    private static Equilibrium Near(Interval[] point) =>
        new([.. point.Select(x => x.Sign == 0 ? 0 : x.Radius.IsZero ? x.Low : ExactEquilibrium.Anchor(x.Midpoint))]);

    private Equilibrium? Read(Entry entry, DynamicalSystem system, Mapping spec)
    {
        Entry? near = (entry.Value as Mapping)?["near"];
        near = near?.Value is Scalar && context.States.Contains("near") ? null : near;
        if (near is not null && ((Mapping)entry.Value).Entries.Count > 1)
        {
            _diagnostics.Error(Codes.BadValue, near.Key, "'near' takes the whole point, so every state goes inside it.");
        }

        Formula[] origin = [.. context.States.Select(_ => Formula.Of(0))];
        Formula[] point = context.Point(near ?? entry, origin, Dependence.Parameters);
        Expression[] shapes = near is null ? [] : SearchReader.IrrationalShapes(context, spec);
        bool varies = point.Any(x => x.Uses != Dependence.None);
        if (!point.All(x => x.IsValid) || (_diagnostics.HasErrors && (varies || near is not null)))
        {
            return null;
        }

        Expression[] formulas = [.. point.Select(x => x.Tree)];
        if (!varies && near is null)
        {
            return isOnlyCentre ? ExactEquilibrium.At(point) : Plain(system, ExactEquilibrium.At(point));
        }

        Rational[][] samples = [.. new ParameterSet(system).Samples()];
        Rational[] central = samples.FirstOrDefault() ?? [.. system.Parameters.Select(parameter => parameter.Min)];
        if (near is not null)
        {
            Guess = varies ? Near(Values(system, formulas, central)) : ExactEquilibrium.At(point);
            DynamicalSystem guessed = system with { Equilibrium = new(Guess.Anchor) };
            return finder.Refine(guessed, shapes, places) is Equilibrium still
                ? Tested(system, still)
                : Moving(guessed, central, null);
        }

        if (isOnlyCentre && formulas.All(formula => formula.ToPolynomial() is not null))
        {
            Branch = new(central, formulas, values => Near(Values(system, formulas, values)) with { IsOnlyCentre = true });
            return Branch.Propose(central);
        }

        // Algebra cannot always show that a formula is exact.
        // The proof has an enclosure of its own, which the match holds against it.
        Rational[]? wrong = samples.Concat(InnerSamples(system))
            .FirstOrDefault(sample => !MayRest(system, Values(system, formulas, sample), sample));
        if (wrong is not null)
        {
            string explanation = finder.ExplainFormula(system, Near(Values(system, formulas, wrong)), wrong);
            throw new InputException(Codes.NotAnEquilibrium, explanation);
        }

        return Moving(system with { Equilibrium = Near(Values(system, formulas, central)) }, central, formulas);
    }

    // A point such as asin(0.4) may be exact though algebra does not show it. It then gets a box, as with near.
    private Equilibrium Plain(DynamicalSystem system, Equilibrium written)
    {
        bool needsBox = written.Exact is not null && !_diagnostics.HasErrors && !system.MayJump()
            && new ParameterSet(system).Samples().All(sample => MayRest(system, EquilibriumBox.Enclose(written), sample))
            && !ExactEquilibrium.Holds(system with { Equilibrium = written });
        Guess = needsBox ? written : null;
        Equilibrium? found = needsBox
            ? finder.Refine(system with { Equilibrium = new(written.Anchor) }, [], places)
            : null;
        return found is null ? written : Tested(system, found);
    }

    private Equilibrium Moving(DynamicalSystem guessed, Rational[] central, Expression[]? formulas)
    {
        DynamicalSystem fixedSystem = guessed.At(central);
        Equilibrium point = Tested(fixedSystem, finder.Refine(fixedSystem, [], places));
        Branch = new(central, formulas, finder.Follow(guessed with { Equilibrium = point }, central, formulas, places));
        return point;
    }

    private static Equilibrium Tested(DynamicalSystem system, Equilibrium? proposed) =>
        proposed is not null && ExactEquilibrium.Holds(system with { Equilibrium = proposed })
            ? proposed
            : throw new InputException(Codes.NoEquilibriumNear, "The point found near this one fails the exact test.");
}
