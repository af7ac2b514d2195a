using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Extensions;
using RoaCertify.Checker.Obligations;
using static RoaCertify.Checker.Verifying.RuleException;

namespace RoaCertify.Checker.Verifying;

/// <summary>Decides whether a witness proves its claim. Every obligation comes from the claim, and all arithmetic is exact.</summary>
internal static class Verifier
{
    /// <exception cref="OperationCanceledException">The check was cancelled.</exception>
    public static Verification Check(Proof proof, CancellationToken cancellation = default)
    {
        using Budget budget = new(StepsFor(proof), cancellation);
        try
        {
            CheckClaim(proof.Claim);
            foreach ((int i, Approximation approximation) in proof.Witness.Approximations.Index())
            {
                Require(ApproximationBound.Holds(approximation), Rule.Approximation, $"approximation {i} leaves its function's domain, or its remainder is too small");
            }

            (Obligation<BallPolynomial>[] obligations, Coordinates coordinates) = Derive(proof);
            Certificate[] certificates = Match(obligations, proof.Witness.Obligations, proof.Claim.System.Discrete);
            return new(
                FirstFailure(obligations, certificates, new CertificateCheck(coordinates, Uses.AllowResidual(Uses.Of(proof.Claim))), cancellation),
                [.. obligations.Zip(certificates, (o, c) => new ObligationSummary(o.Id, o.Kind, [.. c.Terms.Select(term => term.Basis.Count)], c.Margin))]);
        }
        catch (Exception fault) when (FailureOf(fault, null) is { } failure)
        {
            return new(failure, []);
        }
    }

    // An honest proof's work grows with its Gram matrices, and a short file gets little.
    private static long StepsFor(Proof proof)
    {
        long cells = proof.Witness.Obligations.SelectMany(certificate => certificate.Terms).SelectMany(term => term.Gram).Sum(row => (long)row.Length);
        return Math.Min(4_000_000 + (4_000_000L * proof.Witness.Approximations.Count) + (2_000 * cells), 2_000_000_000);
    }

    private static void CheckClaim(Claim claim)
    {
        foreach (Parameter parameter in claim.System.Parameters)
        {
            Require(parameter.Min <= parameter.Max, Rule.ParameterRange, $"the range of '{parameter.Name}' is empty");
        }

        // Anything follows from such a constraint, and without parameters nothing tells a reader that the claim has a condition.
        Require(
            !claim.System.ParameterConstraints.Any(constraint => constraint.IsConstant && constraint[Monomial.One].Sign < 0),
            Rule.ParameterRange,
            "a parameter constraint is a negative constant, so the claim is about nothing");
        Require(!(claim.RationalLyapunov && claim.System.Discrete), Rule.DiscreteRational, "a rational Lyapunov function needs continuous time");
        if (claim.System.Equilibrium.Radius is null)
        {
            Require(Lifting.VanishesAtEquilibrium(claim.System), Rule.Equilibrium, "the stated point is not an equilibrium for every value of the parameters");
        }
        else
        {
            Require(EquilibriumBox.Holds(claim.System), Rule.EquilibriumBox, "the stated box is not proved to hold an equilibrium");
        }

        Require(
            claim.Lyapunov.Substitute([.. claim.System.Equilibrium.Anchor.Select(Polynomial.Constant)]).IsZero,
            Rule.LyapunovZero,
            "the Lyapunov function is not 0 at the equilibrium");
        foreach ((int k, ContainedSet set) in claim.Contains.Index())
        {
            Require(
                set is not ContainedSet.Point point || claim.Region.Pieces.All(piece => piece.Evaluate(point.State) <= claim.Region.Level),
                Rule.PointInside,
                $"the point of contains.{k} is outside the region");
        }
    }

    private static (Obligation<BallPolynomial>[] Obligations, Coordinates Coordinates) Derive(Proof proof)
    {
        (Claim claim, Witness witness) = proof;
        DynamicalSystem system = claim.System;
        Model<BallPolynomial> model = Lifting.Model(system, claim.Within, witness.Approximations);
        Coordinates coordinates = new(proof, model.Ranges.Count - system.Parameters.Count);
        int pieces = claim.Region.Pieces.Count;
        Limits.Require((pieces * (model.Cases.Count + claim.Contains.Count)) + model.SideConditions.Count, Limits.Obligations, "the number of obligations");

        // About the anchor, where everything is rational, and about x*, where the dynamics are.
        Polynomial[] slacks = [.. claim.Region.Pieces.Select(piece => Polynomial.Constant(claim.Region.Level) - piece)];
        BallPolynomial[] trueSlacks = [.. slacks.Select(coordinates.ReadAboutEquilibrium)];
        Require(trueSlacks.All(slack => slack.Midpoint[Monomial.One] > slack.Radius[Monomial.One]), Rule.EquilibriumInside, "the equilibrium is not strictly inside the region");
        Conditions<BallPolynomial> sets = new(model, [.. slacks.Select(Read)]);
        Conditions<BallPolynomial> flow = new(model, trueSlacks);

        BallPolynomial lyapunov = Read(claim.Lyapunov);
        ILookup<string, Polynomial?> free = witness.Obligations.ToLookup(certificate => certificate.Id, certificate => certificate.Free);
        return (
            [
                sets.Bounded(BallPolynomial.Constant(claim.Region.Bound), system.States.Select((_, j) => BallPolynomial.Exact(Polynomial.Variable(j)))),
                .. witness.Reach.Select((reach, j) => sets.Reach(j, BallPolynomial.Constant(reach), BallPolynomial.Exact(Polynomial.Variable(j)))),
                .. flow.Invariant(Free),
                flow.Positive(lyapunov),
                .. flow.Decreasing(lyapunov),
                .. claim.RationalLyapunov ? flow.RationalLyapunov(lyapunov, Free) : [],
                .. claim.Contains.SelectMany((set, k) => set is ContainedSet.Where where ? sets.Contains(k, [.. where.Inequalities.Select(Read)]) : []),
                .. flow.SideConditions(),
            ],
            coordinates);

        BallPolynomial Read(Polynomial polynomial) => BallPolynomial.Exact(coordinates.Read(polynomial));

        BallPolynomial Free(string id) => Read(free[id].FirstOrDefault() ?? Polynomial.Zero);
    }

    // The certificate of each obligation, in the obligations' order.
    private static Certificate[] Match(Obligation<BallPolynomial>[] obligations, IReadOnlyList<Certificate> certificates, bool discrete)
    {
        Dictionary<string, ObligationKind> unmatched = obligations.ToDictionary(obligation => obligation.Id, obligation => obligation.Kind);
        foreach (Certificate certificate in certificates)
        {
            Require(unmatched.Remove(certificate.Id, out ObligationKind kind), Rule.ExtraObligation, $"the claim has no obligation {PlainText.Quote(certificate.Id)}");
            Require(certificate.Free is null || (kind == ObligationKind.Invariant && !discrete), Rule.Free, $"obligation {certificate.Id} must have no free polynomial");
        }

        Dictionary<string, Certificate> byId = certificates.ToDictionary(certificate => certificate.Id);
        return [.. obligations.Select(obligation => byId.GetValueOrDefault(obligation.Id)
            ?? throw new RuleException(Rule.MissingObligation, $"obligation {obligation.Id} is missing from the witness"))];
    }

    private static Failure? FirstFailure(Obligation<BallPolynomial>[] obligations, Certificate[] certificates, CertificateCheck check, CancellationToken cancellation)
    {
        Failure?[] failures = new Failure?[obligations.Length];
        Parallel.For(0, obligations.Length, new ParallelOptions { CancellationToken = cancellation, MaxDegreeOfParallelism = Environment.ProcessorCount }, (i, loop) =>
        {
            try
            {
                check.Check(obligations[i], certificates[i]);
            }
            catch (Exception fault) when (FailureOf(fault, obligations[i].Id) is { } failure)
            {
                // Earlier obligations still run, so the first failure does not depend on timing.
                failures[i] = failure;
                loop.Break();
            }
        });
        return failures.FirstOrDefault(failure => failure is not null);
    }

    private static Failure? FailureOf(Exception fault, string? obligation) => fault switch
    {
        RuleException broken => new(broken.Rule, obligation, fault.Message),
        LimitException or LiftingException { InnerException: LimitException } => new(Rule.Limit, obligation, fault.Message),
        LiftingException => new(Rule.Lifting, obligation, fault.Message),
        _ => null,
    };
}
