using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Checker.Surrogates;
using RoaCertify.Numerics;
using RoaCertify.Specs.Formulas;

namespace RoaCertify.Search.Models;

/// <summary>A part of a formula that gets a surrogate, its inputs, and the argument of each curve in between.</summary>
internal sealed record PlannedTerm(
    Expression Term, IReadOnlyList<Expression> Inputs, IReadOnlyDictionary<Expression, Expression> Arguments)
{
    /// <summary>How far its degree stays below that of the others, because it multiplies a state.</summary>
    public int DegreeSpared { get; init; }
}

/// <summary>
/// Chooses the parts of a system that get surrogates. Outside them stay sums, polynomials up to the degree, and the
/// outermost kinks, as many as the cases allow. Each surrogate adds a variable to the programmes, so there are as few
/// as can be.
/// </summary>
internal sealed class SurrogatePlan
{
    // Inputs that are combinations of the states have tight ranges, but with more than this many to spare the states
    // themselves are cheaper.
    private const int SpareInputs = 4;

    // The degree of what is no polynomial.
    private const int Unbounded = 1000;

    private readonly DynamicalSystem _system;
    private readonly int _degree;
    private readonly HashSet<Expression> _split = [];
    private readonly Dictionary<Expression, int> _degrees = [];

    // A divisor that stays outside the surrogates.
    private Expression? _divisor;

    private SurrogatePlan(DynamicalSystem system, int degree) => (_system, _degree) = (system, degree);

    /// <param name="formulas">The dynamics and the limits.</param>
    /// <param name="system">What their variables are.</param>
    /// <param name="degree">The highest degree of a surrogate, and of what stays outside.</param>
    /// <param name="mostCases">Kinks beyond this many cases go into surrogates.</param>
    /// <param name="distance">How far a kink is from the equilibrium.</param>
    public static PlannedTerm[] For(
        IReadOnlyList<Expression> formulas,
        DynamicalSystem system,
        int degree,
        int mostCases,
        Func<Expression, double> distance)
    {
        // A value at rest that changes with the parameters cancels in a sum, but not in a kink's test or a divisor.
        HashSet<Expression> barred = [];
        while (true)
        {
            PlannedTerm[] terms = Planned();
            HashSet<Expression> unsteady = HoldingUnsteady(terms, formulas, system);
            if (unsteady.IsSubsetOf(barred))
            {
                return terms;
            }

            barred.UnionWith(unsteady);
        }

        PlannedTerm[] Planned()
        {
            SurrogatePlan plan = new(system, degree);
            plan.ChooseKinks(formulas, mostCases, distance, barred);
            plan._divisor = degree > 1 && plan.SharedDivisor(formulas) is { } shared && !barred.Contains(shared)
                ? shared
                : null;

            // Terms that several equations share keep their errors in step, so whole sums are taken only if they are
            // fewer.
            List<Expression> apart = plan.Terms(formulas, wholeSums: false);
            List<Expression> together = plan.Terms(formulas, wholeSums: true);
            return [.. (together.Count < apart.Count ? together : apart).Select(plan.Inside)];
        }
    }

    // The terms whose values at rest change with the parameters, and every part that holds one.
    private static HashSet<Expression> HoldingUnsteady(
        PlannedTerm[] terms, IReadOnlyList<Expression> formulas, DynamicalSystem system)
    {
        Enclosures atRest = new(system.AtRest());
        HashSet<Expression> holders = [.. terms.Select(each => each.Term).Where(IsUnsteady)];
        foreach (Expression node in formulas.Nodes().Where(node => node.Operands().Any(holders.Contains)))
        {
            holders.Add(node);
        }

        return holders;

        bool IsUnsteady(Expression term) => term.NamedVariables().Any(j => !system.Moves(j))
            && atRest.Value(term) is Interval value
            && value.Radius.ToDouble() > SystemAnalysis.WidestEnclosure * Math.Max(1, value.Magnitude.ToDouble());
    }

    // From the outside in, and the nearest first, since a polynomial follows a kink at the equilibrium worst. None
    // follows a jump. A table is split whole or not at all.
    private void ChooseKinks(
        IReadOnlyList<Expression> formulas, int mostCases, Func<Expression, double> distance, HashSet<Expression> barred)
    {
        Expression[] kinks = [.. formulas.Nodes().Where(node => node.Cases() > 1)];
        ILookup<Expression, Expression> families = kinks.ToLookup(CaseCount.Family);
        _split.UnionWith(kinks.OfType<Expression.Conditional>());
        Expression[] layer = OutermostKinks(formulas);
        for (; layer.Length > 0; layer = OutermostKinks(layer.SelectMany(kink => kink.Operands())))
        {
            foreach (Expression kink in layer.Except(_split).Except(barred).OrderBy(distance))
            {
                IEnumerable<Expression> family = families[CaseCount.Family(kink)];
                if (CaseCount.Of(_split.Union(family)) > mostCases)
                {
                    return;
                }

                _split.UnionWith(family);
            }
        }
    }

    // The determinant of a mass matrix divides several equations. Kept as a factor, it leaves their errors in step, and
    // their numerators have no poles to slow a series down. Other divisors beside it would multiply the degree.
    private Expression? SharedDivisor(IReadOnlyList<Expression> formulas)
    {
        Expression[] divisors = [.. formulas.OfType<Expression.Binary>()
            .Where(formula => formula.Operator == BinaryOperator.Divide && Degree(formula.Right) > 0)
            .Select(formula => formula.Right)];
        int nonlinear = formulas.Take(_system.States.Count).Count(formula => Degree(formula) > 1);
        bool othersAreLinear = nonlinear <= divisors.Length;
        return divisors.Length > 1 && divisors.Distinct().Count() == 1 && othersAreLinear ? divisors[0] : null;
    }

    private static Expression[] OutermostKinks(IEnumerable<Expression> formulas) =>
        [.. Reach(formulas, node => node.Cases() > 1 ? [] : node.Operands()).Where(node => node.Cases() > 1)];

    // Each node once, in the order in which it is first met.
    private static List<Expression> Reach(IEnumerable<Expression> roots, Func<Expression, IEnumerable<Expression>> next)
    {
        HashSet<Expression> seen = [];
        List<Expression> order = [];
        Visit(roots);
        return order;

        void Visit(IEnumerable<Expression> nodes)
        {
            foreach (Expression node in nodes.Where(seen.Add))
            {
                order.Add(node);
                Visit(next(node));
            }
        }
    }

    // In the variables that move, with a kink that is split counted as one of them.
    private int Degree(Expression node)
    {
        if (!_degrees.TryGetValue(node, out int degree))
        {
            int[] parts = [.. node.Operands().Select(Degree)];
            _degrees[node] = degree = Math.Min(Unbounded, node switch
            {
                Expression.Variable variable => _system.Moves(variable.Index) ? 1 : 0,
                _ when !node.NamesVariable() => 0,
                _ when _split.Contains(node) => 1,
                Expression.Power power => parts[0] * power.Exponent,
                Expression.Binary { Operator: BinaryOperator.Multiply } => parts.Sum(),
                Expression.Binary { Operator: BinaryOperator.Divide } => parts[1] == 0 ? parts[0] : Unbounded,
                Expression.Negation or Expression.Binary { Operator: BinaryOperator.Add or BinaryOperator.Subtract } =>
                    parts.Max(),
                _ => Unbounded,
            });
        }

        return degree;
    }

    private List<Expression> Terms(IReadOnlyList<Expression> formulas, bool wholeSums)
    {
        return [.. Reach(formulas, Below).Where(IsTerm)];

        IEnumerable<Expression> Below(Expression node) =>
            IsTerm(node) ? InputsOf(node, useStates: false) : node.Operands();

        bool IsTerm(Expression node)
        {
            int curved = node.Operands().Count(operand => Degree(operand) > _degree);
            bool isSumToJoin = wholeSums && curved > 1 && node is not Expression.Binary { Operator: BinaryOperator.Divide };
            return Degree(node) > _degree && (!IsLinear(node) || (isSumToJoin && !HoldsDeepKink(node)));
        }

        bool HoldsDeepKink(Expression node) => node.Nodes().Any(part => _split.Contains(part) && !IsPlainKink(part));
    }

    // A sum, or a multiple by what does not change with the state.
    private bool IsLinear(Expression node) => node switch
    {
        Expression.Negation or Expression.Binary { Operator: BinaryOperator.Add or BinaryOperator.Subtract } => true,
        Expression.Binary(BinaryOperator.Multiply, Expression a, Expression b) => Degree(a) == 0 || Degree(b) == 0,
        Expression.Binary(BinaryOperator.Divide, _, Expression b) => Degree(b) == 0 || b == _divisor,
        _ => false,
    };

    // One that is split, and whose arguments need no surrogate. Only such a kink can be an input without raising the
    // degree.
    private bool IsPlainKink(Expression node) => _split.Contains(node)
        && node.Operands().All(operand => Degree(operand) <= 1)
        && node.Operands().Nodes().All(part => part.Cases() == 1 || IsPlainKink(part));

    private List<Expression> InputsOf(Expression term, bool useStates)
    {
        return [.. Reach(term.Operands(), node => IsInput(node) ? [] : node.Operands()).Where(IsInput)];

        // A multiple or a shift of one part has that part as its input.
        bool IsInput(Expression node) => node is Expression.Variable ? Degree(node) == 1
            : node.Cases() > 1 ? IsPlainKink(node)
            : !useStates && Degree(node) == 1 && node.Operands().Count(operand => Degree(operand) == 1) > 1
                && node.Nodes().All(part => part.Cases() == 1);
    }

    private PlannedTerm Inside(Expression term)
    {
        List<Expression> combined = InputsOf(term, useStates: false);
        List<Expression> plain = InputsOf(term, useStates: true);
        List<Expression> inputs = combined.Count > plain.Count + SpareInputs ? plain : combined;

        // A function of the parameters alone still needs an input. A parameter never changes, so it adds no error.
        if (inputs.Count == 0)
        {
            inputs.Add(new Expression.Variable(term.NamedVariables()[0]));
        }

        Dictionary<Expression, Expression> arguments = [];
        Dictionary<Expression, List<Expression>> dominators = [];
        Reach([term], Parts);

        // An error is put down to the first input that it vanishes with, so those under curves go first, and kinks last.
        HashSet<Expression> curved = [.. Reach(arguments.Values, Parts)];
        return new(term, [.. inputs.OrderBy(input => (input.Cases() > 1, !curved.Contains(input)))], arguments)
        {
            DegreeSpared = term == _divisor ? 1 : 0,
        };

        IEnumerable<Expression> Parts(Expression node)
        {
            if (inputs.Contains(node) || !node.NamesVariable())
            {
                return [];
            }

            if (node is Expression.Binary(BinaryOperator.Divide, Expression a, Expression b)
                && TermModel.Reciprocal(b) != node)
            {
                return [a, TermModel.Reciprocal(b)];
            }

            bool isCurve = node.Cases() > 1
                || node is Expression.Call or Expression.Binary { Operator: BinaryOperator.Divide };
            if ((isCurve || IsTable(node)) && Dominators(node) is [.., Expression deepest] and { Count: > 1 })
            {
                arguments[node] = deepest;
                return [deepest];
            }

            return node.Operands();
        }

        // One polynomial follows a table far better than one for each of its clamps.
        bool IsTable(Expression node) => node is Expression.Binary { Operator: BinaryOperator.Add }
            && Dominators(node).Skip(1).FirstOrDefault() is Expression.Saturation;

        // The parts through which alone a node depends on the variables, from itself down.
        List<Expression> Dominators(Expression node)
        {
            if (!dominators.TryGetValue(node, out List<Expression>? chain))
            {
                IEnumerable<Expression>[] below = inputs.Contains(node)
                    ? []
                    : [.. node.Operands().Where(part => part.NamesVariable()).Select(Dominators)];
                IEnumerable<Expression> shared =
                    below.DefaultIfEmpty([]).Aggregate((common, other) => common.Intersect(other));
                dominators[node] = chain = [node, .. shared];
            }

            return chain;
        }
    }
}
