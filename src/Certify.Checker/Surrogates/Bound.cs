using RoaCertify.Checker.Algebra;

namespace RoaCertify.Checker.Surrogates;

/// <summary>
/// A bound on a function of the changes δ and the parameters: at δ = 0 its size is at most Rest,
/// and it differs from its value there by at most Σ Slopes_j · |δ_j|.
/// </summary>
internal sealed record Bound(Rational Rest, IReadOnlyList<Rational> Slopes)
{
    // Bounds are rounded up to this many bits, which keeps them short.
    private const int Bits = 32;

    public bool IsZero => Rest.IsZero && Slopes.All(slope => slope.IsZero);

    public static Bound operator +(Bound a, Bound b) => a.IsZero ? b : b.IsZero ? a
        : new(Up(a.Rest + b.Rest), [.. a.Slopes.Zip(b.Slopes, (left, right) => Up(left + right))]);

    /// <summary>The factor is not negative.</summary>
    public static Bound operator *(Rational factor, Bound b) =>
        new(Up(factor * b.Rest), [.. b.Slopes.Select(slope => Up(factor * slope))]);

    /// <summary>A short number that is not below the value.</summary>
    /// <exception cref="LimitException">The value is too large.</exception>
    public static Rational Up(Rational value)
    {
        (long top, long bottom) = (value.Numerator.GetBitLength(), value.Denominator.GetBitLength());
        Budget.Spend(1, top, bottom);
        Limits.Require(top - bottom, Interval.Range, "the number of bits in a bound");
        return value.IsZero ? value : -Interval.RoundDown(-value, Bits);
    }

    /// <summary>The greatest size where each δ_j is in its range.</summary>
    public Rational Size(IReadOnlyList<Interval> ranges)
    {
        IEnumerable<Rational> changes = Slopes.Select((slope, j) => Up(slope * ranges[j].Magnitude));
        return Up(changes.Aggregate(Rest, (a, b) => a + b));
    }

    /// <summary>Of a product: ab − a₀b₀ = a₀ (b − b₀) + (a − a₀) b.</summary>
    public Bound Times(Bound other, IReadOnlyList<Interval> ranges) =>
        (Rest * other) + (other.Size(ranges) * (this with { Rest = 0 }));
}
