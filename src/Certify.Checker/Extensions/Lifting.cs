using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Obligations;

namespace RoaCertify.Checker.Extensions;

/// <summary>
/// Puts a system into polynomial form, as docs/extensions.md describes. The form is true to the system if the bound of each
/// approximation, the test of an equilibrium box and the side conditions hold. The verifier checks those.
/// </summary>
internal static class Lifting
{
    private const long Steps = 100_000_000;

    /// <summary>The distinct calls that need an approximation, inner ones first.</summary>
    /// <exception cref="LiftingException">There are too many.</exception>
    public static IReadOnlyList<Expression.Call> Terms(DynamicalSystem system, IReadOnlyList<Limit> limits) =>
        WithinLimits(() =>
        {
            CallTable table = new();
            foreach (Expression node in system.Formulas.Concat(limits.Select(limit => limit.Holds)).Nodes())
            {
                if (node is Expression.Call { Function: not Function.Abs } call && call.NamesVariable())
                {
                    table.Add(call);
                }
            }

            return table.Calls;
        });

    /// <summary>The polynomial form, in deviations from the equilibrium.</summary>
    /// <exception cref="LiftingException">The system has none.</exception>
    public static Model<BallPolynomial> Model(
        DynamicalSystem system,
        IReadOnlyList<Limit> limits,
        IReadOnlyList<Approximation> approximations,
        params IReadOnlyList<Surrogate> surrogates) => WithinLimits(() =>
    {
        if (approximations.Count > (surrogates.Count > 0 ? 0 : Terms(system, limits).Count))
        {
            throw new LiftingException("there are more approximations than calls, or approximations beside surrogates");
        }

        // Solutions at a jump depend on values just outside the region, which only a remainder can stand for.
        bool hasExactStandIn = approximations.Any(each => each.Remainder.IsZero)
            || surrogates.Any(each => each.Remainder.IsZero);
        if (hasExactStandIn && system.MayJump())
        {
            throw new LiftingException("beside a conditional, no remainder may be 0");
        }

        Scope scope = new(system, approximations, surrogates)
        {
            IsCore = surrogates.Count == 0 && Uses.IsCore(system, limits),
        };
        List<(Branch Branch, Fraction[] Motion)> dynamics = Motions(scope, system, "");
        List<(Branch Branch, Fraction[] Motion)> jumps = system.Jump is null ? [] : Motions(scope, system.Jumps(), "jump.");
        List<SideCondition<Polynomial>> sideConditions =
            [.. dynamics.Concat(jumps).SelectMany(each => each.Branch.SideConditions)];
        foreach ((int k, Limit limit) in limits.Index())
        {
            List<Branch> branches =
                Branch.All(scope, $"within.{k}.", [limit.Holds], _ => $"the limit {PlainText.Quote(limit.Name)}");
            foreach (Branch branch in branches)
            {
                branch.Require($"within.{k}", branch.Values[0], k);
                sideConditions.AddRange(branch.SideConditions);
                Limits.Require(sideConditions.Count, Limits.Obligations, "the number of obligations");
            }
        }

        // Branches that share their first splits meet the same side conditions there, under the same ids.
        int states = system.States.Count;
        Model<Polynomial> model = new(
            [
                .. system.Parameters.Select((parameter, j) =>
                    Range(parameter.Name, scope.Parameters[j], parameter.Min, parameter.Max)),
                .. surrogates.Select((surrogate, i) => Range(surrogate.Name, scope.Error(i), -1, 1)),
            ],
            [.. system.ParameterConstraints.Select((constraint, j) =>
                new Hypothesis<Polynomial>($"constraint.{j}", constraint))],
            [
                .. dynamics.Select(each => CaseOf(each.Branch, each.Motion, scope, system)),
                .. jumps.Select(each =>
                    CaseOf(each.Branch, each.Motion, scope, system.Jumps()) with { Suffix = $".jump{each.Branch.Suffix}" }),
            ],
            [.. sideConditions.DistinctBy(side => side.Id)])
        {
            Clock = system.Jump?.Clock,
        };
        return WithRemainders(model.Select(scope.Constants.ToBall), states + system.Parameters.Count, approximations.Count);
    });

    /// <summary>Whether f(x*, θ) is 0, or x* in discrete time, for all θ by algebra alone.</summary>
    /// <exception cref="LiftingException">The dynamics are undefined at x*.</exception>
    public static bool VanishesAtEquilibrium(DynamicalSystem system) => WithinLimits(() =>
    {
        Scope scope = new(system, null);
        return Motions(scope, system, "")
            .SelectMany(each => each.Motion)
            .All(value => scope.Constants.Reduce(value.Numerator).IsZero);
    });

    // On each branch, the rate of change of d, or the next d.
    private static List<(Branch Branch, Fraction[] Motion)> Motions(Scope scope, DynamicalSystem system, string prefix)
    {
        // With surrogates, f at rest is subtracted if it is known to be 0, or x* in discrete time. That cancels the
        // symbols for values at rest.
        bool lessRest = scope.Surrogates.Count > 0
            && (!system.Equilibrium.IsOnlyCentre || VanishesAtEquilibrium(system.Calm()));
        return [.. Branch.All(scope, prefix, system.Dynamics, j => $"the dynamics of {system.States[j]}", lessRest)
            .Select(branch => (branch, Motion(branch.Values)))];

        Fraction[] Motion(Fraction[] values) =>
            system.Discrete && !lessRest ? [.. values.Select((value, j) => value - scope.Equilibrium[j])] : values;
    }

    private static T WithinLimits<T>(Func<T> work)
    {
        try
        {
            using Budget budget = new(Steps);
            return work();
        }
        catch (LimitException fault)
        {
            throw new LiftingException(fault.Message, fault);
        }
    }

    private static Case<Polynomial> CaseOf(Branch branch, Fraction[] motion, Scope scope, DynamicalSystem system)
    {
        Polynomial[] common = Fraction.CommonFactors(motion);
        bool holdsBox = system.Equilibrium.Radius is not null && scope.Surrogates.Count == 0
            && branch.Guards.All(guard => scope.Constants.Enclose(scope.AtEquilibrium(guard.Value)).Low.Sign >= 0);
        return new(
            branch.Suffix,
            branch.Guards,
            [.. motion.Select((value, j) => LiftingException.Naming(
                () => $"the dynamics of {system.States[j]}",
                () => Centred(value.NumeratorOver(common))))],
            Fraction.Product(common),
            system.Discrete);

        // Algebra cannot see that the dynamics vanish at an equilibrium known only by its box. But if this branch holds x*,
        // and the numerator's terms without d are the same at every state, they are its value at x*, which is 0.
        Polynomial Centred(Polynomial numerator) =>
            holdsBox && scope.AtEquilibrium(numerator) is { } rest && !scope.VariesWithState(rest)
                ? scope.Constants.Reduce(numerator) - rest
                : numerator;
    }

    private static VariableRange<Polynomial> Range(string name, Polynomial variable, Rational min, Rational max) => new(
        new($"min.{name}", variable - Polynomial.Constant(min)),
        new($"max.{name}", Polynomial.Constant(max) - variable));

    // Gives each remainder and offset that occurs its range, and closes the gaps that the others leave.
    private static Model<BallPolynomial> WithRemainders(Model<BallPolynomial> model, int first, int approximations)
    {
        SortedSet<int> used = [];
        _ = model.Select(ball =>
        {
            used.UnionWith(ball.Midpoint.Monomials
                .Concat(ball.Radius.Monomials)
                .SelectMany(m => Enumerable.Range(first, 2 * approximations).Where(j => m[j] > 0)));
            return ball;
        });

        int[] kept = [.. Enumerable.Range(0, first), .. used];
        IEnumerable<VariableRange<BallPolynomial>> ranges = used
            .Select((slot, j) => Range(NameOf(slot), Polynomial.Variable(first + j), -1, 1))
            .Select(range => range.Select(BallPolynomial.Exact));
        if (used.Count == 0)
        {
            return model;
        }

        Model<BallPolynomial> packed =
            model.Select(ball => new BallPolynomial(Packed(ball.Midpoint), Packed(ball.Radius)));
        return packed with { Ranges = [.. model.Ranges, .. ranges] };

        string NameOf(int slot) => $"{((slot - first) % 2 == 0 ? "remainder" : "offset")}.{(slot - first) / 2}";

        Polynomial Packed(Polynomial polynomial) => polynomial.Rename(monomial => monomial.Keep(kept));
    }
}
