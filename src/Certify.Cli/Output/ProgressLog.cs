using System.Diagnostics;
using RoaCertify.Search;

namespace RoaCertify.Cli.Output;

/// <summary>
/// Writes a line about one input at each interval, whether or not its work has reported anything, until it is disposed.
/// </summary>
internal sealed class ProgressLog : IDisposable
{
    private readonly ManualResetEventSlim _finished = new();
    private readonly Thread _writer;
    private SearchProgress? _latest;

    public ProgressLog(string input, Action<string> write, TimeSpan? interval = null)
    {
        Stopwatch clock = Stopwatch.StartNew();

        // Not a timer: the search can keep every thread of the pool busy.
        _writer = new(() =>
        {
            while (!_finished.Wait(interval ?? TimeSpan.FromSeconds(10)))
            {
                try
                {
                    write(Line(input, Interlocked.Exchange(ref _latest, null), clock.Elapsed));
                }
                catch (IOException)
                {
                    // A log that cannot be written must not end the work.
                    return;
                }
            }
        })
        { IsBackground = true };
        _writer.Start();
    }

    /// <summary>Keeps the search's state for the next line.</summary>
    public void Report(SearchProgress progress) => Volatile.Write(ref _latest, progress);

    public void Dispose()
    {
        _finished.Set();
        _writer.Join();
        _finished.Dispose();
    }

    private static string Line(string input, SearchProgress? progress, TimeSpan elapsed)
    {
        string[] cells = ProgressDisplay.Cells(input, progress, elapsed);
        string share = progress?.Fraction is null ? "" : $"{cells[3]} of the requirement, ";
        return progress is null
            ? $"{cells[0]}: still working, {cells[5]}"
            : $"{cells[0]}: searching, degree {cells[1]}, iteration {cells[2]}, {share}volume {cells[4]}, {cells[5]}";
    }
}
