namespace RoaCertify.Search.Models;

/// <summary>The expansion of a function on [−1, 1] in Chebyshev polynomials.</summary>
internal static class ChebyshevSeries
{
    /// <summary>The weights of T_0, T_1, and so on, from the function's values at this many Chebyshev nodes.</summary>
    public static double[] Of(Func<double, double> function, int nodes, int count)
    {
        double[] angles = [.. Enumerable.Range(0, nodes).Select(i => Math.PI * (i + 0.5) / nodes)];
        double[] values = [.. angles.Select(angle => function(Math.Cos(angle)))];
        return [.. Enumerable.Range(0, count).Select(j =>
            (j == 0 ? 1.0 : 2.0) / nodes * angles.Zip(values, (angle, value) => value * Math.Cos(j * angle)).Sum())];
    }
}
