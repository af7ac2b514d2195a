namespace RoaCertify.Search.Schedule;

/// <summary>
/// A token that is cancelled at a time limit, or with another token. It has its own thread, because a timer
/// waits for the thread pool, which searches running side by side can keep busy.
/// </summary>
internal sealed class Deadline : IDisposable
{
    private readonly CancellationTokenSource _source;
    private readonly Thread? _watcher;

    /// <param name="limit">The time from now, or null for none.</param>
    /// <param name="cancellation">Ends the time early.</param>
    public Deadline(TimeSpan? limit, CancellationToken cancellation)
    {
        _source = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        _watcher = limit is TimeSpan wait ? Watch(() => Wait(wait)) : null;
    }

    private Deadline(TimeSpan grace, Deadline earlier)
    {
        _source = new();
        _watcher = Watch(() =>
        {
            WaitHandle.WaitAny([earlier.Token.WaitHandle, Token.WaitHandle]);
            Wait(grace);
        });
    }

    public CancellationToken Token => _source.Token;

    /// <summary>A deadline that falls a while after this one, however that comes about. Dispose of it first.</summary>
    public Deadline Extended(TimeSpan grace) => new(grace, this);

    public void Dispose()
    {
        _source.Cancel();
        _watcher?.Join();
        _source.Dispose();
    }

    private void Wait(TimeSpan time)
    {
        double milliseconds = Math.Max(time.TotalMilliseconds, 0);
        Token.WaitHandle.WaitOne(milliseconds < int.MaxValue ? (int)milliseconds : Timeout.Infinite);
    }

    private Thread Watch(Action wait)
    {
        Thread watcher = new(() =>
        {
            wait();
            _source.Cancel();
        })
        { IsBackground = true };
        watcher.Start();
        return watcher;
    }
}
