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
    private readonly bool _isGrant;
    private long _spent;

    public Budget(long steps, CancellationToken cancellation = default)
    {
        (_limit, _cancellation, Bytes) = (steps, cancellation, Room);
        Current.Value = this;
    }

    private Budget(long steps, long bytes)
        : this(steps) => (_isGrant, Bytes) = (true, bytes);

    /// <summary>The bytes that one polynomial, or one list of them, may take now.</summary>
    public static long Room => Current.Value?.Bytes ?? int.MaxValue;

    /// <summary>The <see cref="Room"/> inside this budget.</summary>
    public long Bytes { get; init; }

    /// <summary>
    /// Further steps for one piece of work, and a byte of room with each. The budgets around it pay only for the excess.
    /// What is left over is lost, so a cheap part of a file cannot pay for a costly one.
    /// </summary>
    public static Budget Grant(long steps) =>
        new(Math.Min(steps, Limits.GrantedSteps), Room + Math.Min(steps, Limits.GrantedBytes));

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
            long spent = Interlocked.Add(ref budget._spent, steps);
            if (budget._isGrant)
            {
                steps = Math.Clamp(spent - budget._limit, 0, steps);
            }
            else
            {
                Limits.Require(spent, budget._limit, "the number of arithmetic steps");
            }
        }
    }

    /// <exception cref="LimitException">There is no room for this many bytes.</exception>
    public static void Hold(long bytes) => Limits.Require(bytes, Room, "the number of bytes of memory");

    public void Dispose() => Current.Value = _outer;
}
