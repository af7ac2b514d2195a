using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;

namespace RoaCertify.Checker.Extensions;

/// <summary>
/// Turns a claim about an equilibrium x*(θ) = c(θ) + e into an ordinary one about the deviations d = x − x*, which rest
/// at 0. Each e_j that is not known to be 0 becomes a further parameter.
/// </summary>
internal static class Recentring
{
    /// <summary>The ordinary proof that a proof stands for: itself, unless its equilibrium moves.</summary>
    /// <exception cref="LimitException">It is too large.</exception>
    public static Proof Of(Proof proof)
    {
        Claim claim = proof.Claim;
        return claim.System.Equilibrium.Moving is null ? proof : proof with
        {
            Claim = claim with
            {
                System = Of(claim.System),
                Contains = [.. claim.Contains.Select(set => Of(set, claim.System, proof.Witness.Sizes))],
                Target = claim.Target is null ? null : Narrowed(claim.Target, claim.System, proof.Witness.Sizes),
                Within = [.. claim.Within.Select(limit => Of(limit, claim.System))],
            },
        };
    }

    /// <summary>
    /// The system in d. Where x* is only enclosed, f(x*) is subtracted. That changes nothing for the true e, and makes the
    /// dynamics vanish at d = 0 for every e.
    /// </summary>
    public static DynamicalSystem Of(DynamicalSystem system)
    {
        if (system.Equilibrium.Moving is not { } moving)
        {
            return system;
        }

        Expression[] rest = Rest(system);
        Func<Expression, Expression> moved = Expansion.Substituting(Shifted(rest));
        Func<Expression, Expression> atRest = Expansion.Substituting([.. rest, .. system.CalmVariables()[rest.Length..]]);
        MovingCoordinate[] enclosed = [.. moving.Where(coordinate => !coordinate.Radius.IsZero)];
        return system with
        {
            Parameters =
            [
                .. system.Parameters,
                .. enclosed.Select(each => new Parameter(each.Name!, -each.Radius, each.Radius)),
            ],
            Signals = [.. system.Signals.Select(signal => signal with { Value = moved(signal.Value) })],
            Dynamics = [.. system.Dynamics.Select((f, j) =>
                enclosed.Length > 0 ? moved(f).Less(atRest(f)) : system.Steps(j) ? moved(f).Less(rest[j]) : moved(f))],
            Equilibrium = system.Equilibrium with { Moving = null },
        };
    }

    public static Limit Of(Limit limit, DynamicalSystem system) =>
        limit with { Holds = Expansion.Substituting(Shifted(Rest(system)))(limit.Holds) };

    /// <summary>A set of deviations that holds the given set, wherever in its enclosure x* is.</summary>
    /// <param name="set">The set.</param>
    /// <param name="system">The system.</param>
    /// <param name="sizes">A positive length for each state. The set grows least where |d_j| is about that.</param>
    public static ContainedSet Of(ContainedSet set, DynamicalSystem system, IReadOnlyList<Rational> sizes) =>
        new ContainedSet.Where(set.Name, [.. set.AsInequalities().Select(g => Above(g, set, system, sizes))])
        {
            By = set.By,
        };

    /// <summary>A set of deviations that lies in the given set, wherever in its enclosure x* is.</summary>
    public static ContainedSet.Where Narrowed(ContainedSet set, DynamicalSystem system, IReadOnlyList<Rational> sizes) =>
        new(set.Name, [.. set.AsInequalities().Select(g => -Above(-g, set, system, sizes))]);

    /// <summary>An enclosure of each coordinate of x*, over all the parameters.</summary>
    /// <exception cref="LiftingException">A centre is undefined.</exception>
    public static Interval[] Enclose(DynamicalSystem system)
    {
        Interval[] variables =
            [.. new Interval[system.States.Count], .. system.Parameters.Select(parameter => parameter.Range)];
        return [.. system.Equilibrium.Moving!.Select(coordinate => Interval.Around(0, coordinate.Radius)
            + (coordinate.Centre.Enclose(variables)
                ?? throw new LiftingException("a centre of the equilibrium is undefined")))];
    }

    /// <summary>
    /// Whether an e within the radii makes x* an equilibrium, for each θ. With no radius, algebra must show it instead.
    /// </summary>
    public static bool IsEnclosed(DynamicalSystem system)
    {
        Rational[] radius = [.. system.Equilibrium.Moving!.Select(coordinate => coordinate.Radius)];
        return radius.All(half => half.IsZero) || Image(system)?.Zip(radius).All(pair => pair.First <= pair.Second) == true;
    }

    /// <summary>
    /// Krawczyk's bound on each e_j after one Newton step from anywhere within the radii, with θ by the mean value
    /// theorem too.
    /// </summary>
    public static Rational[]? Image(DynamicalSystem system)
    {
        system = system.Instantaneous().Calm();
        IReadOnlyList<MovingCoordinate> moving = system.Equilibrium.Moving!;
        Expression[] states = Shifted(moving.Select(coordinate => coordinate.Centre));
        Func<Expression, Expression> moved = Expansion.Substituting(states);
        Expression[] residuals =
            [.. system.Dynamics.Select((f, j) => system.Discrete ? moved(f).Less(states[j]) : moved(f))];
        Interval[] box =
        [
            .. moving.Select(each => Interval.Around(0, each.Radius)),
            .. system.Parameters.Select(each => each.Range),
        ];
        Enclosures atMiddle = new([.. box.Select(range => Interval.Constant(range.Midpoint))]);
        Enclosures onBox = new(box, box.Length);
        return EquilibriumBox.Image(
            [.. residuals.Select(atMiddle.Value)],
            [.. residuals.Select(onBox.Slopes)],
            [.. box.Select(range => range.Radius)]);
    }

    // With |δ| ≤ w, p(d + δ) is at most p(d) + |p|(|d| + w) − |p|(|d|), where |p| has the sizes of p's coefficients.
    private static Polynomial Above(
        Polynomial inequality, ContainedSet set, DynamicalSystem system, IReadOnlyList<Rational> sizes)
    {
        Interval[] shifts = [.. Enclose(system).Select((range, j) => set.Relative.Contains(j) ? default : range)];
        Polynomial centred = Shift(inequality, range => range.Midpoint);
        Polynomial excess = Shift(centred.Abs(), range => range.Radius) - centred.Abs();
        IEnumerable<Polynomial> bounds =
            excess.Terms.Select(term => term.Coefficient * AboveSizeOf(term.Monomial, sizes));
        return Polynomial.Sum([centred, .. bounds]);

        Polynomial Shift(Polynomial p, Func<Interval, Rational> by) =>
            p.Substitute([.. shifts.Select((range, j) => Polynomial.Variable(j) + Polynomial.Constant(by(range)))]);
    }

    // A geometric mean is at most the arithmetic one: of k numbers, α_j of them (d_j / t_j)^k and the others 1.
    private static Polynomial AboveSizeOf(Monomial monomial, IReadOnlyList<Rational> sizes)
    {
        int k = Math.Max(2, monomial.Degree + (monomial.Degree % 2));
        Polynomial[] lengths = [.. sizes.Select(Polynomial.Constant)];
        IEnumerable<Polynomial> powers = Enumerable.Range(0, monomial.Length).Where(j => monomial[j] > 0)
            .Select(j => monomial[j] * (1 / sizes[j] * Polynomial.Variable(j)).Pow(k));
        Polynomial scale = Polynomial.Term(monomial, new(1, k)).Substitute(lengths);
        return scale * Polynomial.Sum([Polynomial.Constant(k - monomial.Degree), .. powers]);
    }

    private static Expression[] Rest(DynamicalSystem system)
    {
        int next = system.States.Count + system.Parameters.Count;
        return [.. system.Equilibrium.Moving!.Select(coordinate =>
            coordinate.Centre.Plus(coordinate.Radius.IsZero ? new Expression.Number(0) : new Expression.Variable(next++)))];
    }

    private static Expression[] Shifted(IEnumerable<Expression> point) =>
        [.. point.Select((x, j) => x.Plus(new Expression.Variable(j)))];
}
