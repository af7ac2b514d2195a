using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Numerics;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Simulation;

/// <summary>
/// Gives points of a set {g ≥ 0}, whatever its units, position and shape. A vector of knobs picks the point: 0 is the
/// centre, and a length of 1 or more is on the boundary (for a box, each knob is one coordinate).
/// </summary>
internal sealed class SetSampler
{
    private readonly IReadOnlyList<Polynomial> _inequalities;
    private readonly Rational?[] _pinned;
    private readonly SetShape _shape;
    private readonly int[] _free;
    private readonly double[] _halfWidths;
    private double[,]? _mixing;

    private SetSampler(
        IReadOnlyList<Polynomial> inequalities, Rational?[] pinned, SetShape shape, double[] centre, double[]? box)
    {
        (_inequalities, _pinned, _shape, Centre, IsBox) = (inequalities, pinned, shape, centre, box is not null);
        _free = [.. Enumerable.Range(0, pinned.Length).Where(i => pinned[i] is null)];
        _halfWidths = box ?? new double[centre.Length];
        Widths = [.. _halfWidths];
        if (box is null)
        {
            Measure();
        }
    }

    public double[] Centre { get; }

    /// <summary>How far the set reaches from its centre in each coordinate, roughly.</summary>
    public double[] Widths { get; }

    public bool IsBox { get; }

    /// <summary>The number of knobs: the coordinates in which the set is not flat.</summary>
    public int Dimension => _free.Length;

    /// <summary>The arithmetic in finding one point.</summary>
    public int Cost => IsBox ? 0 : 50 * _shape.Cost;

    /// <summary>A sampler of the set, or null if no point of it was found.</summary>
    public static SetSampler? Of(ContainedSet set, IReadOnlyList<Rational> anchor) => Of(set.AsInequalities(), anchor);

    /// <summary>A sampler of the parameters that the system allows, or null if none were found.</summary>
    public static SetSampler? OfParameters(DynamicalSystem system)
    {
        Polynomial[] variables = [.. system.Parameters.Select((_, j) => Polynomial.Variable(j))];
        Polynomial[] renumbered = [.. system.States.Select(_ => Polynomial.Zero), .. variables];
        return Of(
            [
                .. system.Parameters.SelectMany((parameter, j) => Box.Sides(j, parameter.Min, parameter.Max)),
                .. system.ParameterConstraints.Select(constraint => constraint.Substitute(renumbered)),
            ],
            [.. system.Parameters.Select(parameter => (parameter.Min + parameter.Max) / 2)]);
    }

    /// <summary>
    /// A few values of the parameters that stand for all of them in numerical estimates: the centre, and then corners.
    /// </summary>
    public static double[][] TypicalParameters(DynamicalSystem system)
    {
        const int MostCorners = 32;
        double[] middle = [.. system.Parameters.Select(parameter => ((parameter.Min + parameter.Max) / 2).ToDouble())];
        if (middle.Length == 0 || OfParameters(system) is not SetSampler sampler)
        {
            return [middle];
        }

        // A set that is no box has its extremes anywhere on its edge.
        Random random = new(middle.Length);
        IEnumerable<double[]> edge = Enumerable.Range(0, sampler.IsBox ? 0 : MostCorners)
            .Select(_ => sampler.At(sampler.RandomKnobs(random)));
        return [.. sampler.Extremes(MostCorners).Concat(edge).Take(MostCorners + 1)];
    }

    /// <param name="inequalities">Each is ≥ 0 on the set.</param>
    /// <param name="anchor">A point that is likely to be in the set or near it.</param>
    public static SetSampler? Of(IReadOnlyList<Polynomial> inequalities, IReadOnlyList<Rational> anchor)
    {
        Bounds bounds = new(inequalities, anchor.Count);
        SetShape shape = new(inequalities, anchor, bounds.Pinned);
        double[] middle = [.. anchor.Select((value, i) => bounds.Middle(i) ?? value.ToDouble())];
        if (bounds.IsBox)
        {
            return new(inequalities, bounds.Pinned, shape, middle, [.. middle.Select((_, i) => bounds.HalfWidth(i))]);
        }

        return shape.FindInside(middle) is { } centre ? new(inequalities, bounds.Pinned, shape, centre, null) : null;
    }

    /// <summary>How far the set reaches from a point in each coordinate, roughly.</summary>
    public double[] Reach(double[] origin) => [.. origin.Select((value, i) => Math.Abs(Centre[i] - value) + Widths[i])];

    public double[] At(ReadOnlySpan<double> knobs)
    {
        double[] direction = new double[Centre.Length];
        double squaredLength = 0;
        for (int k = 0; k < _free.Length; k++)
        {
            double mixed = _mixing is null ? knobs[k] : 0;
            for (int j = 0; _mixing is not null && j < _free.Length; j++)
            {
                mixed += _mixing[k, j] * knobs[j];
            }

            direction[_free[k]] = _halfWidths[_free[k]] * (IsBox ? Math.Clamp(mixed, -1, 1) : mixed);
            squaredLength += knobs[k] * knobs[k];
        }

        double distance = IsBox || squaredLength == 0
            ? 1
            : Math.Min(1, Math.Sqrt(squaredLength)) * _shape.Exit(Centre, direction);
        return [.. Centre.Select((value, i) => value + (distance * direction[i]))];
    }

    /// <summary>Random knobs for a point on the boundary.</summary>
    public double[] RandomKnobs(Random random)
    {
        double[] knobs = [.. _free.Select(_ => Normal.Sample(random, 0, 1))];
        double length = IsBox ? knobs.Select(Math.Abs).DefaultIfEmpty().Max() : Math.Sqrt(knobs.Sum(knob => knob * knob));
        return [.. knobs.Select(knob => knob / length)];
    }

    /// <summary>The centre, and the points toward at most this many corners.</summary>
    public IEnumerable<double[]> Extremes(int most)
    {
        Random random = new(1);
        bool all = Dimension < 30 && 1 << Dimension <= most;
        return Enumerable.Range(0, Dimension == 0 ? 0 : all ? 1 << Dimension : most)
            .Select(corner => At([.. _free.Select((_, k) => 1.0 - (2 * (all ? (corner >> k) & 1 : random.Next(2))))]))
            .Prepend(Centre);
    }

    /// <summary>
    /// A point near this one with about this many significant digits, which is exactly in the set and passes a test; or
    /// null.
    /// </summary>
    public Rational[]? Round(double[] point, int digits, Func<Rational[], bool>? isAllowed = null)
    {
        if (!point.Concat(Centre).Concat(Widths).All(value => Math.Abs(value) < 1e300))
        {
            return null;
        }

        foreach (int pull in (int[])[0, 1, 4, 16])
        {
            double keep = 1 - (pull * Math.Pow(10, -digits));
            Rational[] rounded = [.. point.Select((value, i) =>
                _pinned[i] ?? Decimal(Centre[i] + (keep * (value - Centre[i])), Widths[i], digits))];
            if (_inequalities.All(inequality => inequality.Evaluate(rounded).Sign >= 0)
                && isAllowed?.Invoke(rounded) != false)
            {
                return rounded;
            }
        }

        return null;
    }

    private static Rational Decimal(double value, double width, int digits)
    {
        double size = width > 0 ? width : Math.Abs(value);
        Rational unit = ((Rational)10).Pow(size > 0 ? (int)Math.Floor(Math.Log10(size)) + 1 - digits : 0);
        return ((Conversions.RoundToBits(value, 53) / unit) + new Rational(1, 2)).Floor() * unit;
    }

    // Scales the axes by the chords along them. Then, if the set is thin in a slanted direction, whitens by the
    // covariance of its boundary.
    private void Measure()
    {
        foreach (int i in _free)
        {
            _halfWidths[i] = Widths[i] = Math.Max(_shape.Exit(Centre, i, 1), _shape.Exit(Centre, i, -1));
        }

        Random random = new(1);
        int[] wide = [.. _free.Where(i => _halfWidths[i] > 0)];
        for (int round = 0; round < 6 && Dimension > 1 && wide.Length == Dimension; round++)
        {
            double[][] points = [.. Enumerable.Range(0, 16 + (8 * Dimension)).Select(_ => At(RandomKnobs(random)))];
            Array.ForEach(_free, i => Widths[i] = Math.Max(Widths[i], points.Max(point => Math.Abs(point[i] - Centre[i]))));
            if (round == 0 && _free.All(i => Widths[i] < 1.5 * _halfWidths[i]))
            {
                return;
            }

            Whiten(points);
        }
    }

    private void Whiten(double[][] points)
    {
        Matrix<double> offsets = Matrix<double>.Build.Dense(
            points.Length,
            Dimension,
            (row, k) => (points[row][_free[k]] - Centre[_free[k]]) / _halfWidths[_free[k]]);
        _mixing = (offsets.QR().R.Transpose() * Math.Sqrt((double)Dimension / points.Length)).ToArray();
    }
}
