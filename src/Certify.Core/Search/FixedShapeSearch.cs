using RoaCertify.Checker.Algebra;
using RoaCertify.Numerics;
using RoaCertify.Search.Models;
using RoaCertify.Search.Regions;
using RoaCertify.Search.Steps;
using RoaCertify.Sos;

namespace RoaCertify.Search;

/// <summary>Finds the largest level of the user's own pieces, or of their own Lyapunov function.</summary>
internal sealed class FixedShapeSearch(SearchRun run, IReadOnlyList<Polynomial> pieces)
{
    // The relative width to which the level is found.
    private const double Tolerance = 2e-4;

    // Below this share of a window's top, levels are lost in rounding.
    private const double LeastShareOfWindow = 1e-12;

    // This many of the highest windows are tried, and then the lowest.
    private const int HighestWindows = 3;

    // Levels are measured from the highest piece at the equilibrium.
    private readonly Rational _bottom = pieces.Max(piece => piece.Evaluate(run.BaseForm.Analysis.Anchor));
    private (double Level, Candidate Candidate)? _best;

    public StopReason Run()
    {
        List<(double Low, double High)> windows = Windows();
        int idle = 0;
        foreach ((int index, Relaxation relaxation) in run.Hierarchy.ForShape(pieces.Max(piece => piece.Degree)).Index())
        {
            bool met = _best?.Candidate.Scale >= 1;
            if (index > 0 && !run.WorkBudget.CanStart(run.Costs.StepCost(relaxation), met))
            {
                return _best is null ? StopReason.NoRegion : StopReason.Budget;
            }

            double before = _best?.Level ?? 0;
            foreach ((double low, double high) in windows.Where(window => window.High > before))
            {
                double worthTrying = before * (1 + (5 * Tolerance));
                double floor = Math.Max(Math.Max(low, high * LeastShareOfWindow), worthTrying);
                if (Climb(relaxation, floor, high) is StopReason stop)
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
            if (idle == (met ? 1 : 2) * (run.BaseForm.Analysis.System.Parameters.Count > 2 ? 2 : 1))
            {
                break;
            }
        }

        return _best is null ? StopReason.NoRegion : StopReason.Converged;
    }

    // Highest first. Every level below a good level of a Lyapunov function is good, so there only the lowest window
    // counts.
    private List<(double Low, double High)> Windows()
    {
        Frame frame = run.BaseForm.Frame;
        Polynomial bottom = Polynomial.Constant(_bottom);
        RealPolynomial[] heights = [.. pieces.Select(piece => RealPolynomial.From(frame.FromUser(piece - bottom)))];
        List<(double Low, double High)> all = LevelScreen.Windows(run.BaseForm.Analysis, frame, heights);
        return run.Settings.Lyapunov is not null
            ? [.. all.Take(1)]
            : [.. Enumerable.Reverse(all).Where((_, i) => i < HighestWindows || i == all.Count - 1)];
    }

    private StopReason? Climb(Relaxation relaxation, double floor, double high)
    {
        LevelSearch search = new(
            (level, form) => TrialRegion.Of(form, pieces, _bottom + Conversions.FloorToDigits(level, 6)),
            relaxation,
            run.Runner);
        double ceiling = 2 * high;
        PolynomialForm start = _best?.Candidate.Form ?? run.BaseForm;
        double guess = _best?.Level * 2 > high ? floor : high;
        foreach ((double level, Candidate candidate) in search.Climb(start, guess, floor, ceiling, Tolerance))
        {
            run.WorkBudget.CountIteration();
            _best = (level, candidate.Measured(_best?.Candidate.Scales, run.Runner));
            run.Record(_best.Value.Candidate);
            if (run.WorkBudget.IsSpent(_best.Value.Candidate.Scale >= 1) || level >= ceiling)
            {
                return level >= ceiling ? StopReason.Unbounded : StopReason.Budget;
            }
        }

        return null;
    }
}
