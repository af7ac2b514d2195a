using RoaCertify.Checker.Algebra;
using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Checker.Extensions;

namespace RoaCertify.Checker.Verifying;

/// <summary>
/// Reads a proof's polynomials, which are in x, θ and the shorthands, in the variables of its model, at x = anchor + d.
/// </summary>
internal sealed class Coordinates
{
    private readonly Polynomial[] _values;
    private readonly BallPolynomial[] _fromAnchor;

    // The remainders that the file cannot name, which are all but the errors of surrogates.
    private readonly int _unnamed;

    /// <param name="proof">
    /// The proof, whose Gram matrices fit their bases. A shorthand that only rows with a zero diagonal name is not
    /// expanded.
    /// </param>
    /// <param name="remainders">How many remainder variables its model has.</param>
    public Coordinates(Proof proof, int remainders)
    {
        DynamicalSystem system = proof.Claim.System;
        (StateCount, FirstRemainder) = (system.States.Count, system.States.Count + system.Parameters.Count);
        _unnamed = remainders - proof.Witness.Surrogates.Count;
        int firstShorthand = FirstRemainder + proof.Witness.Surrogates.Count;
        Polynomial[] states =
            [.. system.Equilibrium.Anchor.Select((anchor, j) => Polynomial.Constant(anchor) + Polynomial.Variable(j))];
        HashSet<int> used = [.. proof.Witness.Obligations
            .SelectMany(certificate => certificate.Terms
                .SelectMany(term => term.Basis.Where((_, i) => !term.Gram[i][i].IsZero))
                .Append(certificate.Free ?? Polynomial.Zero))
            .SelectMany(polynomial => polynomial.Monomials)
            .SelectMany(monomial => Enumerable.Range(0, monomial.Length).Where(j => monomial[j] > 0))];
        _values =
        [
            .. states,
            .. Enumerable.Range(StateCount, system.Parameters.Count + remainders).Select(Polynomial.Variable),
            .. Polynomial.Hold(proof.Witness.Let.Select((shorthand, k) =>
                used.Contains(firstShorthand + k) ? shorthand.Value.Substitute(states) : Polynomial.Zero)),
        ];

        Interval[] offsets = [.. EquilibriumBox.Enclose(system.Equilibrium)
            .Zip(system.Equilibrium.Anchor, (x, anchor) => x - Interval.Constant(anchor))];
        _fromAnchor = [.. offsets.Select((offset, j) => new BallPolynomial(
            Polynomial.Constant(offset.Midpoint) + Polynomial.Variable(j),
            Polynomial.Constant(offset.Radius)))];

        // On the region |x − anchor|² ≤ B, by the obligation "bounded", and |x_j − anchor_j| ≤ |reach_j| by "reach.j".
        Rational root = Elementary.Apply(Function.Sqrt, Interval.Constant(proof.Claim.Region.Bound.Abs()))!.Value.High;
        IReadOnlyList<Rational> reach = proof.Witness.Reach;
        Sizes =
        [
            .. offsets
                .Select((offset, j) => reach.Count == 0
                    ? root + offsets.Max(other => other.Magnitude)
                    : reach[j].Abs() + offset.Magnitude)
                .Select(size => -Interval.RoundDown(-size, 16)),
            .. system.Parameters.Select(parameter => Rational.Max(parameter.Min.Abs(), parameter.Max.Abs())),
            .. Enumerable.Repeat(Rational.One, remainders),
        ];
    }

    public int StateCount { get; }

    public int FirstRemainder { get; }

    /// <summary>An upper bound on the size of each variable of the model over the region.</summary>
    public IReadOnlyList<Rational> Sizes { get; }

    public Polynomial Read(Polynomial polynomial) => Substitute(MakeRoomForRemainders(polynomial));

    /// <summary>Moves a polynomial in the states that has been read to x = x* + d.</summary>
    public BallPolynomial AboutEquilibrium(Polynomial polynomial) =>
        BallPolynomial.Exact(polynomial).Compose(_fromAnchor, BallPolynomial.Constant(1));

    /// <summary>The first half of <see cref="Read"/>: numbers the shorthands after the remainders.</summary>
    public Polynomial MakeRoomForRemainders(Polynomial polynomial) =>
        polynomial.Rename(monomial => monomial.InsertVariables(FirstRemainder, _unnamed));

    /// <summary>The second half of <see cref="Read"/>: replaces the states and the shorthands.</summary>
    public Polynomial Substitute(Polynomial polynomial) => polynomial.Substitute(_values);
}
