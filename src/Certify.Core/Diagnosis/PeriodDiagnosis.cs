using RoaCertify.Checker.Algebra;
using RoaCertify.Numerics;
using RoaCertify.Specs;

namespace RoaCertify.Diagnosis;

/// <summary>
/// Finds sample times under which the equilibrium is unstable. Floating point proposes a fixed period or a short
/// repeating sequence, and the exact test of its <see cref="SampledMap"/> decides.
/// </summary>
internal sealed class PeriodDiagnosis(Problem problem, SampledMap map, Rational[] parameters)
{
    // A spectral radius that floating point tells from 1.
    private const double Growing = 1 + 1e-7;

    private const int Periods = 32;
    private const int IntervalsOfASequence = 8;
    private const int LongestRepeat = 4;
    private const int Octaves = 20;
    private const int Digits = 5;

    private readonly Interval _range = problem.System.Sampling!.Period;

    public static Diagnostic? Check(Problem problem, Rational[] parameters) =>
        SampledMap.At(problem.System, parameters) is SampledMap map ? new PeriodDiagnosis(problem, map, parameters).Check() : null;

    private static string Show(Rational time) => Wording.Number(time.ToDouble(), 10);

    private Diagnostic? Check()
    {
        Rational[]? period = Unstable(Spread(Periods).Select(interval => new[] { interval }));
        Rational[]? sequence = _range.Low < _range.High ? Unstable(Sequences()) : null;
        if ((period ?? sequence) is not Rational[] intervals)
        {
            return null;
        }

        string eigenvalues = Wording.Eigenvalues(map.SpectrumOver(intervals).Eigenvalues());
        string remedy = period is null
            ? "No fixed period in the range was found to be unstable, so narrow the range, or lower the gains."
            : Remedy(period[0]);
        string also = period is not null && sequence is not null ? $" It is also unstable {With(sequence)}." : "";
        string values = Wording.With(problem.System, parameters).Replace(" with {", " and {", StringComparison.Ordinal);
        return Diagnostic.Error(
            Codes.Unstable,
            problem.PlaceOf("sampled.period"),
            $"The equilibrium is unstable {With(intervals)}{values}, "
            + $"so it has no region of attraction. The linear map over {(period is null ? "those intervals" : "one period")} "
            + $"has the eigenvalues {eigenvalues}, and each must lie in the unit disc. {remedy}{also}");

        static string With(Rational[] intervals) => intervals is [Rational only]
            ? $"with samples {Show(only)} apart"
            : $"with samples {string.Join(" then ", intervals.Select(Show))} apart in turn";
    }

    private string Remedy(Rational unstable) => LongestStable(unstable) is Rational longest
        ? $"The longest stable period below that is {Show(longest)}, for these same formulas."
        : "No shorter period is stable either, so check the signs and sizes of the gains.";

    private Rational[]? Unstable(IEnumerable<Rational[]> candidates) => candidates
        .Where(intervals => map.Radius(intervals) > Growing)
        .Take(2)
        .FirstOrDefault(intervals => map.SpectrumOver(intervals).Classify() == Stability.Unstable);

    // From the longest to the shortest.
    private Rational[] Spread(int parts) =>
        [.. Enumerable.Range(0, parts + 1).Select(k => _range.High - ((_range.High - _range.Low) * k / parts)).Distinct()];

    // One interval and then another a few times, shortest first, where each would be stable by itself.
    private IEnumerable<Rational[]> Sequences()
    {
        Rational[] stable = [.. Spread(IntervalsOfASequence).Where(interval => map.Radius([interval]) <= Growing)];
        return
            from repeats in Enumerable.Range(1, LongestRepeat)
            from first in stable
            from second in stable
            where repeats > 1 ? first != second : first > second
            select Enumerable.Repeat(second, repeats).Prepend(first).ToArray();
    }

    // Steps down, evenly and then by halves, to a stable period, and bisects above it.
    private Rational? LongestStable(Rational unstable)
    {
        IEnumerable<Rational> even = Enumerable.Range(1, Periods).Reverse().Select(k => unstable * k / Periods);
        Rational[] periods = [.. even, .. Enumerable.Range(1, Octaves).Select(k => unstable / Periods * Rational.Dyadic(1, -k))];
        int found = Array.FindIndex(periods, 1, period => map.Radius([period]) < 1 - 1e-12);
        if (found < 0)
        {
            return null;
        }

        (Rational low, Rational high) = (periods[found], periods[found - 1]);
        for (int step = 0; step < 30; step++)
        {
            Rational middle = (low + high) / 2;
            (low, high) = map.Radius([middle]) < 1 ? (middle, high) : (low, middle);
        }

        return Conversions.FloorToDigits(low.ToDouble(), Digits);
    }
}
