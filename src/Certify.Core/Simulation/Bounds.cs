using RoaCertify.Checker.Algebra;
using RoaCertify.Numerics;

namespace RoaCertify.Simulation;

/// <summary>The interval that a set's linear and concave quadratic inequalities in one variable give each coordinate.</summary>
internal sealed class Bounds
{
    private readonly Rational?[] _low;
    private readonly Rational?[] _high;

    public Bounds(IReadOnlyList<Polynomial> inequalities, int size)
    {
        (_low, _high) = (new Rational?[size], new Rational?[size]);
        bool allUsed = inequalities.Count(Use) == inequalities.Count;
        IsBox = allUsed && _low.Zip(_high).All(range => range.First <= range.Second);
        Pinned = [.. _low.Zip(_high, (low, high) => low == high ? low : null)];
    }

    /// <summary>Whether the intervals are finite and are the whole description of the set.</summary>
    public bool IsBox { get; }

    /// <summary>The value of each coordinate in which the set is flat.</summary>
    public Rational?[] Pinned { get; }

    public double? Middle(int i) => ((_low[i] + _high[i]) / 2)?.ToDouble();

    public double HalfWidth(int i) => ((_high[i] - _low[i]) / 2)?.ToDouble() ?? double.PositiveInfinity;

    private bool Use(Polynomial inequality)
    {
        int i = inequality.Monomials.Select(monomial => monomial.Length).DefaultIfEmpty().Max() - 1;
        if (i < 0)
        {
            return inequality[Monomial.One].Sign >= 0;
        }

        if (inequality.Monomials.Any(monomial => monomial.Degree > 2 || monomial[i] != monomial.Degree))
        {
            return false;
        }

        (Rational a, Rational b, Rational c) = (inequality[Monomial.Of(i, 2)], inequality[Monomial.Of(i)], inequality[Monomial.One]);
        if (a.IsZero)
        {
            Narrow(i, b.Sign > 0 ? -c / b : null, b.Sign < 0 ? -c / b : null);
            return true;
        }

        Rational middle = -b / (2 * a);
        double squaredWidth = ((middle * middle) - (c / a)).ToDouble();
        if (a.Sign > 0 || squaredWidth is < 0 or double.PositiveInfinity)
        {
            return false;
        }

        Rational width = Conversions.RoundToBits(Math.Sqrt(squaredWidth), 53);
        Narrow(i, middle - width, middle + width);
        return true;
    }

    private void Narrow(int i, Rational? low, Rational? high)
    {
        _low[i] = _low[i] is null || low > _low[i] ? low : _low[i];
        _high[i] = _high[i] is null || high < _high[i] ? high : _high[i];
    }
}
