using RoaCertify.Numerics;
using RoaCertify.Search.Regions;
using RoaCertify.Sos;
using RoaCertify.Specs;

namespace RoaCertify.Search.Proofs;

/// <summary>
/// Remembers the candidates of a search, so that the best one that survives exact checking can be had at any time.
/// </summary>
internal sealed class Incumbent(SearchSettings settings)
{
    // A region on the edge of what floating point can certify may not be found again, so it makes a poor baseline.
    private const double LeastBaselineMargin = 1e-7;

    // When no candidate survives, the last one tried is shrunk by this factor in level, up to this many times.
    private const int RetreatFactor = 16;
    private const int MostRetreats = 4;

    private readonly List<(Candidate Candidate, bool Wanted)> _untried = [];
    private (ProvedRegion Region, bool Wanted)? _best;
    private (Candidate Candidate, bool Wanted)? _lastTried;

    /// <summary>The best region that has been proved.</summary>
    public ProvedRegion? Best => _best?.Region;

    /// <summary>The best candidate that has not been tried.</summary>
    public Candidate? Leader => Ranked().FirstOrDefault().Candidate;

    /// <summary>
    /// Adds a candidate. One that lacks the degrees that the spec asks for ranks below all that have them.
    /// </summary>
    public void Add(Candidate candidate, bool wanted) => _untried.Add((candidate, wanted));

    /// <summary>Tries one candidate now, and says whether its proof meets every requirement.</summary>
    public bool TryProve(Candidate candidate, SdpRunner runner)
    {
        int index = _untried.FindIndex(entry => ReferenceEquals(entry.Candidate, candidate));
        if (index < 0 || !_untried[index].Wanted)
        {
            return false;
        }

        ProvedRegion? proved = Attempt(_untried[index], runner);
        return proved is not null && proved.Fractions.All(fraction => fraction >= 1);
    }

    /// <summary>Takes a region that was proved elsewhere, if it is the best.</summary>
    public void Offer(ProvedRegion? proved)
    {
        TrialRegion? region = proved?.Candidate.Region;
        bool wanted = _untried.Exists(entry => entry.Wanted && ReferenceEquals(entry.Candidate.Region, region));
        Keep(proved, wanted);
    }

    /// <summary>
    /// Proves the best candidate. Late ones can be too thin to round, so it goes back through them in growing strides.
    /// </summary>
    public void ProveBest(SdpRunner runner)
    {
        (Candidate Candidate, bool Wanted)[] ranked = [.. Ranked()];
        int last = ranked.Length - 1;
        for (int i = 0; i <= last; i = i == last ? i + 1 : Math.Min(last, i + 1 + (i / 3)))
        {
            (Candidate candidate, bool wanted) = ranked[i];

            // Stated scales are rounded down, so a candidate must promise a little more than the best proof.
            if (!Beats(Rank(candidate, wanted, candidate.Scale is >= 1 and < 1.001 ? 1 : candidate.Scale / 1.001)))
            {
                break;
            }

            Attempt(ranked[i], runner);
        }

        Retreat(runner);
    }

    // The checker can refuse a region only because it is so large, as when a function swings too often over it.
    private void Retreat(SdpRunner runner)
    {
        if (_lastTried is not (Candidate last, bool wanted))
        {
            return;
        }

        TrialRegion region = last.Region;
        for (int retreat = 0; retreat < MostRetreats && _best is null; retreat++)
        {
            region = region.Lowered(RetreatFactor);
            if (RegionTest.Certify(region, last.Relaxation, runner) is Candidate smaller)
            {
                Attempt((smaller.Measured(null, runner), wanted), runner);
            }
        }
    }

    private IEnumerable<(Candidate Candidate, bool Wanted)> Ranked() =>
        _untried.OrderByDescending(entry => Rank(entry.Candidate, entry.Wanted, entry.Candidate.Scale));

    private ProvedRegion? Attempt((Candidate Candidate, bool Wanted) entry, SdpRunner runner)
    {
        ProvedRegion? proved = ProofBuilder.Prove(entry.Candidate, runner);
        _untried.RemoveAll(other => ReferenceEquals(other.Candidate, entry.Candidate));
        _lastTried = entry;
        Keep(proved, entry.Wanted);
        return proved;
    }

    private void Keep(ProvedRegion? proved, bool wanted)
    {
        if (proved is not null && Beats(Rank(proved, wanted)))
        {
            _best = (proved, wanted);
        }
    }

    private bool Beats((bool, double, double) rank) =>
        _best is not (ProvedRegion best, bool wanted) || rank.CompareTo(Rank(best, wanted)) > 0;

    private (bool, double, double) Rank(ProvedRegion proved, bool wanted) =>
        Rank(proved.Candidate, wanted, proved.Fractions.DefaultIfEmpty(1).Min());

    // The requirements come first. Sampled volumes are too noisy to order the levels of one shape.
    private (bool, double, double) Rank(Candidate candidate, bool wanted, double scale)
    {
        bool forMargin = settings.Goal == Goal.Margin;
        bool isTooThin = settings.ForBaseline && candidate.Margin < LeastBaselineMargin;
        bool volumeCounts = scale >= 1 && !forMargin && !isTooThin;
        double size = candidate.Region.Fixed?.Level.ToDouble() ?? (volumeCounts ? candidate.Region.Volume : 0);
        return (wanted, forMargin ? scale : Math.Min(1, scale), size);
    }
}
