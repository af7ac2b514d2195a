using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Extensions;
using RoaCertify.Numerics;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Reports.Plots;

/// <summary>
/// The bound that a proof puts on a state over time. A solution stays in the region, or in the tube if the loop is
/// sampled. If V decays, one from a set with a time is also in the inner set, or where V ≤ high · exp(−λt).
/// </summary>
internal sealed class ProvedBound
{
    private const int Times = 40;
    private const int TrialsOfATime = 150;

    private readonly CompiledExpression[] _region;
    private readonly CompiledExpression _lyapunov;
    private readonly CompiledExpression? _inner;
    private readonly double[] _parameters;
    private readonly double[] _scales;
    private readonly bool _hasClock;
    private readonly double _rate;
    private readonly double _high;

    /// <param name="proof">A checked proof.</param>
    /// <param name="parameters">Values in its ranges.</param>
    /// <param name="centre">Its equilibrium for those.</param>
    /// <param name="scales">A typical size for each state.</param>
    public ProvedBound(Proof proof, double[] parameters, double[] centre, double[] scales)
    {
        // The witness is about the deviations, with the lags after the states, and the clock after the parameters.
        (Claim claim, Witness witness) = SampledLoop.Of(Recentring.Of(proof));
        Polynomial[] shift = [.. claim.System.Equilibrium.Anchor.Select((x, j) => Polynomial.Variable(j) + Polynomial.Constant(x))];
        _region = [.. claim.Region.AsSet().Inequalities.Select(Compiled)];
        _lyapunov = Compiled(claim.Lyapunov);
        _inner = witness.Inner is null ? null : Compiled(witness.Inner);
        _hasClock = witness.Tube is not null;
        IEnumerable<double> offsets = (proof.Claim.System.Equilibrium.Moving ?? []).Index().Where(each => !each.Item.Radius.IsZero)
            .Select(each => centre[each.Index] - CompiledExpression.From(each.Item.Centre).Evaluate([.. centre, .. parameters]));
        _parameters = [.. parameters, .. offsets];

        double[] guesses = [.. shift.Select((_, j) => j < scales.Length ? scales[j] : scales.Max())];
        _scales = [.. guesses.Select((_, j) => Math.Min(1e100, new Extent(guesses, j, 1).Of(IsInRegion, trials: 0)))];
        if (witness.Decay is Decay decay && IsInner(new double[shift.Length], 1))
        {
            _rate = claim.System.Discrete ? Math.Log(1 + decay.Rate.ToDouble()) : decay.Rate.ToDouble();
            _high = decay.High.ToDouble();
            Settled = Math.Max(0, Math.Log(_high / decay.Low.ToDouble()) / _rate);
        }

        CompiledExpression Compiled(Polynomial polynomial) => CompiledExpression.From(polynomial.Substitute(shift));
    }

    /// <summary>
    /// When V has fallen so far that only the inner set is left; null if the bound is the same at all times.
    /// </summary>
    public double? Settled { get; }

    /// <summary>The bound on one side of a state's deviation, from time 0 to the end.</summary>
    public Spot[] Side(int state, int side, double end)
    {
        Extent extent = new(_scales, state, side);
        if (Settled is not double settled)
        {
            double whole = extent.Of(IsInRegion);
            return [new(0, whole), new(end, whole)];
        }

        // The sets grow as time runs back.
        double last = extent.Of(IsInner);
        List<Spot> spots = [new(Math.Max(end, settled), last), new(settled, last)];
        for (int k = Times; k >= 0; k--)
        {
            double time = settled * k / Times;
            double level = _high * Math.Exp(-_rate * time);
            spots.Add(new(time, extent.Of((point, clock) => IsInner(point, clock) || IsBelow(level, point, clock), TrialsOfATime)));
        }

        spots.Reverse();
        return [.. spots];
    }

    private double[] Variables(double[] point, double clock) =>
        _hasClock ? [.. point, .. _parameters, clock] : [.. point, .. _parameters];

    private bool IsInRegion(double[] point, double clock) =>
        _region.All(slack => slack.Evaluate(Variables(point, clock)) >= 0);

    private bool IsInner(double[] point, double clock) =>
        _inner!.Evaluate(Variables(point, clock)) >= 0 && IsInRegion(point, clock);

    private bool IsBelow(double level, double[] point, double clock) =>
        _lyapunov.Evaluate(Variables(point, clock)) <= level && IsInRegion(point, clock);
}
