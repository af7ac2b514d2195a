namespace RoaCertify.Checker.Algebra;

/// <summary>Values that add, subtract and multiply, with the rational numbers among them.</summary>
internal interface IRing<T>
    where T : IRing<T>
{
    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T Constant(Rational value);
}
