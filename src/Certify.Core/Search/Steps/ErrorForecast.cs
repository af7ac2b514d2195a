using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Obligations;
using RoaCertify.Search.Models;
using RoaCertify.Search.Regions;
using RoaCertify.Sos;

namespace RoaCertify.Search.Steps;

/// <summary>
/// Lets a step foresee that the errors of surrogates grow with the region, often as the fifth power of a range. The
/// step then spends its growth where it costs least, and pulls the region in where an input reaches far for no gain.
/// </summary>
internal static class ErrorForecast
{
    // The linear forecast of an error's relative change is trusted this far.
    private const double MostFall = 0.3;
    private const double MostRise = 0.7;

    // A rise is overstated, as it is convex. A fall is mostly not credited, as the polynomial moves when its range
    // shrinks.
    private const double Caution = 1.2;
    private const double Credit = 0.3;

    // An end with a lower exponent is ignored. One with a steep exponent is near the edge of a domain, and may move
    // only by a share of its inverse.
    private const double LeastExponent = 0.02;
    private const double SteepExponent = 8;
    private const double SteepMove = 0.15;

    // How many points of the boundary stand for an end. A region flattens against an edge, and then needs more.
    private const int PointsAtAnEnd = 8;
    private const int PointsAtAnEdge = 60;

    // In the logarithm of length.
    private const double GainWorthRefining = 0.04;

    /// <summary>
    /// The form's model, with each bound B − q² replaced by (1 + 2Δ) B − q², where Δ is linear in the change of the
    /// slack.
    /// </summary>
    public static Model<AffinePolynomial> Apply(SosProgramme programme, TrialRegion region, AffinePolynomial slackChange)
    {
        PolynomialForm form = region.Form;
        if (form.Analysis.Approximator is not SurrogateApproximator approximator || form.StandIns.Surrogates.Count == 0)
        {
            return form.Model;
        }

        RegionProbe probe = region.Probe!;
        Dictionary<(Expression, int), AffinePolynomial?> moves = [];
        AffinePolynomial[] rises = [.. form.StandIns.Surrogates.Select(Rise)];
        return WithBounds(form, i => AffinePolynomial.Constant(1) + rises[i].Select(rise => 2 * Caution * rise));

        // Δ, as an unknown of its own, which keeps the identities sparse.
        AffinePolynomial Rise(Surrogate surrogate, int i)
        {
            AffinePolynomial predicted = RealPolynomial.Zero;
            foreach ((int j, int sign) in surrogate.Inputs.SelectMany((_, j) => new[] { (j, -1), (j, 1) }))
            {
                double exponent = approximator.Exponent(form, i, j, sign);
                if (exponent > LeastExponent && Move(surrogate.Inputs[j].Value, sign, exponent) is AffinePolynomial move)
                {
                    double farthest = exponent > SteepExponent ? SteepMove / exponent : double.PositiveInfinity;
                    programme.Bound(move, double.NegativeInfinity, farthest);
                    predicted += move.Select(part => Math.Min(exponent, SteepExponent) * part);
                }
            }

            AffinePolynomial rise = programme.NewNumber();
            programme.Bound(rise - predicted, 0, double.PositiveInfinity);
            programme.Bound(rise - predicted.Select(part => Credit * part), 0, double.PositiveInfinity);
            programme.Bound(rise, -MostFall, MostRise);
            return rise;
        }

        // The relative move of one end of a range, which is at least that of each point near it. Null if the region
        // cannot move it.
        AffinePolynomial? Move(Expression input, int sign, double exponent)
        {
            if (!moves.TryGetValue((input, sign), out AffinePolynomial? move))
            {
                int most = exponent > SteepExponent ? PointsAtAnEdge : PointsAtAnEnd;
                (double[] Point, double Value, double Rise)[] peaks =
                    [.. probe.Peaks(approximator.Change(input, sign), most)];
                double end = peaks[0].Value;
                moves[(input, sign)] = move = end > 0 && peaks[0].Rise > 0 ? programme.NewNumber() : null;
                foreach ((double[] point, double value, double rise) in move is null ? [] : peaks)
                {
                    AffinePolynomial moved = slackChange.Measure(change => rise / end * change.Evaluate(point));
                    programme.Bound(move! - moved, (value / end) - 1, double.PositiveInfinity);
                }
            }

            return move;
        }
    }

    /// <summary>The form's model with each error half as large.</summary>
    public static Model<AffinePolynomial> Halved(PolynomialForm form) =>
        WithBounds(form, _ => RealPolynomial.Constant(0.25));

    /// <summary>Whether a step would gain much if the errors were halved.</summary>
    public static bool LimitsGrowth(Candidate candidate, Aim aim, SdpRunner runner)
    {
        double? gain = candidate.Form.StandIns.Surrogates.Count == 0 ? null
            : JointStep.Propose(candidate, aim, radius: 0.3, gap: 0.01, StepKind.HalvedErrors, runner)?.Gain;
        return gain > GainWorthRefining;
    }

    // Each bound B − q² becomes factor · B − q².
    private static Model<AffinePolynomial> WithBounds(PolynomialForm form, Func<int, AffinePolynomial> factor)
    {
        return form.Model with
        {
            Cases = [.. form.Model.Cases.Select(branch => branch with { Guards = [.. branch.Guards.Select(Scaled)] })],
        };

        Hypothesis<AffinePolynomial> Scaled(Hypothesis<AffinePolynomial> guard)
        {
            if (Hypothesis.ErrorOf(guard.Name) is not int i)
            {
                return guard;
            }

            RealPolynomial bound = guard.Value.Value.Where(monomial => monomial[form.Layout.FirstError + i] == 0);
            return guard with { Value = guard.Value - bound + (factor(i) * bound) };
        }
    }
}
