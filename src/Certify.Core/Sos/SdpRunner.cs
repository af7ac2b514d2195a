using RoaCertify.Sdp;

namespace RoaCertify.Sos;

/// <summary>Solves the programmes of one search, and keeps a count of the work that is the same on every run and machine.</summary>
internal sealed class SdpRunner(int threads, Action<SdpProblem>? observer, CancellationToken cancellation)
{
    /// <summary>The work so far, in nominal seconds: about the time that two desktop cores take.</summary>
    public double Work { get; private set; }

    public CancellationToken Cancellation => cancellation;

    /// <summary>The nominal seconds that one iteration spends on a Schur complement of this size.</summary>
    public static double IterationCost(double rows) => (rows * rows * rows * 1.2e-11) + (rows * rows * 2e-8) + (rows * 1e-6);

    /// <summary>A runner for the same machine that nothing cancels.</summary>
    public SdpRunner Uncancellable() => new(threads, observer, CancellationToken.None);

    /// <returns>The solution, or null if the data or the result is not finite.</returns>
    public SdpSolution? Solve(SdpProblem problem, Func<SdpIterate, bool> stop)
    {
        cancellation.ThrowIfCancellationRequested();
        if (!problem.Constraints.All(constraint => double.IsFinite(constraint.Value)))
        {
            return null;
        }

        observer?.Invoke(problem);
        SdpOptions options = new() { GapTolerance = 1e-13, FeasibilityTolerance = 1e-13, MaxIterations = 60, Threads = threads, StopWhen = stop };
        long t0 = System.Diagnostics.Stopwatch.GetTimestamp();
        SdpSolution solution = SdpSolver.Solve(problem, options, cancellation);
        double work = (solution.Last.Iteration + 5) * Cost(problem);
        Work += work;
        Tuning.Log($"      sdp m={problem.Constraints.Count} free={problem.FreeCount} N={problem.BlockSizes.DefaultIfEmpty().Max()} {solution.Status} it={solution.Last.Iteration} obj={solution.Last.PrimalObjective:G3} gap={solution.Last.Complementarity:G2} pr={solution.Last.PrimalResidual:G2} dr={solution.Last.DualResidual:G2} work={work:G2} t={System.Diagnostics.Stopwatch.GetElapsedTime(t0).TotalSeconds:G2}", 2);
        return solution.Free.All(double.IsFinite) ? solution : null;
    }

    /// <summary>
    /// Runs independent jobs side by side. As if they ran in order, the first that gives null ends the list,
    /// and the work of later ones is not counted, so nothing depends on the number of threads.
    /// </summary>
    /// <returns>Every job's result, or null.</returns>
    public List<T>? All<T>(IReadOnlyList<Func<SdpRunner, T?>> jobs)
        where T : class
    {
        T?[] results = new T?[jobs.Count];
        double[] work = new double[jobs.Count];
        CancellationTokenSource[] sources = [.. jobs.Select(_ => CancellationTokenSource.CreateLinkedTokenSource(cancellation))];
        int next = -1;
        Task[] helpers = [.. Enumerable.Range(1, Math.Max(0, Math.Min(threads, jobs.Count) - 1)).Select(_ => Task.Run(TakeJobs, CancellationToken.None))];
        TakeJobs();
        Task.WhenAll(helpers).GetAwaiter().GetResult();
        Array.ForEach(sources, source => source.Dispose());
        cancellation.ThrowIfCancellationRequested();
        int failed = Array.IndexOf(results, null);
        Work += work.Take(failed < 0 ? jobs.Count : failed + 1).Sum();
        return failed < 0 ? [.. results.OfType<T>()] : null;

        void TakeJobs()
        {
            for (int i; (i = Interlocked.Increment(ref next)) < jobs.Count;)
            {
                SdpRunner runner = new(jobs.Count == 1 ? threads : Math.Max(1, threads / 2), observer, sources[i].Token);
                try
                {
                    results[i] = sources[i].IsCancellationRequested ? null : jobs[i](runner);
                }
                catch (OperationCanceledException)
                {
                    // An earlier job failed, or the search was cancelled, which is reported once all jobs have ended.
                }

                work[i] = runner.Work;
                foreach (CancellationTokenSource later in results[i] is null ? sources[(i + 1)..] : [])
                {
                    later.Cancel();
                }
            }
        }
    }

    // The rows that share a block form one dense part of the Schur complement.
    private static double Cost(SdpProblem problem)
    {
        int[] rows = new int[problem.BlockSizes.Count];
        double entries = 0;
        foreach (SdpConstraint constraint in problem.Constraints.Where(constraint => constraint.Form.Matrix.Count > 0))
        {
            rows[constraint.Form.Matrix[0].Block]++;
            entries += constraint.Form.Matrix.Count + constraint.Form.Free.Count;
        }

        double free = problem.FreeCount;
        return 2e-5 + (entries * 2e-8) + rows.Sum(count => IterationCost(count) + (count * free * (count + free) * 4e-11));
    }
}
