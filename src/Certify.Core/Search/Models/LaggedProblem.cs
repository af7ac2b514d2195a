using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;
using RoaCertify.Checker.Obligations;
using RoaCertify.Specs;
using RoaCertify.Specs.Formulas;

namespace RoaCertify.Search.Models;

/// <summary>
/// A sampled problem as one of flows and jumps, with as few lags as will do, and the way back from its proof.
/// </summary>
internal sealed class LaggedProblem
{
    private readonly Problem _sampled;
    private readonly Signal[] _lags;
    private readonly string _clock;

    public LaggedProblem(Problem sampled)
    {
        _sampled = sampled;
        string prefix = WitnessNames.Prefix(sampled.System, "lag");
        _clock = $"{WitnessNames.Prefix(sampled.System, "clock")}0";
        _lags = [.. HeldParts(sampled).Select((part, i) => new Signal($"{prefix}{i + 1}", part))];
        SampledLoop loop = new(sampled.System, _clock, _lags);

        // A point has no values for the lags, and as inequalities it needs none.
        Flowing = sampled with
        {
            System = loop.System,
            Contains = [.. sampled.Contains.Select(set => set with
            {
                Value = new ContainedSet.Where(set.Value.Name, set.Value.AsInequalities()) { By = set.Value.By },
            })],
            Within = [.. sampled.Within.Select(limit =>
                limit with { Value = limit.Value with { Holds = loop.InFlow(limit.Value.Holds) } })],
        };
    }

    /// <summary>What to search.</summary>
    public Problem Flowing { get; }

    /// <summary>The proof about the sampled loop that a proof about <see cref="Flowing"/> amounts to.</summary>
    public Proof Restated(Proof proof)
    {
        (Claim claim, Witness witness) = proof;
        Clock clock = Flowing.System.Jump!.Clock;
        int[] own = [.. Enumerable.Range(0, clock.Variable).Except(clock.Lags)];
        return new(
            claim with
            {
                System = _sampled.System,
                Region = claim.Region with { Pieces = [.. claim.Region.Pieces.Select(Stated)] },
                Lyapunov = Stated(claim.Lyapunov),
                Within = [.. _sampled.Within.Select(limit => limit.Value)],
            },
            witness with { Tube = new(_clock, _lags, [.. claim.Region.Pieces.Select(Added)], Added(claim.Lyapunov)) });

        Polynomial Stated(Polynomial whole) => clock.AtStart(whole).Rename(monomial => monomial.Keep(own));

        Polynomial Added(Polynomial whole) => whole - clock.AtStart(whole);
    }

    /// <summary>
    /// A proof's claim as a starting guess. If it is sampled, its region is the tube, in the states, the lags and the
    /// clock.
    /// </summary>
    public static Claim Guess(Proof proof)
    {
        if (proof.Witness.Tube is null)
        {
            return proof.Claim;
        }

        Claim tube = SampledLoop.Of(Recentring.Of(proof)).Claim;
        int[] kept = [.. Enumerable.Range(0, tube.System.States.Count), tube.System.Jump!.Clock.Variable];
        IEnumerable<Polynomial> pieces = tube.Region.Pieces.Select(piece => piece.Rename(monomial => monomial.Keep(kept)));
        return tube with { Region = tube.Region with { Pieces = [.. pieces] } };
    }

    /// <summary>
    /// Such a guess in the variables of <see cref="Flowing"/>, or null if it is no tube with as many lags.
    /// </summary>
    public Claim? Start(Claim? guess)
    {
        int states = Flowing.System.States.Count;
        if (guess?.System.Jump is null || guess.System.States.Count != states)
        {
            return null;
        }

        int parameters = Flowing.System.Jump!.Clock.Variable - states;
        IEnumerable<Polynomial> pieces =
            guess.Region.Pieces.Select(piece => piece.Rename(monomial => monomial.InsertVariables(states, parameters)));
        return guess with { Region = guess.Region with { Pieces = [.. pieces] } };
    }

    // The largest affine parts of the held formulas, or else the variables themselves if they are fewer.
    private static List<Expression> HeldParts(Problem problem)
    {
        DynamicalSystem system = problem.System;
        int states = system.States.Count;
        IEnumerable<Expression> flowing = system.Dynamics
            .Where((_, j) => !system.Steps(j))
            .Concat(problem.Within.Select(limit => limit.Value.Holds));
        Expression[] held = [.. flowing.Nodes().OfType<Expression.Call>().Where(call => call.Function == Function.Hold)];
        Dictionary<Expression, int> degrees = SampledLoop.Degrees(held, states);
        HashSet<Expression> changing = [];
        foreach (Expression node in held.Nodes())
        {
            bool changes = node is Expression.Variable { Index: int j }
                ? j < states || system.Parameters[j - states].Varies
                : node.Operands().Any(changing.Contains);
            if (changes)
            {
                changing.Add(node);
            }
        }

        List<Expression> affine = Outermost(node => degrees[node] <= 1);
        List<Expression> variables = Outermost(node =>
            degrees[node] <= 1 && node.NamedVariables().Count(j => j < states) <= 1 && IsSensor(node));
        return affine.Count <= variables.Count ? affine : variables;

        // A state with its noise is one reading.
        bool IsSensor(Expression node) => node is Expression.Variable
            || (node is Expression.Binary { Operator: BinaryOperator.Add or BinaryOperator.Subtract } sum
                && sum.Operands().All(operand => operand is Expression.Variable && changing.Contains(operand)));

        List<Expression> Outermost(Func<Expression, bool> isPart)
        {
            List<Expression> parts = [];
            Func<Expression, Expression> walk = Expansion.Replacing(node =>
            {
                bool ends = !changing.Contains(node) || isPart(node);
                parts.AddRange(ends && changing.Contains(node) ? [node] : []);
                return ends ? node : null;
            });
            Array.ForEach(held, hold => walk(hold));
            return parts;
        }
    }
}
