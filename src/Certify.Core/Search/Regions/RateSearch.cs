namespace RoaCertify.Search.Regions;

/// <summary>A line search on a rate of decay, for a merit that has one peak below the rates that are too high.</summary>
internal static class RateSearch
{
    private const double LeastMerit = 1e-3;
    private const double FinestStep = 1.02;

    /// <summary>Halves the rate until the merit has passed its peak, and then closes in on that.</summary>
    /// <param name="fastest">The first rate.</param>
    /// <param name="octaves">The most halvings.</param>
    /// <param name="attempt">Solves the problem for one rate.</param>
    /// <param name="merit">How good a result is, on a scale of about 1.</param>
    /// <param name="enough">A merit that ends the search.</param>
    /// <param name="idle">A rate that is too high can have up to this merit, which then falls with the rate.</param>
    public static T Best<T>(
        double fastest, int octaves, Func<double, T> attempt, Func<T, double> merit, double enough, double idle = LeastMerit)
    {
        (double Rate, T Result) best = (fastest, attempt(fastest));
        bool isNearPeak = merit(best.Result) > idle;
        for (int octave = 1; octave <= octaves && merit(best.Result) < enough; octave++)
        {
            bool rises = Improves(Math.ScaleB(fastest, -octave));
            isNearPeak |= rises;
            if (!rises && merit(best.Result) > idle)
            {
                break;
            }
        }

        for (double step = Math.Sqrt(2); step > FinestStep && IsWorthRefining(best.Result); step = Math.Sqrt(step))
        {
            _ = Improves(best.Rate * step) || Improves(best.Rate / step);
        }

        return best.Result;

        bool IsWorthRefining(T result) => isNearPeak && merit(result) is > LeastMerit and double now && now < enough;

        // Until the merit first rises, each rate takes the place of the one before.
        bool Improves(double rate)
        {
            T result = attempt(rate);
            bool isBetter = merit(result) > merit(best.Result);
            best = isBetter || !isNearPeak ? (rate, result) : best;
            return isBetter;
        }
    }
}
