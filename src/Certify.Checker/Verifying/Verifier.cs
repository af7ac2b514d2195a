using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Checker.Obligations;
using RoaCertify.Checker.Surrogates;
using static RoaCertify.Checker.Verifying.RuleException;

namespace RoaCertify.Checker.Verifying;

/// <summary>
/// Decides whether a witness proves its claim. Every obligation comes from the claim, and all arithmetic is exact.
/// </summary>
internal static class Verifier
{
    private const long StepsForACover = 100_000_000;
    private const long StepsPerApproximation = 8_000_000;
    private const long StepsPerSignal = 50_000;
    private const long StepsPerNodeAndState = 100;
    private const long StepsPerCurve = 4_000_000;
    private const long StepsPerTermAtPoint = 100;

    /// <summary>The cells leave no gap, and each is proved.</summary>
    /// <exception cref="OperationCanceledException">The check was cancelled.</exception>
    public static Verification Check(Cover cover, CancellationToken cancellation = default)
    {
        if (FailureIn(null, () => CheckCover(cover, cancellation)) is Failure gap)
        {
            return new(gap, []);
        }

        List<ObligationSummary> obligations = [];
        foreach ((int k, Proof cell) in cover.Cells.Index())
        {
            Verification each = Check(cell, cancellation);
            if (cover.IsWhole || each.Failure is not null)
            {
                return cover.IsWhole ? each : new(each.Failure! with { Cell = k }, []);
            }

            obligations.AddRange(each.Obligations.Select(obligation => obligation with { Id = $"{k}: {obligation.Id}" }));
        }

        return new(null, obligations);
    }

    /// <summary>Takes the cheap rules first, so that a file that breaks one costs little.</summary>
    /// <exception cref="OperationCanceledException">The check was cancelled.</exception>
    public static Verification Check(Proof proof, CancellationToken cancellation = default)
    {
        using Budget budget = new(Limits.SharedSteps, cancellation) { Bytes = Limits.SharedBytes };
        try
        {
            Failure? misshapen = proof.Witness.Obligations
                .Select(c => FailureIn(c.Id, () => CertificateCheck.CheckShapes(c)))
                .FirstOrDefault(failure => failure is not null);
            if (misshapen is not null)
            {
                // The id has not been matched with the claim, so it may be any text.
                bool plain = misshapen.Obligation!.Length <= Limits.NameLength
                    && misshapen.Obligation.All(c => char.IsAsciiLetterOrDigit(c) || c == '.');
                return new(plain ? misshapen : misshapen with { Obligation = PlainText.Quote(misshapen.Obligation) }, []);
            }

            bool isEnclosed = proof.Claim.System.Equilibrium.Moving is null || IsEnclosed(proof.Claim.System);
            Require(
                isEnclosed,
                Rule.MovingEquilibrium,
                "an equilibrium is not proved to lie within the radii of the centres");
            proof = Recentring.Of(proof);
            Claim atSamples = proof.Claim;
            CheckClaim(proof.Claim, proof.Witness);
            proof = SampledLoop.Of(proof);
            CheckHeldNoise(proof);
            bool vanishes = proof.Claim.Target is not null
                || proof.Claim.Lyapunov
                    .Substitute([.. proof.Claim.System.Equilibrium.Anchor.Select(Polynomial.Constant)])
                    .IsZero;
            Require(vanishes, Rule.LyapunovZero, "the Lyapunov function is not 0 at the equilibrium");
            foreach ((int i, Approximation approximation) in proof.Witness.Approximations.Index())
            {
                using Budget grant = Budget.Grant(StepsPerApproximation);
                Require(
                    ApproximationBound.Holds(approximation),
                    Rule.Approximation,
                    $"approximation {i} leaves its function's domain, or its remainder is too small");
            }

            CheckSurrogates(proof.Claim.System, proof.Witness.Surrogates);
            (Obligation<Deferred>[] obligations, Coordinates coordinates) = Derive(proof);
            Certificate[] certificates = Match(obligations, proof.Witness.Obligations);
            CertificateCheck check = new(coordinates, Uses.AllowResidual(Uses.Of(proof)));
            return new(
                FirstFailure(obligations, certificates, check.CheckForm, cancellation)
                    ?? FirstFailure(obligations, certificates, check.CheckIdentity, cancellation)
                    ?? FailureIn(null, () => CheckPoints(atSamples)),
                [.. obligations.Zip(certificates, (o, c) =>
                    new ObligationSummary(o.Id, o.Kind, [.. c.Terms.Select(term => term.Basis.Count)], c.Margin))]);
        }
        catch (Exception fault) when (FailureOf(fault, null) is { } failure)
        {
            return new(failure, []);
        }
    }

    private static void CheckCover(Cover cover, CancellationToken cancellation)
    {
        using Budget budget = new(StepsForACover, cancellation);
        CheckRanges(cover.Parameters);
        IEnumerable<IReadOnlyList<Parameter>> cells = cover.Cells.Select(cell => cell.Claim.System.Parameters);
        Require(Cover.HaveNoGap(cover.Parameters, cells), Rule.Gap, "the cells do not cover the parameters' ranges");
    }

    private static void CheckRanges(IEnumerable<Parameter> parameters)
    {
        foreach (Parameter parameter in parameters)
        {
            Require(parameter.Min <= parameter.Max, Rule.ParameterRange, $"the range of '{parameter.Name}' is empty");
        }
    }

    private static bool IsEnclosed(DynamicalSystem system)
    {
        CheckRanges(system.Parameters);
        using Budget grant = GrantForEquilibrium(system);
        return Recentring.IsEnclosed(system);
    }

    private static void CheckClaim(Claim claim, Witness witness)
    {
        CheckRanges(claim.System.Parameters);

        // Anything follows from such a constraint, and without parameters nothing tells a reader that the claim has a
        // condition.
        Require(
            !claim.System.ParameterConstraints.Any(constraint => constraint.IsConstant && constraint[Monomial.One].Sign < 0),
            Rule.ParameterRange,
            "a parameter constraint is a negative constant, so the claim is about nothing");
        bool onlyFlowsToRest = claim is { System: { Discrete: false, Sampling: null }, Target: null };
        Require(
            !claim.RationalLyapunov || onlyFlowsToRest,
            Rule.DiscreteRational,
            "a rational Lyapunov function needs continuous time, and no target");
        if (claim.Target is null)
        {
            CheckEquilibrium(claim.System.Instantaneous(), witness);
        }

        if (witness.Decay is Decay decay)
        {
            CheckTime(claim.System.Discrete, decay, claim.Contains.Min(set => set.By)!.Value);
        }
    }

    // By that time V has fallen by the factor exp(rate · time), or (1 + rate) to the number of steps.
    private static void CheckTime(bool discrete, Decay decay, Rational time)
    {
        Interval fall = discrete ? (Rational)time.Floor() * Log(1 + decay.Rate) : Interval.Constant(time * decay.Rate);
        bool fallsInTime = Log(decay.High / decay.Low).High <= fall.Low;
        Require(fallsInTime, Rule.Time, "the decay does not reach its low value in the stated time");

        static Interval Log(Rational value) => Elementary.Apply(Function.Log, Interval.Constant(value))!.Value;
    }

    // A network needs a function's value for each neuron, and a gradient for each weight.
    private static Budget GrantForEquilibrium(DynamicalSystem system)
    {
        HashSet<Expression> signals = [.. system.Signals.Select(signal => signal.Value)];
        signals.IntersectWith(signals.Count == 0 ? [] : system.Dynamics.Nodes());
        long stepsPerNode = StepsPerNodeAndState * (system.States.Count + 2);
        return Budget.Grant((StepsPerSignal * signals.Count) + (stepsPerNode * signals.Nodes().Count));
    }

    private static void CheckEquilibrium(DynamicalSystem system, Witness witness)
    {
        using Budget grant = GrantForEquilibrium(system);
        if (system.Equilibrium.Radius is null)
        {
            // On a jump a solution can rest where f is not 0. V shows that it does, and only surrogates use f(x*) = 0.
            bool mayRestOnJump = system.MayJump() && witness.Surrogates.Count == 0;
            Require(
                mayRestOnJump || Lifting.VanishesAtEquilibrium(system),
                Rule.Equilibrium,
                "the stated point is not an equilibrium for every value of the parameters");
        }
        else
        {
            Require(
                EquilibriumBox.Holds(system),
                Rule.EquilibriumBox,
                "the stated box is not proved to hold an equilibrium");
        }
    }

    // Surrogates subtract each flow and jump at rest. That is 0 only if no disturbance moves a lag there.
    private static void CheckHeldNoise(Proof proof)
    {
        DynamicalSystem system = proof.Claim.System;
        bool subtractsRest = proof.Witness.Surrogates.Count > 0 && proof.Claim.Target is null;
        if (subtractsRest && system.Jump is not null && system.Parameters.SkipLast(1).Any(parameter => parameter.Varies))
        {
            DynamicalSystem atSamples = system.Jumps();
            using Budget grant = GrantForEquilibrium(atSamples);
            Require(
                Lifting.VanishesAtEquilibrium(atSamples),
                Rule.Equilibrium,
                "a disturbance moves a lag at the equilibrium");
        }
    }

    private static void CheckSurrogates(DynamicalSystem system, IReadOnlyList<Surrogate> surrogates)
    {
        HashSet<(Expression, Fit, Interval)> proved = [];
        foreach ((int i, Surrogate surrogate) in surrogates.Index())
        {
            using Budget grant = Budget.Grant(StepsPerCurve * (1 + SurrogateBound.CurvesInTerm(surrogate)));
            Require(
                SurrogateBound.IsCentred(surrogate),
                Rule.SurrogateShape,
                $"surrogate {i} is not centred, or its weights are out of bounds");
            IEnumerable<(Expression Function, Fit Fit, Interval AtRest)> fits = SurrogateBound.Reduce(system, surrogate)
                ?? throw new RuleException(Rule.Surrogate, $"the remainder of surrogate {i} is too small");
            Require(
                fits.Where(proved.Add).All(each => CurveBound.Holds(each.Function, each.Fit, each.AtRest)),
                Rule.Curve,
                $"a curve of surrogate {i} leaves its function's domain, or its remainder is too small");
        }
    }

    private static void CheckPoints(Claim claim)
    {
        foreach ((int k, ContainedSet set) in claim.Contains.Index())
        {
            bool isInside = set is not ContainedSet.Point point
                || claim.Region.Pieces.All(piece => IsInside(piece, point));
            Require(isInside, Rule.PointInside, $"the point of contains.{k} is outside the region");
        }

        bool IsInside(Polynomial piece, ContainedSet.Point point)
        {
            using Budget grant = Budget.Grant(StepsPerTermAtPoint * piece.Count);
            return piece.Evaluate(point.State) <= claim.Region.Level;
        }
    }

    // Only what many obligations share is expanded here.
    private static (Obligation<Deferred>[] Obligations, Coordinates Coordinates) Derive(Proof proof)
    {
        (Claim claim, Witness witness) = proof;
        DynamicalSystem system = claim.System;
        Model<Deferred> model = Lifting.Model(system, claim.Within, witness.Approximations, witness.Surrogates)
            .Select(Deferred.Of);
        Coordinates coordinates = new(proof, model.Ranges.Count - system.Parameters.Count);
        int pieces = claim.Region.Pieces.Count;
        int obligationCount = (pieces * (model.Cases.Count + claim.Contains.Count)) + model.SideConditions.Count;
        Limits.Require(obligationCount, Limits.Obligations, "the number of obligations");

        // About the anchor, where everything is rational, and about x*, where the dynamics are.
        Polynomial[] slacks = [.. claim.Region.Pieces.Select(piece => Polynomial.Constant(claim.Region.Level) - piece)];
        Polynomial[] anchored = Polynomial.Hold(slacks.Select(coordinates.Read));
        BallPolynomial[] trueSlacks = [.. anchored.Select(coordinates.AboutEquilibrium)];
        bool holdsEquilibrium = trueSlacks.All(slack => slack.Midpoint[Monomial.One] > slack.Radius[Monomial.One]);
        Require(holdsEquilibrium, Rule.EquilibriumInside, "the equilibrium is not strictly inside the region");
        Conditions<Deferred> sets = new(model, [.. anchored.Select(Known)]);
        Settling<Deferred>? settling = claim.Target is null ? null
            : new(Read(witness.Inner!), [.. claim.Target.Inequalities.Select(Read)], witness.Decay);
        Conditions<Deferred> flow = new(model, [.. trueSlacks.Select(Deferred.Of)], settling);

        Deferred lyapunov = Known(coordinates.Read(claim.Lyapunov));
        ILookup<string, Polynomial?> free =
            witness.Obligations.ToLookup(certificate => certificate.Id, certificate => certificate.Free);
        return (
            [
                sets.Bounded(
                    Deferred.Constant(claim.Region.Bound),
                    system.States.Select((_, j) => Known(Polynomial.Variable(j)))),
                .. witness.Reach.Select((reach, j) =>
                    sets.Reach(j, Deferred.Constant(reach), Known(Polynomial.Variable(j)))),
                .. flow.Invariant(Free),
                .. flow.Positive(lyapunov),
                .. flow.Decreasing(lyapunov),
                .. claim.RationalLyapunov ? flow.RationalLyapunov(lyapunov, Free) : [],
                .. claim.Contains.SelectMany((set, k) => set is ContainedSet.Where where
                    ? sets.Contains(k, [.. where.Inequalities.Select(Read)])
                    : []),
                .. flow.Settled(Free),
                .. flow.Inside(),
                .. claim.Contains.SelectMany((set, k) =>
                    set.By is null ? [] : flow.Ceiling(k, [.. set.AsInequalities().Select(Read)], lyapunov)),
                .. flow.SideConditions(),
            ],
            coordinates);

        static Deferred Known(Polynomial polynomial) => Deferred.Of(BallPolynomial.Exact(polynomial));

        Deferred Read(Polynomial polynomial) => new(() => BallPolynomial.Exact(coordinates.Read(polynomial)));

        Deferred Free(string id) => Read(free[id].FirstOrDefault() ?? Polynomial.Zero);
    }

    // The certificate of each obligation, in the obligations' order.
    private static Certificate[] Match(Obligation<Deferred>[] obligations, IReadOnlyList<Certificate> certificates)
    {
        Dictionary<string, bool> unmatched =
            obligations.ToDictionary(obligation => obligation.Id, obligation => obligation.HasFree);
        foreach (Certificate certificate in certificates)
        {
            Require(
                unmatched.Remove(certificate.Id, out bool hasFree),
                Rule.ExtraObligation,
                $"the claim has no obligation {PlainText.Quote(certificate.Id)}");
            Require(
                certificate.Free is null || hasFree,
                Rule.Free,
                $"obligation {certificate.Id} must have no free polynomial");
        }

        Dictionary<string, Certificate> byId = certificates.ToDictionary(certificate => certificate.Id);
        return [.. obligations.Select(obligation => byId.GetValueOrDefault(obligation.Id)
            ?? throw new RuleException(Rule.MissingObligation, $"obligation {obligation.Id} is missing from the witness"))];
    }

    private static Failure? FirstFailure(
        Obligation<Deferred>[] obligations,
        Certificate[] certificates,
        Action<Obligation<Deferred>, Certificate> check,
        CancellationToken cancellation)
    {
        Failure?[] failures = new Failure?[obligations.Length];
        try
        {
            ParallelOptions options = new()
            {
                CancellationToken = cancellation,
                MaxDegreeOfParallelism = Environment.ProcessorCount,
            };
            Parallel.For(0, obligations.Length, options, (i, loop) =>
            {
                failures[i] = FailureIn(obligations[i].Id, () => check(obligations[i], certificates[i]));
                if (failures[i] is not null)
                {
                    // Earlier obligations still run, so the first failure does not depend on timing.
                    loop.Break();
                }
            });
        }
        catch (AggregateException faults) when (faults.InnerException is OperationCanceledException cancelled)
        {
            // The loop wraps the cancellation of a budget around this check.
            throw new OperationCanceledException(cancelled.Message, cancelled, cancelled.CancellationToken);
        }

        return failures.FirstOrDefault(failure => failure is not null);
    }

    private static Failure? FailureIn(string? obligation, Action check)
    {
        try
        {
            check();
            return null;
        }
        catch (Exception fault) when (FailureOf(fault, obligation) is { } failure)
        {
            return failure;
        }
    }

    private static Failure? FailureOf(Exception fault, string? obligation) => fault switch
    {
        RuleException broken => new(broken.Rule, obligation, fault.Message),
        LimitException or LiftingException { InnerException: LimitException } => new(Rule.Limit, obligation, fault.Message),
        LiftingException => new(Rule.Lifting, obligation, fault.Message),
        _ => null,
    };
}
