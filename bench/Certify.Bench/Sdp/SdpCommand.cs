using System.CommandLine;
using System.ComponentModel;
using RoaCertify.Sdp;

namespace RoaCertify.Bench.Sdp;

/// <summary>The <c>sdp</c> command: our solver against CSDP and SDPA on a folder of SDPA files.</summary>
internal static class SdpCommand
{
    public static Command Create()
    {
        Argument<FileSystemInfo> path = new("folder") { Description = "A folder of .dat-s files, or one such file." };
        Option<int> threads = new("--threads") { Description = "The threads for every solver.", DefaultValueFactory = _ => Environment.ProcessorCount };
        Option<double> budget = new("--repeat-for") { Description = "The seconds for which each measurement is repeated.", DefaultValueFactory = _ => 0.5 };
        Option<double> limit = new("--time-limit") { Description = "The seconds after which a process is cut off.", DefaultValueFactory = _ => 60 };
        Option<bool> once = new("--once") { Description = "Only solve each file once with our solver." };
        Command command = new("sdp", "Time our SDP solver, CSDP and SDPA on files in the SDPA sparse format.") { path.AcceptExistingOnly(), threads, budget, limit, once };
        command.SetAction(result =>
        {
            string name = result.GetRequiredValue(path).FullName;
            string[] files = Directory.Exists(name) ? [.. Directory.GetFiles(name, "*.dat-s").Order(StringComparer.Ordinal)] : [name];
            if (files.Length == 0)
            {
                return Fail($"{name} has no .dat-s files.");
            }

            try
            {
                if (result.GetValue(once))
                {
                    Array.ForEach(files, file => SolveOnce(file, result.GetValue(threads)));
                    return 0;
                }

                using Solvers solvers = new(result.GetValue(threads), result.GetValue(budget), TimeSpan.FromSeconds(result.GetValue(limit)));
                Compare(files, solvers, result.GetValue(threads));
                return 0;
            }
            catch (FormatException exception)
            {
                return Fail(exception.Message);
            }
            catch (Win32Exception exception)
            {
                return Fail($"{exception.Message}\nThe peers are Debian's coinor-csdp and sdpa, with libopenblas0-pthread.");
            }
        });
        return command;
    }

    private static int Fail(string message)
    {
        Console.Error.WriteLine(message);
        return 2;
    }

    private static SdpProblem Read(string file)
    {
        try
        {
            using StreamReader reader = new(file);
            return SdpaFormat.Read(reader);
        }
        catch (FormatException exception)
        {
            throw new FormatException($"{file}: {exception.Message}", exception);
        }
    }

    private static void SolveOnce(string file, int threads)
    {
        SdpSolution solution = Solvers.Solve(Read(file), threads);
        Console.WriteLine($"{Path.GetFileName(file)}: {solution.Status}, {-solution.Last.PrimalObjective:G8} after {solution.Last.Iteration} iterations");
    }

    private static void Compare(string[] files, Solvers solvers, int threads)
    {
        Console.WriteLine("| problem | rows | largest block | objective: ours / CSDP / SDPA | ours, ms | CSDP, ms | SDPA, ms | ratio | whole process, ms: ours / CSDP / SDPA |");
        Console.WriteLine("| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: |");
        List<double> ratios = [];
        List<double> solvedRatios = [];
        List<string> lost = [];
        foreach (string file in files)
        {
            string name = Path.GetFileNameWithoutExtension(file);
            SdpProblem problem = Read(file);
            Run ours = solvers.Ours(file, problem), csdp = solvers.Csdp(file), sdpa = solvers.Sdpa(file);

            // A peer counts even if it gave up early, which can only raise the ratio.
            ratios.Add(ours.Seconds / Math.Min(csdp.Seconds, sdpa.Seconds));
            if (((Run[])[csdp, sdpa]).Where(peer => peer.Outcome == Outcome.Solved && double.IsFinite(peer.Seconds)).MinBy(peer => peer.Seconds) is Run solver)
            {
                solvedRatios.Add(ours.Seconds / solver.Seconds);
            }

            if (ours.Outcome != Outcome.Solved && csdp.Outcome == Outcome.Solved && sdpa.Outcome == Outcome.Solved)
            {
                lost.Add(name);
            }

            string objective = string.Join(" / ", ((Run[])[ours, csdp, sdpa]).Select(run => double.IsNaN(run.Objective) ? "none" : $"{run.Objective:G7}"));
            Console.WriteLine(
                $"| {name} | {problem.Constraints.Count} | {problem.BlockSizes.Append(0).Max()} | {objective} | {Time(ours)} | {Time(csdp)} | {Time(sdpa)} | {ratios[^1]:F2} "
                + $"| {1e3 * ours.ProcessSeconds:F0} / {1e3 * csdp.ProcessSeconds:F0} / {1e3 * sdpa.ProcessSeconds:F0} |");
        }

        Console.WriteLine();
        Console.WriteLine($"Geometric mean of our time over the faster peer's: {Math.Exp(ratios.Average(Math.Log)):F2} (problems: {files.Length}, threads: {threads}).");
        if (solvedRatios.Count > 0)
        {
            Console.WriteLine($"Counting only peers that reached the tolerance: {Math.Exp(solvedRatios.Average(Math.Log)):F2} (problems: {solvedRatios.Count}).");
        }

        Console.WriteLine($"Solved by both peers but not by us: {(lost.Count == 0 ? "none" : string.Join(", ", lost))}. † ended short of the tolerance of 1e-7.");
    }

    private static string Time(Run run) => double.IsInfinity(run.Seconds)
        ? "lost in noise"
        : $"{(run.Outcome == Outcome.TimedOut ? "> " : "")}{(1e3 * run.Seconds).ToString(run.Seconds < 0.01 ? "F2" : "F0", null)}{(run.Outcome == Outcome.Inexact ? " †" : "")}";
}
