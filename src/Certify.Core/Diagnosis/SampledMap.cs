using MathNet.Numerics.LinearAlgebra;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Numerics;

namespace RoaCertify.Diagnosis;

/// <summary>
/// The linearisation of a sampled loop at its equilibrium, from just before one sample to just before the next. A sample
/// sets the states and the held values to S·x. They then move by z′ = A·z, so the map is the states' rows of exp(A·h)·S.
/// </summary>
internal sealed class SampledMap(RationalMatrix flow, RationalMatrix sample)
{
    // The exponential's series is summed where the norm is below 2^-Halvings. Its terms then leave less than 2^-Bits.
    private const int Halvings = 8;
    private const int Bits = 160;
    private const int ExactTerms = 16;
    private const int FloatingTerms = 6;

    private readonly Matrix<double> _flow = flow.ToDouble();
    private readonly Matrix<double> _sample = sample.ToDouble();
    private readonly Dictionary<Rational, Matrix<double>> _maps = [];

    private int States => sample.Columns;

    /// <summary>Null if there is none: the equilibrium lies on a kink or a jump.</summary>
    public static SampledMap? At(DynamicalSystem system, Rational[] parameters)
    {
        HeldLoop loop = new(system, []);
        int states = system.States.Count;
        Interval[] point = [.. EquilibriumBox.Enclose(system.Equilibrium), .. parameters.Select(Interval.Constant)];
        Interval[] held = [.. loop.Held.Select(new Enclosures(point).Value).OfType<Interval>()];
        Enclosures atSample = new(point, states);
        Rational[][]? set = Spectrum.Entries([.. loop.Next.Concat(loop.Held).Select(atSample.Slopes)]);
        if (set is null || held.Length < loop.Held.Count)
        {
            return null;
        }

        // The parameters become numbers, so that the held values follow the states.
        Func<Expression, Expression> renumbered = Expansion.Substituting(
        [
            .. Enumerable.Range(0, states).Select(j => new Expression.Variable(j)),
            .. parameters.Select(value => new Expression.Number(value)),
            .. held.Select((_, k) => new Expression.Variable(states + k)),
        ]);
        int size = states + held.Length;
        Enclosures between = new([.. point[..states], .. held], size);
        return Spectrum.Entries([.. loop.Between.Dynamics.Select(renumbered).Select(between.Slopes)]) is { } rates
            ? new(RationalMatrix.Create(size, size, (i, j) => i < states ? rates[i][j] : 0), new(set, states))
            : null;
    }

    /// <summary>
    /// The spectral radius of the map over these intervals, in floating point. It is infinite on overflow.
    /// </summary>
    public double Radius(IEnumerable<Rational> intervals)
    {
        Matrix<double> map = intervals.Select(Floating).Aggregate((earlier, later) => later * earlier);
        bool isFinite = map.ForAll(entry => Math.Abs(entry) < 1e100);
        return isFinite ? map.Evd().EigenValues.Max(value => value.Magnitude) : double.PositiveInfinity;
    }

    /// <summary>The spectrum of that map, from entries that are good to some forty digits.</summary>
    public Spectrum SpectrumOver(IEnumerable<Rational> intervals)
    {
        Dictionary<Rational, RationalMatrix> maps = intervals.Distinct().ToDictionary(interval => interval, Precise);
        RationalMatrix map = intervals.Select(interval => maps[interval])
            .Aggregate((earlier, later) => Rounded(later * earlier, 1));
        return new([.. map.Rows], isExact: false, discrete: true);
    }

    private static RationalMatrix Rounded(RationalMatrix matrix, Rational factor) =>
        RationalMatrix.Create(
            matrix.Rows.Count, matrix.Columns, (i, j) => Interval.RoundDown(factor * matrix.Rows[i][j], Bits));

    private int Squarings(Rational interval) =>
        Math.Max(0, Halvings + 1 + Math.ILogB(Math.Clamp(_flow.InfinityNorm() * interval.ToDouble(), 1e-9, 1e100)));

    // Squaring E = exp − I as 2E + E² keeps the digits that 1 + E would lose.
    private Matrix<double> Floating(Rational interval)
    {
        if (_maps.TryGetValue(interval, out Matrix<double>? known))
        {
            return known;
        }

        int squarings = Squarings(interval);
        Matrix<double> small = _flow * Math.ScaleB(interval.ToDouble(), -squarings);
        Matrix<double> change = small / FloatingTerms;
        for (int term = FloatingTerms - 1; term > 0; term--)
        {
            change = (small + (small * change)) / term;
        }

        for (int k = 0; k < squarings; k++)
        {
            change = (2 * change) + (change * change);
        }

        return _maps[interval] = (_sample + (change * _sample)).SubMatrix(0, States, 0, States);
    }

    private RationalMatrix Precise(Rational interval)
    {
        int squarings = Squarings(interval);
        RationalMatrix small = Rounded(flow, interval * Rational.Dyadic(1, -squarings));
        RationalMatrix exponential = RationalMatrix.Identity(flow.Columns);
        for (int term = ExactTerms; term > 0; term--)
        {
            exponential = Rounded(small * exponential, new(1, term)).Shifted(1);
        }

        for (int k = 0; k < squarings; k++)
        {
            exponential = Rounded(exponential * exponential, 1);
        }

        return Rounded(new RationalMatrix([.. exponential.Rows.Take(States)], flow.Columns) * sample, 1);
    }
}
