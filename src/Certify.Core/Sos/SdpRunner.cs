using System.Runtime.ExceptionServices;
using RoaCertify.Sdp;
using RoaCertify.Sdp.Model;

namespace RoaCertify.Sos;

/// <summary>Solves the programmes of one search, and keeps a count of the work that is the same on every run and machine.</summary>
internal sealed class SdpRunner(int threads, Action<SdpProblem>? observer, CancellationToken cancellation)
{
    /// <summary>The work so far, in nominal seconds: about the time that one desktop core takes.</summary>
    public double Work { get; private set; }

    public CancellationToken Cancellation => cancellation;

    /// <summary>A runner for the same machine that another token cancels.</summary>
    public SdpRunner With(CancellationToken other) => new(threads, observer, other);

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
        SdpSolution solution = SdpSolver.Solve(problem, options, cancellation);
        Work += (solution.Last.Iteration + 3) * Cost(problem);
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
        ExceptionDispatchInfo?[] faults = new ExceptionDispatchInfo?[jobs.Count];
        Parallel.For(0, Math.Min(threads, jobs.Count), _ => TakeJobs());
        Array.ForEach(sources, source => source.Dispose());
        cancellation.ThrowIfCancellationRequested();
        int failed = Array.IndexOf(results, null);
        faults.ElementAtOrDefault(failed)?.Throw();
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
                catch (Exception fault)
                {
                    // Thrown again once all jobs have ended, unless an earlier job's failure made this one needless.
                    faults[i] = ExceptionDispatchInfo.Capture(fault);
                }

                work[i] = runner.Work;
                foreach (CancellationTokenSource later in results[i] is null ? sources[(i + 1)..] : [])
                {
                    later.Cancel();
                }
            }
        }
    }

    // One iteration, with rates fitted to measured solves. The rows that share a block form one dense part of the Schur complement.
    private static double Cost(SdpProblem problem)
    {
        int[] sizes = [.. problem.BlockSizes];
        int[] rows = new int[sizes.Length];
        double cost = 1e-5 + (3e-6 * rows.Length);
        foreach (LinearForm form in problem.Constraints.Select(constraint => constraint.Form).Where(form => form.Matrix.Count > 0))
        {
            rows[form.Matrix[0].Block]++;
            cost += 5e-8 * (form.Matrix.Count + form.Free.Count);
            foreach (MatrixEntry entry in FlatProblem.AsSpan(form.Matrix))
            {
                cost += 5e-11 * sizes[entry.Block] * sizes[entry.Block];
            }
        }

        double free = problem.FreeCount;
        return cost + rows.Sum(count => (count * (double)count * (9e-9 + (6e-12 * count))) + (5e-11 * count * free * (count + free)));
    }
}
