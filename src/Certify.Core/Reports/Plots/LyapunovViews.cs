using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Numerics;

namespace RoaCertify.Reports.Plots;

/// <summary>The views of Valmorbida and Anderson: level sets of the Lyapunov functions, and the curves on which R and V stop decreasing.</summary>
internal sealed class LyapunovViews
{
    private readonly Claim _claim;
    private readonly Tracer _tracer;
    private readonly Slice _slice;
    private readonly Portrait _portrait;
    private readonly CompiledExpression _lyapunov;
    private readonly CompiledExpression[] _pieces;
    private readonly double _level;

    public LyapunovViews(Claim claim, Tracer tracer, Slice slice, Portrait portrait)
    {
        (_claim, _tracer, _slice, _portrait, _level) = (claim, tracer, slice, portrait, claim.Region.Level.ToDouble());
        Polynomial[] shift = [.. claim.System.Equilibrium.Anchor.Select((centre, i) => Polynomial.Variable(i) + Polynomial.Constant(centre))];
        _lyapunov = CompiledExpression.From(claim.Lyapunov.Substitute(shift));
        _pieces = [.. claim.Region.Pieces.Select(piece => CompiledExpression.From(piece.Substitute(shift)))];
    }

    // Large polynomials get a coarser grid.
    private int Cells => _lyapunov.Cost > 1000 ? 90 : 240;

    public IEnumerable<Figure> Figures(string where)
    {
        // Under a disturbance, or with a target, the other views would show a system or a condition that is not the
        // proof's.
        if (_tracer.Digital is not null)
        {
            string caption = _claim.Target is null
                ? "Inside the region, solutions cross them toward the equilibrium, whatever the disturbances do."
                : "Inside the region, and outside the target that is proved, solutions cross them inward.";
            yield return Draw("Level sets of V", caption + where, Levels(at => _lyapunov.Evaluate(at)), _portrait.Target);
            yield break;
        }

        string rational = $"V / (level - {(_pieces.Length == 1 ? "R" : "max R_i")})";
        yield return Draw("Level sets of V", $"Inside the region, solutions cross them toward the equilibrium.{where}", Levels(at => _lyapunov.Evaluate(at)));
        if (!_claim.System.Discrete)
        {
            string status = _claim.RationalLyapunov
                ? "The proof shows that it decreases."
                : "This proof does not need it to decrease, and does not claim that it does.";
            yield return Draw(
                $"Level sets of {rational}",
                $"They fill the region. {status}{where}",
                Levels(at => _lyapunov.Evaluate(at) / (_level - Region(at))));
        }

        string edge = _claim.System.Discrete ? "" : " R must decrease on the region's edge only.";
        yield return Draw(
            "Where R and V stop decreasing",
            $"V must decrease all over the region.{edge} Where a curve touches the edge, the region has no room to grow.{where}",
            new(Style.RegionStops, Stops(at => _pieces.MaxBy(piece => piece.Evaluate(at))!)),
            new(Style.LyapunovStops, Stops(_ => _lyapunov)));
    }

    private Figure Draw(string title, string caption, params Layer[] layers) =>
        new(title, caption, _portrait.Window, [_portrait.Region, .. layers, _portrait.Equilibrium]);

    private double[] Variables(Spot spot) => [.. _tracer.Deviation(_slice.State(spot)), .. _tracer.Parameters];

    private double Region(double[] at) => _pieces.Max(piece => piece.Evaluate(at));

    // Level k of 8 encloses (k/8)² of the region's area, so the curves are about evenly spaced.
    private Layer Levels(Func<double[], double> function)
    {
        Grid grid = Grid.Sample(_portrait.Window, spot => Variables(spot) is { } at && Region(at) < _level ? -function(at) : double.NaN, Cells);
        double[] inside = [.. grid.Values.Where(double.IsFinite).OrderDescending()];
        return new(Style.Levels, inside.Length == 0 ? [] : [.. Enumerable.Range(1, 7).SelectMany(k => grid.Loops(inside[inside.Length * k * k / 58]))]);
    }

    private Spot[][] Stops(Func<double[], CompiledExpression> choose)
    {
        int n = _tracer.Flow.Size;
        (double[] rate, double[] gradient) = (new double[n], new double[n]);
        Grid grid = Grid.Sample(
            _portrait.Window,
            spot =>
            {
                double[] at = Variables(spot);
                _tracer.Flow.Evaluate(at.AsSpan(0, n), rate);
                if (_claim.System.Discrete)
                {
                    double[] next = [.. _tracer.Deviation(rate), .. _tracer.Parameters];
                    return choose(next).Evaluate(next) - choose(at).Evaluate(at);
                }

                choose(at).Gradient(at, gradient);
                return gradient.Zip(rate, (slope, speed) => slope * speed).Sum();
            },
            Cells);

        // The rate is zero at the equilibrium itself, which is no curve.
        return [.. grid.VisibleLoops().Where(loop => loop.Length > 5)];
    }
}
