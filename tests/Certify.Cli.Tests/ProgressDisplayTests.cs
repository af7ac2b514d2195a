using System.Collections.Concurrent;
using System.Text;
using RoaCertify.Cli.Output;

namespace RoaCertify.Cli.Tests;

public sealed class ProgressDisplayTests
{
    [Fact]
    public void A_log_is_told_at_once_that_an_interrupted_search_is_still_checking()
    {
        using StringWriter error = new();
        using CancellationTokenSource interrupt = new();
        using ProgressDisplay display = new(new(TextWriter.Null, error, interrupt.Token));
        Assert.Empty(error.ToString());

        interrupt.Cancel();

        Assert.StartsWith("Stopping, after checking", error.ToString());
    }

    [Fact]
    public void A_screen_shows_the_search_with_markup_in_a_name_as_text()
    {
        using Screen screen = new("87.5%");
        using (ProgressDisplay display = new(new(TextWriter.Null, screen, CancellationToken.None) { Interactive = true }))
        {
            display.Watch("[red]a", progress =>
            {
                progress(new(6, 42, 0.875, 12.5, TimeSpan.Zero));
                return screen.Shown.Wait(TimeSpan.FromMinutes(1));
            });
        }

        Assert.Matches(@"\[red\]a +6 +42 +87.5% +12.5 ", screen.ToString());
    }

    [Fact]
    public void A_log_gets_no_line_for_each_iteration()
    {
        List<string> lines = [];

        using (ProgressLog log = new("a", lines.Add, Timeout.InfiniteTimeSpan))
        {
            log.Report(new(6, 42, 0.875, 12.5, TimeSpan.Zero));
        }

        Assert.Empty(lines);
    }

    [Fact]
    public void A_log_gets_lines_from_a_stage_that_reports_nothing()
    {
        using BlockingCollection<string> lines = [];
        using CancellationTokenSource patience = new(TimeSpan.FromMinutes(1));
        using ProgressLog log = new("a", lines.Add, TimeSpan.FromMilliseconds(10));
        Assert.StartsWith("a: still working, ", lines.Take(patience.Token));

        log.Report(new(6, 42, 0.875, 12.5, TimeSpan.Zero));

        Assert.StartsWith(
            "a: searching, degree 6, iteration 42, 87.5% of the requirement, volume 12.5, ",
            lines.GetConsumingEnumerable(patience.Token).First(line => line.Contains("searching", StringComparison.Ordinal)));
    }

    private sealed class Screen(string awaited) : TextWriter
    {
        private readonly StringBuilder _text = new();

        public ManualResetEventSlim Shown { get; } = new();

        public override Encoding Encoding => Encoding.UTF8;

        public override void Write(char value)
        {
            if (_text.Append(value).ToString().EndsWith(awaited, StringComparison.Ordinal))
            {
                Shown.Set();
            }
        }

        public override string ToString() => _text.ToString();
    }
}
