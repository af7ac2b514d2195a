using RoaCertify.Sos;

namespace RoaCertify.Search;

/// <summary>A certified step, and its growth in the logarithm of length. A step that failed repeats the candidate with no gain.</summary>
internal sealed record Iterate(Candidate Candidate, double Gain);

/// <summary>Joint steps within a trust region. Each proposal is certified with the true conditions before it is taken.</summary>
internal static class JointIteration
{
    private const double FirstRadius = 0.3;
    private const double LeastRadius = 1e-3;

    public static IEnumerable<Iterate> From(Candidate current, Func<Candidate, Aim> aimOf, SdpRunner runner)
    {
        for (double radius = FirstRadius; radius > LeastRadius;)
        {
            Aim aim = aimOf(current);
            double gap = Tuning.Get("GAP", 0.05) * radius / current.Sketch.Shape.Steepness;
            Proposal? proposal = JointStep.Propose(current, aim, radius, gap, frozen: false, runner);
            (Iterate? taken, double growth) = proposal is null ? (null, 1.0 / 3) : Take(current, proposal, aim, radius, runner);
            Tuning.Log($"  R{current.Rung.RegionDegree} rho={radius:G3} pred={proposal?.Gain:G3} gain={taken?.Gain:G3} x{growth:G2} scale={(taken?.Candidate ?? current).Scale:F4} vol={(taken?.Candidate ?? current).Sketch.Volume:G5} margin={(taken?.Candidate ?? current).Margin:G2} steep={current.Sketch.Shape.Steepness:G2} work={runner.Work:G3}");
            radius = Math.Min(Tuning.Get("RMAX", 0.5), radius * growth);
            current = taken?.Candidate ?? current;
            yield return taken ?? new(current, 0);
        }
    }

    /// <summary>Certifies a sketch and measures it against the current candidate. Null if it fails or is no better.</summary>
    public static Iterate? Improve(Candidate current, Sketch sketch, Aim aim, double predicted, SdpRunner runner)
    {
        double grown = sketch.Shape.IsBounded ? Math.Log(sketch.Volume / current.Sketch.Volume) / current.Space.States : double.NaN;
        if (!((aim == Aim.Volume ? grown : predicted) > 0) || RegionTest.Certify(sketch, current.Rung, runner) is not Candidate next)
        {
            return null;
        }

        double[] guesses = [.. current.Scales.Select(scale => aim == Aim.Scale ? Math.Max(scale, current.Scale * Math.Exp(predicted)) : scale)];
        next = next with { Scales = next.Space.Requirements.Measure(next.Sketch, next.Rung, guesses, runner) };
        double gain = aim == Aim.Volume ? grown : Math.Log(next.Scale / current.Scale);
        return gain > 0 && (aim == Aim.Scale || next.Scale >= 1) ? new(next, gain) : null;
    }

    // The whole step, then the same at lower levels, then half of it. Each comes with the factor for the next radius.
    private static (Iterate? Taken, double Growth) Take(Candidate current, Proposal proposal, Aim aim, double radius, SdpRunner runner)
    {
        foreach ((double share, double lowered, double growth) in new[] { (1, 0, 1.5), (1, radius / 20, 1.2), (1, radius / 5, 1), (0.5, radius / 40, 0.6) })
        {
            RealPolynomial slack = ((1 - share) * current.Sketch.Slacks[0]) + (share * proposal.Slack) - RealPolynomial.Constant(lowered);
            double predicted = (share * proposal.Gain) - (lowered / current.Sketch.Shape.Steepness);
            if (predicted > share * proposal.Gain / 3 && Improve(current, current.Sketch.With(slack, proposal.Lyapunov), aim, predicted, runner) is Iterate taken)
            {
                return (taken, growth);
            }
        }

        return (null, 1.0 / 3);
    }
}
