using RoaCertify.Checker;
using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;

namespace RoaCertify.Specs.Formulas;

/// <summary>
/// Builds if(a &lt; b, then, otherwise). Where the branches evidently meet, it is written with min and max, and so is a
/// kink. Every rewriting keeps the value and the domain at every state.
/// </summary>
internal sealed class Conditionals(SignalTable signals)
{
    // To show that two branches meet. A conditional that is left as it is costs only time.
    private const long ComparisonWork = 20_000;

    public Formula Sign(Formula value)
    {
        Formula zero = Formula.Of(0);
        value = signals.Share(value, "part");
        return Arithmetic.Choose(zero, value, () => Formula.Of(1), NotPositive);

        Formula NotPositive() => Arithmetic.Choose(value, zero, () => Formula.Of(-1), () => zero);
    }

    public Formula If(Formula smaller, Formula larger, Formula then, Formula otherwise)
    {
        bool isValid = smaller.IsValid && larger.IsValid && then.IsValid && otherwise.IsValid;
        if (!isValid || then.Tree == otherwise.Tree || Arithmetic.IsBelow(smaller, larger) is not null)
        {
            return isValid ? Arithmetic.Choose(smaller, larger, () => then, () => otherwise) : Formula.Invalid;
        }

        (smaller, larger) = (signals.Share(smaller, "part"), signals.Share(larger, "part"));

        // |u| < c means u < c and −c < u, and c < |u| means c < u or u < −c.
        if (larger.Uses == Dependence.None && InsideAbs(smaller) is Formula inner)
        {
            otherwise = signals.Share(otherwise, "part");
            return If(inner, larger, If(Arithmetic.Negate(larger), inner, then, otherwise), otherwise);
        }

        if (smaller.Uses == Dependence.None && InsideAbs(larger) is Formula outer)
        {
            then = signals.Share(then, "part");
            return If(smaller, outer, then, If(outer, Arithmetic.Negate(smaller), then, otherwise));
        }

        Side below = new(smaller, larger, IsBelow: true);
        Side above = new(larger, smaller, IsBelow: false);
        Side[] sides = [.. new[] { below, above }.Where(side => side.Pivot.Uses != Dependence.None)];
        (then, otherwise) = (Given(then, sides[0], holds: true), Given(otherwise, sides[0], holds: false));
        return sides.Select(side => AsKink(side, then, otherwise)).FirstOrDefault(kink => Needs(kink, smaller, larger))
            ?? AsRamp(Arithmetic.Subtract(larger, smaller), then, otherwise)
            ?? Arithmetic.Choose(
                smaller, larger, () => Confined(then, sides[0], true), () => Confined(otherwise, sides[0], false));
    }

    // Branches that do not name the test would lose its domain.
    private static bool Needs(Formula? kink, params Formula[] test)
    {
        Expression[] partial = [.. test
            .Where(side => side.IsPartial && side.Uses != Dependence.None)
            .Select(side => side.Tree)];
        return kink is not null && (partial.Length == 0 || Parts.AlwaysEvaluated([kink.Tree]).IsSupersetOf(partial));
    }

    private static Polynomial[]? Expand(params Formula[] formulas)
    {
        try
        {
            NormalForm form = new(2 * SpecLimits.Variables, ComparisonWork);
            return [.. formulas.Select(formula => form.Expand(formula.Tree))];
        }
        catch (Exception fault) when (fault is InputException or LimitException)
        {
            return null;
        }
    }

    // If then − otherwise = k · test, the conditional is otherwise + k · max(test, 0).
    private static Formula? AsRamp(Formula test, Formula then, Formula otherwise) =>
        !then.IsPartial && !otherwise.IsPartial
        && Expand(then, otherwise, test) is [Polynomial a, Polynomial b, { IsZero: false } c]
        && (a - b).RatioTo(c) is { IsZero: false } ratio
            ? Arithmetic.Add(otherwise, Arithmetic.Multiply(Formula.Of(ratio), Arithmetic.Max(test, Formula.Of(0))))
            : null;

    private Formula Whole(Expression tree) => signals.Rewrite(new(tree), (_, _) => null);

    private Formula? InsideAbs(Formula formula) =>
        formula.Tree is Expression.Call { Function: Function.Abs } abs ? Whole(abs.Argument) : null;

    private Formula Replace(Formula formula, Formula part, Formula by) =>
        signals.Rewrite(formula, (node, _) => node == part.Tree ? by : AsHeld(node));

    // A test is about the present, and says nothing about the same quantity at the last sample.
    private Formula? AsHeld(Expression node) => node is Expression.Call { Function: Function.Hold } ? Whole(node) : null;

    // A branch with a domain sees only its own side, so that it is defined on the other too.
    private Formula Confined(Formula branch, Side side, bool holds) =>
        branch.IsPartial ? Replace(branch, side.Pivot, side.Clamped(holds)) : branch;

    // Within a branch, a conditional on the same quantity may be settled.
    private Formula Given(Formula branch, Side side, bool holds)
    {
        return signals.Rewrite(branch, (node, visit) => node switch
        {
            _ when node == side.Pivot.Tree => side.Pivot,
            Expression.Conditional inner when Settles(inner) is bool taken => visit(taken ? inner.Then : inner.Otherwise),
            _ => AsHeld(node),
        });

        bool? Settles(Expression.Conditional inner)
        {
            bool asksBelow = inner.Smaller == side.Pivot.Tree;
            Expression other = asksBelow ? inner.Larger : inner.Smaller;
            if (!asksBelow && inner.Larger != side.Pivot.Tree)
            {
                return null;
            }

            // The branch has the pivot on one side of the bound, strictly if the test holds. The gap is how much room
            // the other bound leaves on that side.
            bool isBelow = side.IsBelow == holds;
            Expression bound = side.Bound.Tree;
            Expression difference = isBelow ? Parts.Difference(other, bound) : Parts.Difference(bound, other);
            Interval? gap = other == bound ? default(Interval) : difference.NamesVariable() ? null : difference.Enclose([]);
            return gap?.Low.Sign is not (>= 0 and int room) ? null
                : asksBelow != isBelow ? false
                : holds || room > 0 ? true
                : null;
        }
    }

    // If T(c) = E(c), then if(u < c, T(u), E(u)) = T(min(u, c)) + E(max(u, c)) − T(c).
    private Formula? AsKink(Side side, Formula then, Formula otherwise)
    {
        if (OnEdge(then) is not Formula left || OnEdge(otherwise) is not Formula right)
        {
            return null;
        }

        bool isTotal = (!left.IsPartial && !right.IsPartial) || (left.Uses | right.Uses) == Dependence.None;
        if (!isTotal || !(left.Tree == right.Tree || (Expand(left, right) is [Polynomial a, Polynomial b] && a.Equals(b))))
        {
            return null;
        }

        Formula first = Replace(then, side.Pivot, side.Clamped(holds: true));
        Formula second = Replace(otherwise, side.Pivot, side.Clamped(holds: false));
        return first.Tree == left.Tree ? AsSaturation(second)
            : second.Tree == right.Tree ? AsSaturation(first)
            : Arithmetic.Subtract(Arithmetic.Add(first, second), left);

        Formula? OnEdge(Formula branch)
        {
            try
            {
                Formula value = Replace(branch, side.Pivot, side.Bound);
                return value.Uses != Dependence.None || value.Tree.Enclose([]) is not null ? value : null;
            }
            catch (InputException)
            {
                return null;
            }
        }
    }

    private Formula AsSaturation(Formula clamp) => clamp.Tree switch
    {
        Expression.Binary(
            BinaryOperator.Max,
            Expression.Binary(BinaryOperator.Min, Expression u, Expression.Number high),
            Expression.Number low) when low.Value <= high.Value => Whole(new Expression.Saturation(u, low, high)),
        Expression.Binary(
            BinaryOperator.Min,
            Expression.Binary(BinaryOperator.Max, Expression u, Expression.Number low),
            Expression.Number high) when low.Value <= high.Value => Whole(new Expression.Saturation(u, low, high)),
        _ => clamp,
    };

    /// <summary>A test, read as a quantity that is below or above a bound.</summary>
    private sealed record Side(Formula Pivot, Formula Bound, bool IsBelow)
    {
        /// <summary>The pivot where the test has this outcome, and the bound elsewhere.</summary>
        public Formula Clamped(bool holds) =>
            IsBelow == holds ? Arithmetic.Min(Pivot, Bound) : Arithmetic.Max(Pivot, Bound);
    }
}
