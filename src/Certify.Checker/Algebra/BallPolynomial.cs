namespace RoaCertify.Checker.Algebra;

/// <summary>A polynomial with real coefficients, each within the radius's coefficient of the midpoint's.</summary>
internal sealed record BallPolynomial(Polynomial Midpoint, Polynomial Radius) : IPolynomial<BallPolynomial>
{
    public bool IsExact => Radius.IsZero;

    /// <summary>An upper bound on the absolute value of each coefficient.</summary>
    public Polynomial Magnitude => Midpoint.Abs() + Radius;

    public static BallPolynomial operator +(BallPolynomial a, BallPolynomial b) => Sum([a, b]);

    public static BallPolynomial operator -(BallPolynomial a, BallPolynomial b) => new(a.Midpoint - b.Midpoint, a.Radius + b.Radius);

    public static BallPolynomial operator *(BallPolynomial a, BallPolynomial b) => new(
        a.Midpoint * b.Midpoint,
        (a.IsExact ? Polynomial.Zero : a.Radius * b.Magnitude) + (b.IsExact ? Polynomial.Zero : a.Midpoint.Abs() * b.Radius));

    public static BallPolynomial Exact(Polynomial value) => new(value, Polynomial.Zero);

    public static BallPolynomial Constant(Rational value) => Exact(Polynomial.Constant(value));

    public static BallPolynomial Sum(IReadOnlyList<BallPolynomial> parts) =>
        new(Polynomial.Sum([.. parts.Select(part => part.Midpoint)]), Polynomial.Sum([.. parts.Select(part => part.Radius)]));

    public BallPolynomial Derivative(int variable) => new(Midpoint.Derivative(variable), Radius.Derivative(variable));

    public BallPolynomial Replace(int variable, Rational offset, Rational factor) =>
        new(Midpoint.Replace(variable, offset, factor), Radius.Replace(variable, offset.Abs(), factor.Abs()));

    public int DegreeIn(int count) => Math.Max(Midpoint.DegreeIn(count), Radius.DegreeIn(count));

    public BallPolynomial Compose(IReadOnlyList<BallPolynomial> numerators, BallPolynomial denominator)
    {
        Polynomial[] midpoints = [.. numerators.Select(numerator => numerator.Midpoint)];
        Polynomial midpoint = Midpoint.Compose(midpoints, denominator.Midpoint)
            * denominator.Midpoint.Pow(DegreeIn(numerators.Count) - Midpoint.DegreeIn(numerators.Count));
        if (IsExact && denominator.IsExact && numerators.All(numerator => numerator.IsExact))
        {
            return Exact(midpoint);
        }

        // The result is a sum of products of the coefficients, so it moves furthest when all are positive and all grow.
        Polynomial largest = Magnitude.Compose([.. numerators.Select(numerator => numerator.Magnitude)], denominator.Magnitude);
        Polynomial middle = Midpoint.Abs().Compose([.. midpoints.Select(part => part.Abs())], denominator.Midpoint.Abs())
            * denominator.Midpoint.Abs().Pow(DegreeIn(numerators.Count) - Midpoint.DegreeIn(numerators.Count));
        return new(midpoint, largest - middle);
    }
}
