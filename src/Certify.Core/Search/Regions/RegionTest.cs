using RoaCertify.Checker.Obligations;
using RoaCertify.Search.Models;
using RoaCertify.Sos;

namespace RoaCertify.Search.Regions;

/// <summary>
/// Looks for certificates of a given region. With R fixed the conditions are convex, and mostly independent of each
/// other.
/// </summary>
internal static class RegionTest
{
    private const int RationalRounds = 4;

    /// <summary>
    /// Certifies the invariant, decreasing and side conditions. V is then positive too, as it falls to 0 along every
    /// solution, so that certificate is left until a proof is wanted.
    /// </summary>
    /// <returns>The candidate, in a frame that suits it, or null.</returns>
    public static Candidate? Certify(TrialRegion proposed, Relaxation relaxation, SdpRunner runner)
    {
        if (proposed.Settled(relaxation) is not TrialRegion region)
        {
            return null;
        }

        // A level set of a decreasing V is invariant anyway.
        bool rational = region.Form.Analysis.Problem.Search.RationalLyapunov;
        List<Func<SdpRunner, Part?>> jobs = [each => Decreasing(region, relaxation, each)];
        if (!relaxation.LevelSet || rational)
        {
            jobs.Insert(0, each => Invariant(region, relaxation, each));
        }

        if (region.Form.Model.SideConditions.Any(side => !IsDeferred(region, side.Id)))
        {
            jobs.Insert(0, each => Solve(
                new(region, relaxation, each),
                test => test.Conditions.SideConditions().Where(side => !IsDeferred(region, side.Id))));
        }

        if (region.Form.Settling is not null)
        {
            jobs.Add(each => Solve(
                new(region.AtInnerSet, relaxation, each),
                test => test.Conditions.Settled(id => test.FreeAbout(id, null))));
        }

        Candidate bare = new(region, relaxation, region.Height, Part.NoFree, Part.NoCertificates);
        Candidate? candidate = runner.All(jobs)?.Aggregate(bare, Merged);
        return rational && candidate is not null ? WithRationalForm(candidate, runner) : candidate;
    }

    /// <summary>Whether the invariant conditions alone can be certified.</summary>
    public static bool IsInvariant(TrialRegion proposed, Relaxation relaxation, SdpRunner runner) =>
        proposed.Settled(relaxation) is TrialRegion region && Invariant(region, relaxation, runner) is not null;

    /// <summary>
    /// Adds the certificates that <see cref="Certify"/> leaves out, or gives null if one cannot be had.
    /// </summary>
    public static Candidate? Complete(Candidate candidate, SdpRunner runner)
    {
        TrialRegion region = candidate.Region;
        Relaxation relaxation = candidate.Relaxation;
        Relaxation higher = relaxation with { ExtraDegree = relaxation.ExtraDegree + 2 };
        if (!candidate.Certificates.Keys.Any(id => id.StartsWith("invariant", StringComparison.Ordinal)))
        {
            if ((Invariant(region, relaxation, runner) ?? Invariant(region, higher, runner)) is not Part invariant)
            {
                return null;
            }

            candidate = Merged(candidate, invariant);
        }

        IEnumerable<Func<SdpRunner, Part?>> deferred = region.Form.Model.SideConditions
            .Select(side => side.Id)
            .Where(id => IsDeferred(region, id))
            .Select(id => (Func<SdpRunner, Part?>)(each => Range(id, each)));
        if (runner.All([.. deferred]) is not List<Part> ranges)
        {
            return null;
        }

        candidate = ranges.Aggregate(candidate, Merged);

        // A constant multiplier usually bounds an input, and is far cheaper than the ansatz's own.
        Part? Range(string id, SdpRunner each) => Enumerable.Range(region.Degree > 2 ? -1 : 0, 3)
            .Select(half => new RegionProgramme(region, relaxation with { ExtraDegree = 2 * half }, each))
            .Select(test => Solve(test, _ => test.Conditions.SideConditions().Where(side => side.Id == id)))
            .FirstOrDefault(part => part is not null);

        Part? Positive(Relaxation at) =>
            Solve(new(region, at, runner), test => test.Conditions.Positive(candidate.Lyapunov));

        if (region.Form.Settling is not null)
        {
            Part? inside = new[] { relaxation with { ExtraDegree = 0 }, relaxation, higher }
                .Select(at => Solve(new(region.AtInnerSet, at, runner), test => test.Conditions.Inside()))
                .FirstOrDefault(part => part is not null);
            return inside is null ? null : Merged(candidate, inside);
        }

        // Another V would need another rational certificate.
        bool keepsLyapunov = relaxation.LevelSet || region.Form.Analysis.Problem.Search.RationalLyapunov;
        Part? positive = Positive(relaxation with { ExtraDegree = 0 })
            ?? (keepsLyapunov ? null : Decreasing(region, relaxation, runner, alsoPositive: true))
            ?? Positive(higher);
        return positive is null ? null : Merged(candidate, positive);
    }

    // The ranges of a surrogate's inputs follow the region with room to spare, so their certificates can wait for a
    // proof.
    private static bool IsDeferred(TrialRegion region, string id) =>
        region.Form.StandIns.Surrogates.Count > 0 && id.Split('.').Any(part => part is "low" or "high");

    private static Candidate Merged(Candidate candidate, Part part) => candidate with
    {
        Lyapunov = part.Lyapunov ?? candidate.Lyapunov,
        Free = part.Free.UnionBy(candidate.Free, each => each.Key).ToDictionary(),
        Certificates = part.Certificates.UnionBy(candidate.Certificates, each => each.Key).ToDictionary(),
    };

    private static Part? Invariant(TrialRegion region, Relaxation relaxation, SdpRunner runner) =>
        Solve(new(region, relaxation, runner), test => test.Conditions.Invariant(id => test.FreeAbout(id, null)));

    private static Part? Decreasing(TrialRegion region, Relaxation relaxation, SdpRunner runner, bool alsoPositive = false)
    {
        RegionProgramme programme = new(region, relaxation, runner);
        RealPolynomial guess = region.Lyapunov ?? region.Height;
        AffinePolynomial lyapunov = relaxation.LevelSet ? region.Height : programme.NewLyapunov(guess);
        Obligation<AffinePolynomial>[] positive = alsoPositive ? [.. programme.Conditions.Positive(lyapunov)] : [];
        return Solve(programme, _ => [.. programme.Conditions.Decreasing(lyapunov), .. positive], lyapunov);
    }

    // The rational condition has the product V·p. Each round looks for p with V fixed; if there is none,
    // it moves both toward feasibility with the product linearised, and finds the best V for the new p.
    private static Candidate? WithRationalForm(Candidate candidate, SdpRunner runner)
    {
        for (int round = 0; round < RationalRounds; round++)
        {
            Candidate current = candidate;
            RegionProgramme fixedLyapunov = new(current.Region, current.Relaxation, runner);
            if (Solve(fixedLyapunov, programme => Faces(programme, current.Lyapunov, current)) is Part faces)
            {
                return Merged(current, faces);
            }

            RegionProgramme joint = new(current.Region, current.Relaxation, runner);
            bool isFixed = current.Relaxation.LevelSet;
            AffinePolynomial lyapunov = isFixed ? current.Lyapunov : joint.NewLyapunov(current.Lyapunov);
            joint.Require([.. Faces(joint, lyapunov, current), .. joint.Conditions.Decreasing(lyapunov)]);
            if (current.Relaxation.LevelSet || joint.Programme.FindInterior() is not SosSolution moved)
            {
                return null;
            }

            candidate = Merged(current, new(lyapunov.At(moved.Unknowns), joint.FreeAt(moved), moved.Certificates));
        }

        return null;

        static IEnumerable<Obligation<AffinePolynomial>> Faces(
            RegionProgramme programme, AffinePolynomial lyapunov, Candidate current)
        {
            AffinePolynomial Free(string id) => programme.FreeAbout(id, current.Free);
            return [.. programme.Conditions.Invariant(Free), .. programme.Conditions.RationalLyapunov(lyapunov, Free)];
        }
    }

    private static Part? Solve(
        RegionProgramme programme,
        Func<RegionProgramme, IEnumerable<Obligation<AffinePolynomial>>> obligations,
        AffinePolynomial? lyapunov = null)
    {
        programme.Require(obligations(programme));

        // Only the multipliers of V's conditions are bounded by nature, and not even those in a case that is empty.
        bool mayGrow = lyapunov is null || programme.HasCases || programme.Settles;
        return (mayGrow ? programme.Programme.FindLean() : programme.Programme.FindInterior()) is SosSolution solution
            ? new(lyapunov?.At(solution.Unknowns), programme.FreeAt(solution), solution.Certificates)
            : null;
    }

    // What one programme adds to a candidate.
    private sealed record Part(
        RealPolynomial? Lyapunov,
        IReadOnlyDictionary<string, RealPolynomial> Free,
        IReadOnlyDictionary<string, Decomposition> Certificates)
    {
        public static Dictionary<string, RealPolynomial> NoFree => [];

        public static Dictionary<string, Decomposition> NoCertificates => [];
    }
}
