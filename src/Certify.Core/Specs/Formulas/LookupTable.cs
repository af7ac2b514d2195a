using RoaCertify.Checker.Algebra;

namespace RoaCertify.Specs.Formulas;

/// <summary>A function that is straight between given points, and flat beyond them.</summary>
internal sealed class LookupTable
{
    private readonly List<(Formula X, Formula Y)> _points = [];

    /// <exception cref="InputException">The points do not make a table.</exception>
    public LookupTable(FormulaArray x, FormulaArray y)
    {
        if (!x.IsVector || !y.IsVector || x.Entries.Count != y.Entries.Count)
        {
            throw FormulaArray.Mismatch(x, y, "are not two lists of one length, with at least two points");
        }

        if (x.Entries.Count > SpecLimits.Entries)
        {
            throw new InputException(Codes.TooLarge, $"The table has more points than the limit of {SpecLimits.Entries}.");
        }

        foreach ((int k, (Formula X, Formula Y) point) in x.Entries.Zip(y.Entries).Index())
        {
            if (k > 0 && Arithmetic.IsBelow(_points[^1].X, point.X) != true)
            {
                throw new InputException(Codes.BadValue, $"The table's x must rise, but x[{k}] is not above x[{k - 1}].");
            }

            // A point on the line through its neighbours is no kink.
            if (_points is [.., var first, var middle]
                && Slope(first, middle).Value is Rational slope
                && Slope(middle, point).Value == slope)
            {
                _points.RemoveAt(_points.Count - 1);
            }

            _points.Add(point);
        }
    }

    /// <summary>
    /// The first value, plus each segment's slope times the way that the argument has come along it. The clamps nest
    /// by halving, so on either side of one, those of the other side are constant. A checker then finds one case a segment.
    /// </summary>
    public Formula At(Formula argument, SignalTable signals)
    {
        Formula inside = Arithmetic.Saturate(argument, _points[0].X, _points[^1].X);
        return Arithmetic.Add(_points[0].Y, Rise(0, _points.Count - 1, inside));

        Formula Rise(int first, int last, Formula clamped)
        {
            if (last == first + 1)
            {
                return Arithmetic.Multiply(Slope(_points[first], _points[last]), Arithmetic.Subtract(clamped, _points[first].X));
            }

            int middle = (first + last) / 2;
            clamped = signals.Share(clamped, "clamped");
            return Arithmetic.Add(
                Rise(first, middle, Arithmetic.Min(clamped, _points[middle].X)),
                Rise(middle, last, Arithmetic.Max(clamped, _points[middle].X)));
        }
    }

    private static Formula Slope((Formula X, Formula Y) from, (Formula X, Formula Y) to) =>
        Arithmetic.Divide(Arithmetic.Subtract(to.Y, from.Y), Arithmetic.Subtract(to.X, from.X));
}
