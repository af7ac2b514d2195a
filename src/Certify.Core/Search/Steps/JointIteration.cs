using RoaCertify.Search.Regions;
using RoaCertify.Sos;

namespace RoaCertify.Search.Steps;

/// <summary>The state of a search after a step. A step that failed repeats the candidate with no gain.</summary>
/// <param name="Candidate">The certified region.</param>
/// <param name="Gain">
/// The step's growth in the logarithm of length. It is negative where the step gave up size for margin.
/// </param>
/// <param name="Held">About how much more growth the method is holding back for the sake of margin.</param>
internal sealed record Iterate(Candidate Candidate, double Gain, double Held = 0);

/// <summary>
/// Joint steps within a trust region, each certified with the true conditions before it is taken. As in an
/// interior-point method, the steps aim at points that keep a duality gap from the optimum, and the gap narrows only
/// when they no longer gain. A region pushed to the edge of feasibility too soon cannot turn.
/// </summary>
internal static class JointIteration
{
    // The duality gap of the first steps, in units of the gain.
    private const double FirstGap = 0.03;

    // The trust region's radius ρ, as a share of R: where it starts, its cap, and where the steps end.
    private const double FirstRadius = 0.3;
    private const double LargestRadius = 0.5;
    private const double LeastRadius = 1e-3;

    // The shares of a step to try, each with its factor for the next radius.
    private static readonly (double Share, double Growth)[] Attempts = [(1, 1.5), (0.5, 0.8), (0.2, 0.5)];

    public static IEnumerable<Iterate> From(Candidate current, Func<Candidate, Aim> aimOf, SdpRunner runner)
    {
        double gap = FirstGap;


        // A tube's programmes are large, so V stays out of them until it has cut a step short.
        bool isTube = current.Form.Model.Clock is not null && !current.Relaxation.LevelSet;
        StepKind free = isTube ? StepKind.RegionOnly : StepKind.Free;
        StepKind kind = free;
        for (double radius = FirstRadius; radius > LeastRadius;)
        {
            Aim aim = aimOf(current);
            Proposal? proposal = JointStep.Propose(current, aim, radius, gap, kind, runner);
            (Iterate? taken, double growth) = proposal is null ? (null, 0) : Take(current, proposal, aim, kind, runner);
            if (kind == StepKind.RegionOnly && growth < 1 && proposal is not null)
            {
                bool isInvariant =
                    RegionTest.IsInvariant(Towards(current, proposal, 1, kind), current.Relaxation, runner);
                free = isInvariant ? StepKind.Free : free;
            }

            // A small radius alone makes a gain small, and says nothing about the gap.
            if (taken is not null && proposal?.Gain < 0.2 * gap * Math.Min(1, radius / FirstRadius))
            {
                gap /= 2;
            }

            radius = Math.Min(LargestRadius, radius * (taken is null ? 0.3 : growth));
            current = taken?.Candidate ?? current;

            // A free step does not foresee that remainders grow with their ranges. After a short one, let the region
            // turn within them.
            bool wasShort = kind != StepKind.FixedRanges && growth < 1;
            kind = wasShort && current.Form.StandIns.Approximations.Count > 0 ? StepKind.FixedRanges : free;
            yield return new(current, taken?.Gain ?? 0, Math.Min(gap, radius / 8));
        }
    }

    private static TrialRegion Towards(Candidate current, Proposal proposal, double share, StepKind kind)
    {
        RealPolynomial slack = ((1 - share) * current.Region.Slacks[0]) + (share * proposal.Slack);
        return new(current.Form, [slack]) { Lyapunov = proposal.Lyapunov, KeepsRanges = kind == StepKind.FixedRanges };
    }

    // The error of the linearisation is quadratic in the share, and the margin that it must fit in is not, so a short
    // step certifies.
    private static (Iterate? Taken, double Growth) Take(
        Candidate current, Proposal proposal, Aim aim, StepKind kind, SdpRunner runner)
    {
        foreach ((double share, double growth) in Attempts)
        {
            TrialRegion region = Towards(current, proposal, share, kind);
            if (RegionTest.Certify(region, current.Relaxation, runner) is Candidate certified)
            {
                double predicted = aim == Aim.Scale ? Math.Exp(share * proposal.Gain) : 1;
                Candidate next = certified.Measured([.. current.Scales.Select(scale => scale * predicted)], runner);

                // Both volumes are sampled on the same rays, so their errors mostly cancel.
                double gain = aim == Aim.Volume
                    ? Math.Log(region.Volume / current.Region.Volume) / current.Form.OwnStates
                    : Math.Log(next.Scale / current.Scale);
                return (new(next, gain), growth);
            }
        }

        return (null, 0);
    }
}
