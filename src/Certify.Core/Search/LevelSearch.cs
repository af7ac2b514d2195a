using RoaCertify.Sos;

namespace RoaCertify.Search;

/// <summary>A line search for the largest level at which a region is certified.</summary>
/// <param name="atLevel">The region at a level, written in or near a given workspace.</param>
/// <param name="rung">The degrees of the certificates.</param>
/// <param name="runner">Solves the programmes.</param>
internal sealed class LevelSearch(Func<double, Workspace, Sketch> atLevel, Rung rung, SdpRunner runner)
{
    /// <summary>The search among the levels of one sketch, where 1 is its own.</summary>
    public static LevelSearch Of(Sketch sketch, Rung rung, SdpRunner runner) => new((level, _) => sketch.AtLevel(level), rung, runner);

    /// <summary>
    /// Brackets the largest level between floor and ceiling with steps that grow from the first guess, then bisects.
    /// It yields each better candidate as it is found.
    /// </summary>
    /// <param name="space">Where to write the first region.</param>
    /// <param name="guess">The first level to try.</param>
    /// <param name="floor">No level below this is tried.</param>
    /// <param name="ceiling">No level above this is tried.</param>
    /// <param name="tolerance">The relative width of the last bracket.</param>
    public IEnumerable<(double Level, Candidate Candidate)> Climb(Workspace space, double guess, double floor, double ceiling, double tolerance)
    {
        double passed = 0;
        double failed = double.PositiveInfinity;
        double step = 1 + Math.Max(tolerance, 0.1);
        for (double level = Math.Min(guess, ceiling); failed > Math.Max(floor, passed * (1 + tolerance)) && passed < ceiling; step = Math.Min(step * step, 16))
        {
            if (RegionTest.Certify(atLevel(level, space), rung, runner) is Candidate candidate)
            {
                (passed, space) = (level, candidate.Space);
                yield return (level, candidate);
            }
            else
            {
                failed = level;
            }

            level = passed == 0 ? Math.Max(floor, failed / step) : double.IsInfinity(failed) ? Math.Min(ceiling, passed * step) : Math.Sqrt(passed * failed);
        }
    }
}
