using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Expressions;

namespace RoaCertify.Checker.Claims;

/// <summary>A claim and the evidence for it.</summary>
internal sealed record Proof(Claim Claim, Witness Witness);

/// <summary>The evidence for a claim.</summary>
/// <param name="Let">
/// Shorthand for polynomials in the states and parameters. In a basis or a free polynomial,
/// these are the variables that follow the parameters.
/// </param>
/// <param name="Approximations">One for each function call whose argument varies.</param>
/// <param name="Obligations">One certificate for each obligation of the claim.</param>
internal sealed record Witness(
    IReadOnlyList<Shorthand> Let,
    IReadOnlyList<Approximation> Approximations,
    IReadOnlyList<Certificate> Obligations)
{
    /// <summary>
    /// Empty, or for each state a bound on its distance from the anchor over the region. Each has its own obligation.
    /// They bound residuals more tightly than the region's one bound can where the states' units differ.
    /// </summary>
    public IReadOnlyList<Rational> Reach { get; init; } = [];

    /// <summary>
    /// Polynomials for whole parts of the formulas, in place of approximations. In a basis or a free polynomial,
    /// their errors are the variables between the parameters and the shorthands.
    /// </summary>
    public IReadOnlyList<Surrogate> Surrogates { get; init; } = [];

    /// <summary>
    /// With a moving equilibrium, a positive length for each state, by which the claim's sets are widened.
    /// </summary>
    public IReadOnlyList<Rational> Sizes { get; init; } = [];

    /// <summary>
    /// For a sampled loop, the region and V between samples. The rest of the witness is then in its variables.
    /// </summary>
    public Tube? Tube { get; init; }

    /// <summary>For a claim with a target, a polynomial that is ≥ 0 on an invariant set inside it.</summary>
    public Polynomial? Inner { get; init; }

    /// <summary>For a claim with a time.</summary>
    public Decay? Decay { get; init; }
}

/// <summary>
/// What the lags and the clock add to each piece and to V. The variables are the states, the lags, the parameters and
/// the clock.
/// </summary>
/// <param name="Clock">Its name.</param>
/// <param name="Lags">Each is the held value of an affine part of the formulas, less its present value.</param>
/// <param name="Pieces">One for each piece of the region.</param>
/// <param name="Lyapunov">For V.</param>
internal sealed record Tube(string Clock, IReadOnlyList<Signal> Lags, IReadOnlyList<Polynomial> Pieces, Polynomial Lyapunov);

/// <summary>V starts at most at High, falls at the relative rate, and is above Low until the solution has settled.</summary>
internal sealed record Decay(Rational Rate, Rational Low, Rational High);

/// <summary>A named polynomial.</summary>
internal sealed record Shorthand(string Name, Polynomial Value);

/// <summary>
/// A polynomial Q, in variable 0, that stands for the function φ of one call while its argument is in [Low, High]:
/// there |φ⁽ᵏ⁾ − Q⁽ᵏ⁾| ≤ k! · Remainder, with k the order.
/// Order 0 states a sector instead: Q is c·u, and |φ(u) − c·u| ≤ Remainder · |u|.
/// </summary>
internal sealed record Approximation(
    Expression.Call Term,
    Rational Low,
    Rational High,
    int Order,
    Polynomial Polynomial,
    Rational Remainder);

/// <summary>The identity: target − margin = the sum of the terms.</summary>
internal sealed record Certificate(string Id, Margin? Margin, Polynomial? Free, IReadOnlyList<SquaresTerm> Terms);

/// <summary>The polynomial Size · Σ (x_j − x*_j)^Powers[j].</summary>
internal sealed record Margin(Rational Size, IReadOnlyList<int> Powers);

/// <summary>The sum of squares basisᵀ · gram · basis, times the named hypotheses.</summary>
internal sealed record SquaresTerm(
    IReadOnlyList<string> Times,
    IReadOnlyList<Polynomial> Basis,
    IReadOnlyList<Rational[]> Gram);
