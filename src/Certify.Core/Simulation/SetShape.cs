using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using RoaCertify.Checker.Algebra;
using RoaCertify.Numerics;

namespace RoaCertify.Simulation;

/// <summary>A set {g ≥ 0} in floating point: what is inside, and where a ray leaves.</summary>
internal sealed class SetShape
{
    private readonly Polynomial[] _polynomials;
    private readonly CompiledExpression[] _inequalities;
    private readonly double[] _anchor;
    private readonly int[] _free;

    /// <param name="inequalities">Each is ≥ 0 on the set.</param>
    /// <param name="anchor">The polynomials are expanded about this point exactly, so that a far origin costs no digits.</param>
    /// <param name="pinned">The coordinates that are fixed, and their values.</param>
    public SetShape(IReadOnlyList<Polynomial> inequalities, IReadOnlyList<Rational> anchor, IReadOnlyList<Rational?>? pinned = null)
    {
        _anchor = anchor.ToDoubles();
        _free = [.. Enumerable.Range(0, anchor.Count).Where(i => pinned?[i] is null)];
        Polynomial[] shift = [.. anchor.Select((value, i) => pinned?[i] is { } fixedValue ? Polynomial.Constant(fixedValue) : Polynomial.Variable(i) + Polynomial.Constant(value))];
        bool moved = _free.Length < anchor.Count || anchor.Any(value => !value.IsZero);
        _polynomials = [.. inequalities.Select(g => moved ? g.Substitute(shift) : g).Where(g => !g.IsZero)];
        _inequalities = [.. _polynomials.Select(g => CompiledExpression.From(g))];
        Cost = _inequalities.Sum(inequality => inequality.Cost + 20);
    }

    /// <summary>The arithmetic in one test.</summary>
    public int Cost { get; }

    /// <summary>The least of the inequalities: ≥ 0 in the set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Slack(ReadOnlySpan<double> point)
    {
        Span<double> offset = stackalloc double[_anchor.Length];
        for (int i = 0; i < offset.Length; i++)
        {
            offset[i] = point[i] - _anchor[i];
        }

        double least = double.MaxValue;
        foreach (CompiledExpression inequality in _inequalities)
        {
            least = Math.Min(least, inequality.Evaluate(offset));
        }

        return least;
    }

    /// <summary>The distance to the boundary along an axis.</summary>
    public double Exit(double[] from, int axis, int sign) => Exit(from, [.. from.Select((_, i) => i == axis ? sign : 0.0)]);

    /// <summary>A multiple of the direction that leads to the boundary, from inside. If the ray never leaves, it is 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Exit(double[] from, double[] direction)
    {
        double[] point = new double[from.Length];
        (double inside, double outside) = (1, 1);
        while (!Holds(inside))
        {
            (inside, outside) = (inside / 4, inside);
            if (inside < 1e-60)
            {
                return 0;
            }
        }

        while (outside == inside || Holds(outside))
        {
            (inside, outside) = (outside, 2 * outside);
            if (inside > 1e60)
            {
                return 1;
            }
        }

        while (outside - inside > 1e-13 * inside)
        {
            double middle = (inside + outside) / 2;
            (inside, outside) = Holds(middle) ? (middle, outside) : (inside, middle);
        }

        return inside;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        bool Holds(double distance)
        {
            for (int i = 0; i < point.Length; i++)
            {
                point[i] = from[i] + (distance * direction[i]);
            }

            return Slack(point) >= 0;
        }
    }

    /// <summary>A point well inside the set: the guess if it is inside, else the top of a quadratic, else the end of a descent; or null.</summary>
    public double[]? FindInside(double[] guess)
    {
        if (Slack(guess) > 0)
        {
            return guess;
        }

        Random random = new(1);
        IEnumerable<double[]> starts = _polynomials.Where(g => g.Degree == 2).Select(g => Top(g, guess)).Append(guess)
            .Concat(Enumerable.Range(-6, 13).Select(power => Scattered(Math.Pow(10, power))));
        double[]? found = starts.Select(Descend).FirstOrDefault(point => Slack(point) >= 0);
        for (int sweep = 0; found is not null && sweep < 4; sweep++)
        {
            Array.ForEach(_free, i => found[i] += (Exit(found, i, 1) - Exit(found, i, -1)) / 2);
        }

        return found is not null && Slack(found) >= 0 ? found : starts.Select(Descend).FirstOrDefault(point => Slack(point) >= 0);

        double[] Scattered(double width) => [.. guess.Select((value, i) => value + (_free.Contains(i) ? width * (random.NextDouble() - 0.5) : 0))];
    }

    // The stationary point of a quadratic, in the variables that it is curved in.
    private double[] Top(Polynomial quadratic, double[] guess)
    {
        int[] curved = [.. _free.Where(i => !quadratic[Monomial.Of(i, 2)].IsZero)];
        double[] top = [.. guess];
        if (curved.Length > 0)
        {
            Matrix<double> hessian = Matrix<double>.Build.Dense(
                curved.Length, curved.Length, (i, j) => (i == j ? 2 : 1) * quadratic[Monomial.Of(curved[i]) * Monomial.Of(curved[j])].ToDouble());
            Vector<double> offset = hessian.LU().Solve(Vector<double>.Build.Dense(curved.Length, i => -quadratic[Monomial.Of(curved[i])].ToDouble()));
            for (int k = 0; k < curved.Length; k++)
            {
                top[curved[k]] = _anchor[curved[k]] + offset[k];
            }
        }

        return top;
    }

    // Newton steps onto each broken inequality in turn, overshooting so as to end inside (the relaxation method).
    private double[] Descend(double[] start)
    {
        double[] offset = [.. start.Select((value, i) => value - _anchor[i])];
        double[] gradient = new double[offset.Length];
        bool moved = true;
        for (int sweep = 0; sweep < 200 && moved; sweep++)
        {
            moved = false;
            foreach (CompiledExpression inequality in _inequalities)
            {
                double value = inequality.Gradient(offset, gradient);
                if (value < 0)
                {
                    double step = -1.4 * value / gradient.Sum(slope => slope * slope);
                    Array.ForEach(_free, i => offset[i] += step * gradient[i]);
                    moved = true;
                }
            }
        }

        return [.. offset.Select((value, i) => _free.Contains(i) ? value + _anchor[i] : start[i])];
    }
}
