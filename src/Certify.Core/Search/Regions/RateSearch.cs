namespace RoaCertify.Search.Regions;

/// <summary>
/// A line search on a rate of decay, for a merit that is about 0 when the rate is too high, and has one peak below.
/// </summary>
internal static class RateSearch
{
    private const double LeastMerit = 1e-3;
    private const double FinestStep = 1.02;

    /// <summary>Halves the rate until the merit falls again, and then closes in on the peak.</summary>
    /// <param name="fastest">The first rate.</param>
    /// <param name="octaves">The most halvings.</param>
    /// <param name="attempt">Solves the problem for one rate.</param>
    /// <param name="merit">How good a result is, on a scale of about 1.</param>
    /// <param name="enough">A merit that ends the search.</param>
    public static T Best<T>(double fastest, int octaves, Func<double, T> attempt, Func<T, double> merit, double enough)
    {
        (double Rate, T Result) best = (fastest, attempt(fastest));
        for (int octave = 1; octave <= octaves && merit(best.Result) < enough; octave++)
        {
            if (!Improves(Math.ScaleB(fastest, -octave)) && merit(best.Result) > LeastMerit)
            {
                break;
            }
        }

        for (double step = Math.Sqrt(2); step > FinestStep && IsWorthRefining(best.Result); step = Math.Sqrt(step))
        {
            _ = Improves(best.Rate * step) || Improves(best.Rate / step);
        }

        return best.Result;

        bool IsWorthRefining(T result) => merit(result) is > LeastMerit and double now && now < enough;

        bool Improves(double rate)
        {
            T result = attempt(rate);
            bool isBetter = merit(result) > merit(best.Result);
            best = isBetter ? (rate, result) : best;
            return isBetter;
        }
    }
}
