namespace RoaCertify.Bench.Sdp;

/// <summary>One solver's result on one file.</summary>
/// <param name="Seconds">The solve alone, without start-up or reading the file. Infinite if noise hid it.</param>
/// <param name="ProcessSeconds">A whole process that reads and solves the file.</param>
/// <param name="Outcome">How it ended.</param>
/// <param name="Objective">The value reached, with SDPA's sign, or NaN if there is none.</param>
internal sealed record Run(double Seconds, double ProcessSeconds, Outcome Outcome, double Objective)
{
    /// <summary>Repeats a measurement until the budget is spent, and keeps the least times.</summary>
    public static Run Fastest(Func<Run> measure, double budget)
    {
        Run best = measure();
        for (double spent = best.ProcessSeconds; spent < budget && best.Outcome != Outcome.TimedOut;)
        {
            Run next = measure();
            spent += next.ProcessSeconds;
            best = best with { Seconds = Math.Min(best.Seconds, next.Seconds), ProcessSeconds = Math.Min(best.ProcessSeconds, next.ProcessSeconds) };
        }

        return best;
    }
}

/// <summary>A solver's own verdict on its result.</summary>
internal enum Outcome
{
    /// <summary>Optimal within the tolerances, or shown to be infeasible.</summary>
    Solved,

    /// <summary>Ended short of the tolerances.</summary>
    Inexact,

    /// <summary>Cut off, so its time is a lower bound.</summary>
    TimedOut,
}
