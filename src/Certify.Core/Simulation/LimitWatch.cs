using RoaCertify.Numerics;

namespace RoaCertify.Simulation;

/// <summary>Keeps the least slack that one solution leaves in any limit.</summary>
internal sealed class LimitWatch(Flow flow, IReadOnlyList<CompiledExpression> limits)
{
    // Far above the error of a careful run, and far below anything that an engineer means.
    private const double Clear = 1e-5;

    private readonly double[] _sizes = [.. limits.Select(limit => Math.Abs(flow.Evaluate(limit, new double[flow.Size])))];
    private readonly double[] _between = new double[flow.Size];
    private bool _close;

    /// <summary>The least value so far, as a share of the limit's value at the equilibrium.</summary>
    public double Slack { get; private set; } = double.PositiveInfinity;

    /// <summary>The limit's own value there.</summary>
    public double Value { get; private set; }

    public int Limit { get; private set; }

    public double Time { get; private set; }

    public double[] State { get; } = new double[flow.Size];

    public bool Broken => Slack < -Clear;

    /// <summary>Looks at the end of the last step, and inside it if a limit is close and that is wanted.</summary>
    public void Watch(Integrator solution, bool inside = true)
    {
        bool wasClose = _close;
        _close = Look(solution.State, solution.Time) < 0.1;
        for (int quarter = 1; quarter < 4 && (_close || wasClose) && inside && solution.Step > 0 && !flow.Discrete; quarter++)
        {
            solution.Interpolate(quarter / 4.0, _between);
            Look(_between, solution.Time - ((1 - (quarter / 4.0)) * solution.Step));
        }
    }

    private double Look(double[] state, double time)
    {
        Span<double> result = stackalloc double[2];
        double least = double.PositiveInfinity;
        for (int k = 0; k < limits.Count; k++)
        {
            double value = flow.Evaluate(limits[k], state);
            if (value < 0)
            {
                limits[k].EvaluateWithError(flow.Variables(state), result[..1], result[1..]);
                value = Math.Min(0, value + (100 * result[1]));
            }

            // A limit that is tight at the equilibrium has no size there, so its largest value stands in.
            _sizes[k] = Math.Max(_sizes[k], 1e-2 * Math.Abs(value));
            double slack = value / _sizes[k];
            least = slack < least ? slack : least;
            if (slack < Slack)
            {
                (Slack, Value, Limit, Time) = (slack, value, k, time);
                state.CopyTo(State, 0);
            }
        }

        return least;
    }
}
