using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace RoaCertify.Sdp.Dense;

/// <summary>
/// Shares loops between the calling thread and pool threads, without allocating. The caller takes items itself and waits
/// only for items already begun, so a helper that finds no free core costs next to nothing.
/// </summary>
internal sealed unsafe class WorkTeam
{
    public readonly CancellationToken Cancellation;

    /// <summary>About 40 µs of arithmetic: what it takes to wake a thread.</summary>
    private const double SmallestSharedFlops = 1e6;

    /// <summary>Loops come in bursts, so a thread looks this often (some tens of microseconds) before it sleeps.</summary>
    private const int Spins = 200;

    /// <summary>No loop here has work for more, and each thread takes scratch.</summary>
    private const int MostThreads = 32;

    private readonly Helper[] _helpers;
    private readonly object _gate = new();
    private delegate*<void*, int, Worker, void> _body;
    private void* _job;
    private int _count;
    private int _next;
    private int _open;
    private int _inside;
    private bool _sharing;
    private ExceptionDispatchInfo? _failure;

    public WorkTeam(int threads, long scratchLength, Arena arena, CancellationToken cancellation)
    {
        Cancellation = cancellation;
        Caller = new Worker(this, arena.Reserve<double>(scratchLength));
        _helpers = new Helper[Math.Clamp(threads, 1, MostThreads) - 1];
        for (int i = 0; i < _helpers.Length; i++)
        {
            _helpers[i] = new Helper(this, new Worker(this, arena.Reserve<double>(scratchLength)));
        }
    }

    /// <summary>The worker of the thread that owns the team.</summary>
    public Worker Caller { get; }

    /// <summary>Whether a loop of this size is shared. One inside a shared loop never is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Shares(double flops) => flops >= SmallestSharedFlops && !_sharing && _helpers.Length > 0;

    /// <summary>Runs the body for each item. No helper touches the job once this returns or throws.</summary>
    public void Share(int count, delegate*<void*, int, Worker, void> body, void* job)
    {
        _body = body;
        _job = job;
        _count = count;
        _next = 0;
        _sharing = true;
        Interlocked.Exchange(ref _open, 1);
        for (int i = 0; i < Math.Min(_helpers.Length, count - 1); i++)
        {
            _helpers[i].Wake();
        }

        TakeItems(Caller);
        Interlocked.Exchange(ref _open, 0);
        WaitForHelpers();
        _sharing = false;
        _failure?.Throw();
    }

    private void TakeItems(Worker worker)
    {
        try
        {
            for (int item = Interlocked.Increment(ref _next) - 1; item < _count; item = Interlocked.Increment(ref _next) - 1)
            {
                Cancellation.ThrowIfCancellationRequested();
                _body(_job, item, worker);
            }
        }
        catch (Exception exception)
        {
            _failure = ExceptionDispatchInfo.Capture(exception);
        }
    }

    private void WaitForHelpers()
    {
        for (int spin = 0; spin < Spins && Volatile.Read(ref _inside) > 0; spin++)
        {
            Thread.SpinWait(8);
        }

        lock (_gate)
        {
            while (Volatile.Read(ref _inside) > 0)
            {
                Monitor.Wait(_gate);
            }
        }
    }

    private void Help(Worker worker)
    {
        for (int spin = 0; spin < Spins; spin++)
        {
            if (Volatile.Read(ref _open) == 0 || Volatile.Read(ref _next) >= _count)
            {
                Thread.SpinWait(8);
                continue;
            }

            // Enter first and look again: the caller closes the loop first and then waits for those inside.
            Interlocked.Increment(ref _inside);
            if (Volatile.Read(ref _open) == 1)
            {
                TakeItems(worker);
                spin = 0;
            }

            lock (_gate)
            {
                Interlocked.Decrement(ref _inside);
                Monitor.Pulse(_gate);
            }
        }
    }

    private sealed class Helper(WorkTeam team, Worker worker) : IThreadPoolWorkItem
    {
        private int _awake;

        public void Wake()
        {
            if (Interlocked.Exchange(ref _awake, 1) == 0)
            {
                ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
            }
        }

        public void Execute()
        {
            team.Help(worker);
            Volatile.Write(ref _awake, 0);
        }
    }
}
