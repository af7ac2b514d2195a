using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Obligations;

namespace RoaCertify.Checker.Extensions;

/// <summary>
/// Writes a sampled loop as flows and jumps. A held formula depends on the past only through some affine parts T_i.
/// Each gets a further state, its lag: the held value of T_i less its present, calm one. A clock follows the
/// parameters.
/// </summary>
internal sealed class SampledLoop
{
    private readonly int _states;
    private readonly int _lags;

    /// <exception cref="LiftingException">A lag is not affine, or the lags do not cover a held formula.</exception>
    public SampledLoop(DynamicalSystem loop, string clock, IReadOnlyList<Signal> lags)
    {
        (_states, _lags) = (loop.States.Count, lags.Count);
        Expression[] variables =
            [.. loop.VariableNames().Select((_, j) => new Expression.Variable(j < _states ? j : j + _lags))];
        Expression[] calmVariables =
            [.. loop.CalmVariables().Select((value, j) => value is Expression.Number ? value : variables[j])];
        Func<Expression, Expression> withoutHolds = Idealisations.WithoutHolds();
        Func<Expression, Expression> renumbered = Expansion.Substituting(variables);
        Expression[] calmParts = [.. lags.Select(lag => lag.Value).Select(Expansion.Substituting(calmVariables))];
        if (!calmParts.All(IsAffine) || lags.DistinctBy(lag => lag.Value).Count() < lags.Count)
        {
            throw new LiftingException("a lag is not affine in the states, or two have one value");
        }

        Dictionary<Expression, Expression> heldImages = [];
        Dictionary<Expression, Expression> flowImages = [];
        Dictionary<Expression, int> lagOf = lags.Index().ToDictionary(each => each.Item.Value, each => each.Index);
        Func<Expression, Expression>? held = null;
        held = Expansion.Replacing(Held, heldImages);
        InFlow = Expansion.Replacing(
            part => part is Expression.Variable ? renumbered(part) : ArgumentOfHold(part),
            flowImages);

        Expression zero = new Expression.Number(0);
        Expression[] rates = [.. loop.Dynamics.Select((f, j) => loop.Steps(j) ? zero : InFlow(f))];
        Expression[] next = [.. loop.Dynamics.Select((f, j) => loop.Steps(j) ? Now(f) : variables[j])];

        // For an affine T, the rate of change of T(x) is T(x') − T(0).
        IEnumerable<Expression> lagRates = calmParts.Select(Expansion.Substituting([.. rates.Select(_ => zero)]))
            .Zip(calmParts.Select(Expansion.Substituting(rates)), Expansion.Less);
        IEnumerable<Expression> nextLags = lags.Select(lag => Now(lag.Value))
            .Zip(calmParts.Select(Expansion.Substituting(next)), Expansion.Less);
        Equilibrium point = loop.Equilibrium;
        System = loop with
        {
            States = [.. loop.States, .. lags.Select(lag => lag.Name)],
            Parameters = [.. loop.Parameters, new(clock, 0, 1) { Varies = true }],
            ParameterConstraints = [.. loop.ParameterConstraints.Select(Renumbered)],
            Dynamics = [.. rates, .. lagRates],
            Jump = new(
                [.. next, .. nextLags],
                new(variables.Length + _lags, new(0, 1), loop.Sampling!.Period, [.. Enumerable.Range(_states, _lags)])),
            Sampling = null,
            Signals = [.. loop.Signals.Select(signal => signal with
            {
                Value = heldImages.GetValueOrDefault(signal.Value)
                    ?? flowImages.GetValueOrDefault(signal.Value)
                    ?? Now(signal.Value),
            })],
            Equilibrium = point with
            {
                Anchor = [.. point.Anchor, .. new Rational[_lags]],
                Exact = point.Exact is null ? null : [.. point.Exact, .. lags.Select(_ => zero)],
                Radius = point.Radius is null ? null : [.. point.Radius, .. new Rational[_lags]],
            },
        };

        Expression Now(Expression formula) => renumbered(withoutHolds(formula));

        Expression? ArgumentOfHold(Expression part) =>
            part is Expression.Call { Function: Function.Hold } hold ? held!(hold.Argument) : null;

        Expression? Held(Expression part) => part switch
        {
            _ when lagOf.TryGetValue(part, out int i) => calmParts[i].Plus(new Expression.Variable(_states + i)),
            Expression.Variable { Index: int j } => j >= _states && !loop.Parameters[j - _states].Varies
                ? variables[j]
                : throw new LiftingException("a held formula names a state or a disturbance outside all lags"),
            _ => ArgumentOfHold(part),
        };
    }

    /// <summary>The flows and jumps.</summary>
    public DynamicalSystem System { get; }

    /// <summary>Gives a formula's value between two samples.</summary>
    public Func<Expression, Expression> InFlow { get; }

    /// <summary>The proof about flows and jumps that a proof stands for: itself, unless its loop is sampled.</summary>
    public static Proof Of(Proof proof)
    {
        if (proof is not (Claim claim, { Tube: Tube tube }))
        {
            return proof;
        }

        SampledLoop loop = new(claim.System, tube.Clock, tube.Lags);
        Clock clock = loop.System.Jump!.Clock;
        return proof with
        {
            Claim = claim with
            {
                System = loop.System,
                Region = claim.Region with { Pieces = [.. claim.Region.Pieces.Zip(tube.Pieces, Extended)] },
                Lyapunov = Extended(loop.Renumbered(claim.Lyapunov), tube.Lyapunov),
                Within = [.. claim.Within.Select(limit => limit with { Holds = loop.InFlow(limit.Holds) })],
            },
        };

        // At the start this is the claim's own polynomial.
        Polynomial Extended(Polynomial stated, Polynomial more) => stated + more - clock.AtStart(more);
    }

    /// <summary>A polynomial in the loop's variables, in those of the flows and jumps.</summary>
    public Polynomial Renumbered(Polynomial polynomial) =>
        polynomial.Rename(monomial => monomial.InsertVariables(_states, _lags));

    /// <summary>The degree of each part in the states, as it is written: 0, 1, or 2 for anything more.</summary>
    public static Dictionary<Expression, int> Degrees(IEnumerable<Expression> formulas, int states)
    {
        Dictionary<Expression, int> degrees = [];
        foreach (Expression node in formulas.Nodes())
        {
            int[] parts = [.. node.Operands().Select(part => degrees[part])];
            degrees[node] = Math.Min(2, node switch
            {
                Expression.Variable variable => variable.Index < states ? 1 : 0,
                Expression.Call { Function: Function.Hold } => 2,
                Expression.Negation
                    or Expression.Binary { Operator: BinaryOperator.Add or BinaryOperator.Subtract } => parts.Max(),
                Expression.Binary { Operator: BinaryOperator.Multiply } => parts.Sum(),
                Expression.Binary { Operator: BinaryOperator.Divide } => parts[0] + (2 * parts[1]),
                _ => 2 * parts.Sum(),
            });
        }

        return degrees;
    }

    private bool IsAffine(Expression formula) => Degrees([formula], _states)[formula] <= 1;
}
