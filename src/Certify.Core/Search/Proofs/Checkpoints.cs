using System.Diagnostics;
using RoaCertify.Search.Regions;
using RoaCertify.Sos;

namespace RoaCertify.Search.Proofs;

/// <summary>
/// Proves the leading candidate now and then on a thread of its own, so that a search that is stopped has a checked
/// region at hand. Which candidates it reaches depends on timing, so a search that ends by itself never uses them.
/// </summary>
internal sealed class Checkpoints : IDisposable
{
    // The pause after a proof, as a multiple of the time that it took. The search keeps most of the machine.
    private const int PausePerProof = 8;
    private static readonly TimeSpan LeastPause = TimeSpan.FromSeconds(2);

    private readonly Incumbent _incumbent;
    private readonly CancellationTokenSource _stop = new();
    private readonly ManualResetEventSlim _offered = new();
    private readonly Thread _thread;
    private volatile Candidate? _leader;

    public Checkpoints(Incumbent incumbent)
    {
        _incumbent = incumbent;
        _thread = new(Work) { IsBackground = true };
        _thread.Start();
    }

    /// <summary>
    /// The last region that was proved, which is the best, since each leader is better than the one before.
    /// </summary>
    public ProvedRegion? Latest { get; private set; }

    /// <summary>Takes note of the incumbent's first candidate. It is called on the searching thread.</summary>
    public void Update()
    {
        if (_incumbent.Leader is Candidate leader && !ReferenceEquals(leader, _leader))
        {
            _leader = leader;
            _offered.Set();
        }
    }

    public void Dispose()
    {
        _stop.Cancel();
        _thread.Join();
        _stop.Dispose();
        _offered.Dispose();
    }

    private void Work()
    {
        using IDisposable interruption = Interruption.By(_stop.Token);
        while (WaitHandle.WaitAny([_stop.Token.WaitHandle, _offered.WaitHandle]) == 1)
        {
            _offered.Reset();
            Stopwatch clock = Stopwatch.StartNew();
            Latest = TryProve(_leader!) ?? Latest;
            TimeSpan pause = PausePerProof * clock.Elapsed;
            _stop.Token.WaitHandle.WaitOne(pause > LeastPause ? pause : LeastPause);
        }
    }

    private ProvedRegion? TryProve(Candidate candidate)
    {
        try
        {
            return ProofBuilder.Prove(candidate, new SdpRunner(threads: 1, observer: null, _stop.Token));
        }
        catch (Exception error) when (error is OperationCanceledException || RegionSearch.IsNumericalFailure(error))
        {
            return null;
        }
    }
}
