using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Exact;
using RoaCertify.Numerics;
using RoaCertify.Specs;
using RoaCertify.Specs.Formulas;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Diagnosis;

/// <summary>
/// Refines a guess into an exact equilibrium, or into a tiny box that passes the checker's own test with room.
/// </summary>
/// <param name="system">The system, with the guess as its anchor.</param>
/// <param name="places">Where the parts of the spec stand.</param>
internal sealed class NearEquilibrium(DynamicalSystem system, IReadOnlyDictionary<string, SourcePosition> places)
{
    private const int WorkingBits = 180;
    private const int MostSteps = 30;

    // The polished point is good to the square of this.
    private static readonly Rational Noise = Rational.Dyadic(1, -60);

    private readonly int _count = system.States.Count;
    private readonly Expression[] _residuals = Newton.Residuals(system);

    // Several steps in a row ask about the anchor, and a network is costly to enclose.
    private (Interval[] Point, Interval[]? Residual) _last = ([], null);

    private bool HasRanges => system.Parameters.Any(parameter => parameter.Min < parameter.Max);

    /// <param name="shapes">
    /// Formulas with irrational constants that are written about the equilibrium, and so need it in closed form.
    /// </param>
    /// <returns>Null if no one box serves all values of the parameters.</returns>
    /// <exception cref="InputException">None is found.</exception>
    public Equilibrium? Refine(IReadOnlyList<Expression> shapes)
    {
        Rational[] guess = [.. system.Equilibrium.Anchor];
        Rational[][] samples = [.. new ParameterSet(system).Samples()];
        Rational[] parameters = samples.FirstOrDefault() ?? [.. system.Parameters.Select(parameter => parameter.Min)];
        if (IsExactly(guess, parameters))
        {
            return new(guess);
        }

        Newton newton = new(system);
        double[] found = newton.Solve([.. guess.Concat(parameters).Select(Conversions.ToDouble)])
            ?? throw Failure(
                "Newton's method found no equilibrium from this point. Check the dynamics, or give a closer point.");

        // A box cannot show that an argument is exactly 0 at the equilibrium, but a formula for the point can.
        ClosedForm closedForm = new(system, found, parameters);
        bool needsFormula = shapes.Count > 0 || closedForm.HasVanishingArgument;
        Formula[]? formulas = needsFormula ? closedForm.Propose(shapes) : null;
        Equilibrium? closed = formulas is null ? null : ExactEquilibrium.At(formulas);
        if (closed is not null && IsAtRest(closed) && IsAt(closed, found, newton))
        {
            return closed;
        }

        // Polishing knows the slope on one side of a kink only, so a short fraction, which may lie on one, is taken at
        // once.
        Rational[] rough = [.. found[.._count].Select(x => ClosedForm.Fraction(x) ?? Conversions.RoundToBits(x, 53))];
        Rational scale = rough.Concat(guess).Max(x => x.Abs());
        double[][]? inverse = newton.InverseJacobian(found);
        if (inverse is not null && Polish(rough, parameters, inverse, scale) is Rational[] point)
        {
            Rational negligible = Rational.Max(scale, Noise) * Noise * Noise;
            Rational[] simple =
                [.. point.Select(x => x.Abs() <= negligible ? 0 : Decimals.Simplest(x, x.Abs() * Noise * Noise))];
            bool[] isSimple = [.. simple.Select(x => x.Numerator.GetBitLength() + x.Denominator.GetBitLength() <= 96)];
            Rational[] anchor = [.. point.Select((x, j) => isSimple[j] ? simple[j] : ExactEquilibrium.Anchor(x))];
            if (IsExactly(anchor, parameters))
            {
                return new(anchor);
            }

            if (samples.Skip(1).Any(sample => Moves(anchor, sample, inverse, scale)))
            {
                return null;
            }

            Rational[] noise = Noises(newton, anchor, parameters);
            Equilibrium? box = Box(anchor, inverse, noise, isSimple) ?? Box(anchor, inverse, noise, new bool[_count]);
            if (box is not null || HasRanges)
            {
                return box;
            }
        }

        // At a singular equilibrium Newton's method keeps few digits, but they may still show a simple number.
        IEnumerable<Rational[]> candidates = Enumerable.Range(3, 10).Reverse()
            .Select(digits => scale * ((Rational)10).Pow(-digits))
            .Select(tolerance => rough.Select(x => Decimals.Simplest(x, tolerance)).ToArray());
        Rational[]? exact = candidates.FirstOrDefault(candidate => IsExactly(candidate, parameters));
        return exact is not null ? new(exact) : throw Failure(NotEnclosed(found));
    }

    // A formula may describe another equilibrium than the one that was found.
    private static bool IsAt(Equilibrium equilibrium, double[] found, Newton newton)
    {
        double[][]? inverse = newton.InverseJacobian(found);
        double[] uncertainty = inverse is null ? new double[found.Length] : newton.Uncertainty(found, inverse);
        return equilibrium.Anchor.Select(Excess).All(excess => excess <= 0);

        double Excess(Rational x, int j) =>
            Math.Abs(x.ToDouble() - found[j]) - (1e-9 * Math.Abs(found[j])) - (1e3 * uncertainty[j]);
    }

    private string NotEnclosed(double[] found)
    {
        bool hasKink = Parts.Of(system.Dynamics).Any(part => part.KinkTests().Length > 0);
        string kink = hasKink ? ", or jump at a kink" : "";
        return $"There seems to be an equilibrium at {{{Wording.Point(system.States, found)}}}, "
            + $"but it cannot be enclosed: the Jacobian there may be singular{kink}. "
            + "Give the point exactly, or write the states as deviations from it.";
    }

    // A pole in a parameter's range, or a conserved quantity, is a better explanation than the symptom.
    private InputException Failure(string symptom)
    {
        DomainFaults domain = new(system);
        Diagnostic? fault = system.Parameters.Count == 0 ? null : system.States
            .Select((state, j) =>
                domain.Check(system.Dynamics[j], $"The formula for '{state}'", places[$"dynamics.{state}"]))
            .FirstOrDefault(found => found is not null);
        return fault is not null ? Thrown(fault)
            : Conservation.Find(system) is Conservation law ? new(Codes.Conserved, law.Explanation)
            : new(Codes.NoEquilibriumNear, symptom);
    }

    private static InputException Thrown(Diagnostic fault) =>
        new(fault.Code, fault.Message, new(fault.Path, fault.Line, fault.Column));

    private Interval[]? Residual(IEnumerable<Interval> variables)
    {
        Interval[] point = [.. variables];
        if (point.SequenceEqual(_last.Point))
        {
            return _last.Residual;
        }

        Interval[] values = [.. _residuals.Select(new Enclosures(point).Value).OfType<Interval>()];
        _last = (point, values.Length == _count ? values : null);
        return _last.Residual;
    }

    private Interval[]? Residual(Rational[] point, Rational[] parameters) =>
        Residual(point.Concat(parameters).Select(Interval.Constant));

    private bool IsExactly(Rational[] point, Rational[] parameters) =>
        Residual(point, parameters)?.All(value => value.Sign == 0) == true && IsAtRest(new(point));

    private bool IsAtRest(Equilibrium point) => ExactEquilibrium.Holds(system with { Equilibrium = point });

    // Exact residuals with a floating-point inverse gain about 50 bits a step.
    private Rational[]? Polish(Rational[] point, Rational[] parameters, double[][] inverse, Rational scale)
    {
        for (int count = 0; count < MostSteps && Residual(point, parameters) is Interval[] residual; count++)
        {
            double[] step = Newton.Times(inverse, [.. residual.Select(value => value.Midpoint.ToDouble())]);
            if (!step.All(double.IsFinite))
            {
                break;
            }

            IEnumerable<Rational> moved = point.Select((x, j) => x - Conversions.RoundToBits(step[j], 53));
            point = [.. moved.Select(x => Interval.RoundDown(x, WorkingBits))];
            if (step.Max(Math.Abs) <= Math.ScaleB(Rational.Max(scale, Noise).ToDouble(), -125))
            {
                return point;
            }
        }

        return null;
    }

    private bool Moves(Rational[] anchor, Rational[] sample, double[][] inverse, Rational scale) =>
        Residual(anchor, sample) is Interval[] residual
        && Newton.Times(inverse, [.. residual.Select(value => value.Midpoint.ToDouble())]).Max(Math.Abs) > 1e-18 * scale.ToDouble();

    // How far a checker's value of each residual may be off: the rounding error of doubles, scaled to its precision.
    // Rational values are exact.
    private Rational[] Noises(Newton newton, Rational[] anchor, Rational[] parameters)
    {
        double[] errors = newton.RoundingErrors([.. anchor.Concat(parameters).ToDoubles()]);
        Interval[] values = Residual(anchor, parameters) ?? new Interval[_count];
        return [.. values.Zip(errors, (value, error) => value.Radius.IsZero || !double.IsFinite(error)
            ? 0
            : value.Radius + (BoxTest.Imprecision * Conversions.RoundToBits(Math.ScaleB(error, 52), 8)))];
    }

    // Iterates r ← 2|Y f| + 1.05 |I − Y J| r towards radii that pass Krawczyk's test. A pinned coordinate keeps the
    // radius 0.
    private Equilibrium? Box(Rational[] anchor, double[][] inverse, Rational[] noise, bool[] pinned)
    {
        Interval[] ranges = [.. system.Parameters.Select(parameter => new Interval(parameter.Min, parameter.Max))];
        Interval[]? residual = Residual(anchor.Select(Interval.Constant).Concat(ranges))?
            .Zip(noise, (value, size) => value + Interval.Around(0, size)).ToArray();
        Rational[] radius = new Rational[_count];
        Rational[][] y = [.. inverse.Select(row => row.Select(cell => Conversions.RoundToBits(cell, 53)).ToArray())];
        for (int count = 0; count < MostSteps && residual is not null; count++)
        {
            Interval[] box = [.. anchor.Zip(radius, Interval.Around), .. ranges];
            Interval[][] slopes = [.. _residuals.Select(new Enclosures(box, _count).Slopes).OfType<Interval[]>()];
            if (slopes.Length < _count || radius.Max() > 1 + anchor.Max(x => x.Abs()))
            {
                break;
            }

            Rational[] last = radius;
            radius = [.. y.Select((row, i) => pinned[i] ? 0 : Decimals.Up(NextRadius(row, i), digits: 2))];

            IEnumerable<Interval> Column(int j) => slopes.Select(slope => slope[j]);

            Rational NextRadius(Rational[] row, int i) => last
                .Select((r, j) => r * (Interval.Constant(i == j ? 1 : 0) - Dot(row, Column(j))).Magnitude)
                .Aggregate(2 * Dot(row, residual).Magnitude, (sum, term) => sum + (new Rational(105, 100) * term));

            Equilibrium enclosed = new(anchor, Radius: radius);
            if (BoxTest.HoldsWithRoom(system with { Equilibrium = enclosed }, noise))
            {
                return enclosed;
            }

            if (radius.SequenceEqual(last))
            {
                break;
            }
        }

        return null;

        static Interval Dot(Rational[] row, IEnumerable<Interval> column) =>
            row.Zip(column, (a, b) => a * b).Aggregate((sum, term) => sum + term);
    }
}
