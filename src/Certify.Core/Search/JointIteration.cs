using RoaCertify.Sos;

namespace RoaCertify.Search;

/// <summary>A certified step, its growth in the logarithm of length, and the duality gap that it was centred at.</summary>
internal sealed record Iterate(Candidate Candidate, double Gain, double Gap = 0);

internal static class JointIteration
{
    private const double FirstRadius = 0.3;
    private const double LeastRadius = 1e-3;

    public static IEnumerable<Iterate> From(Candidate current, Func<Candidate, Aim> aimOf, SdpRunner runner)
    {
        double gap = Tuning.Get("GAP", 0.03);
        for (double radius = FirstRadius; radius > LeastRadius;)
        {
            Aim aim = aimOf(current);
            Proposal? proposal = JointStep.Propose(current, aim, radius, gap, frozen: false, runner);
            (Iterate? taken, double share) = proposal is null ? (null, 0) : Take(current, proposal, aim, runner);
            Tuning.Log($"  R{current.Rung.RegionDegree} rho={radius:G3} gap={gap:G2} pred={proposal?.Gain:G3} gain={taken?.Gain:G3} x{share:G2} scale={(taken?.Candidate ?? current).Scale:F4} vol={(taken?.Candidate ?? current).Sketch.Volume:G5} margin={(taken?.Candidate ?? current).Margin:G2} steep={current.Sketch.Shape.Steepness:G2} work={runner.Work:G3}");
            if (taken is not null && proposal!.Gain < Tuning.Get("KAPPA", 0.2) * gap * Math.Min(1, radius / FirstRadius))
            {
                gap *= Tuning.Get("SHRINK", 0.5);
            }

            radius = Math.Min(Tuning.Get("RMAX", 0.5), radius * (share == 1 ? Tuning.Get("UP", 1.5) : share == 0.5 ? Tuning.Get("DOWN", 0.8) : share > 0 ? 0.5 : 0.3));
            current = taken?.Candidate ?? current;
            yield return new(current, taken?.Gain ?? 0, gap);
        }
    }

    private static (Iterate? Taken, double Share) Take(Candidate current, Proposal proposal, Aim aim, SdpRunner runner)
    {
        foreach (double share in new[] { 1, 0.5, 0.2 })
        {
            Sketch sketch = current.Sketch.With(((1 - share) * current.Sketch.Slacks[0]) + (share * proposal.Slack), proposal.Lyapunov);
            if (RegionTest.Certify(sketch, current.Rung, runner) is Candidate next)
            {
                double[] guesses = [.. current.Scales.Select(scale => aim == Aim.Scale ? scale * Math.Exp(share * proposal.Gain) : scale)];
                next = next with { Scales = next.Space.Requirements.Measure(next.Sketch, next.Rung, guesses, runner) };
                return (new(next, aim == Aim.Volume ? Math.Log(sketch.Volume / current.Sketch.Volume) / current.Space.States : Math.Log(next.Scale / current.Scale)), share);
            }
        }

        return (null, 0);
    }
}
