using RoaCertify.Checker.Claims;
using RoaCertify.Numerics;
using RoaCertify.Simulation;
using RoaCertify.Specs;

namespace RoaCertify.Bench.Specs;

/// <summary>
/// Measures the true region by simulation: the states that converge and keep the limits, for all parameters. Benchmarks compare proofs with it.
/// </summary>
internal static class SimulatedTruth
{
    /// <summary>
    /// The factor about the equilibrium at which the required sets first hold a failing state; infinite if that is past 1000.
    /// A failing state was seen at that scale, so the truth can only be smaller.
    /// </summary>
    /// <param name="problem">The spec.</param>
    /// <param name="work">The arithmetic allowed for each set. The default takes a few seconds at most.</param>
    public static double Scale(Problem problem, long work = 2_000_000_000) =>
        problem.Contains.Select(set => Scale(problem, set.Value, work)).DefaultIfEmpty(double.PositiveInfinity).Min();

    /// <summary>
    /// The volume of the true region and its error (two standard deviations), by sampling a box that grows until no good state is near its faces.
    /// Null if the box never stops growing. A very thin unbounded tail can go unseen.
    /// </summary>
    /// <param name="problem">The spec.</param>
    /// <param name="known">A set in the true region, such as a proved one. It gives the first box.</param>
    /// <param name="samples">The number of states in the final count.</param>
    public static (double Value, double Error)? Volume(Problem problem, ContainedSet known, int samples = 40_000)
    {
        Flow flow = new(problem.System);
        if (SetSampler.Of(known, problem.System.Equilibrium.Anchor) is not { } set || SetSampler.OfParameters(problem.System) is not { } parameters)
        {
            return null;
        }

        Simulator simulator = new(flow, set.Reach(flow.Equilibrium), Limits(problem));
        double[][] extremes = [.. parameters.Extremes(16)];
        double[] box = [.. simulator.Scales.Select(scale => 1.5 * scale)];
        for (int round = 0; round < 5; round++)
        {
            double[][] good = Good(samples / 4);
            bool[] touched = [.. box.Select((half, i) => good.Any(state => Math.Abs(state[i]) > 0.85 * half))];
            if (!touched.Contains(true))
            {
                double share = (double)Good(samples).Length / samples;
                double volume = box.Aggregate(1.0, (product, half) => 2 * half * product);
                return (share * volume, 2 * volume * Math.Sqrt(share * (1 - share) / samples));
            }

            box = [.. box.Select((half, i) => touched[i] ? 1.5 * half : half)];
        }

        return null;

        double[][] Good(int count) =>
        [
            .. EvenPoints(flow.Size, count).Select(point => point.Zip(box, (share, half) => ((2 * share) - 1) * half).ToArray())
                .Where(state => extremes.All(values => !simulator.Run(state, values, Effort.Quick).Fails)),
        ];
    }

    private static double Scale(Problem problem, ContainedSet required, long work)
    {
        Flow flow = new(problem.System);
        if (SetSampler.Of(required, problem.System.Equilibrium.Anchor) is not { } set || SetSampler.OfParameters(problem.System) is not { } parameters)
        {
            return double.PositiveInfinity;
        }

        Hunt hunt = new(new Simulator(flow, set.Reach(flow.Equilibrium), Limits(problem)), set, parameters, Effort.Patient, CancellationToken.None);
        return new EdgeSearch(hunt, work).Edges(1000).Select(edge => edge.Scale).DefaultIfEmpty(double.PositiveInfinity).Min();
    }

    private static CompiledExpression[] Limits(Problem problem) => [.. problem.Within.Select(limit => CompiledExpression.From(limit.Value.Holds))];

    // Multiples of the powers of 1/φ, where φ^(n+1) = φ + 1, fill the unit cube more evenly than random points.
    private static IEnumerable<double[]> EvenPoints(int size, int count)
    {
        double ratio = Enumerable.Range(0, 60).Aggregate(2.0, (guess, _) => Math.Pow(1 + guess, 1.0 / (size + 1)));
        double[] strides = [.. Enumerable.Range(1, size).Select(i => Math.Pow(ratio, -i))];
        return Enumerable.Range(1, count).Select(k => strides.Select(stride => (0.5 + (k * stride)) % 1).ToArray());
    }
}
