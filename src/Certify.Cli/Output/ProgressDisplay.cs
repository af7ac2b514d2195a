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

    private static readonly TimeSpan LineInterval = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan FrameInterval = TimeSpan.FromMilliseconds(200);

    private readonly ConcurrentDictionary<string, (SearchProgress Progress, Stopwatch Clock)> _running = [];
    private readonly ManualResetEventSlim _finished = new();
    private readonly Lock _starting = new();
    private readonly CancellationTokenRegistration _notice = terminal.Interactive
        ? default
        : terminal.Cancellation.Register(() => terminal.Error.WriteLine(Stopping));
    private Thread? _painter;

    /// <summary>A listener that passes on a line of text at most every ten seconds.</summary>
    public static Action<SearchProgress> Sparse(string spec, Action<string> write)
    {
        Stopwatch clock = Stopwatch.StartNew();
        TimeSpan last = TimeSpan.Zero;
        return progress =>
        {
            if (clock.Elapsed - last >= LineInterval)
            {
                last = clock.Elapsed;
                string[] cells = Cells(spec, progress, last);
                write($"{cells[0]}: searching, degree {cells[1]}, iteration {cells[2]}, {(progress.Fraction is null ? "" : cells[3] + " of the requirement, ")}volume {cells[4]}, {cells[5]}");
            }
        };
    }

    /// <summary>Shows the progress that the work reports, until it ends.</summary>
    public T Watch<T>(string spec, Func<Action<SearchProgress>, T> work)
    {
        Stopwatch clock = Stopwatch.StartNew();
        T result = work(terminal.Interactive ? Show : Sparse(spec, terminal.Error.WriteLine));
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

    private static string[] Cells(string spec, SearchProgress progress, TimeSpan elapsed) =>
    [
        SafeText.OneLine(spec),
        progress.Degree.ToString(CultureInfo.InvariantCulture),
        progress.Iteration.ToString(CultureInfo.InvariantCulture),
        progress.Fraction?.ToString("0.0%", CultureInfo.InvariantCulture) ?? "-",
        progress.Volume.ToString("G4", CultureInfo.InvariantCulture),
        elapsed.TotalSeconds.ToString("0 s", CultureInfo.InvariantCulture),
    ];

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
