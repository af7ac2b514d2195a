using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Obligations;

namespace RoaCertify.Checker.Claims;

/// <summary>
/// What a proof states. Its polynomials and expressions are in the user's own coordinates:
/// the variables are the states, then the parameters.
/// </summary>
internal sealed record Claim(
    DynamicalSystem System,
    Region Region,
    Polynomial Lyapunov,
    bool RationalLyapunov,
    IReadOnlyList<ContainedSet> Contains,
    IReadOnlyList<Limit> Within)
{
    /// <summary>A set that solutions enter and stay in. With one, nothing need converge.</summary>
    public ContainedSet.Where? Target { get; init; }
}

/// <summary>
/// x' = f(x, θ), or x⁺ = f(x, θ) in discrete time, for every θ in its box at which each constraint is ≥ 0.
/// </summary>
internal sealed record DynamicalSystem(
    IReadOnlyList<string> States,
    IReadOnlyList<Parameter> Parameters,
    IReadOnlyList<Polynomial> ParameterConstraints,
    IReadOnlyList<Expression> Dynamics,
    Equilibrium Equilibrium,
    bool Discrete)
{
    /// <summary>
    /// Names for parts of the dynamics and of the limits, each after those that it contains. They change no formula's
    /// meaning.
    /// </summary>
    public IReadOnlyList<Signal> Signals { get; init; } = [];

    /// <summary>If a controller acts at samples. The formulas may then call hold.</summary>
    public Sampling? Sampling { get; init; }

    /// <summary>What happens at each sample, once a sampled loop has been written as flows and jumps.</summary>
    public Jump? Jump { get; init; }

    /// <summary>The dynamics, and the jump if there is one.</summary>
    public IEnumerable<Expression> Formulas => Dynamics.Concat(Jump?.Next ?? []);

    /// <summary>Whether a state's formula gives its next value, and not its rate of change.</summary>
    public bool Steps(int state) => Discrete || Sampling?.Updated.Contains(state) == true;

    /// <summary>Reads and writes formulas in the variables and the signals. Keep it for many formulas.</summary>
    public Notation Notation() => new(VariableNames(), Signals) { HasHold = Sampling is not null };

    /// <summary>The name of each variable: the states, then the parameters.</summary>
    public string[] VariableNames() => [.. States, .. Parameters.Select(parameter => parameter.Name)];
}

/// <summary>
/// The time between two samples is anywhere in the period, and the updated states change only at a sample.
/// </summary>
internal sealed record Sampling(Interval Period, IReadOnlyList<int> Updated);

/// <summary>The next value of each state, and the clock that says when.</summary>
internal sealed record Jump(IReadOnlyList<Expression> Next, Clock Clock);

/// <summary>An unknown between two bounds.</summary>
internal sealed record Parameter(string Name, Rational Min, Rational Max)
{
    /// <summary>Whether it may change at any time, as a disturbance does. Otherwise it is constant.</summary>
    public bool Varies { get; init; }

    public Interval Range => new(Min, Max);
}

/// <summary>The equilibrium x*. At most one of Exact and Radius is given; with neither, x* is the anchor.</summary>
/// <param name="Anchor">A rational point at x*, or very near it. The Lyapunov function is V(x − x* + Anchor).</param>
/// <param name="Exact">x* as constant expressions, when it is irrational.</param>
/// <param name="Radius">
/// The half-widths of a box about the anchor in which the checker proves that an equilibrium lies.
/// </param>
internal sealed record Equilibrium(
    IReadOnlyList<Rational> Anchor,
    IReadOnlyList<Expression>? Exact = null,
    IReadOnlyList<Rational>? Radius = null)
{
    /// <summary>
    /// x*, if it moves with the parameters. The anchor is then 0, and the region and V are in the deviations x − x*.
    /// </summary>
    public IReadOnlyList<MovingCoordinate>? Moving { get; init; }

    /// <summary>
    /// Whether it is only the centre of the coordinates, as in a claim with a target. Nothing need rest there.
    /// </summary>
    public bool IsOnlyCentre { get; init; }
}

/// <summary>
/// A coordinate of x* that is within the radius of a polynomial in the parameters. Their difference has the name,
/// unless the radius is 0.
/// </summary>
internal sealed record MovingCoordinate(Expression Centre, Rational Radius, string? Name);

/// <summary>
/// The states at which every piece is at most the level. Bound is above their squared distance from the anchor.
/// </summary>
internal sealed record Region(IReadOnlyList<Polynomial> Pieces, Rational Level, Rational Bound);

/// <summary>A set of states inside the region.</summary>
internal abstract record ContainedSet(string Name)
{
    /// <summary>The states that stand for their deviations from a moving equilibrium.</summary>
    public IReadOnlyList<int> Relative { get; init; } = [];

    /// <summary>The time by which solutions from it are in the claim's target for good.</summary>
    public Rational? By { get; init; }

    /// <summary>Polynomials that are all ≥ 0 exactly on the set. A point gives two for each coordinate.</summary>
    public IReadOnlyList<Polynomial> AsInequalities() => this is Point point
        ? [.. point.State
            .Select((value, j) => Polynomial.Variable(j) - Polynomial.Constant(value))
            .SelectMany(side => new[] { side, -side })]
        : ((Where)this).Inequalities;

    public bool StatesTheSameAs(ContainedSet other) => GetType() == other.GetType() && Name == other.Name && By == other.By
        && Relative.SequenceEqual(other.Relative) && AsInequalities().SequenceEqual(other.AsInequalities());

    /// <summary>The states at which every polynomial is ≥ 0.</summary>
    public sealed record Where(string Name, IReadOnlyList<Polynomial> Inequalities) : ContainedSet(Name);

    /// <summary>One state.</summary>
    public sealed record Point(string Name, IReadOnlyList<Rational> State) : ContainedSet(Name);
}

/// <summary>An expression that is ≥ 0 on the whole region.</summary>
internal sealed record Limit(string Name, Expression Holds);
