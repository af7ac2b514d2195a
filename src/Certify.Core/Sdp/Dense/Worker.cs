using System.Runtime.CompilerServices;

namespace RoaCertify.Sdp.Dense;

/// <summary>A loop body whose items write to separate memory, so that the result does not depend on who runs them.</summary>
internal interface IJob
{
    void Run(int item, Worker worker);
}

/// <summary>One thread's place in a <see cref="WorkTeam"/>.</summary>
internal sealed unsafe class Worker(WorkTeam team, double* scratch)
{
    /// <summary>Memory for the kernel that this thread is running.</summary>
    public readonly double* Scratch = scratch;

    /// <summary>Runs every item, on several threads if <paramref name="flops"/> repays waking them and they are free.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void For<TJob>(int count, double flops, TJob job)
        where TJob : struct, IJob
    {
        if (count > 1 && team.Shares(flops))
        {
            team.Share(count, &RunItem<TJob>, Unsafe.AsPointer(ref job));
            return;
        }

        for (int item = 0; item < count; item++)
        {
            team.Cancellation.ThrowIfCancellationRequested();
            job.Run(item, this);
        }
    }

    /// <summary>Runs items of uneven size: the dominant ones in turn, free to share their own loops, and the rest side by side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ForEach(Workload workload, Action<int, Worker> body)
    {
        for (int item = 0; item < workload.Dominant; item++)
        {
            body(item, this);
        }

        For(workload.Count - workload.Dominant, workload.RemainingFlops, new DelegateJob(body, workload.Dominant));
    }

    private static void RunItem<TJob>(void* job, int item, Worker worker)
        where TJob : struct, IJob => Unsafe.AsRef<TJob>(job).Run(item, worker);

    private readonly struct DelegateJob(Action<int, Worker> body, int first) : IJob
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Run(int item, Worker worker) => body(first + item, worker);
    }
}

/// <summary>Items in falling order of size, of which the first few outweigh all that follow them.</summary>
internal readonly struct Workload
{
    /// <summary>Below this an item's own loops are too short to share.</summary>
    private const double SmallestDominant = 2e6;

    public readonly int Count;
    public readonly int Dominant;
    public readonly double RemainingFlops;

    public Workload(ReadOnlySpan<double> flops)
    {
        Count = flops.Length;
        foreach (double item in flops)
        {
            RemainingFlops += item;
        }

        while (Dominant < Count && flops[Dominant] > Math.Max(SmallestDominant, 0.6 * RemainingFlops))
        {
            RemainingFlops -= flops[Dominant++];
        }
    }
}
