namespace RoaCertify.Checker;

/// <summary>
/// A cap on arithmetic, so that a short hostile input cannot take long. It counts steps and not time, so that a verdict
/// is the same on every machine. A step is about one product of two short terms. It applies to all that runs inside
/// its <c>using</c>, on any thread, and inside other budgets.
/// </summary>
internal sealed class Budget : IDisposable
{
    private static readonly AsyncLocal<Budget?> Current = new();

    private readonly Budget? _outer = Current.Value;
    private readonly long _limit;
    private readonly CancellationToken _cancellation;
    private long _spent;

    public Budget(long steps, CancellationToken cancellation = default)
    {
        (_limit, _cancellation) = (steps, cancellation);
        Current.Value = this;
    }

    /// <summary>Runs work of a fixed size outside all budgets.</summary>
    public static T Exempt<T>(Func<T> work)
    {
        Budget? suspended = Current.Value;
        Current.Value = null;
        T result = work();
        Current.Value = suspended;
        return result;
    }

    /// <summary>Pays for this many products of numbers with the given lengths.</summary>
    /// <exception cref="LimitException">The budget is used up.</exception>
    public static void Spend(long products, long leftBits = 0, long rightBits = 0)
    {
        long steps = products * (1 + ((leftBits + rightBits) >> 10) + ((leftBits * rightBits) >> 17));
        for (Budget? budget = Current.Value; budget is not null; budget = budget._outer)
        {
            budget._cancellation.ThrowIfCancellationRequested();
            Limits.Require(Interlocked.Add(ref budget._spent, steps), budget._limit, "the number of arithmetic steps");
        }
    }

    public void Dispose() => Current.Value = _outer;
}
