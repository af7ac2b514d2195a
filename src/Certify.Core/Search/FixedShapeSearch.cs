using RoaCertify.Checker.Algebra;
using RoaCertify.Numerics;
using RoaCertify.Sos;

namespace RoaCertify.Search;

/// <summary>Finds the largest level of the user's own pieces, or of their own Lyapunov function.</summary>
internal sealed class FixedShapeSearch(SearchRun run, IReadOnlyList<Polynomial> pieces)
{
    private const double Tolerance = 2e-4;

    // Levels are measured from the highest piece at the equilibrium.
    private readonly Rational _bottom = pieces.Max(piece => piece.Evaluate(run.Home.Plant.Anchor));
    private (double Level, Candidate Candidate)? _best;

    public StopReason Run()
    {
        List<(double Low, double High)> windows = Windows();
        int idle = 0;
        foreach ((int index, Rung rung) in run.Ladder.ForShape(pieces.Max(piece => piece.Degree)).Index())
        {
            bool met = _best?.Candidate.Scale >= 1;
            if (index > 0 && !run.Allowance.CanStart(run.Ladder.StepCost(rung), met))
            {
                return _best is null ? StopReason.NoRegion : StopReason.Budget;
            }

            double before = _best?.Level ?? 0;
            foreach ((double low, double high) in windows.Where(window => window.High > before))
            {
                if (Climb(rung, Math.Max(Math.Max(low, high * 1e-12), before * (1 + (5 * Tolerance))), high) is StopReason stop)
                {
                    return stop;
                }

                if (_best?.Level > before)
                {
                    break;
                }
            }

            // Higher degrees that bring nothing suggest that the shape itself is the limit.
            idle = _best is null || _best?.Level > before ? 0 : idle + 1;
            if (idle == (met ? 1 : 2) * (run.Home.Plant.System.Parameters.Count > 2 ? 2 : 1))
            {
                break;
            }
        }

        return _best is null ? StopReason.NoRegion : StopReason.Converged;
    }

    // Highest first. Every level below a good level of a Lyapunov function is good, so there only the lowest window counts.
    private List<(double Low, double High)> Windows()
    {
        Frame frame = run.Home.Frame;
        RealPolynomial[] heights = [.. pieces.Select(piece => RealPolynomial.From(frame.FromUser(piece - Polynomial.Constant(_bottom))))];
        List<(double Low, double High)> all = LevelScreen.Windows(run.Home.Plant, frame, heights);
        return run.Settings.Lyapunov is not null ? [.. all.Take(1)] : [.. Enumerable.Reverse(all).Where((_, i) => i < 3 || i == all.Count - 1)];
    }

    private StopReason? Climb(Rung rung, double floor, double high)
    {
        LevelSearch search = new((level, space) => Sketch.Of(space, pieces, _bottom + Conversions.FloorToDigits(level, 6)), rung, run.Runner);
        double ceiling = 2 * high;
        foreach ((double level, Candidate candidate) in search.Climb(_best?.Candidate.Space ?? run.Home, _best?.Level * 2 > high ? floor : high, floor, ceiling, Tolerance))
        {
            run.Allowance.CountIteration();
            _best = (level, candidate.Measured(_best?.Candidate.Scales, run.Runner));
            run.Record(_best.Value.Candidate);
            if (run.Allowance.IsSpent(_best.Value.Candidate.Scale >= 1) || level >= ceiling)
            {
                return level >= ceiling ? StopReason.Unbounded : StopReason.Budget;
            }
        }

        return null;
    }
}
