using RoaCertify.Checker.Obligations;
using RoaCertify.Search.Regions;
using RoaCertify.Sos;

namespace RoaCertify.Search.Steps;

/// <summary>
/// The two alternating schemes of Valmorbida and Anderson. Each fixes one side of the bilinear conditions at a time.
/// </summary>
internal static class PaperAlgorithms
{
    private const double LevelTolerance = 2e-3;

    /// <summary>
    /// Algorithm 3. Step 1 fixes R and maximises γ. Step 2 fixes the multipliers and maximises γ over R and V,
    /// subject to the new region containing {R̂ ≤ γ} for the old R̂. So each iterate contains the one before.
    /// </summary>
    public static IEnumerable<Iterate> InvariantSet(Candidate current, SdpRunner runner)
    {
        while (true)
        {
            Candidate widened = Widest(current, runner);
            TrialRegion? reshaped = Reshape(widened, runner);
            Candidate? certified = reshaped is null ? null : RegionTest.Certify(reshaped, current.Relaxation, runner);
            Candidate next = certified ?? widened;
            if (ReferenceEquals(next, current))
            {
                yield break;
            }

            double gain = Math.Log(next.Region.Volume / current.Region.Volume) / current.Form.States;
            yield return new(current = next.Measured(current.Scales, runner), Math.Max(gain, 1e-9));
        }
    }

    /// <summary>
    /// Algorithm 1 as V-s iteration: a new V with the multiplier fixed, then the largest level of that V.
    /// </summary>
    public static IEnumerable<Iterate> LevelSet(Candidate current, Func<Candidate, Aim> aimOf, SdpRunner runner)
    {
        // A wide duality gap leaves V well inside its constraints, which gives the level room to rise.
        for (double gap = 0.1; gap > 1e-4;)
        {
            Aim aim = aimOf(current);
            Proposal? proposal = JointStep.Propose(current, aim, 0.9, gap, StepKind.FrozenMultipliers, runner);
            TrialRegion? region = proposal is null ? null : current.Region.With(proposal.Slack);
            Candidate? moved = region is null ? null : RegionTest.Certify(region, current.Relaxation, runner);
            Candidate? next = moved is null ? null : Widest(moved, runner).Measured(current.Scales, runner);
            double gain = next is null ? 0
                : aim == Aim.Scale ? Math.Log(next.Scale / current.Scale)
                : next.Scale >= 1 ? Math.Log(next.Region.Volume / current.Region.Volume) / current.Form.States : 0;
            (current, gap) = gain > 0 ? (next!, gap) : (current, gap / 4);
            yield return new(current, Math.Max(gain, 0));
        }
    }

    private static Candidate Widest(Candidate candidate, SdpRunner runner) => LevelSearch
        .Of(candidate.Region, candidate.Relaxation, runner)
        .Climb(candidate.Form, 1.05, 1 + LevelTolerance, 100, LevelTolerance)
        .LastOrDefault().Candidate ?? candidate;

    // Step 2, by bisection on log(γ − 1). The constant term of the slack is held at 1, which fixes the scale of R.
    private static TrialRegion? Reshape(Candidate current, SdpRunner runner)
    {
        TrialRegion? best = null;
        for ((double low, double high) = (1e-4, 4.0); high > 1.3 * low;)
        {
            double excess = Math.Sqrt(low * high);
            RegionProgramme step = new(current.Region, current.Relaxation, runner);
            (AffinePolynomial slack, AffinePolynomial lyapunov) = JointStep.VaryRegion(step, current, null);
            AffinePolynomial wider = current.Region.Slacks[0] + RealPolynomial.Constant(excess);
            step.Require(new Conditions<AffinePolynomial>(current.Form.Model, [slack]).Contains(0, [wider]));
            step.Programme.RequireSquares("compact", AffinePolynomial.Constant(10) - slack);
            if (step.Programme.FindInterior() is SosSolution solution)
            {
                (best, low) = (current.Region.With(slack.At(solution.Unknowns), lyapunov.At(solution.Unknowns)), excess);
            }
            else
            {
                high = excess;
            }
        }

        return best;
    }
}
