using RoaCertify.Checker.Claims;
using RoaCertify.Numerics;
using RoaCertify.Sos;

namespace RoaCertify.Search;

/// <summary>A few values of the parameters that stand for all of them in numerical estimates.</summary>
internal static class ParameterSamples
{
    private const int MostCorners = 32;

    /// <summary>The middle and the corners that meet the constraints, with random points where constraints cut corners off.</summary>
    public static double[][] Of(DynamicalSystem system)
    {
        int count = system.Parameters.Count;
        Random random = new(count);
        RealPolynomial[] constraints = [.. system.ParameterConstraints.Select(RealPolynomial.From)];
        double[] middle = At(_ => 0.5);
        IEnumerable<double[]> corners = count <= Math.Log2(MostCorners)
            ? Enumerable.Range(0, count == 0 ? 0 : 1 << count).Select(corner => At(j => (corner >> j) & 1))
            : Enumerable.Range(0, MostCorners).Select(_ => At(_ => random.Next(2)));
        IEnumerable<double[]> inside = Enumerable.Range(0, constraints.Length == 0 ? 0 : 2000).Select(_ => At(_ => random.NextDouble()));
        return [.. corners.Prepend(middle).Concat(inside).Where(IsAllowed).Take(MostCorners + 1).DefaultIfEmpty(middle)];

        double[] At(Func<int, double> share) => [.. system.Parameters.Select((p, j) => p.Min.ToDouble() + (share(j) * (p.Max - p.Min).ToDouble()))];

        bool IsAllowed(double[] parameters) => constraints.All(g => g.Evaluate([.. new double[system.States.Count], .. parameters]) >= 0);
    }
}
