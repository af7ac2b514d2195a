namespace RoaCertify.Search;

/// <summary>
/// A token that is cancelled with another, or after a time limit. It has its own thread, because a timer
/// waits for the thread pool, which searches running side by side can keep busy.
/// </summary>
internal sealed class Deadline : IDisposable
{
    private readonly CancellationTokenSource _source;
    private readonly Thread? _watcher;

    public Deadline(TimeSpan? limit, CancellationToken cancellation)
    {
        _source = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (limit is TimeSpan wait && wait.TotalMilliseconds < int.MaxValue)
        {
            _watcher = new(() =>
            {
                Token.WaitHandle.WaitOne(wait);
                _source.Cancel();
            })
            { IsBackground = true };
            _watcher.Start();
        }
    }

    public CancellationToken Token => _source.Token;

    public void Dispose()
    {
        _source.Cancel();
        _watcher?.Join();
        _source.Dispose();
    }
}
