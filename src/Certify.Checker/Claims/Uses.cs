using RoaCertify.Checker.Expressions;

namespace RoaCertify.Checker.Claims;

/// <summary>The extensions of the core format, by their names in a proof's <c>uses</c>.</summary>
internal static class Uses
{
    public const string Cases = "cases";
    public const string Cells = "cells";
    public const string Conditionals = "conditionals";
    public const string DiscreteTime = "discrete-time";
    public const string Disturbances = "disturbances";
    public const string Division = "division";
    public const string EquilibriumBox = "equilibrium-box";
    public const string Functions = "functions";
    public const string IrrationalEquilibrium = "irrational-equilibrium";
    public const string MovingEquilibrium = "moving-equilibrium";
    public const string Sampled = "sampled";
    public const string Settles = "settles";
    public const string Signals = "signals";
    public const string Surrogates = "surrogates";

    public static IReadOnlyList<string> Known { get; } =
    [
        Cases, Cells, Conditionals, DiscreteTime, Disturbances, Division, EquilibriumBox, Functions, IrrationalEquilibrium,
        MovingEquilibrium, Sampled, Settles, Signals, Surrogates,
    ];

    /// <summary>The extensions that a file needs, in alphabetical order.</summary>
    public static string[] Of(Cover cover) =>
        [.. Known.Intersect(cover.Cells.SelectMany(Of).Concat(cover.IsWhole ? [] : [Cells]))];

    /// <summary>The extensions that a proof needs, in alphabetical order.</summary>
    public static string[] Of(Proof proof) =>
        proof.Witness.Surrogates.Count == 0 ? Of(proof.Claim) : [.. Of(proof.Claim), Surrogates];

    /// <summary>The extensions that a claim needs, in alphabetical order.</summary>
    public static string[] Of(Claim claim) => Of(claim.System, claim.Within);

    /// <inheritdoc cref="Of(Claim)"/>
    public static string[] Of(DynamicalSystem system, IReadOnlyList<Limit> limits)
    {
        HashSet<string?> needed =
        [
            .. system.Formulas.Concat(limits.Select(limit => limit.Holds)).Nodes().Select(Needed),
            system.Discrete ? DiscreteTime : null,
            system.Equilibrium.Radius is null ? null : EquilibriumBox,
            system.Equilibrium.Exact is null ? null : IrrationalEquilibrium,
            system.Equilibrium.Moving is null ? null : MovingEquilibrium,
            system.Equilibrium.IsOnlyCentre ? Settles : null,
            system.Parameters.Any(parameter => parameter.Varies) ? Disturbances : null,
            system is { Sampling: null, Jump: null } ? null : Sampled,
            system.Signals.Count == 0 ? null : Signals,
        ];
        return [.. Known.Where(needed.Contains)];
    }

    /// <summary>Whether the claim, with its signals written out, needs no extension.</summary>
    public static bool IsCore(DynamicalSystem system, IReadOnlyList<Limit> limits) => Of(system, limits) is [] or [Signals];

    /// <summary>Whether the dynamics have a conditional, and so may jump.</summary>
    public static bool MayJump(this DynamicalSystem system) =>
        system.Formulas.Nodes().OfType<Expression.Conditional>().Any();

    /// <summary>Whether one of these extensions can bring a coefficient that is not rational.</summary>
    public static bool AllowResidual(IEnumerable<string> uses) =>
        uses.Any(name => name is Functions or EquilibriumBox or IrrationalEquilibrium or Surrogates);

    private static string? Needed(Expression node) => node switch
    {
        Expression.Saturation or Expression.Call { Function: Function.Abs }
            or Expression.Binary { Operator: BinaryOperator.Min or BinaryOperator.Max } => Cases,
        Expression.Conditional => Conditionals,
        Expression.Call { Function: Function.Hold } => Sampled,
        Expression.Call or Expression.Pi => Functions,
        Expression.Binary { Operator: BinaryOperator.Divide } quotient when quotient.Right.NamesVariable() => Division,
        _ => null,
    };
}
