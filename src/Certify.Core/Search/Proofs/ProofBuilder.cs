using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Obligations;
using RoaCertify.Checker.Verifying;
using RoaCertify.Numerics;
using RoaCertify.Rounding;
using RoaCertify.Search.Models;
using RoaCertify.Search.Regions;
using RoaCertify.Sos;
using RoaCertify.Specs;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Search.Proofs;

/// <summary>A proof that the exact checker accepted, and the scale at which it states each required set.</summary>
internal sealed record ProvedRegion(Proof Proof, IReadOnlyList<double> Fractions, Candidate Candidate)
{
    /// <inheritdoc cref="SearchResult.Lateness"/>
    public double Lateness { get; init; } = 1;
}

/// <summary>
/// Rounds a candidate's R, V and p to exact polynomials, then each certificate to match them, and asks the checker.
/// </summary>
internal sealed class ProofBuilder
{
    // States whose extents differ by more than this factor each get a bound of their own.
    private const double UnlikeSizes = 8;

    // Multiples of a sampled size to try as a bound, and shares by which to shrink a set that does not quite fit.
    private static readonly double[] Rooms = [2, 16, 1e3];
    private static readonly double[] BackOffs = [1e-5, 1e-4, 1e-3, 1e-2, 0.1, 0.5];

    private readonly Candidate _candidate;
    private readonly SdpRunner _runner;
    private readonly int _bits;
    private readonly CertificateRounder _rounder;
    private readonly Polynomial[] _slacks;
    private readonly Polynomial _lyapunov;
    private readonly Conditions<Polynomial> _conditions;
    private readonly List<Frame> _frames;
    private readonly List<ContainedSet> _contains = [];
    private readonly List<Certificate> _certificates = [];

    private ProofBuilder(Candidate candidate, int bits, SdpRunner runner)
    {
        (_candidate, _bits, _runner) = (candidate, bits, runner);
        _frames = [Form.Frame];
        _rounder = new(Form.Frame, Form.Layout, alwaysMargin: !Form.IsExact);
        Region? given = candidate.Region.Fixed;
        _lyapunov = Problem.Search.Lyapunov is Polynomial fixedLyapunov
            ? Form.Frame.FromUser(fixedLyapunov)
            : Form.Settling is not null ? Round(candidate.Lyapunov)
            : Form.LyapunovSpace(candidate.Relaxation).Round(candidate.Lyapunov, bits);
        _slacks = given is null
            ? [Polynomial.One - (candidate.Relaxation.LevelSet ? _lyapunov : Round(candidate.Region.Height))]
            : [.. given.Pieces.Select(piece => Form.Frame.FromUser(Polynomial.Constant(given.Level) - piece))];
        _conditions = new(
            Form.ExactModel,
            _slacks,
            Form.Settling is null ? null : Form.Settling with { Decay = candidate.Timing?.Decay });
    }

    private PolynomialForm Form => _candidate.Form;

    private Problem Problem => Form.Analysis.Problem;

    // γ − R_i in the user's coordinates.
    private Polynomial[] UserSlacks => field ??= [.. _slacks.Select(Form.Frame.ToUser)];

    // x − x* at the sampled points of the boundary.
    private double[][] Boundary => field ??=
        [.. _candidate.Region.Probe!.AllPoints.Select(point => Form.Frame.DeviationAt(point).ToArray())];

    /// <returns>The checked proof, or null if the candidate does not survive rounding.</returns>
    public static ProvedRegion? Prove(Candidate candidate, SdpRunner runner)
    {
        if (RegionTest.Complete(candidate, runner) is not Candidate complete)
        {
            return null;
        }

        complete = SettlingTime.Add(complete, runner);

        // An error in R or V is multiplied by the coefficients of f, so they get more bits than the Gram matrices.
        int bits = CertificateRounder.BitsFor(complete.Margin) + 2;
        return new ProofBuilder(complete, bits, runner).Build() ?? new ProofBuilder(complete, bits + 16, runner).Build();
    }

    private ProvedRegion? Build()
    {
        Dictionary<string, Polynomial> free = _candidate.Free.ToDictionary(each => each.Key, each => Round(each.Value));
        Obligation<Polynomial>[] tracked = [
            .. _conditions.Invariant(id => free[id]),
            .. _conditions.Positive(_lyapunov),
            .. _conditions.Decreasing(_lyapunov),
            .. Problem.Search.RationalLyapunov ? _conditions.RationalLyapunov(_lyapunov, id => free[id]) : [],
            .. _conditions.SideConditions()];
        List<Func<SdpRunner, Certificate?>> roundings = [.. tracked.Select(obligation => Rounding(obligation, _rounder))];
        if (Form.Settling is not null)
        {
            PolynomialForm inner = Form.AtInnerSet;
            CertificateRounder rounder = RounderIn(inner.Frame, alwaysMargin: !Form.IsExact);
            Conditions<Polynomial> conditions =
                new(inner.ExactModel, [.. UserSlacks.Select(inner.Frame.FromUser)], inner.Settling);
            IEnumerable<Obligation<Polynomial>> settling =
                conditions.Settled(id => free[id]).Concat(conditions.Inside());
            roundings.AddRange(settling.Select(obligation => Rounding(obligation, rounder)));
        }

        Func<SdpRunner, Certificate?> Rounding(Obligation<Polynomial> obligation, CertificateRounder rounder) => _ =>
            rounder.Round(obligation, _candidate.Certificates[obligation.Id], free.GetValueOrDefault(obligation.Id));

        List<Certificate>? rounded = _runner.All(roundings);
        if (rounded is null || FindBound() is not Rational bound || FindReach() is not Rational[] reach)
        {
            return null;
        }

        _certificates.AddRange(rounded);
        double[] fractions = StateRequirements();
        Region region = _candidate.Region.Fixed ?? new([Polynomial.One - UserSlacks[0]], 1, 0);
        Limit[] limits = [.. Problem.Within.Select(limit => limit.Value)];
        Polynomial lyapunov = Form.Frame.ToUser(_lyapunov);
        bool rational = Problem.Search.RationalLyapunov;
        Claim claim = new(Problem.System, region with { Bound = bound }, lyapunov, rational, _contains, limits)
        {
            Target = Target(),
        };
        bool isTimed = _contains.Exists(set => set.By is not null);
        Proof proof = new(claim, new(Shorthands(), Form.StandIns.Approximations, _certificates)
        {
            Reach = reach,
            Surrogates = Form.StandIns.Surrogates,
            Inner = Form.Analysis.Settling?.Inner,
            Decay = isTimed ? _candidate.Timing!.Decay : null,
        });
        proof = Form.Analysis.Restated(proof);
        Rational? wanted = Problem.Contains.Min(set => set.Value.By);
        double lateness = wanted is null ? 1
            : isTimed ? (_candidate.Timing!.Time / wanted.Value).ToDouble()
            : double.PositiveInfinity;
        bool isValid = Verifier.Check(proof, _runner.Cancellation).IsValid;
        return isValid ? new(proof, fractions, _candidate) { Lateness = lateness } : null;
    }

    // Each further frame adds its coordinates to the shorthands.
    private CertificateRounder RounderIn(Frame frame, bool alwaysMargin)
    {
        int earlierCoordinates = _frames.Sum(earlier => earlier.Coordinates.Count);
        CertificateRounder rounder = new(frame, Form.Layout, alwaysMargin, earlierCoordinates);
        _frames.Add(frame);
        return rounder;
    }

    private ContainedSet.Where? Target() => Problem.Target?.Value is not ContainedSet wanted ? null
        : new(Scaled(wanted.Name, Form.Analysis.TargetScale), Form.Analysis.Settling!.Target);

    private static string Scaled(string name, Rational factor) =>
        factor == 1 ? name : FormattableString.Invariant($"{name}, scaled by {factor.ToDouble():G5}");

    private Polynomial Round(RealPolynomial polynomial) => Polynomial.FromTerms(polynomial.Terms.Select(term =>
        (term.Key, Conversions.RoundToMultiple(term.Value, Math.ILogB(polynomial.Norm) - _bits))));

    private Rational? FindBound() => LeastCertified(
        Boundary.Max(deviation => deviation.Sum(d => d * d)),
        bound => _conditions.Bounded(Polynomial.Constant(bound), Form.Frame.Deviations));

    // One bound for all states would overstate the residuals in the small ones.
    private Rational[]? FindReach()
    {
        double[] extents = [.. Enumerable.Range(0, Form.States).Select(j => Boundary.Max(d => Math.Abs(d[j])))];
        bool isNeeded = !Form.IsExact && extents.Max() > UnlikeSizes * extents.Min();
        Rational?[] reach = isNeeded ? [.. extents.Select(ReachOf)] : [];
        return reach.Contains(null) ? null : [.. reach.OfType<Rational>()];

        Rational? ReachOf(double extent, int j) =>
            LeastCertified(extent, size => _conditions.Reach(j, Polynomial.Constant(size), Form.Frame.Deviations[j]));
    }

    // A round number above a sampled size. A constant multiplier usually bounds a region, and is far cheaper than the
    // ansatz's own.
    private Rational? LeastCertified(double sampled, Func<Rational, Obligation<Polynomial>> obligation)
    {
        int extra = _candidate.Relaxation.ExtraDegree;
        int[] extraDegrees = [_candidate.Region.Degree > 2 ? -2 : 0, extra, extra + 2];
        foreach (Rational size in Rooms.Select(room => Conversions.FloorToDigits(room * sampled, 2)))
        {
            if (Solve(obligation(size), extraDegrees, _rounder) is Certificate certificate)
            {
                _certificates.Add(certificate);
                return size;
            }
        }

        return null;
    }

    // Each set whole if it fits, or else the largest scaled copy. For the margin, the common scale beyond 1 as well.
    private double[] StateRequirements()
    {
        int[] all = [.. Enumerable.Range(0, Problem.Contains.Count)];
        double[] fractions = [.. all.Select(k =>
            _candidate.Scales[k] > 0.99 && Include([k], 1) ? 1 : IncludeScaled([k], Math.Min(1, _candidate.Scales[k])))];
        if (Problem.Search.Goal == Goal.Margin && all.Length > 0 && fractions.All(fraction => fraction == 1))
        {
            Array.Fill(fractions, Math.Max(1, IncludeScaled(all, _candidate.Scale, above: 1)));
        }

        return fractions;
    }

    private double IncludeScaled(int[] sets, double scale, double above = 0) => BackOffs
        .Select(backOff => Conversions.FloorToDigits(scale * (1 - backOff), 5))
        .FirstOrDefault(factor => factor.ToDouble() > above && Include(sets, factor)).ToDouble();

    // Adds all of the numbered sets to the claim at one scale, or none.
    private bool Include(int[] sets, Rational factor)
    {
        (int sizeOfClaim, int sizeOfWitness, int frames) = (_contains.Count, _certificates.Count, _frames.Count);
        if (sets.All(k => Append(k, factor)))
        {
            return true;
        }

        _contains.RemoveRange(sizeOfClaim, _contains.Count - sizeOfClaim);
        _certificates.RemoveRange(sizeOfWitness, _certificates.Count - sizeOfWitness);
        _frames.RemoveRange(frames, _frames.Count - frames);
        return false;
    }

    // Appends one set and its certificates. After a failure, the caller removes what was appended.
    private bool Append(int k, Rational factor)
    {
        ContainedSet set = Problem.Contains[k].Value;
        Rational? time = set.By is null || factor > 1 ? null : _candidate.Timing?.Time;
        set = factor == 1 ? set : SetScaling.Scale(set, Form.Analysis.Anchor, factor);
        _contains.Add(set = set with { Name = Scaled(set.Name, factor), By = time });
        int extra = _candidate.Relaxation.ExtraDegree;
        Polynomial[] sides = [.. set.AsInequalities().Select(Form.Frame.FromUser)];
        Certificate?[] ceiling = time is null ? []
            : [.. _conditions.Ceiling(_contains.Count - 1, sides, _lyapunov)
                .Select(obligation => Solve(obligation, [extra, extra + 2], _rounder))];
        _certificates.AddRange(ceiling.OfType<Certificate>());
        if (ceiling.Contains(null) || set is not ContainedSet.Where where)
        {
            return !ceiling.Contains(null)
                && UserSlacks.All(slack => slack.Evaluate(((ContainedSet.Point)set).State).Sign >= 0);
        }

        (Frame frame, CertificateRounder rounder, Conditions<Polynomial> conditions) = (Form.Frame, _rounder, _conditions);
        if (Form.Requirements.PrefersBaseFrame(k))
        {
            frame = Form.Analysis.BaseFrameAt(factor.ToDouble());
            rounder = RounderIn(frame, alwaysMargin: false);
            conditions = new(Form.ExactModel, [.. UserSlacks.Select(frame.FromUser)]);
        }

        Certificate?[] found = [.. conditions.Contains(_contains.Count - 1, [.. where.Inequalities.Select(frame.FromUser)])
            .Select(obligation => Solve(obligation, [extra, extra + 2], rounder))];
        _certificates.AddRange(found.OfType<Certificate>());
        return !found.Contains(null);
    }

    // The first of the degrees at which a certificate is found and survives rounding.
    private Certificate? Solve(Obligation<Polynomial> obligation, int[] extraDegrees, CertificateRounder rounder)
    {
        Hypothesis<AffinePolynomial>[] hypotheses = [.. obligation.Hypotheses.Select(each => each.Select(Real))];
        Obligation<AffinePolynomial> real =
            new(obligation.Id, obligation.Kind, Real(obligation.Target), hypotheses, obligation.Strict);
        return extraDegrees.Distinct().Select(At).FirstOrDefault(certificate => certificate is not null);

        static AffinePolynomial Real(Polynomial exact) => RealPolynomial.From(exact);

        Certificate? At(int extraDegree)
        {
            SosProgramme programme = new(Form.Layout, _runner);
            programme.Require(real, new() { ExtraDegree = extraDegree });
            return programme.FindInterior() is SosSolution solution
                ? rounder.Round(obligation, solution.Certificates[obligation.Id], null)
                : null;
        }
    }

    private Shorthand[] Shorthands()
    {
        string prefix = WitnessNames.Prefix(Problem.System, "z");
        IEnumerable<Polynomial> coordinates = _frames.SelectMany(frame => frame.Coordinates);
        return [.. coordinates.Select((coordinate, j) => new Shorthand($"{prefix}{j + 1}", coordinate))];
    }
}
