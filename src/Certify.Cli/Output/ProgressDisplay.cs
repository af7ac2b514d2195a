using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using RoaCertify.Search;
using Spectre.Console;

namespace RoaCertify.Cli.Output;

/// <summary>Shows running searches: a live table on a screen, and a plain line now and then in a log. A quick run shows nothing.</summary>
internal sealed class ProgressDisplay(Terminal terminal) : IDisposable
{
    private const string Stopping = "Stopping, after checking the best region so far. A second Ctrl-C ends at once.";

    private static readonly TimeSpan FrameInterval = TimeSpan.FromMilliseconds(200);

    private readonly ConcurrentDictionary<string, (SearchProgress Progress, Stopwatch Clock)> _running = [];
    private readonly ManualResetEventSlim _finished = new();
    private readonly Lock _starting = new();
    private readonly CancellationTokenRegistration _notice = terminal.Interactive
        ? default
        : terminal.Cancellation.Register(() => terminal.Error.WriteLine(Stopping));
    private Thread? _painter;

    /// <summary>The input, degree, iteration, share of the requirement, volume and time, as text.</summary>
    public static string[] Cells(string spec, SearchProgress? progress, TimeSpan elapsed) =>
    [
        SafeText.OneLine(spec),
        progress?.Degree.ToString(CultureInfo.InvariantCulture) ?? "-",
        progress?.Iteration.ToString(CultureInfo.InvariantCulture) ?? "-",
        progress?.Fraction?.ToString("0.0%", CultureInfo.InvariantCulture) ?? "-",
        progress?.Volume.ToString("G4", CultureInfo.InvariantCulture) ?? "-",
        elapsed.TotalSeconds.ToString("0 s", CultureInfo.InvariantCulture),
    ];

    /// <summary>Shows the progress that the work reports, until it ends.</summary>
    public T Watch<T>(string spec, Func<Action<SearchProgress>, T> work)
    {
        if (!terminal.Interactive)
        {
            using ProgressLog log = new(spec, terminal.Error.WriteLine);
            return work(log.Report);
        }

        Stopwatch clock = Stopwatch.StartNew();
        T result = work(Show);
        _running.TryRemove(spec, out _);
        return result;

        void Show(SearchProgress progress)
        {
            _running[spec] = (progress, clock);
            lock (_starting)
            {
                if (_painter is null)
                {
                    _painter = new(Paint) { IsBackground = true };
                    _painter.Start();
                }
            }
        }
    }

    /// <summary>Clears the table from the screen.</summary>
    public void Dispose()
    {
        _notice.Dispose();
        _finished.Set();
        _painter?.Join();
        _finished.Dispose();
    }

    private void Paint()
    {
        if (_finished.Wait(FrameInterval))
        {
            return;
        }

        Table table = new Table().Border(TableBorder.Simple).AddColumns("spec", "degree", "iteration", "of the requirement", "volume", "time");
        IAnsiConsole console = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(terminal.Error), Ansi = AnsiSupport.Yes, Interactive = InteractionSupport.Yes });
        console.Live(table).AutoClear(true).Start(live =>
        {
            do
            {
                table.Caption(terminal.Cancellation.IsCancellationRequested ? Stopping : "Not yet checked. Ctrl-C stops at the best checked result.");
                table.Rows.Clear();
                foreach ((string spec, (SearchProgress progress, Stopwatch clock)) in _running.ToArray().OrderBy(entry => entry.Key, StringComparer.Ordinal))
                {
                    table.AddRow(Cells(spec, progress, clock.Elapsed).Select(cell => new Text(cell)));
                }

                live.Refresh();
            }
            while (!_finished.Wait(FrameInterval));
        });
    }
}
