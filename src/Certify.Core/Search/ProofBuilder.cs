using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Obligations;
using RoaCertify.Checker.Verifying;
using RoaCertify.Numerics;
using RoaCertify.Rounding;
using RoaCertify.Sos;
using RoaCertify.Specs;

namespace RoaCertify.Search;

/// <summary>A proof that the exact checker accepted, and the scale at which it states each required set.</summary>
internal sealed record ProvedRegion(Proof Proof, IReadOnlyList<double> Fractions, Candidate Candidate);

/// <summary>Rounds a candidate's R, V and p to exact polynomials, then each certificate to match them, and asks the checker.</summary>
internal sealed class ProofBuilder
{
    private static readonly double[] BackOffs = [1e-5, 1e-4, 1e-3, 1e-2, 0.1, 0.5];

    private readonly Candidate _candidate;
    private readonly SdpRunner _runner;
    private readonly int _bits;
    private readonly CertificateRounder _rounder;
    private readonly Polynomial[] _slacks;
    private readonly Polynomial _lyapunov;
    private readonly Conditions<Polynomial> _conditions;
    private readonly List<ContainedSet> _contains = [];
    private readonly List<Certificate> _certificates = [];

    private ProofBuilder(Candidate candidate, int bits, SdpRunner runner)
    {
        (_candidate, _bits, _runner) = (candidate, bits, runner);
        _rounder = new(Space.Frame, Space.Layout, alwaysMargin: !Space.IsExact);
        Region? given = candidate.Sketch.Fixed;
        _lyapunov = Problem.Search.Lyapunov is Polynomial fixedLyapunov
            ? Space.Frame.FromUser(fixedLyapunov)
            : Space.LyapunovSpace(candidate.Rung).Round(candidate.Lyapunov, bits);
        _slacks = given is null
            ? [Polynomial.One - (candidate.Rung.LevelSet ? _lyapunov : Round(candidate.Sketch.Height))]
            : [.. given.Pieces.Select(piece => Space.Frame.FromUser(Polynomial.Constant(given.Level) - piece))];
        _conditions = new(Space.ExactModel, _slacks);
    }

    private Workspace Space => _candidate.Space;

    private Problem Problem => Space.Plant.Problem;

    /// <returns>The checked proof, or null if the candidate does not survive rounding.</returns>
    public static ProvedRegion? Prove(Candidate candidate, SdpRunner runner)
    {
        if (RegionTest.Complete(candidate, runner) is not Candidate complete)
        {
            return null;
        }

        // An error in R or V is multiplied by the coefficients of f, so they get more bits than the Gram matrices.
        int bits = CertificateRounder.BitsFor(complete.Margin) + 2;
        return new ProofBuilder(complete, bits, runner).Build() ?? new ProofBuilder(complete, bits + 16, runner).Build();
    }

    private ProvedRegion? Build()
    {
        Dictionary<string, Polynomial> free = _candidate.Free.ToDictionary(each => each.Key, each => Round(each.Value));
        Obligation<Polynomial>[] tracked = [
            .. _conditions.Invariant(id => free[id]),
            _conditions.Positive(_lyapunov),
            .. _conditions.Decreasing(_lyapunov),
            .. Problem.Search.RationalLyapunov ? _conditions.RationalLyapunov(_lyapunov, id => free[id]) : [],
            .. _conditions.SideConditions()];
        List<Certificate>? rounded = _runner.All([.. tracked.Select<Obligation<Polynomial>, Func<SdpRunner, Certificate?>>(obligation =>
            _ => _rounder.Round(obligation, _candidate.Certificates[obligation.Id], free.GetValueOrDefault(obligation.Id)))]);
        if (rounded is null || FindBound() is not Rational bound)
        {
            return null;
        }

        _certificates.AddRange(rounded);
        double[] fractions = StateRequirements();
        Region region = _candidate.Sketch.Fixed ?? new([Space.Frame.ToUser(Polynomial.One - _slacks[0])], 1, 0);
        Limit[] limits = [.. Problem.Within.Select(limit => limit.Value)];
        Claim claim = new(Problem.System, region with { Bound = bound }, Space.Frame.ToUser(_lyapunov), Problem.Search.RationalLyapunov, _contains, limits);
        Proof proof = new(claim, new(Shorthands(), Space.Approximations, _certificates));
        return Verifier.Check(proof, _runner.Cancellation).IsValid ? new(proof, fractions, _candidate) : null;
    }

    private Polynomial Round(RealPolynomial polynomial) => Polynomial.FromTerms(polynomial.Terms.Select(term =>
        (term.Key, Conversions.RoundToMultiple(term.Value, Math.ILogB(polynomial.Norm) - _bits))));

    private Rational? FindBound()
    {
        double[] anchor = Space.Frame.ToUser(new double[Space.States]);
        double farthest = _candidate.Sketch.Shape.Crossings.Max(crossing => Space.Frame.ToUser(crossing.Point).Zip(anchor, (x, y) => (x - y) * (x - y)).Sum());
        foreach (double room in new[] { 2, 16, 1e3 })
        {
            Rational bound = Conversions.FloorToDigits(room * farthest, 2);
            if (Certify([_conditions.Bounded(Polynomial.Constant(bound), Space.Frame.Deviations)]))
            {
                return bound;
            }
        }

        return null;
    }

    // Each set whole if it fits, or else the largest scaled copy. For the margin, the common scale beyond 1 as well.
    private double[] StateRequirements()
    {
        ContainedSet[] sets = [.. Problem.Contains.Select(set => set.Value)];
        double[] fractions = [.. sets.Select((set, k) => _candidate.Scales[k] > 0.99 && Include([set], 1) ? 1 : IncludeScaled([set], Math.Min(1, _candidate.Scales[k])))];
        if (Problem.Search.Goal == Goal.Margin && sets.Length > 0 && fractions.All(fraction => fraction == 1))
        {
            Array.Fill(fractions, Math.Max(1, IncludeScaled(sets, _candidate.Scale, above: 1)));
        }

        return fractions;
    }

    private double IncludeScaled(ContainedSet[] sets, double scale, double above = 0) => BackOffs
        .Select(backOff => Conversions.FloorToDigits(scale * (1 - backOff), 5))
        .FirstOrDefault(factor => factor.ToDouble() > above && Include(sets, factor)).ToDouble();

    // Adds all of the sets to the claim, or none.
    private bool Include(ContainedSet[] sets, Rational factor)
    {
        ContainedSet[] scaled = factor == 1 ? sets : [.. sets.Select(set => SetScaling.Scale(set, Space.Plant.Anchor, factor) with
        {
            Name = FormattableString.Invariant($"{set.Name}, scaled by {factor.ToDouble():G5}"),
        })];
        bool fits = scaled.OfType<ContainedSet.Point>().All(point => _slacks.All(slack => Space.Frame.ToUser(slack).Evaluate(point.State).Sign >= 0))
            && Certify([.. scaled.SelectMany((set, k) => set is ContainedSet.Where where
                ? _conditions.Contains(_contains.Count + k, [.. where.Inequalities.Select(Space.Frame.FromUser)])
                : [])]);
        _contains.AddRange(fits ? scaled : []);
        return fits;
    }

    // Adds certificates for all of the obligations, or for none.
    private bool Certify(Obligation<Polynomial>[] obligations)
    {
        // A constant multiplier usually bounds a region, and is far cheaper than the one that the ansatz would choose.
        int extra = _candidate.Rung.ExtraDegree;
        int[] ForBound() => _candidate.Sketch.Degree > 2 ? [-2, extra, extra + 2] : [0, 2];
        Certificate?[] found = [.. obligations.Select(obligation => (obligation.Kind == ObligationKind.Bounded ? ForBound() : [extra, extra + 2])
            .Select(degree => Solve(obligation, degree)).FirstOrDefault(certificate => certificate is not null))];
        _certificates.AddRange(found.Contains(null) ? [] : found.OfType<Certificate>());
        return !found.Contains(null);
    }

    private Certificate? Solve(Obligation<Polynomial> obligation, int extraDegree)
    {
        Hypothesis<AffinePolynomial>[] hypotheses = [.. obligation.Hypotheses.Select(each => new Hypothesis<AffinePolynomial>(each.Name, RealPolynomial.From(each.Value)))];
        SosProgramme programme = new(Space.Layout, _runner);
        programme.Require(new(obligation.Id, obligation.Kind, RealPolynomial.From(obligation.Target), hypotheses, obligation.Strict), new() { ExtraDegree = extraDegree });
        return programme.FindInterior() is SosSolution solution ? _rounder.Round(obligation, solution.Certificates[obligation.Id], null) : null;
    }

    private Shorthand[] Shorthands()
    {
        string prefix = "z";
        while (Problem.System.States.Concat(Problem.System.Parameters.Select(parameter => parameter.Name)).Any(name => name.StartsWith(prefix, StringComparison.Ordinal)))
        {
            prefix += "z";
        }

        return [.. Space.Frame.Coordinates.Select((coordinate, j) => new Shorthand($"{prefix}{j + 1}", coordinate))];
    }
}
