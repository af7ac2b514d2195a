using RoaCertify.Checker.Claims;
using RoaCertify.Checker.Expressions;
using RoaCertify.Simulation.Confirming;

namespace RoaCertify.Simulation.Digital;

/// <summary>
/// An escape of a driven loop. It must take the solution out of any target, whose free states may diverge as they like.
/// </summary>
internal sealed class DigitalEscape : Escape
{
    // Far out, an error of this share in each state must not be what puts the solution outside.
    private const double Blur = 1e-3;

    private readonly DigitalLoop _loop;
    private readonly Drive _drive;
    private readonly Effort _effort;

    public DigitalEscape(DigitalLoop loop, Drive drive, Effort effort)
        : base(loop.Autonomous, effort, loop.Flow) => (_loop, _drive, _effort) = (loop, drive, effort);

    protected override Integrator Solve(double[] start) => new DigitalIntegrator(_loop, _drive, _effort, start);

    protected override bool HasArrived(double[] state) => _loop.Target is null && base.HasArrived(state);

    // Only the states that have run away count, lest another be merely slow to enter.
    protected override bool Matters(List<double[]> path) => _loop.Target is null || path.Skip(3 * (path.Count - 1) / 4).Any(state =>
        _loop.IsOutside(state, [.. state.Select((value, i) => (Blur * Math.Abs(value)) + (_loop.Scales[i] / Blur))]));

    // Under a drive the other states do not rest, but reach an orbit that attracts them.
    protected override double[]? AtRest(double[] state, bool[] runaway)
    {
        if (_drive.IsAutonomous)
        {
            return base.AtRest(state, runaway);
        }

        DynamicalSystem system = _loop.System;
        IEnumerable<Expression> formulas = system.Dynamics.Select((formula, i) =>
            !runaway[i] ? formula : system.Steps(i) ? new Expression.Variable(i) : new Expression.Number(0));
        DynamicalSystem frozen = system with { Dynamics = [.. formulas] };
        DigitalLoop held = new(frozen, _loop.Scales, [], Target.Everywhere, _loop.Flow.Cancellation)
        {
            Watched = [.. _loop.Watched.Where(i => !runaway[i])],
        };
        DigitalRun run = new(held, _drive, state, Effort.Careful);
        run.ToEnd();
        Orbit orbit = new(held, _drive, run);
        bool attracts = run.Repeats && orbit.Attracts();
        _loop.Flow.Work += held.Flow.Work;
        return attracts ? orbit.Mark : null;
    }
}
