using RoaCertify.Numerics;
using RoaCertify.Search.Models;
using RoaCertify.Search.Regions;
using RoaCertify.Simulation;
using RoaCertify.Sos;

namespace RoaCertify.Search.Steps;

/// <summary>
/// Rules out levels of max R_i by sampling the true dynamics: a state at which the flow points outward shows that its
/// own level is not invariant. Feasibility is not monotone in the level, so a line search needs these windows to know
/// where to look.
/// </summary>
internal static class LevelScreen
{
    // Levels are binned by this ratio.
    private const double Bin = 1.5;

    /// <summary>
    /// The ranges of level, above the value at the equilibrium, in which no outward flow was seen, lowest first.
    /// </summary>
    public static List<(double Low, double High)> Windows(
        SystemAnalysis analysis, Frame frame, IReadOnlyList<RealPolynomial> pieces)
    {
        int states = analysis.States;
        CompiledExpression dynamics = CompiledExpression.From(analysis.System.Dynamics);
        double[][] parameters = SetSampler.TypicalParameters(analysis.System);
        double[,] w = frame.W.ToDouble().ToArray();
        double[] anchor = frame.ToUser(new double[states]);
        double bottom = Height(new double[states]);
        double ratio = Math.Pow(Bin, 1.0 / Math.Max(2, pieces.Max(piece => piece.DegreeIn(states))));
        SortedDictionary<int, bool> outward = [];
        double[][] directions = Rays.Directions(states);
        double[] z = new double[states];
        double[] variables = new double[states + parameters[0].Length];
        double[] rate = new double[states];
        double highest = double.PositiveInfinity;
        int stride = 1 + (directions.Length / 200);
        foreach ((int ray, double[] direction) in directions.Where((_, k) => k % stride == 0).Index())
        {
            Interruption.Check();
            double[] reach = frame.ToUser(direction);
            parameters[ray % parameters.Length].CopyTo(variables, states);
            double level = 0;
            for (double radius = analysis.Horizon.Near; radius < 2 * analysis.Horizon.Far; radius *= ratio)
            {
                for (int j = 0; j < states; j++)
                {
                    (z[j], variables[j]) = (radius * direction[j], anchor[j] + (radius * (reach[j] - anchor[j])));
                }

                level = Height(z) - bottom;
                int bin = level > 0 ? (int)Math.Floor(Math.Log(level, Bin)) : int.MinValue;
                if (level > 0 && !outward.GetValueOrDefault(bin))
                {
                    dynamics.Evaluate(variables, rate);
                    outward[bin] = !(Height(Advance(radius)) - bottom <= level * (1 + 1e-13));
                }
            }

            highest = Math.Min(highest, Math.Max(level, 0));
        }

        List<(double Low, double High)> windows = [];
        foreach (int bin in outward.Keys.Where(bin => !outward[bin] && Math.Pow(Bin, bin) < highest))
        {
            bool continues = outward.TryGetValue(bin - 1, out bool below) && !below;
            (double low, double high) = (continues ? windows[^1].Low : Math.Pow(Bin, bin), Math.Pow(Bin, bin + 1));
            windows = [.. windows.SkipLast(continues ? 1 : 0), (low, high)];
        }

        return windows;

        double Height(double[] point)
        {
            double height = double.NegativeInfinity;
            foreach (RealPolynomial piece in pieces)
            {
                height = Math.Max(height, piece.Evaluate(point));
            }

            return height;
        }

        // The next state, or a very short step along the flow.
        double[] Advance(double radius)
        {
            double[] next = new double[states];
            double speed = 0;
            for (int i = 0; i < states; i++)
            {
                for (int j = 0; j < states; j++)
                {
                    next[i] += w[i, j] * (analysis.System.Discrete ? rate[j] - anchor[j] : rate[j]);
                }

                speed = Math.Max(speed, Math.Abs(next[i]));
            }

            for (int i = 0; i < states && !analysis.System.Discrete; i++)
            {
                next[i] = z[i] + (1e-8 * radius * next[i] / speed);
            }

            return next;
        }
    }
}
