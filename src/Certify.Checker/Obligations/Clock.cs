using RoaCertify.Checker.Algebra;

namespace RoaCertify.Checker.Obligations;

/// <summary>
/// A variable that crosses its range in the longest period, and reaches the top at each sample. So it tells the time that
/// is left, and a shorter interval starts further up.
/// </summary>
/// <param name="Variable">Its number.</param>
/// <param name="Range">Its values.</param>
/// <param name="Period">The times between two samples.</param>
/// <param name="Lags">The numbers of the states that are lags.</param>
internal sealed record Clock(int Variable, Interval Range, Interval Period, IReadOnlyList<int> Lags)
{
    public Rational Rate => (Range.High - Range.Low) / Period.High;

    /// <summary>Just after a sample. The variable then runs over the values at which the clock can start.</summary>
    public T Reset<T>(T value)
        where T : IPolynomial<T>
    {
        Rational share = 1 - (Period.Low / Period.High);
        return value.Replace(Variable, (1 - share) * Range.Low, share);
    }

    /// <summary>Just before one.</summary>
    public T Due<T>(T value)
        where T : IPolynomial<T> => value.Replace(Variable, Range.High, 0);

    /// <summary>Before the first sample, which comes at once. It overwrites the lags, so they may as well be 0.</summary>
    public T AtStart<T>(T value)
        where T : IPolynomial<T> => Lags.Aggregate(Due(value), (rest, lag) => rest.Replace(lag, 0, 0));
}
