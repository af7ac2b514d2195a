namespace RoaCertify.Checker.Algebra;

/// <summary>
/// A polynomial that is worked out when it is needed, each time, so that one that is never used costs nothing.
/// </summary>
internal sealed record Deferred(Func<BallPolynomial> Expand) : IPolynomial<Deferred>
{
    public static Deferred operator +(Deferred a, Deferred b) => new(() => a.Expand() + b.Expand());

    public static Deferred operator -(Deferred a, Deferred b) => new(() => a.Expand() - b.Expand());

    public static Deferred operator *(Deferred a, Deferred b) => new(() => a.Expand() * b.Expand());

    public static Deferred Of(BallPolynomial value) => new(() => value);

    public static Deferred Constant(Rational value) => Of(BallPolynomial.Constant(value));

    public Deferred Derivative(int variable) => new(() => Expand().Derivative(variable));

    public Deferred Replace(int variable, Rational offset, Rational factor) =>
        new(() => Expand().Replace(variable, offset, factor));

    public int DegreeIn(int count) => Expand().DegreeIn(count);

    public Deferred Compose(IReadOnlyList<Deferred> numerators, Deferred denominator) =>
        new(() => Expand().Compose([.. numerators.Select(numerator => numerator.Expand())], denominator.Expand()));
}
