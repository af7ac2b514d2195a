using RoaCertify.Bench.Sdp;
using RoaCertify.Sdp;
using RoaCertify.Search;
using RoaCertify.Specs;

namespace RoaCertify.Bench.Specs;

/// <summary>Keeps evenly spaced programmes of a search whose length is not known in advance.</summary>
internal sealed class ProgrammeSample(int size)
{
    private readonly List<(int Number, string Text)> _kept = [];
    private int _seen;
    private int _stride = 1;

    /// <summary>Runs the search again, apart from the timed run, and writes the sample as STEM-NUMBER.dat-s.</summary>
    public static void Export(Problem problem, string stem, int size, double timeLimit)
    {
        ProgrammeSample sample = new(size);
        using CancellationTokenSource limit = new(TimeSpan.FromSeconds(timeLimit));
        RegionSearch.Run(problem, new() { OnProgramme = sample.Offer }, limit.Token);
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(stem))!);
        for (int k = 0, count = Math.Min(size, sample._kept.Count); k < count; k++)
        {
            (int number, string text) = sample._kept[((2 * k) + 1) * sample._kept.Count / (2 * count)];
            File.WriteAllText($"{stem}-{number:D4}.dat-s", text);
        }
    }

    // When the store is full, every other programme goes and the stride doubles.
    private void Offer(SdpProblem programme)
    {
        lock (_kept)
        {
            if (_seen++ % _stride != 0)
            {
                return;
            }

            using StringWriter text = new();
            SdpaFormat.Write(programme, text);
            _kept.Add((_seen - 1, text.ToString()));
            if (_kept.Count > 8 * Math.Max(1, size))
            {
                _stride *= 2;
                _kept.RemoveAll(kept => kept.Number % _stride != 0);
            }
        }
    }
}
