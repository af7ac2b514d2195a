using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using RoaCertify.Sdp;

namespace RoaCertify.Bench.Sdp;

/// <summary>Times our solver, CSDP and SDPA with the same tolerances and threads.</summary>
internal sealed class Solvers(int threads, double budget, TimeSpan timeLimit) : IDisposable
{
    /// <summary>The relative gap and residuals for all three: SDPA's default.</summary>
    private const double Tolerance = 1e-7;

    /// <summary>The peers read their parameters from the working folder.</summary>
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("sdp-bench");

    public void Dispose() => _folder.Delete(recursive: true);

    public static SdpSolution Solve(SdpProblem problem, int threads) =>
        SdpSolver.Solve(problem, new SdpOptions { GapTolerance = Tolerance, FeasibilityTolerance = Tolerance, Threads = threads }, CancellationToken.None);

    public Run Ours(string file, SdpProblem problem)
    {
        string program = Environment.ProcessPath!;
        string[] host = Path.GetFileNameWithoutExtension(program) == "dotnet" ? [typeof(Solvers).Assembly.Location] : [];
        double process = Execute(program, [.. host, "sdp", file, "--once", "--threads", $"{threads}"]).Seconds;
        return Run.Fastest(Warm, budget) with { ProcessSeconds = process };

        Run Warm()
        {
            long start = Stopwatch.GetTimestamp();
            SdpSolution solution = Solve(problem, threads);
            double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
            bool infeasible = solution.Status is SdpStatus.PrimalInfeasible or SdpStatus.DualInfeasible;
            Outcome outcome = solution.Status is SdpStatus.Stalled or SdpStatus.NoInterior or SdpStatus.IterationLimit
                ? Outcome.Inexact
                : Outcome.Solved;
            return new Run(seconds, seconds, outcome, infeasible ? double.NaN : -solution.Last.PrimalObjective);
        }
    }

    /// <summary>CSDP reports no time. That of a run which accepts its starting point is subtracted, so its set-up is not counted either.</summary>
    public Run Csdp(string file)
    {
        Run full = Run.Fastest(() => Measure(Tolerance), budget);
        double idle = Run.Fastest(() => Measure(1e30), budget / 2).Seconds;

        // On a busy machine a short solve can drown in the noise of start-up.
        for (int retry = 0; retry < 50 && idle > 0.95 * full.Seconds; retry++)
        {
            idle = Math.Min(idle, Measure(1e30).Seconds);
        }

        return full with { Seconds = idle < full.Seconds ? full.Seconds - idle : double.PositiveInfinity };

        Run Measure(double tolerance)
        {
            File.WriteAllText(Path.Combine(_folder.FullName, "param.csdp"), $"axtol={tolerance:e}\natytol={tolerance:e}\nobjtol={tolerance:e}\n");
            (double seconds, string? output) = Execute("csdp", [file]);
            return Parse(output, seconds, seconds, "^Success", "Primal objective value:");
        }
    }

    /// <summary>SDPA reports the time of its main loop.</summary>
    public Run Sdpa(string file)
    {
        // Its defaults, but for not printing the solution.
        File.WriteAllText(
            Path.Combine(_folder.FullName, "param.sdpa"),
            $"100\n{Tolerance:e}\n1e2\n2\n-1e5\n1e5\n0.1\n0.2\n0.9\n{Tolerance:e}\nNOPRINT\nNOPRINT\nNOPRINT\n%+10.16e\n");
        return Run.Fastest(Measure, budget);

        Run Measure()
        {
            (double seconds, string? output) = Execute("sdpa", ["-ds", file, "-o", "result", "-p", "param.sdpa", "-numThreads", $"{threads}"]);
            double loop = NumberAfter(output, "main loop time =");
            return Parse(output, double.IsNaN(loop) ? seconds : loop, seconds, @"^phase\.value *= (pdOPT|pINF_dFEAS|pFEAS_dINF|pUNBD|dUNBD)", "objValDual   =");
        }
    }

    private static Run Parse(string? output, double seconds, double processSeconds, string success, string objective) => new(
        seconds,
        processSeconds,
        output is null ? Outcome.TimedOut : Regex.IsMatch(output, success, RegexOptions.Multiline) ? Outcome.Solved : Outcome.Inexact,
        NumberAfter(output, objective));

    private static double NumberAfter(string? output, string label) =>
        double.TryParse(Regex.Match(output ?? "", label + @" *(\S+)").Groups[1].Value, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;

    /// <summary>Runs a process. Its output is null if it passed the time limit.</summary>
    private (double Seconds, string? Output) Execute(string program, string[] arguments)
    {
        ProcessStartInfo info = new(program, arguments) { WorkingDirectory = _folder.FullName, RedirectStandardOutput = true };
        info.Environment["OPENBLAS_NUM_THREADS"] = info.Environment["OMP_NUM_THREADS"] = $"{threads}";

        // OpenBLAS then chooses the best kernels for the processor.
        info.Environment.Remove("OPENBLAS_CORETYPE");
        info.Environment.Remove("OPENBLAS_L2_SIZE");
        long start = Stopwatch.GetTimestamp();
        using Process process = Process.Start(info)!;
        using CancellationTokenSource limit = new(timeLimit);
        using CancellationTokenRegistration stop = limit.Token.Register(process.Kill);
        string output = process.StandardOutput.ReadToEnd();
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        process.WaitForExit();
        return (seconds, limit.IsCancellationRequested ? null : output);
    }
}
