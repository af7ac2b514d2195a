using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Obligations;
using RoaCertify.Exact;
using RoaCertify.Numerics;
using RoaCertify.Search.Models;
using RoaCertify.Search.Regions;
using RoaCertify.Sos;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Search.Proofs;

/// <summary>
/// Gives a region a V that proves a settling time. For a fixed rate λ the problem is convex: maximise the floor under V
/// outside the inner set, with V' + λV &lt; 0 there and V ≤ 1 on the required sets. The time is log(1 / floor) / λ.
/// </summary>
internal sealed class SettlingTime(Candidate candidate, Rational wanted, SdpRunner runner)
{
    // Halvings of the rate: to find any time at all, and to find one that is near the required one.
    private const int Octaves = 14;
    private const int OctavesInTime = 5;

    // A region grows beyond its requirements only while its time is shorter than the required one by this factor.
    private const double RoomToGrow = 1.25;

    // Below this a floor drowns in the solver's errors. Above the other, the sets have all but settled at the start.
    private const double LowestFloor = 1e-7;
    private const double HighestFloor = 0.9;

    // The time is stated this far above the least, which leaves the certificates a margin.
    private const double Room = 1.01;
    private static readonly Rational High = new(1001, 1000);

    private PolynomialForm Form => candidate.Form;

    /// <summary>The candidate with such a V, or as it is if no time is required or none is found.</summary>
    public static Candidate Add(Candidate candidate, SdpRunner runner) =>
        candidate.Form.Analysis.Problem.Contains.Min(set => set.Value.By) is Rational wanted
            ? new SettlingTime(candidate, wanted, runner).Find() ?? candidate
            : candidate;

    /// <summary>
    /// Whether a larger region is likely to keep the required time, if there is one. Solutions near its edge are the
    /// slowest.
    /// </summary>
    public static bool HasRoom(Candidate candidate, SdpRunner runner) =>
        candidate.Form.Analysis.Problem.Contains.Min(set => set.Value.By) is not Rational wanted
        || new SettlingTime(candidate, wanted, runner).Reaches(RoomToGrow);

    private bool Reaches(double merit) => Attempts(merit, OctavesInTime).Any(attempt => Merit(attempt) >= merit);

    private Candidate? Find() => Attempts(Room, Octaves)
        .Where(each => Merit(each) > 0)
        .OrderByDescending(Merit)
        .Select(Certified)
        .FirstOrDefault(timed => timed is not null);

    // The best rate at each degree of V, until one has the merit.
    private IEnumerable<Attempt> Attempts(double merit, int octaves)
    {
        // A region that misses a required set gets a time only for its message, which is worth no higher degree.
        int mostRaises = candidate.Scale < 1 ? 0 : Form.States <= 2 ? 2 : Form.States <= 4 ? 1 : 0;
        double fastest = Math.Min(Form.Model.Discrete ? 64 : 4 * Form.Rate, merit * Sufficient());
        for (int raise = 0; raise <= mostRaises; raise++)
        {
            int lyapunovDegree = candidate.Relaxation.LyapunovDegree + (2 * raise);
            Relaxation relaxation = candidate.Relaxation with { LyapunovDegree = lyapunovDegree };
            int halvings = raise == 0 ? octaves : OctavesInTime;
            Attempt best = RateSearch.Best(fastest, halvings, rate => Solve(relaxation, rate), Merit, Room * merit);
            yield return best;
            if (Merit(best) >= merit)
            {
                break;
            }
        }
    }

    // At this rate even the lowest floor is reached in time, so no higher one can help.
    private double Sufficient()
    {
        double exponent = Room * Room * Math.Log(High.ToDouble() / LowestFloor) / wanted.ToDouble();
        return Form.Model.Discrete ? Math.Exp(exponent) - 1 : exponent;
    }

    private double Merit(Attempt attempt) =>
        attempt.Floor < LowestFloor ? 0 : wanted.ToDouble() / TimeOf(attempt.Rate, attempt.Floor);

    private double TimeOf(Rational rate, double floor) => Math.Log(High.ToDouble() / floor) / Exponent(rate);

    private double Exponent(Rational rate) => Form.Model.Discrete ? Math.Log(1 + rate.ToDouble()) : rate.ToDouble();

    private Attempt Solve(Relaxation relaxation, double rate)
    {
        RegionProgramme search = new(candidate.Region, relaxation, runner);
        AffinePolynomial floor = search.Programme.NewNumber();
        search.Programme.Bound(floor, -1, HighestFloor);
        Decay decay = new(Conversions.RoundToBits(rate, 10), 0, 1);
        Require(search, relaxation, decay, floor);
        SosSolution? solution = search.Programme.Minimise(AffinePolynomial.Constant(0) - floor, LowestFloor);
        return new(relaxation, decay.Rate, solution?.Unknowns[0] ?? 0);
    }

    private Candidate? Certified(Attempt attempt)
    {
        double least = Room * TimeOf(attempt.Rate, attempt.Floor);
        Rational rounded = Decimals.Up(Conversions.RoundToBits(least, 30), digits: 3);
        Rational time = least <= wanted.ToDouble() ? wanted : Form.Model.Discrete ? (Rational)Math.Ceiling(least) : rounded;

        // A floor that is lower than the time needs makes no better margin.
        double needed = 1.0001 * High.ToDouble() * Math.Exp(-time.ToDouble() * Exponent(attempt.Rate));
        Decay decay = new(attempt.Rate, Conversions.RoundToBits(Math.Max(needed, attempt.Floor / 2), 20), 1);
        RegionProgramme search = new(candidate.Region, attempt.Relaxation, runner);
        AffinePolynomial lyapunov = Require(search, attempt.Relaxation, decay, RealPolynomial.Zero);
        return search.Programme.FindLean() is not SosSolution solution ? null : candidate with
        {
            Lyapunov = lyapunov.At(solution.Unknowns),
            Certificates = solution.Certificates.UnionBy(candidate.Certificates, each => each.Key).ToDictionary(),
            Timing = new(time, decay with { High = High }),
        };
    }

    private AffinePolynomial Require(RegionProgramme search, Relaxation relaxation, Decay decay, AffinePolynomial floor)
    {
        AffinePolynomial lyapunov = search.Programme.Vary(
            RealPolynomial.Zero, [RealPolynomial.One, .. Form.LyapunovSpace(relaxation).Directions]);
        Conditions<AffinePolynomial> conditions = Form.Conditions(search.Slacks, decay: decay);
        search.Require([.. conditions.Decreasing(lyapunov), .. conditions.Positive(lyapunov - floor)]);
        IEnumerable<ContainedSet> required = Form.Analysis.Problem.Contains.Select(set => set.Value);
        foreach ((int k, ContainedSet set) in required.Index().Where(each => each.Item.By is not null))
        {
            Rational scale = candidate.Scales[k] > 0.99 ? 1 : Conversions.RoundToBits(candidate.Scales[k], 16);
            ContainedSet scaled = SetScaling.Scale(set, Form.Analysis.Anchor, scale);
            AffinePolynomial[] sides = [.. scaled.AsInequalities()
                .Select(Form.Frame.FromUser)
                .Select(side => (AffinePolynomial)RealPolynomial.From(side))];
            search.Require(conditions.Ceiling(k, sides, lyapunov));
        }

        return lyapunov;
    }

    private sealed record Attempt(Relaxation Relaxation, Rational Rate, double Floor);
}
