using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Expressions;

namespace RoaCertify.Checker.Claims;

/// <summary>
/// A polynomial that stands for a whole part of a formula. With δ_j the change of input j from its value at the equilibrium,
/// the term's change is Polynomial(δ, θ) + Remainder · q for an error q with q² ≤ Σ Weight_j · δ_j².
/// </summary>
/// <param name="Name">The variable q.</param>
/// <param name="Term">The part.</param>
/// <param name="Inputs">Parts of the term, through which alone it depends on the states.</param>
/// <param name="Curves">One for each part between the inputs and the term that is not a polynomial.</param>
/// <param name="Degree">The degree to which intermediate polynomials are cut while the bound is proved.</param>
/// <param name="Polynomial">In the δ_j, and then the parameters.</param>
/// <param name="Remainder">The scale of the error.</param>
internal sealed record Surrogate(
    string Name,
    Expression Term,
    IReadOnlyList<Input> Inputs,
    IReadOnlyList<Curve> Curves,
    int Degree,
    Polynomial Polynomial,
    Rational Remainder);

/// <summary>
/// A part of a formula, the range of its change δ on the region, and the weight of δ² in the bound on an error.
/// </summary>
internal sealed record Input(Expression Value, Interval Range, Rational Weight);

/// <summary>A part of a formula that is a function φ of one argument, and a polynomial that follows φ.</summary>
internal sealed record Curve(Expression Term, Expression Argument, Fit Fit);

/// <summary>
/// With g(u) = φ(u) − Polynomial(u − Centre), and a the argument at the equilibrium:
/// |g(u) − g(a)| ≤ Remainder · |u − a| on the range.
/// </summary>
internal sealed record Fit(Interval Range, Rational Centre, Polynomial Polynomial, Rational Remainder);
