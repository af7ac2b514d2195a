using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Exact;
using RoaCertify.Numerics;
using RoaCertify.Specs.Formulas;
using RoaCertify.Specs.Inequalities;

namespace RoaCertify.Diagnosis;

/// <summary>
/// Finds allowed values of the parameters for which a part of a formula has no value at the equilibrium, by halving
/// their ranges. Each fault that it gives is certain, and it may miss some.
/// </summary>
/// <param name="system">The system.</param>
/// <param name="moves">
/// Whether its equilibrium holds for central parameters only. A part that names a state is then let be.
/// </param>
internal sealed class DomainFaults(DynamicalSystem system, bool moves = false)
{
    private const int MostBoxes = 200;
    private const int Bisections = 48;

    // An irrational end of a range is rounded outwards by less than this share of itself. What fails only there is not
    // the user's fault.
    private static readonly Rational Overhang = Rational.Dyadic(1, -90);

    private readonly Interval[] _equilibrium = EquilibriumBox.Enclose(system.Equilibrium);

    // Most conditions hold on the whole ranges, and share their parts.
    private readonly Enclosures _overRanges =
        new([.. EquilibriumBox.Enclose(system.Equilibrium), .. system.Parameters.Select(Range)]);

    private enum Need
    {
        NotZero,
        Positive,
        NotNegative,
    }

    /// <summary>The error for the innermost part that fails, if one is found.</summary>
    /// <param name="formula">The formula.</param>
    /// <param name="what">Names it at the start of a sentence.</param>
    /// <param name="position">Where it stands.</param>
    public Diagnostic? Check(Expression formula, string what, SourcePosition position)
    {
        HashSet<Expression> evaluated = Parts.AlwaysEvaluated([formula]);
        foreach (Condition condition in Parts.Of([formula]).Where(evaluated.Contains).SelectMany(Conditions))
        {
            bool holds = _overRanges.Value(condition.Value) is Interval values && condition.HoldsOn(values);
            bool isKnown = !moves || condition.Value.NamedVariables().All(j => j >= system.States.Count);
            if (!holds && isKnown && Breach(condition) is Rational[] parameters)
            {
                string point = Wording.Point(system.States, system.Equilibrium.Anchor.ToDoubles());
                string remedy = parameters.Length > 0 ? "narrow the parameters' ranges" : "give the true 'equilibrium'";
                return Diagnostic.Error(
                    Codes.UndefinedAtEquilibrium,
                    position,
                    $"{what} has no value at the equilibrium {{{point}}}{Wording.With(system, parameters)}: "
                    + $"{condition.Cause()}. Check the formula, or {remedy}.");
            }
        }

        return null;
    }

    private IEnumerable<Condition> Conditions(Expression part) => part switch
    {
        Expression.Binary { Operator: BinaryOperator.Divide } ratio =>
            Factors(ratio.Right).Select(factor =>
                new Condition(factor, Need.NotZero, () => $"it divides by {Show(factor)}, which is 0 there")),
        Expression.Call { Function: Function.Tan, Argument: Expression angle } =>
            [new(new Expression.Call(Function.Cos, angle), Need.NotZero, () => $"{Show(part)} has a pole there")],
        Expression.Call { Function: Function.Log, Argument: Expression argument } =>
            [new(argument, Need.Positive, () => $"it takes the log of {Show(argument)}, which is not positive there")],
        Expression.Call { Function: Function.Sqrt, Argument: Expression argument } =>
            [new(argument, Need.NotNegative, () =>
                $"it takes the square root of {Show(argument)}, which is negative there")],
        Expression.Saturation sat =>
            [new(Parts.Difference(sat.High, sat.Low), Need.NotNegative, () =>
                $"the lower limit of sat, {Show(sat.Low)}, is above its upper limit, {Show(sat.High)}")],
        _ => [],
    };

    // Parts that make a divisor 0. One of them may change sign where the whole does not.
    private static List<Expression> Factors(Expression divisor) => divisor.Pieces(part => part switch
    {
        Expression.Number => [],
        Expression.Binary { Operator: BinaryOperator.Multiply } or Expression.Power { Exponent: > 0 }
            or Expression.Call { Function: Function.Abs or Function.Sqrt } => part.Operands(),
        _ => null,
    });

    // Each range without its ends' overhang, where an end is too long to have been written.
    private static Interval Range(Parameter parameter)
    {
        return new(parameter.Min + Slack(parameter.Min), parameter.Max - Slack(parameter.Max));

        Rational Slack(Rational end) => end.Numerator.GetBitLength() > 80
            ? Rational.Min(end.Abs() * Overhang, (parameter.Max - parameter.Min) / 2)
            : 0;
    }

    private string Show(Expression formula) => SafeText.Quote(system.Notation().Format(formula));

    private Rational[]? Breach(Condition condition)
    {
        bool FailsAt(Rational[] point) =>
            IsAllowed(point) && At(condition, point) is Interval value && condition.FailsOn(value);

        int[] named = [.. condition.Value.NamedVariables().Select(j => j - _equilibrium.Length).Where(k => k >= 0)];
        Queue<(Interval[] Box, int Depth)> boxes = new([([.. system.Parameters.Select(Range)], 0)]);
        for (int count = 0; count < MostBoxes && boxes.TryDequeue(out (Interval[] Box, int Depth) next); count++)
        {
            Interval[] box = next.Box;
            if (condition.Value.Enclose([.. _equilibrium, .. box]) is Interval values && condition.HoldsOn(values))
            {
                continue;
            }

            Rational[] simplest = [.. box.Select(range => Decimals.Simplest(range.Midpoint, range.Radius))];
            Rational[] lowest = [.. box.Select(range => range.Low)];
            Rational[] highest = [.. box.Select(range => range.High)];
            Rational[]? breach = new[] { simplest, lowest, highest }.FirstOrDefault(FailsAt)
                ?? (condition.Need == Need.NotZero && IsAllowed(box) ? Zero(condition, lowest, highest) : null);
            if (breach is not null || named.Length == 0)
            {
                return breach;
            }

            int split = named[next.Depth % named.Length];
            Interval whole = box[split];
            Interval[] halves = [new(whole.Low, whole.Midpoint), new(whole.Midpoint, whole.High)];
            foreach (Interval half in halves)
            {
                boxes.Enqueue(([.. box.Select((range, k) => k == split ? half : range)], next.Depth + 1));
            }
        }

        return null;
    }

    // Between values of opposite signs the formula is 0 somewhere, or has no value.
    private Rational[]? Zero(Condition condition, Rational[] from, Rational[] to)
    {
        int sign = At(condition, from)?.Sign ?? 0;
        if (sign == 0 || At(condition, to)?.Sign != -sign)
        {
            return null;
        }

        for (int step = 0; step < Bisections; step++)
        {
            Rational[] middle = [.. from.Zip(to, (a, b) => (a + b) / 2)];
            (from, to) = At(condition, middle)?.Sign == sign ? (middle, to) : (from, middle);
        }

        return to;
    }

    private Interval? At(Condition condition, Rational[] parameters) =>
        condition.Value.Enclose([.. _equilibrium, .. parameters.Select(Interval.Constant)]);

    private bool IsAllowed(Rational[] parameters) =>
        Feasibility.Holds(system.ParameterConstraints, [.. system.Equilibrium.Anchor, .. parameters]);

    private bool IsAllowed(Interval[] box) => system.ParameterConstraints
        .All(constraint => constraint.ToExpression().Enclose([.. _equilibrium, .. box])?.Low.Sign >= 0);

    private sealed record Condition(Expression Value, Need Need, Func<string> Cause)
    {
        public bool HoldsOn(Interval values) => Need switch
        {
            Need.NotZero => values.Sign != 0,
            Need.Positive => values.Sign > 0,
            _ => values.Low.Sign >= 0,
        };

        public bool FailsOn(Interval values) => Need switch
        {
            Need.NotZero => values.Magnitude.IsZero,
            Need.Positive => values.High.Sign <= 0,
            _ => values.Sign < 0,
        };
    }
}
