using RoaCertify.Search.Models;
using RoaCertify.Search.Regions;
using RoaCertify.Sos;

namespace RoaCertify.Search.Steps;

/// <summary>A line search for the largest level at which a region is certified.</summary>
/// <param name="atLevel">The region at a level, written in or near a given polynomial form.</param>
/// <param name="relaxation">The degrees of the certificates.</param>
/// <param name="runner">Solves the programmes.</param>
internal sealed class LevelSearch(
    Func<double, PolynomialForm, TrialRegion> atLevel, Relaxation relaxation, SdpRunner runner)
{
    /// <summary>The search among the levels of one region, where 1 is its own.</summary>
    public static LevelSearch Of(TrialRegion region, Relaxation relaxation, SdpRunner runner) =>
        new((level, _) => region.AtLevel(level), relaxation, runner);

    /// <summary>
    /// Brackets the largest level between floor and ceiling with steps that grow from the first guess, then bisects.
    /// It yields each better candidate as it is found.
    /// </summary>
    /// <param name="form">Where to write the first region.</param>
    /// <param name="guess">The first level to try.</param>
    /// <param name="floor">No level below this is tried.</param>
    /// <param name="ceiling">No level above this is tried.</param>
    /// <param name="tolerance">The relative width of the last bracket.</param>
    public IEnumerable<(double Level, Candidate Candidate)> Climb(
        PolynomialForm form, double guess, double floor, double ceiling, double tolerance)
    {
        double passed = 0;
        double failed = double.PositiveInfinity;
        double step = 1 + Math.Max(tolerance, 0.1);
        double level = Math.Min(guess, ceiling);
        while (failed > Math.Max(floor, passed * (1 + tolerance)) && passed < ceiling)
        {
            if (RegionTest.Certify(atLevel(level, form), relaxation, runner) is Candidate candidate)
            {
                (passed, form) = (level, candidate.Form);
                yield return (level, candidate);
            }
            else
            {
                failed = level;
            }

            level = passed == 0 ? Math.Max(floor, failed / step)
                : double.IsInfinity(failed) ? Math.Min(ceiling, passed * step)
                : Math.Sqrt(passed * failed);
            step = Math.Min(step * step, 16);
        }
    }
}
