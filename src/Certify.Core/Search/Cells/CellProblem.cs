using RoaCertify.Checker;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Diagnosis;
using RoaCertify.Exact;
using RoaCertify.Numerics;
using RoaCertify.Simulation;
using RoaCertify.Specs;
using RoaCertify.Specs.Formulas;
using RoaCertify.Specs.Inequalities;
using RoaCertify.Specs.Matching;

namespace RoaCertify.Search.Cells;

/// <summary>A problem on one cell, as one that has a fixed equilibrium, and the way back from its proof.</summary>
internal sealed class CellProblem
{
    private const int MostRounds = 30;

    // Each radius is set this far above its image, and must end at least the second above it for other checkers.
    private static readonly Rational Growth = new(103, 100);
    private static readonly Rational Room = new(101, 100);

    // As a share of its centre. A checker with 100 bits could not confirm a smaller radius.
    private static readonly Rational LeastRadius = Rational.Dyadic(1, -70);

    private readonly Problem _cell;
    private readonly DynamicalSystem? _moving;
    private readonly Rational[] _sizes = [];

    private CellProblem(Problem cell) => (_cell, Fixed) = (cell, cell);

    private CellProblem(Problem cell, DynamicalSystem moving)
    {
        (_cell, _moving) = (cell, moving);
        _sizes = [.. Extents(cell).Select(size => Decimals.Up(Conversions.RoundToBits(size, 20), digits: 1))];
        Fixed = cell with
        {
            System = Recentring.Of(moving),
            Contains = [.. cell.Contains.Select(set => set with { Value = Recentring.Of(set.Value, moving, _sizes) })],
            Within = [.. cell.Within.Select(limit => limit with { Value = Recentring.Of(limit.Value, moving) })],
            Target = cell.Target is null
                ? null
                : cell.Target with { Value = Recentring.Narrowed(cell.Target.Value, moving, _sizes) },
            Branch = null,
        };
    }

    /// <summary>What to search. If the equilibrium moves, its states are the deviations.</summary>
    public Problem Fixed { get; }

    /// <returns>Null if the cell is too wide to enclose a moving equilibrium on it.</returns>
    public static CellProblem? Of(Problem cell)
    {
        Problem ideal = cell with { System = cell.System.Ideal() };
        if (cell.Branch is null)
        {
            return new(cell);
        }

        DynamicalSystem? moving = Enclosures(ideal)
            .Select(Enclosed)
            .FirstOrDefault(system => system is not null && SameBranch.IsProposed(ideal, system));
        if (moving is null)
        {
            return null;
        }

        bool isOnlyCentre = cell.Target is not null;
        return new(cell, cell.System with { Equilibrium = moving.Equilibrium with { IsOnlyCentre = isOnlyCentre } });
    }

    /// <summary>
    /// How far the required sets reach from the equilibrium in each state, or a size that the dynamics give it.
    /// </summary>
    public static double[] Extents(Problem problem)
    {
        IReadOnlyList<Rational> anchor = problem.System.Equilibrium.Anchor;
        double[] reach = problem.Contains
            .Select(set => SetSampler.Of(set.Value.About(anchor), anchor)?.Reach(anchor.ToDoubles()))
            .OfType<double[]>()
            .Aggregate(new double[anchor.Count], (all, each) => [.. all.Zip(each, Math.Max)]);
        return new Flow(problem.System.Ideal()).Scales(reach);
    }

    /// <summary>The proof about the cell that a proof about <see cref="Fixed"/> amounts to.</summary>
    public Proof Restated(Proof proof)
    {
        if (_moving is null)
        {
            return proof;
        }

        // A scaled copy of a set exists only in deviations.
        int[] everyState = [.. Enumerable.Range(0, _sizes.Length)];
        List<ContainedSet> widened = [.. Fixed.Contains.Select(set => set.Value)];
        IEnumerable<ContainedSet> sets = proof.Claim.Contains.Select(set =>
            widened.FindIndex(set.StatesTheSameAs) is >= 0 and int k
                ? _cell.Contains[k].Value
                : set with { Relative = everyState });
        Claim claim = proof.Claim with
        {
            System = _moving,
            Contains = [.. sets],
            Within = [.. _cell.Within.Select(limit => limit.Value)],
        };
        if (claim.Target is ContainedSet.Where target)
        {
            bool isRequired = target.StatesTheSameAs(Fixed.Target!.Value);
            ContainedSet.Where restated = isRequired
                ? (ContainedSet.Where)_cell.Target!.Value
                : target with { Relative = everyState };
            claim = claim with { Target = restated };
        }

        return new(claim, proof.Witness with { Sizes = _sizes });
    }

    // First the centres that may be exact. Otherwise constants: a slope would narrow the radius, but would bring its
    // parameter into every term of the state, where the difference e stands already.
    private static IEnumerable<(DynamicalSystem System, bool IsExact)> Enclosures(Problem cell)
    {
        DynamicalSystem system = cell.System;
        Polynomial?[]? given = cell.Branch!.Formulas?.Select(formula => formula.ToPolynomial()).ToArray();
        if (given is not null && given.All(centre => centre is not null))
        {
            DynamicalSystem stated = Centred(given!);
            bool isOnlyCentre = cell.Centre?.IsOnlyCentre == true;
            yield return (stated with { Equilibrium = stated.Equilibrium with { IsOnlyCentre = isOnlyCentre } }, true);
        }

        if (Secants(cell) is not (double Value, double[] Slopes)[] planes)
        {
            yield break;
        }

        Rational[] middle = system.Parameters.Middle();
        yield return (Centred(planes.Select(Affine)), true);
        yield return (Centred(planes.Select(plane => Affine((plane.Value, new double[middle.Length])))), false);

        DynamicalSystem Centred(IEnumerable<Polynomial> centres) => system with
        {
            Equilibrium = new(new Rational[system.States.Count])
            {
                Moving = [.. centres.Select(centre => new MovingCoordinate(centre.ToExpression(), 0, null))],
            },
        };

        Polynomial Affine((double Value, double[] Slopes) plane)
        {
            double[] terms = [.. plane.Slopes.Zip(middle, (slope, value) => slope * value.ToDouble())];
            double constant = plane.Value - terms.Sum();
            bool isNoise = Math.Abs(constant) < 1e-10 * terms.Sum(Math.Abs);
            IEnumerable<(Monomial, Rational)> slopes =
                plane.Slopes.Select((slope, k) => (Monomial.Of(system.States.Count + k), Short(slope)));
            return Polynomial.FromTerms([(Monomial.One, isNoise ? 0 : Short(constant)), .. slopes]);
        }
    }

    // A simple fraction if the number is one, so that an equilibrium that is affine in the parameters is found exactly.
    private static Rational Short(double value)
    {
        Rational exact = Conversions.RoundToBits(value, 53);
        Rational simple = Decimals.Simplest(exact, exact.Abs() * Rational.Dyadic(1, -37));
        return (simple.Numerator * simple.Denominator).GetBitLength() <= 32 ? simple : Decimals.Down(exact, digits: 10);
    }

    // For each state, a plane through the middle of its values on the axes of the cell.
    private static (double Value, double[] Slopes)[]? Secants(Problem cell)
    {
        Continuation path = new(cell);
        IReadOnlyList<Parameter> ranges = cell.System.Parameters;
        double[] middle = ranges.Middle().ToDoubles();
        double[]? centre = path.To(middle);
        (double[]? Low, double[]? High)[] ends = [.. ranges.Select((range, k) => (At(k, range.Min), At(k, range.Max)))];
        return centre is null || ends.Any(end => end.Low is null || end.High is null)
            ? null
            : [.. Enumerable.Range(0, cell.System.States.Count).Select(Plane)];

        double[]? At(int k, Rational value) => path.To([.. middle.Select((other, i) => i == k ? value.ToDouble() : other)]);

        (double, double[]) Plane(int j)
        {
            double noise = 1e-11 * Math.Abs(centre![j]);
            double bend = ends.Sum(end => ((end.Low![j] + end.High![j]) / 2) - centre[j]);
            double[] rises = [.. ends.Select(end => end.High![j] - end.Low![j])];
            IEnumerable<double> slopes = rises.Select((rise, k) =>
                Math.Abs(rise) <= noise || ranges[k].Varies ? 0 : rise / (2 * ranges[k].Range.Radius.ToDouble()));
            return (centre[j] + (bend / 2), [.. slopes]);
        }
    }

    private static DynamicalSystem? Enclosed((DynamicalSystem System, bool IsExact) attempt)
    {
        DynamicalSystem system = attempt.System;
        try
        {
            if (attempt.IsExact)
            {
                return system.Equilibrium.IsOnlyCentre || ExactEquilibrium.Holds(Recentring.Of(system)) ? system : null;
            }

            string prefix = Models.WitnessNames.Prefix(system, "e");
            Rational[] least = [.. Recentring.Enclose(system).Select(centre => LeastRadius * centre.Magnitude)];
            for (int round = 0; round < MostRounds && Recentring.Image(system) is Rational[] image; round++)
            {
                IReadOnlyList<MovingCoordinate> moving = system.Equilibrium.Moving!;
                if (moving.Zip(image).All(pair => Room * pair.Second <= pair.First.Radius))
                {
                    return system;
                }

                IEnumerable<MovingCoordinate> grown = moving.Select((each, j) => image[j].IsZero
                    ? each
                    : each with
                    {
                        Radius = Decimals.Up((Growth * image[j]) + least[j], digits: 3),
                        Name = $"{prefix}{j + 1}",
                    });
                system = system with { Equilibrium = system.Equilibrium with { Moving = [.. grown] } };
            }

            return null;
        }
        catch (LimitException)
        {
            return null;
        }
    }
}
